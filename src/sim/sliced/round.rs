//! One round of a scenario as a circuit: the nodes, the lies on their wires, and the check.

use itertools::{Itertools, izip};

use super::noise::NoiseLayout;
use crate::circuit::{Gates, bits};
use crate::design::Design;
use crate::logic::{Aig, Lit};
use crate::sim::nodes::COUNT;
use crate::sim::scenario::Scenario;

/// The adversaries that look at no state, and so can be a part of the circuit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BlindAttack {
    Silent,
    Stuck,
    Babbling,
    TwoFaced,
}

impl BlindAttack {
    pub fn of(scenario: &Scenario) -> Option<Self> {
        match scenario.adversary.as_str() {
            _ if scenario.own_adversary.is_some() || scenario.has_insider() => None,
            "silent" => Some(Self::Silent),
            "stuck" => Some(Self::Stuck),
            "random" => Some(Self::Babbling),
            "two-faced" => Some(Self::TwoFaced),
            _ => None,
        }
    }
}

/// The wires by which a batch of runs is set up and read. Each is an input or a constant.
pub struct RoundWires {
    /// For each node. Constants, if all runs have the same faulty nodes.
    pub faulty: Vec<Lit>,
    /// See [`shifts_of`]: `shifts[k][p]` is set if some lie moves by 2^k to place p.
    pub shifts: Vec<Vec<Lit>>,
    /// For each node and bit. False where it has no flip-flop.
    pub states: Vec<Vec<Lit>>,
    /// The rounds since the episode began, in binary.
    pub age: Vec<Lit>,
    /// The first input that belongs to the check. The nodes' are before it.
    pub check_starts: Lit,
    /// Whether the correct nodes showed one count a round ago, and it was below the modulus.
    pub agreed: Lit,
    /// The age from which they had then counted in step.
    pub since: Vec<Lit>,
}

pub struct RoundCircuit {
    pub aig: Aig,
    pub wires: RoundWires,
    /// All inputs but the noise.
    pub inputs: Vec<Lit>,
    /// The 64 bits of each draw of a round.
    pub noise: Vec<Lit>,
    /// Each flip-flop that can change, with its next value.
    pub loads: Vec<(Lit, Lit)>,
}

/// Lies are drawn for the first, second, … faulty node, and must get to that node's place. Each
/// moves by the powers of two in its distance, the largest first, and so no two ever meet.
/// This gives each move as the power and the place that it leads to.
#[inline]
pub fn shifts_of(faulty: u64, mut each: impl FnMut(usize, usize)) {
    let (mut left, mut rank) = (faulty, 0);
    while left != 0 {
        let node = left.trailing_zeros() as usize;
        let mut distance = node - rank;
        while distance != 0 {
            let power = distance.ilog2() as usize;
            distance -= 1 << power;
            each(power, node - distance);
        }
        (left, rank) = (left & (left - 1), rank + 1);
    }
}

impl RoundCircuit {
    /// For runs with these `faulty` nodes, a bit for each, or with any.
    pub fn new(scenario: &Scenario, attack: BlindAttack, faulty: Option<u64>) -> Self {
        let (design, nodes, liars) = (scenario.design, scenario.design.nodes(), scenario.liars());
        let messages = match attack {
            BlindAttack::Silent | BlindAttack::Stuck => 0,
            BlindAttack::Babbling => nodes,
            BlindAttack::TwoFaced => liars * nodes,
        };
        let layout = NoiseLayout::new(messages, design.state_bits());
        let mut aig = Aig::new();
        let noise = aig.inputs(64 * (layout.draws + usize::from(design.has_coin())));
        let wires = RoundWires {
            faulty: Vec::new(),
            shifts: Vec::new(),
            states: Vec::new(),
            age: Vec::new(),
            check_starts: Lit::FALSE,
            agreed: Lit::FALSE,
            since: Vec::new(),
        };
        let mut round = Self { aig, wires, inputs: Vec::new(), noise, loads: Vec::new() };
        round.add_liars(scenario, faulty);
        round.add_flip_flops(design);

        let mut counts = Vec::new();
        for node in 0..nodes {
            let mut rx = vec![Vec::new(); design.listens_to(node).len()];
            for bit in 0..design.wire_bits() {
                let drawn = |message: usize| round.noise[layout.position(message, bit)];
                let lies = match attack {
                    BlindAttack::Silent => vec![Some(Lit::FALSE); nodes],
                    BlindAttack::Stuck => vec![None; nodes],
                    BlindAttack::Babbling => (0..nodes).map(drawn).map(Some).collect(),
                    BlindAttack::TwoFaced => {
                        let by_rank = (0..liars).map(|rank| drawn(rank * nodes + node));
                        round.spread(by_rank.map(Some).pad_using(nodes, |_| None).collect())
                    }
                };
                for (word, &sender) in rx.iter_mut().zip(design.listens_to(node)) {
                    let sent = round.wires.states[sender][bit];
                    word.push(round.aig.choose(
                        round.wires.faulty[sender],
                        lies[sender].unwrap_or(sent),
                        sent,
                    ));
                }
            }
            let coin = round.noise.get(64 * layout.draws + node).copied();
            counts.push(round.add_node(design, node, rx.concat(), coin, attack));
        }
        let longest = scenario.episodes().iter().map(|(from, end)| end - from).max();
        round.add_check(design, &counts, liars, bits::width_of(longest.unwrap_or(0)));
        round
    }

