//! The adversaries that work against any design.

use crate::counters::{Adversary, Lies, Lineup, Random, States};
use crate::design::Design;

/// Each one's name and description.
pub const GENERAL: [(&str, &str); 4] = [
    ("silent", "sends all zeros"),
    ("stuck", "sends its start state for ever"),
    ("random", "sends random bits, the same to everyone"),
    ("two-faced", "sends other random bits to each receiver"),
];

pub fn knows_the_construction(name: &str) -> bool {
    GENERAL.iter().all(|(general, _)| *general != name)
}

pub fn by_name<'d>(design: &'d Design, name: &str, lineup: &Lineup) -> Box<dyn Adversary + 'd> {
    let zeros = States::zeros(design.nodes(), design.state_bits());
    match name {
        "silent" => Box::new(Silent),
        "stuck" => Box::new(Stuck(zeros)),
        "random" => Box::new(Babbling(zeros)),
        "two-faced" => Box::new(TwoFaced),
        _ => design.adversary(name, lineup),
    }
}

struct Silent;

impl Adversary for Silent {
    /// Every run begins with silence on the wires.
    fn attack(&mut self, _: &States, _: &mut Lies, _: &mut Random) {}
}

struct Stuck(States);

impl Adversary for Stuck {
    fn start(&mut self, states: &mut States, _: &mut Random) {
        self.0.clone_from(states);
    }

    fn attack(&mut self, _: &States, lies: &mut Lies, _: &mut Random) {
        lies.broadcast(&self.0);
    }
}

struct Babbling(States);

impl Adversary for Babbling {
    fn attack(&mut self, _: &States, lies: &mut Lies, random: &mut Random) {
        self.0.randomise(random);
        lies.broadcast(&self.0);
    }
}

struct TwoFaced;

impl Adversary for TwoFaced {
    fn attack(&mut self, _: &States, lies: &mut Lies, random: &mut Random) {
        lies.scramble(random);
    }
}
