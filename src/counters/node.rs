//! The ports that every node has, around the logic of its program.

use std::collections::HashMap;

use itertools::Itertools;

use super::states::Field;
use crate::circuit::{Blueprint, Expr, Library, Tally};

/// A node's module while its program builds it.
pub struct NodeBuilder<'l> {
    pub module: Blueprint,
    pub library: &'l mut Library,
    pub tick: Expr,
    pub coin: Option<Expr>,
    messages: HashMap<usize, Expr>,
}

/// The wires into a node.
pub struct NodeWires<'a> {
    pub listens_to: &'a [usize],
    /// The nodes whose messages the program reads.
    pub reads: &'a [usize],
    pub wire_bits: usize,
    pub coin: bool,
}

impl<'l> NodeBuilder<'l> {
    pub fn new(name: String, purpose: &str, inputs: &NodeWires, library: &'l mut Library) -> Self {
        let order = inputs.listens_to.iter().join(", ");
        let purpose = format!(
            "{purpose}\nFrom its lowest bits up, rx carries what these nodes send: {order}."
        );
        let mut module = Blueprint::new(name, purpose);
        module.isolate();
        let tick = module.input("tick", 1);
        let rx = module.input("rx", inputs.listens_to.len() * inputs.wire_bits);
        let coin = inputs.coin.then(|| module.input("coin", 1));
        module.comment("What the other nodes send.");
        let mut messages = HashMap::new();
        for (position, sender) in inputs.listens_to.iter().enumerate() {
            if inputs.reads.contains(sender) {
                let message = rx.slice(position * inputs.wire_bits, inputs.wire_bits);
                messages.insert(*sender, module.wire(format!("from_{sender}"), message));
            }
        }
        Self { module, library, tick, coin, messages }
    }

    pub fn register(&mut self, name: impl Into<String>, field: Field) -> Expr {
        self.module.register(name, field.offset, field.width)
    }

    /// Loads a register in every round.
    pub fn each_round(&mut self, register: &Expr, value: Expr) {
        self.module.load(register, &self.tick, value);
    }

    /// A field of another node's message.
    pub fn heard(&self, sender: usize, field: Field) -> Expr {
        self.messages[&sender].slice(field.offset, field.width)
    }

    /// A field as each of `senders` sends it. The node itself is represented by `own`.
    pub fn heard_from_all(&self, senders: &[usize], field: Field, own: &Expr) -> Vec<Expr> {
        let one = |sender: &usize| match self.messages.contains_key(sender) {
            true => self.heard(*sender, field),
            false => own.clone(),
        };
        senders.iter().map(one).collect()
    }

    pub fn tally(&mut self, name: &str, words: Vec<Expr>) -> Tally {
        Tally::of(&mut self.module, self.library, name, words)
    }
}
