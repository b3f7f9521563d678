//! The gates and flip-flops that yosys reads out of a Verilog file or a netlist.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use crate::logic::{Aig, Lit};
use crate::netlist::bit_name;
use crate::{Error, Result};

/// A flip-flop that loads `next` on each rising edge of `clock`. Any start value is dropped.
#[derive(Clone, Copy)]
pub struct FlipFlop {
    pub now: Lit,
    pub next: Lit,
    pub clock: Lit,
}

/// One module. Whatever no gate drives is a free input: ports, flip-flops, the outputs of
/// instances, and each use of an undefined value.
pub struct GateModule {
    pub aig: Aig,
    pub flip_flops: Vec<FlipFlop>,
    /// The type of each instance, and what is on each bit of its ports.
    pub instances: Vec<(String, HashMap<String, Lit>)>,
    /// The name of each bit of the ports.
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    nets: HashMap<String, Lit>,
}

/// A sum of products: a row for each, with `1`, `0` or `-` for each input.
struct Cover<'t> {
    inputs: Vec<&'t str>,
    rows: Vec<&'t str>,
}

/// The modules of a BLIF file, by name.
pub fn parse(text: &str) -> Result<HashMap<String, GateModule>> {
    let module = |model: &str| {
        let (name, body) = model.split_once('\n').unwrap_or((model, ""));
        Ok((name.trim().to_owned(), GateModule::parse(body).map_err(|error| error.at(name))?))
    };
    text.split("\n.model ").skip(1).map(module).collect()
}

impl GateModule {
    fn parse(body: &str) -> Result<Self> {
        let mut gates = HashMap::new();
        let mut others = Vec::new();
        let (mut named, mut inputs, mut outputs) = (Vec::new(), Vec::new(), Vec::new());
        let mut lines = body.lines().peekable();
        while let Some(line) = lines.next() {
            let words = line.split_whitespace().collect_vec();
            match words[..] {
                [".names", "$undef"] => {}
                [".names", ref inputs @ .., output] => {
                    let rows = lines
                        .peeking_take_while(|line| line.ends_with('1') && !line.starts_with('.'));
                    if gates
                        .insert(output, Cover { inputs: inputs.to_vec(), rows: rows.collect() })
                        .is_some()
                    {
                        return Err(Error::refuted(format!("{output} has two drivers")));
                    }
                    named.extend((!output.starts_with('$')).then_some(output));
                }
                [".inputs", ref ports @ ..] => inputs.extend(ports),
                [".outputs", ref ports @ ..] => outputs.extend(ports),
                [".latch" | ".subckt", ..] => others.push(words),
                _ => {}
            }
        }

        named.extend(inputs.iter().chain(&outputs));
        let owned = |ports: Vec<&str>| ports.into_iter().map(String::from).collect();
        let mut circuit = Self {
            inputs: owned(inputs),
            outputs: owned(outputs),
            aig: Aig::new(),
            flip_flops: Vec::new(),
            instances: Vec::new(),
            nets: HashMap::new(),
        };
        for words in others {
            match words[..] {
                [".latch", next, now, "re", clock, ..] if !gates.contains_key(now) => {
                    let [now, next, clock] =
                        [now, next, clock].map(|net| circuit.build(net, &gates));
                    circuit.flip_flops.push(FlipFlop { now: now?, next: next?, clock: clock? });
                }
                [".subckt", kind, ref ports @ ..] => {
                    let ports = ports.iter().filter_map(|port| port.split_once('='));
                    let ports =
                        ports.map(|(port, net)| Ok((port.to_owned(), circuit.build(net, &gates)?)));
                    let ports = ports.collect::<Result<_>>()?;
                    circuit.instances.push((kind.to_owned(), ports));
                }
                _ => {
                    let net = words.get(2).unwrap_or(&"a latch");
                    return Err(Error::refuted(format!(
                        "{net} is not stored on a rising clock edge alone"
                    )));
                }
            }
        }
        for net in named {
            circuit.build(net, &gates)?;
        }
        Ok(circuit)
    }

