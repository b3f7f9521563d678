//! Three free nodes, edge by edge in continuous time, around a round that only makes new words.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::Rng;

use crate::circuit::{Blueprint, Part, bits};
use crate::link::RoundNodes;
use crate::link::free::FreeLink;
use crate::link::free::model::automaton::CORRECT;
use crate::link::free::rule::{CYCLE, Time};
use crate::link::free::timetable::Timetable;
use crate::random::Random;

/// The correct nodes are 0 to 2.
const LIAR: usize = 3;

/// The flip-flops of a node's shell.
#[derive(Clone)]
pub struct Content {
    shell: Arc<Blueprint>,
    words: Vec<u64>,
}

/// What a clock edge did to a node.
pub struct Edge {
    pub node: usize,
    pub time: Time,
    pub before: Content,
    pub after: Content,
    /// What the node sends, as it was before the edge.
    pub word: u64,
}

pub struct Bench {
    pub times: Timetable,
    pub random: Random,
    /// The length of each clock's cycle.
    pub cycles: [Time; CORRECT],
    pub next_edges: [Time; CORRECT],
    /// By receiver and sender.
    pub delays: [[Time; CORRECT]; CORRECT],
    pub contents: [Content; CORRECT],
    parts: [Part; CORRECT],
    /// Each node's last few edges, with `beat_out` and `data_out` from then on.
    wires: [VecDeque<(Time, [u64; 2])>; CORRECT],
}

impl Content {
    pub fn get(&self, name: &str) -> u64 {
        let register = self.shell.registers().find(|register| register.name == name).unwrap();
        bits::get(&self.words, register.offset, register.width)
    }

    pub fn set(&mut self, name: &str, value: u64) {
        let register = self.shell.registers().find(|register| register.name == name).unwrap();
        bits::set(&mut self.words, register.offset, register.width, value);
    }
}

/// The bit of a node's `beat_in` and `data_in` that comes from a sender.
pub fn input_of(node: usize, sender: usize) -> usize {
    (sender + 3 - node) % 4
}

fn word_maker(index: usize, width: usize) -> Arc<Blueprint> {
    let mut module = Blueprint::new(format!("maker_{index}"), "");
    let tick = module.input("tick", 1);
    module.input("rx", 3 * width);
    let word = module.register("word", 0, width);
    module.load(&word, &tick, word.plus(&word.like(0x9e37_79b9_7f4a_7c15 >> index)));
    module.output("tx", word.clone());
    module.output("count", word);
    Arc::new(module)
}

impl Bench {
    /// Random contents and phases. Rates and delays are often at the ends of their ranges.
    pub fn new(times: Timetable, seed: u64) -> Self {
        let nodes = RoundNodes {
            name: "bench".into(),
            modules: (0..4).map(|index| word_maker(index, times.bits)).collect(),
            listens_to: (0..4).map(|node| (1..4).map(|far| (node + far) % 4).collect()).collect(),
            faults: 1,
            wire_bits: times.bits,
            sent_bits: times.bits,
            bound: Some(0),
        };
        let (link, mut random) = (FreeLink::with(&nodes, times), Random::new(seed));
        let mut up_to =
            |most: Time| [0, most, random.random_range(0..most)][random.random_range(0..3)];
        let cycles = [(); CORRECT].map(|()| CYCLE + up_to(times.rule.drift_ppm as Time));
        let next_edges = [(); CORRECT].map(|()| up_to(CYCLE));
        let delays = [(); CORRECT].map(|()| [(); CORRECT].map(|()| up_to(CYCLE - 1)));
        let contents = std::array::from_fn(|node| Content {
            shell: link.modules[node].clone(),
            words: (0..bits::words_for(link.flip_flops)).map(|_| random.random()).collect(),
        });
        let parts = std::array::from_fn(|node| Part::new(&link.modules[node]));
        let wires = Default::default();
        Self { times, random, cycles, next_edges, delays, contents, parts, wires }
    }

    /// The next edge of any clock. `lie` gives the liar's beat wire to a node at a time.
    pub fn edge(&mut self, lie: impl FnOnce(usize, Time, &mut Random) -> bool) -> Edge {
        let node = (0..CORRECT).min_by_key(|&node| self.next_edges[node]).unwrap();
        let time = self.next_edges[node];
        self.next_edges[node] += self.cycles[node];
        let lies = [lie(node, time, &mut self.random), self.random.random()];
        for (port, lie) in lies.into_iter().enumerate() {
            let level = |sender: usize| {
                let left = time - self.delays[node][sender];
                let known = self.wires[sender].iter().rfind(|(since, _)| *since < left);
                let at_first = || self.contents[sender].get(["beat_high", "data_high"][port]);
                known.map_or_else(at_first, |(_, levels)| levels[port]) << input_of(node, sender)
            };
            let honest: u64 = (0..CORRECT).filter(|&sender| sender != node).map(level).sum();
            self.parts[node].inputs[port].next[0] = honest | u64::from(lie) << input_of(node, LIAR);
        }
        let (before, part) = (self.contents[node].clone(), &mut self.parts[node]);
        if self.wires[node].is_empty() {
            part.set_state(&before.words);
            let levels = [before.get("beat_high"), before.get("data_high")];
            self.wires[node].push_back((Time::MIN, levels));
        }
        let word = part.outputs[3].value()[0];
        part.cycle();
        part.read_state(&mut self.contents[node].words);
        self.wires[node].push_back((time, [0, 1].map(|port| part.outputs[port].value()[0])));
        if self.wires[node].len() > 4 {
            self.wires[node].pop_front();
        }
        Edge { node, time, before, after: self.contents[node].clone(), word }
    }
}
