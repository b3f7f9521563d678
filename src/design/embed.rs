//! Designs as blocks of a user's own rust-hdl circuit.
//!
//! rust-hdl wants widths at compile time, so the user states them and we check them.

use std::sync::Arc;

use rust_hdl::prelude::*;

use super::Design;
use crate::circuit::{Blueprint, Part, bits};
use crate::{Error, Result, files};

/// All nodes of a design, wired together.
///
/// `COUNTS` is the number of nodes times [`Design::count_bits`]. In simulation every flip-flop
/// starts at zero, as in an FPGA.
pub struct Counter<const COUNTS: usize> {
    /// The clock of all nodes.
    pub clk: Signal<In, Clock>,
    /// A round passes on each rising clock edge while this is high.
    pub tick: Signal<In, Bit>,
    /// The count of each node, node 0 lowest.
    pub count: Signal<Out, Bits<COUNTS>>,
    inner: Inner,
}

/// One node of a design, for circuits that do their own wiring.
///
/// `TX` is [`Design::wire_bits`], `RX` is that times the length of [`Design::listens_to`], and
/// `COUNT` is [`Design::count_bits`].
pub struct Node<const RX: usize, const TX: usize, const COUNT: usize> {
    /// The clock of all nodes.
    pub clk: Signal<In, Clock>,
    /// A round passes on each rising clock edge while this is high.
    pub tick: Signal<In, Bit>,
    /// The `tx` of each node in [`Design::listens_to`], the first one lowest.
    pub rx: Signal<In, Bits<RX>>,
    /// What this node sends to all others.
    pub tx: Signal<Out, Bits<TX>>,
    /// This node's count.
    pub count: Signal<Out, Bits<COUNT>>,
    inner: Inner,
}

/// The part behind a block's typed ports.
struct Inner {
    part: Part,
    module: String,
    verilog: String,
}

impl Inner {
    fn new(
        design: &Design,
        module: &Arc<Blueprint>,
        widths: &[(&str, usize, usize)],
    ) -> Result<Self> {
        if design.has_coin() {
            let error =
                Error::input("the randomised counter needs a coin input, which this block lacks");
            return Err(error.with_help("instantiate the modules of `Design::verilog` yourself"));
        }
        if let Some((name, stated, needed)) =
            widths.iter().find(|(_, stated, needed)| stated != needed)
        {
            return Err(Error::input(format!(
                "{name} is {stated}, but this design needs {needed}"
            )));
        }
        // rust-hdl writes the text once for each block. Another design of the same name has
        // another guard, and so clashes loudly.
        let verilog = design.verilog();
        let guard = format!("BYZCOUNT_{:.16}", files::sha256(&verilog));
        let verilog = format!("`ifndef {guard}\n`define {guard}\n{verilog}`endif\n");
        Ok(Self { part: Part::new(module), module: module.name().to_owned(), verilog })
    }

    fn update(&mut self, clk: &Signal<In, Clock>, tick: &Signal<In, Bit>) {
        self.part.clk.next = clk.val();
        self.part.inputs[0].next[0] = tick.val().into();
        self.part.settle();
    }

    fn output<const N: usize>(&self, position: usize) -> Bits<N> {
        let words = self.part.outputs[position].value();
        (0..N).fold(Bits::default(), |all, bit| all.replace_bit(bit, bits::get(words, bit, 1) == 1))
    }

    fn hdl(&self) -> Verilog {
        Verilog::Blackbox(BlackBox { name: self.module.clone(), code: self.verilog.clone() })
    }
}

impl<const COUNTS: usize> Counter<COUNTS> {
    /// The block for this design.
    ///
    /// # Errors
    ///
    /// If `COUNTS` does not fit the design, or if it is the randomised counter.
    pub fn new(design: &Design) -> Result<Self> {
        let widths = [("COUNTS", COUNTS, design.nodes() * design.count_bits())];
        let inner = Inner::new(design, &design.top_module(), &widths)?;
        Ok(Self {
            clk: Signal::default(),
            tick: Signal::default(),
            count: Signal::default(),
            inner,
        })
    }
}

impl<const RX: usize, const TX: usize, const COUNT: usize> Node<RX, TX, COUNT> {
    /// The block for one node of this design. In simulation it starts in step at `count`.
    ///
    /// # Errors
    ///
    /// If there is no such node or count, if a width does not fit the design, or if it is the
    /// randomised counter.
    pub fn new(design: &Design, node: usize, count: u64) -> Result<Self> {
        if node >= design.nodes() {
            return Err(Error::input(format!("there is no node {node} among {}", design.nodes())));
        }
        if u128::from(count) >= design.modulus() {
            return Err(Error::input(format!(
                "there is no count {count} modulo {}",
                design.modulus()
            )));
        }
        let rx_bits = design.listens_to(node).len() * design.wire_bits();
        let widths = [
            ("RX", RX, rx_bits),
            ("TX", TX, design.wire_bits()),
            ("COUNT", COUNT, design.count_bits()),
        ];
        let mut inner = Inner::new(design, design.node_module(node), &widths)?;
        inner.part.set_state(&design.steady_state(count));
        let (clk, tick, rx, tx, count) = Default::default();
        Ok(Self { clk, tick, rx, tx, count, inner })
    }
}

impl<const COUNTS: usize> Logic for Counter<COUNTS> {
    fn update(&mut self) {
        self.inner.update(&self.clk, &self.tick);
        self.count.next = self.inner.output(0);
    }

    fn connect(&mut self) {
        self.count.connect();
    }

    fn hdl(&self) -> Verilog {
        self.inner.hdl()
    }
}

impl<const RX: usize, const TX: usize, const COUNT: usize> Logic for Node<RX, TX, COUNT> {
    fn update(&mut self) {
        let (rx, words) = (self.rx.val(), &mut self.inner.part.inputs[1].next);
        (0..RX).for_each(|bit| bits::set(words, bit, 1, rx.get_bit(bit).into()));
        self.inner.update(&self.clk, &self.tick);
        (self.tx.next, self.count.next) = (self.inner.output(0), self.inner.output(1));
    }

    fn connect(&mut self) {
        self.tx.connect();
        self.count.connect();
    }

    fn hdl(&self) -> Verilog {
        self.inner.hdl()
    }
}

/// `derive(LogicBlock)` would show rust-hdl the inner part as a port-less module.
macro_rules! block_with_ports {
    ($block:ident<$($width:ident),*>: $($port:ident),*) => {
        impl<$(const $width: usize),*> Block for $block<$($width),*> {
            fn connect_all(&mut self) {
                self.connect();
            }

            fn update_all(&mut self) {
                self.update();
                $(self.$port.update_all();)*
            }

            fn has_changed(&self) -> bool {
                $(self.$port.has_changed())||*
            }

            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                probe.visit_start_scope(name, self);
                $(self.$port.accept(stringify!($port), probe);)*
                probe.visit_end_scope(name, self);
            }
        }
    };
}

block_with_ports!(Counter<COUNTS>: clk, tick, count);
block_with_ports!(Node<RX, TX, COUNT>: clk, tick, rx, tx, count);
