//! The serial link: the nodes share a pulse, and each sends its word over one wire.
//!
//! A frame has no start bit. Every node times it from the pulse alone, so a liar can choose the
//! bits that a listener gets from it, but cannot shift any.

mod circuit;
mod frame;

use std::sync::Arc;

use serde::Serialize;

use super::nodes::RoundNodes;
use crate::circuit::Blueprint;
use crate::{Error, Result};
pub(crate) use circuit::{COUNTER, LATCHED_OUTPUTS};
pub(crate) use frame::{MILLION, SerialFrame};

/// The serial nodes of a design. In `report.json`, `link` has the figures of their frame.
#[derive(Clone, Serialize)]
pub struct SerialLink {
    #[serde(flatten)]
    pub frame: SerialFrame,
    #[serde(skip)]
    modules: Vec<Arc<Blueprint>>,
}

impl SerialLink {
    /// What a simulation of whole words must say of itself.
    pub const NOT_SIMULATED: &str = "this simulates rounds in which whole words arrive, not the \
        serial frames or their clocks; the testbench that `gen` writes as *_serial_tb.v runs those";

    pub fn new(nodes: &RoundNodes) -> Result<Self> {
        if let Some(node) = nodes.listens_to.iter().position(Vec::is_empty) {
            let cause = format!("`.link(Link::Serial)`: node {node} listens to no other");
            return Err(Error::input(cause));
        }
        let frame = SerialFrame::new(nodes.sent_bits, nodes.bound);
        let module = |node| Arc::new(circuit::serial_node(nodes, node, &frame));
        Ok(Self { frame, modules: (0..nodes.modules.len()).map(module).collect() })
    }

    /// `<name>_serial_node_<node>`, which holds the counter as its instance [`COUNTER`].
    pub fn module(&self, node: usize) -> &Arc<Blueprint> {
        &self.modules[node]
    }

    /// The serial nodes, without the counters inside them.
    pub fn verilog(&self) -> String {
        self.modules.iter().flat_map(|module| ["\n".to_owned(), module.verilog()]).collect()
    }

    /// The conditions and the promise, in a sentence.
    pub fn describe(&self) -> String {
        let SerialFrame { sent_bits, round_cycles, drift_ppm, bound_pulses, .. } = self.frame;
        let recovery = bound_pulses.map(|pulses| format!("; recovery within {pulses} pulses"));
        format!(
            "serial: {sent_bits} bits on one wire, a pulse at most every {round_cycles} cycles, \
             clocks within {drift_ppm} ppm{}",
            recovery.unwrap_or_default()
        )
    }
}
