//! The ports that every node has, around its logic.

use std::collections::HashMap;

use itertools::Itertools;

use super::states::Field;
use crate::circuit::{Blueprint, Expr, Library, LookupRows, Tally};
use crate::limits;

/// A node's module, while its [logic](super::NodeLogic) builds it.
///
/// Names become Verilog's, so each is a plain identifier that the module has not used yet.
pub struct NodeBuilder<'l> {
    pub(crate) module: Blueprint,
    pub(crate) library: &'l mut Library,
    pub(crate) tick: Expr,
    pub(crate) coin: Option<Expr>,
    index: usize,
    messages: HashMap<usize, Expr>,
}

/// The wires into a node.
pub struct NodeWires<'a> {
    pub index: usize,
    pub listens_to: &'a [usize],
    /// The nodes whose messages the module reads.
    pub reads: &'a [usize],
    pub wire_bits: usize,
    pub coin: bool,
}

impl<'l> NodeBuilder<'l> {
    pub(crate) fn new(
        name: String,
        purpose: &str,
        wires: &NodeWires,
        library: &'l mut Library,
    ) -> Self {
        let order = wires.listens_to.iter().join(", ");
        let purpose = format!(
            "{purpose}\nFrom its lowest bits up, rx carries what these nodes send: {order}."
        );
        let mut module = Blueprint::new(name, purpose);
        module.isolate();
        let tick = module.input("tick", 1);
        let rx = module.input("rx", wires.listens_to.len() * wires.wire_bits);
        let coin = wires.coin.then(|| module.input("coin", 1));
        module.comment("What the other nodes send.");
        let mut messages = HashMap::new();
        for (position, sender) in wires.listens_to.iter().enumerate() {
            if wires.reads.contains(sender) {
                let message = rx.slice(position * wires.wire_bits, wires.wire_bits);
                messages.insert(*sender, module.wire(format!("from_{sender}"), message));
            }
        }
        Self { module, library, tick, coin, index: wires.index, messages }
    }

    /// Flip-flops for a field of the node's state. They have no reset and no start value.
    pub fn register(&mut self, name: impl Into<String>, field: Field) -> Expr {
        self.module.register(name, field.offset, field.width)
    }

    /// Loads a register in every round. Call it once for each register.
    ///
    /// # Panics
    ///
    /// If `value` has another width.
    pub fn each_round(&mut self, register: &Expr, value: Expr) {
        self.module.load(register, &self.tick, value);
    }

    /// Gives a value a name, so that it is written once and can be sliced.
    pub fn wire(&mut self, name: impl Into<String>, value: Expr) -> Expr {
        self.module.wire(name, value)
    }

    /// A comment in the Verilog, above what comes next.
    pub fn comment(&mut self, text: impl Into<String>) {
        self.module.comment(text);
    }

    /// The node's coin, if the guarantee is one on average.
    pub fn coin(&self) -> Option<Expr> {
        self.coin.clone()
    }

    /// A field of the message of another node of the core.
    ///
    /// # Panics
    ///
    /// If `sender` is no such node, or the field is not sent.
    pub fn heard(&self, sender: usize, field: Field) -> Expr {
        let message = self.messages.get(&sender);
        let message =
            message.unwrap_or_else(|| panic!("node {} does not hear {sender}", self.index));
        message.slice(field.offset, field.width)
    }

    /// A field as each of `senders` sends it. The node itself is represented by `own`.
    pub fn heard_from_all(&self, senders: &[usize], field: Field, own: &Expr) -> Vec<Expr> {
        let one = |&sender: &usize| match sender == self.index {
            true => own.clone(),
            false => self.heard(sender, field),
        };
        senders.iter().map(one).collect()
    }

    /// Counts the ones at each bit position of some equally wide words, for a vote.
    pub fn tally(&mut self, name: &str, words: Vec<Expr>) -> Tally {
        Tally::of(&mut self.module, self.library, name, words)
    }

    /// The low `width` bits of `rows[key]`, from a [`Lookup`](crate::circuit::blocks::Lookup).
    ///
    /// # Panics
    ///
    /// Unless `key` has at most 20 bits, `width` is 1 to 8, and there is a row for each key.
    pub fn lookup(&mut self, name: &str, key: &Expr, width: usize, rows: &[u8]) -> Expr {
        assert!(key.width() <= limits::LOOKUP_INPUTS && rows.len() == 1 << key.width());
        let table =
            self.library.share(Blueprint::of_lookup(LookupRows { width, values: rows.into() }));
        self.module.call(name, &table, vec![key.clone()]).slice(0, width)
    }
}