    fn new_inputs(&mut self, count: usize) -> Vec<Lit> {
        let inputs = self.aig.inputs(count);
        self.inputs.extend(&inputs);
        inputs
    }

    fn add_liars(&mut self, scenario: &Scenario, fixed: Option<u64>) {
        let nodes = scenario.design.nodes();
        let powers = bits::width_of((nodes - scenario.liars()) as u64);
        let Some(fixed) = fixed else {
            self.wires.faulty = self.new_inputs(nodes);
            self.wires.shifts = (0..powers).map(|_| self.new_inputs(nodes)).collect();
            return;
        };
        self.wires.faulty = (0..nodes).map(|node| Lit::constant(fixed >> node & 1 == 1)).collect();
        self.wires.shifts = vec![vec![Lit::FALSE; nodes]; powers];
        shifts_of(fixed, |power, place| self.wires.shifts[power][place] = Lit::TRUE);
    }

    fn add_flip_flops(&mut self, design: &Design) {
        for node in 0..design.nodes() {
            let mut state = vec![Lit::FALSE; design.state_bits()];
            for register in design.registers(node) {
                state[register.offset..][..register.width]
                    .copy_from_slice(&self.new_inputs(register.width));
            }
            self.wires.states.push(state);
        }
    }

    /// Moves lies from their ranks to their nodes. What a correct node's place gets means nothing.
    fn spread(&mut self, mut lies: Vec<Option<Lit>>) -> Vec<Option<Lit>> {
        for power in (0..self.wires.shifts.len()).rev() {
            for place in (1 << power..lies.len()).rev() {
                lies[place] = match (lies[place - (1 << power)], lies[place]) {
                    (Some(moved), Some(stays)) => {
                        Some(self.aig.choose(self.wires.shifts[power][place], moved, stays))
                    }
                    (moved, stays) => moved.or(stays),
                };
            }
        }
        lies
    }

    /// Adds a node's gates, and returns its count.
    fn add_node(
        &mut self,
        design: &Design,
        node: usize,
        rx: Vec<Lit>,
        coin: Option<Lit>,
        attack: BlindAttack,
    ) -> Vec<Lit> {
        let (state, faulty) = (self.wires.states[node].clone(), self.wires.faulty[node]);
        let tick = Lit::TRUE;
        let inputs = [tick].into_iter().chain(rx).chain(coin);
        let gates = Gates::of(design.node_module(node));
        let registers = design.registers(node);
        let offset_of = |path: &str| {
            let register = registers.iter().find(|register| register.name == path);
            register.expect("a node has no flip-flops but its state").offset
        };
        let flip_flops = gates.registers.iter().flat_map(|register| {
            izip!(&state[offset_of(&register.path)..], &register.now, &register.next)
        });
        let flip_flops = flip_flops.collect_vec();
        let ports = gates.inputs.concat().into_iter().zip(inputs);
        let stored = flip_flops.iter().map(|&(&ours, &theirs, _)| (theirs, ours));
        let copy = self.aig.embed(&gates.aig, ports.chain(stored));
        // A stuck node sends its start state, so it can keep that in its own flip-flops.
        let holds =
            if attack == BlindAttack::Stuck || faulty == Lit::TRUE { faulty } else { Lit::FALSE };
        for (&now, _, &next) in flip_flops {
            let next = self.aig.choose(holds, now, copy.of(next));
            self.loads.extend((next != now).then_some((now, next)));
        }
        copy.of_all(&gates.outputs[COUNT])
    }

    /// What `StepWatch` does for one run.
    fn add_check(&mut self, design: &Design, counts: &[Vec<Lit>], liars: usize, age_bits: usize) {
        let (faulty, last) = (self.wires.faulty.clone(), design.counting().last);
        let of_first_correct = |bit: usize| {
            let earlier = (0..liars).rev();
            earlier.fold(counts[liars][bit], |later, node| {
                self.aig.choose(faulty[node], later, counts[node][bit])
            })
        };
        let count = (0..design.count_bits()).map(of_first_correct).collect_vec();
        let transient = (0..design.state_bits()).filter(|&bit| {
            let mut state = vec![0; bits::words_for(design.state_bits())];
            bits::set(&mut state, bit, 1, 1);
            design.is_transient(&state)
        });
        let transient = transient.collect_vec();
        let mut agreed = !self.aig.exceeds(&count, last);
        for (node, own) in counts.iter().enumerate() {
            // If node 0 is correct, the count is its own.
            let differs = if node == 0 { Lit::FALSE } else { self.aig.differ(own, &count) };
            let between = transient.iter().map(|&bit| self.wires.states[node][bit]);
            let is_off = self.aig.any(between.chain([differs]));
            let spoils = self.aig.and(is_off, !faulty[node]);
            agreed = self.aig.and(agreed, !spoils);
        }

        let [due, agreed_before, age, since] =
            [count.len(), 1, age_bits, age_bits].map(|width| self.new_inputs(width));
        let skipped = self.aig.differ(&count, &due);
        let goes_on = self.aig.and(agreed_before[0], !skipped);
        for (&old, &new) in since.iter().zip(&age) {
            self.loads.push((old, self.aig.choose(goes_on, old, new)));
        }
        self.loads.push((agreed_before[0], agreed));
        let wires = &mut self.wires;
        (wires.check_starts, wires.age, wires.agreed, wires.since) =
            (due[0], age, agreed_before[0], since);
        self.loads.extend(due.into_iter().zip(self.aig.successor(&count, last)));
    }
}
