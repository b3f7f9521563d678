//! A link's module around one node: what the serial and the free-running kind must both keep to.

use std::collections::HashMap;

use super::blif::GateModule;
use crate::logic::Lit;
use crate::netlist::bit_name;
use crate::{Error, Result};

pub struct ShellGates<'m> {
    module: &'m GateModule,
    /// What is on each bit of the node's ports.
    connected: &'m HashMap<String, Lit>,
}

impl<'m> ShellGates<'m> {
    /// Checks that it holds a node of this kind and nothing else, and that all runs on `clk`.
    pub fn new(module: &'m GateModule, kind: &str) -> Result<Self> {
        let shell = match &module.instances[..] {
            [(only, connected)] if only == kind => Self { module, connected },
            _ => return Err(Error::refuted(format!("it holds more or less than {kind}"))),
        };
        let clock = module.net("clk")?;
        let clocks = module.flip_flops.iter().map(|flip_flop| flip_flop.clock);
        if clocks.chain(shell.node_port("clk", 1)?).any(|other| other != clock) {
            return Err(Error::refuted("a flip-flop is not clocked by clk"));
        }
        Ok(shell)
    }

    pub fn node_port(&self, port: &str, width: usize) -> Result<Vec<Lit>> {
        let bits = (0..width).map(|bit| self.connected.get(&bit_name(port, bit, width)).copied());
        bits.collect::<Option<_>>()
            .ok_or_else(|| Error::refuted(format!("the node's {port} is not connected")))
    }

    /// The flip-flop that takes this signal at every edge.
    pub fn copy_of(&self, signal: Lit) -> Option<usize> {
        self.module.flip_flops.iter().position(|flip_flop| flip_flop.next == signal)
    }

    /// The two flip-flops in a row that alone read a pin. Equal functions are not enough here: no
    /// gate may touch a value that has not settled.
    pub fn synchroniser(&self, pin: Lit, name: &str) -> Result<[usize; 2]> {
        let stage = |signal| {
            let has_one_reader = self.readers(signal)? == 1;
            self.copy_of(signal).filter(|_| has_one_reader).ok_or_else(|| {
                Error::refuted(format!(
                    "{name} reaches the logic before it has passed two flip-flops"
                ))
            })
        };
        let caught = stage(pin)?;
        Ok([caught, stage(self.module.flip_flops[caught].now)?])
    }

    /// How many flip-flops, outputs and ports of the node depend on a signal within a cycle.
    fn readers(&self, signal: Lit) -> Result<usize> {
        let GateModule { aig, flip_flops, outputs, .. } = self.module;
        let mut reads = vec![false; aig.variables()];
        reads[signal.variable()] = true;
        for variable in signal.variable() + 1..aig.variables() {
            let operands = aig.gate(variable).into_iter().flatten();
            reads[variable] = operands.into_iter().any(|operand| reads[operand.variable()]);
        }
        let mut results =
            outputs.iter().map(|name| self.module.net(name)).collect::<Result<Vec<_>>>()?;
        results.extend(
            flip_flops
                .iter()
                .map(|flip_flop| flip_flop.next)
                .chain(self.connected.values().copied()),
        );
        Ok(results.iter().filter(|result| reads[result.variable()]).count())
    }
}
