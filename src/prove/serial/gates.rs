//! A serial node as gates, with its counter cut out.

use itertools::Itertools;

use crate::design::Design;
use crate::link::serial::LATCHED_OUTPUTS;
use crate::logic::{Aig, Embedding, Lit};
use crate::prove::blif::GateModule;
use crate::prove::node::module_name;
use crate::prove::shell::ShellGates;
use crate::{Error, Result};

pub struct SerialGates<'m> {
    module: &'m GateModule,
    pulse: Lit,
    /// The flip-flops that hold the pulse of one, two and three edges ago.
    pub pulse_stages: [usize; 3],
    pub data_in: Vec<Lit>,
    pub data_out: Lit,
    pub tick: Lit,
    pub rx: Vec<Lit>,
    pub tx: Vec<Lit>,
    /// The counter's outputs that count only at the tick, and the ports that show them after it.
    pub verdicts: Vec<Lit>,
    pub shown_verdicts: Vec<Lit>,
}

/// All that a cycle depends on.
#[derive(Clone)]
pub struct CycleInputs {
    pub state: Vec<Lit>,
    pub pulse: Lit,
    pub data_in: Vec<Lit>,
    pub tx: Vec<Lit>,
    pub verdicts: Vec<Lit>,
}

impl<'m> SerialGates<'m> {
    /// Checks the wires between the ports and the counter, and that each input is synchronised.
    pub fn new(design: &Design, node: usize, module: &'m GateModule) -> Result<Self> {
        let shell = ShellGates::new(module, &module_name(design, node))?;
        let inner = |port: &str, width: usize| shell.node_port(port, width);
        let (mut verdicts, mut shown_verdicts) = (Vec::new(), Vec::new());
        let coin = design.has_coin().then_some(("coin", 1));
        let outputs = design.node_module(node).output_ports().skip(1);
        for (port, width) in [("tick", 1)].into_iter().chain(coin).chain(outputs) {
            let (inside, outside) = (inner(port, width)?, module.word(port, width)?);
            if LATCHED_OUTPUTS.contains(&port) {
                verdicts.extend(inside);
                shown_verdicts.extend(outside);
            } else if inside != outside {
                return Err(Error::refuted(format!("{port} is not the counter's")));
            }
        }
        let senders = design.listens_to(node).len();
        let mut gates = Self {
            module,
            pulse: module.net("pulse")?,
            pulse_stages: [0; 3],
            data_in: module.word("data_in", senders)?,
            data_out: module.net("data_out")?,
            tick: module.net("tick")?,
            rx: inner("rx", senders * design.wire_bits())?,
            tx: inner("tx", design.wire_bits())?,
            verdicts,
            shown_verdicts,
        };
        for pin in &gates.data_in {
            shell.synchroniser(*pin, "a bit of data_in")?;
        }
        let [caught, settled] = shell.synchroniser(gates.pulse, "pulse")?;
        let before = shell.copy_of(module.flip_flops[settled].now);
        let before = before.ok_or_else(|| Error::refuted("it cannot see the pulse rise"))?;
        gates.pulse_stages = [caught, settled, before];
        Ok(gates)
    }

    /// All that a cycle yields, but the next content of the flip-flops in `except`.
    fn results(&self, except: &[usize]) -> impl Iterator<Item = Lit> {
        let flip_flops = self.module.flip_flops.iter().enumerate();
        let next = flip_flops.filter(|(at, _)| !except.contains(at)).map(|(_, own)| own.next);
        let ports = self.rx.iter().chain(&self.shown_verdicts).copied();
        next.chain(ports).chain([self.tick, self.data_out])
    }

    /// Inputs that are all left open.
    pub fn open_inputs(&self, aig: &mut Aig) -> CycleInputs {
        CycleInputs {
            state: aig.inputs(self.module.flip_flops.len()),
            pulse: aig.input(),
            data_in: aig.inputs(self.data_in.len()),
            tx: aig.inputs(self.tx.len()),
            verdicts: aig.inputs(self.verdicts.len()),
        }
    }

    /// Copies a cycle into `aig`, and moves `inputs.state` past the clock edge that ends it.
    pub fn cycle(&self, aig: &mut Aig, inputs: &mut CycleInputs) -> Embedding {
        let flip_flops = &self.module.flip_flops;
        let own = self.data_in.iter().chain(&self.tx).chain(&self.verdicts).copied();
        let own = flip_flops.iter().map(|flip_flop| flip_flop.now).chain(own).chain([self.pulse]);
        let given = [&inputs.state, &inputs.data_in, &inputs.tx, &inputs.verdicts];
        let given = given.into_iter().flatten().copied().chain([inputs.pulse]);
        let cycle = aig.embed(&self.module.aig, own.zip_eq(given));
        inputs.state = flip_flops.iter().map(|flip_flop| cycle.of(flip_flop.next)).collect();
        cycle
    }

    /// True if two cycles can differ that have the same inputs but for the pulse, and that agree
    /// on whether it rose. If they cannot, a pulse that stays high stands for one of any length.
    pub fn more_than_a_rise_matters(&self) -> (Aig, Lit) {
        let mut aig = Aig::new();
        let one = self.open_inputs(&mut aig);
        let mut other = CycleInputs { pulse: aig.input(), ..one.clone() };
        self.pulse_stages.iter().for_each(|&stage| other.state[stage] = aig.input());
        let [_, settled, before] = self.pulse_stages;
        let [(rise, results), (other_rise, other_results)] = [one, other].map(|mut inputs| {
            let rise = aig.and(inputs.state[settled], !inputs.state[before]);
            let cycle = self.cycle(&mut aig, &mut inputs);
            (rise, cycle.of_all(&self.results(&self.pulse_stages).collect_vec()))
        });
        let conditions = [!aig.xor(rise, other_rise), aig.differ(&results, &other_results)];
        let matters = aig.all(conditions);
        (aig, matters)
    }
}