    /// Builds the logic behind a net, on a stack of our own because chains of gates can be long.
    fn build(&mut self, net: &str, gates: &HashMap<&str, Cover>) -> Result<Lit> {
        let mut entered = HashSet::new();
        let mut path = vec![net];
        while let Some(&name) = path.last() {
            let gate = gates.get(name);
            let mut operands = gate.iter().flat_map(|gate| &gate.inputs);
            if let Some(&missing) = operands.find(|input| !self.nets.contains_key(**input)) {
                if !entered.insert(missing) {
                    return Err(Error::refuted(format!("{missing} is on a combinational loop")));
                }
                path.push(missing);
                continue;
            }
            if !self.nets.contains_key(name) {
                let lit = match gate {
                    Some(gate) => self.sum_of_products(gate),
                    None => self.aig.input(),
                };
                self.nets.insert(name.to_owned(), lit);
            }
            path.pop();
        }
        Ok(self.nets[net])
    }

    fn sum_of_products(&mut self, gate: &Cover) -> Lit {
        let operand =
            |&name: &&str| if name == "$undef" { self.aig.input() } else { self.nets[name] };
        let operands = gate.inputs.iter().map(operand).collect_vec();
        let product = |row: &&str| {
            let wanted = operands.iter().zip(row.chars()).filter(|(_, mark)| *mark != '-');
            self.aig.all(wanted.map(|(lit, mark)| lit.negated_if(mark == '0')))
        };
        let products = gate.rows.iter().map(product).collect_vec();
        self.aig.any(products)
    }

    pub fn net(&self, name: &str) -> Result<Lit> {
        self.nets
            .get(name)
            .copied()
            .ok_or_else(|| Error::refuted(format!("there is no net {name}")))
    }

    /// A vector, lowest bit first.
    pub fn word(&self, name: &str, width: usize) -> Result<Vec<Lit>> {
        (0..width).map(|bit| self.net(&bit_name(name, bit, width))).collect()
    }

    /// A net or a vector of whatever width it has.
    pub fn vector(&self, name: &str) -> Option<Vec<Lit>> {
        let bits = (0..).map_while(|bit| self.nets.get(&format!("{name}[{bit}]")));
        let bits = self.nets.get(name).into_iter().chain(bits).copied().collect_vec();
        (!bits.is_empty()).then_some(bits)
    }

    /// Every net that has a name in the source, in no order.
    pub fn named_nets(&self) -> impl Iterator<Item = (&str, Lit)> {
        let nets = self.nets.iter().map(|(name, &lit)| (name.as_str(), lit));
        nets.filter(|(name, _)| !name.starts_with('$'))
    }

    /// The flip-flop that holds a signal, or its negation.
    pub fn flip_flop(&self, lit: Lit) -> Option<&FlipFlop> {
        self.flip_flops.iter().find(|flip_flop| flip_flop.now.variable() == lit.variable())
    }

    /// What a constant or a flip-flop holds after the next clock edge.
    pub fn after_edge(&self, lit: Lit) -> Option<Lit> {
        let loaded = self.flip_flop(lit).map(|stored| stored.next.negated_if(lit.is_negated()));
        loaded.or((lit.variable() == 0).then_some(lit))
    }

    /// Refuses all that one round of one clock does not describe.
    pub fn check_synchronous(&self, clock: Lit) -> Result<()> {
        if let Some((kind, _)) = self.instances.first() {
            return Err(Error::refuted(format!(
                "a cell of type {kind} is neither a gate nor a plain flip-flop"
            )));
        }
        if self.flip_flops.iter().any(|flip_flop| flip_flop.clock != clock) {
            return Err(Error::refuted("a flip-flop is not clocked by clk"));
        }
        Ok(())
    }
}
