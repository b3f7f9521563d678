//! A lie on a wire.

use rust_hdl::prelude::*;

/// Sits on a wire of any type, and replaces what it carries while `faulty` is high.
///
/// One on each wire that leaves a node makes that node two-faced: it can tell each listener
/// something else.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
pub struct FaultInjector<T: Synth> {
    /// What the sender really sends.
    pub sent: Signal<In, T>,
    /// Whether to lie.
    pub faulty: Signal<In, Bit>,
    /// The lie.
    pub lie: Signal<In, T>,
    /// What the listener gets.
    pub heard: Signal<Out, T>,
}

impl<T: Synth> Logic for FaultInjector<T> {
    #[hdl_gen]
    fn update(&mut self) {
        self.heard.next = self.sent.val();
        if self.faulty.val() {
            self.heard.next = self.lie.val();
        }
    }
}
