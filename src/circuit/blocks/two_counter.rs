//! One node of a counter modulo 2.

use rust_hdl::prelude::*;

use super::lookup::Lookup;
use super::register::StateRegister;

/// One node of a 2-counter, with `S` bits of state and a view of `K` bits.
///
/// In each step it looks up its next state from its view of all nodes. Once the nodes have
/// recovered, their states alternate between 0 and 1 together.
#[derive(LogicBlock)]
pub struct TwoCounter<const S: usize, const K: usize> {
    /// The clock of all nodes.
    pub clk: Signal<In, Clock>,
    /// The node steps on each rising clock edge while this is high.
    pub step: Signal<In, Bit>,
    /// What the node sees, its own `state` included: the key of its table.
    pub view: Signal<In, Bits<K>>,
    /// What it sends to the others.
    pub state: Signal<Out, Bits<S>>,
    /// Its count, which is the low bit of its state.
    pub shows: Signal<Out, Bit>,
    /// High while it steps from a count of 1.
    pub carry: Signal<Out, Bit>,
    lookup: Lookup<K, S>,
    register: StateRegister<S>,
    // A mask, because rust-hdl would index a single bit, which is not Verilog.
    low_bit: Constant<Bits<S>>,
}

impl<const S: usize, const K: usize> TwoCounter<S, K> {
    /// The node whose next state is in this table, such as one from [`Lookup::of_table`].
    pub fn new(lookup: Lookup<K, S>) -> Self {
        let (clk, step, view, state, shows, carry, register) = Default::default();
        let low_bit = Constant::new(bits(1));
        Self { clk, step, view, state, shows, carry, lookup, register, low_bit }
    }

    /// Overwrites the state in simulation, as power-up or an upset does.
    pub fn set_state(&mut self, state: Bits<S>) {
        self.register.set(state);
    }

    pub(crate) fn stored(&self) -> Bits<S> {
        self.register.q.next
    }
}

impl<const S: usize, const K: usize> Logic for TwoCounter<S, K> {
    #[hdl_gen]
    fn update(&mut self) {
        self.register.clk.next = self.clk.val();
        self.register.enable.next = self.step.val();
        self.lookup.key.next = self.view.val();
        self.register.d.next = self.lookup.value.val();
        self.state.next = self.register.q.val();
        self.shows.next = (self.register.q.val() & self.low_bit.val()).any();
        self.carry.next = self.step.val() & self.shows.val();
    }
}
