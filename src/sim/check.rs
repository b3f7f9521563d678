//! Refusing a scenario that cannot be run.

use itertools::Itertools;

use super::adversaries::adversaries;
use super::engine::Engine;
use super::scenario::{FaultyNodes, Scenario};
use super::sliced::BlindAttack;
use crate::circuit::bits;
use crate::counters::States;
use crate::{Error, Result, limits};

/// Leaves room to count rounds without overflow.
const ROUND_LIMIT: u64 = 1 << 62;

impl Scenario<'_> {
    pub(super) fn check(&self) -> Result<()> {
        self.check_adversary()?;
        if self.engine == Some(Engine::Sliced) && BlindAttack::of(self).is_none() {
            let cause = format!(
                "`.engine(Engine::Sliced)` cannot play the adversary {:?}, which looks at the states",
                self.adversary
            );
            return Err(Error::input(cause)
                .with_help("take `.engine(Engine::Model)`, or `.adversary(\"two-faced\")`"));
        }
        let rounds = self.length();
        for upset in &self.upsets {
            let call = format!("`.upset({})`", upset.round);
            self.check_nodes(upset.nodes.as_deref().unwrap_or(&[]))
                .map_err(|error| error.at(&call))?;
            if upset.round == 0 || upset.round >= rounds.min(ROUND_LIMIT) {
                let last = rounds.min(ROUND_LIMIT);
                let cause = format!("an upset comes after round 0 and before round {last}");
                return Err(Error::input(cause).at(call));
            }
        }
        let settings = [
            ("rounds", rounds, ROUND_LIMIT),
            ("runs", self.runs, u64::MAX),
            ("jobs", self.jobs.unwrap_or(1) as u64, limits::JOBS as u64),
        ];
        if let Some((name, value, most)) =
            settings.iter().find(|(_, value, most)| *value == 0 || value > most)
        {
            return Err(Error::input(format!("`.{name}({value})`: the limits are 1 and {most}")));
        }
        let core = &self.design.layout().core;
        let takes_the_core = match &self.faulty {
            FaultyNodes::Any(count) => *count >= core.len(),
            FaultyNodes::These(faulty) => {
                self.check_nodes(faulty).map_err(|error| error.at("`.faulty()`"))?;
                core.iter().all(|node| faulty.contains(node))
            }
        };
        if takes_the_core {
            let cause = format!("one of the core's {} nodes must stay correct", core.len());
            return Err(Error::input(cause));
        }
        self.check_start()
    }

    /// The states of `.start()`, which must have passed the check.
    pub(super) fn given_start(&self) -> Option<States> {
        let mut states = States::zeros(self.design.nodes(), self.design.state_bits());
        for (node, given) in self.start.as_ref()?.iter().enumerate() {
            states.of_mut(node).iter_mut().zip(given).for_each(|(word, given)| *word = *given);
        }
        Some(states)
    }

    fn check_adversary(&self) -> Result<()> {
        let known = adversaries(self.design);
        if self.own_adversary.is_some() || known.iter().any(|(name, _)| *name == self.adversary) {
            return Ok(());
        }
        let cause =
            format!("the {} counter has no adversary {:?}", self.design.counter(), self.adversary);
        let choices = known.iter().map(|(name, does)| format!("\n  {name:<12} {does}")).join("");
        Err(Error::input(cause).with_help(format!("take one of these{choices}")))
    }

    fn check_nodes(&self, named: &[usize]) -> Result<()> {
        let last = self.design.nodes() - 1;
        match named.iter().find(|&&node| node > last) {
            Some(node) => {
                Err(Error::input(format!("there is no node {node}; the nodes are 0 to {last}")))
            }
            None => Ok(()),
        }
    }

    fn check_start(&self) -> Result<()> {
        let (Some(states), nodes) = (&self.start, self.design.nodes()) else { return Ok(()) };
        if states.len() != nodes {
            let cause =
                format!("`.start()` has {} states, and there are {nodes} nodes", states.len());
            return Err(Error::input(cause));
        }
        for (node, state) in states.iter().enumerate() {
            let registers = self.design.registers(node);
            let exists = |bit: &usize| {
                registers.iter().any(|register| {
                    (register.offset..register.offset + register.width).contains(bit)
                })
            };
            let mut ones = (0..64 * state.len()).filter(|&bit| bits::get(state, bit, 1) == 1);
            if let Some(bit) = ones.find(|bit| !exists(bit)) {
                let layout = registers.iter().map(|register| {
                    format!("{} ({} from bit {})", register.name, register.width, register.offset)
                });
                let cause = format!(
                    "`.start()` sets bit {bit} of node {node}, which has no flip-flop there"
                );
                return Err(Error::input(cause)
                    .with_help(format!("its registers are {}", { layout }.join(", "))));
            }
        }
        Ok(())
    }
}
