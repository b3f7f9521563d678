//! The adversaries that work against any design, and the choice of faulty nodes.

use rand::Rng;
use rand::seq::index;

use super::look_ahead::LookAhead;
use super::scenario::{FaultyNodes, Scenario};
use crate::counters::adversary::TwoFaced;
use crate::counters::{Adversary, Lies, Lineup, Random, States};
use crate::design::Design;

const LOOKS_AHEAD: &str = "tries lies on the model, and sends those that leave the least agreement";

/// Each one's name and description.
pub const GENERAL: [(&str, &str); 5] = [
    ("silent", "sends all zeros"),
    ("stuck", "sends its start state for ever"),
    ("random", "sends random bits, the same to everyone"),
    ("two-faced", "sends other random bits to each receiver"),
    ("look-ahead", LOOKS_AHEAD),
];

/// The name and a description of each adversary that [`Scenario::adversary`] takes for a design.
///
/// `worst` is always among them. Where the construction has none of its own, it is `look-ahead`.
pub fn adversaries(design: &Design) -> Vec<(&str, &str)> {
    let general = GENERAL.into_iter().chain([("worst", LOOKS_AHEAD)]);
    let general = general.filter(|(name, _)| !knows_the_construction(design, name));
    general.chain(design.attacks().iter().copied()).collect()
}

fn knows_the_construction(design: &Design, name: &str) -> bool {
    design.attacks().iter().any(|(own, _)| *own == name)
}

/// One of [`adversaries`].
pub fn by_name<'d>(design: &'d Design, name: &str, lineup: &Lineup) -> Box<dyn Adversary + 'd> {
    let zeros = States::zeros(design.nodes(), design.state_bits());
    match name {
        _ if knows_the_construction(design, name) => design.adversary(name, lineup),
        "silent" => Box::new(Silent),
        "stuck" => Box::new(Stuck(zeros)),
        "random" => Box::new(Babbling(zeros)),
        "two-faced" => Box::new(TwoFaced),
        _ => Box::new(LookAhead::new(design, lineup)),
    }
}

impl Scenario<'_> {
    /// Whether the adversary is the construction's own, and so knows whom to make faulty.
    pub(super) fn has_insider(&self) -> bool {
        self.own_adversary.is_none() && knows_the_construction(self.design, &self.adversary)
    }

    /// The faulty nodes of a run, a bit for each. This is the first use of its random numbers.
    pub(super) fn pick_faulty(&self, random: &mut Random) -> u64 {
        match self.faulty {
            FaultyNodes::Any(count) if self.has_insider() => {
                as_set(self.design.weak_spots(count, random))
            }
            _ => self.pick_blindly(random),
        }
    }

    /// The same for an adversary that does not know the construction.
    #[inline]
    pub(super) fn pick_blindly(&self, random: &mut impl Rng) -> u64 {
        match &self.faulty {
            FaultyNodes::These(nodes) => as_set(nodes.iter().copied()),
            FaultyNodes::Any(count) => sample(random, self.design.nodes(), *count),
        }
    }

    /// The faulty nodes, if all runs have the same.
    pub(super) fn fixed_faulty(&self) -> Option<u64> {
        match &self.faulty {
            FaultyNodes::These(nodes) => Some(as_set(nodes.iter().copied())),
            FaultyNodes::Any(count) => (*count == 0).then_some(0),
        }
    }

    pub(super) fn lineup(&self, faulty: u64) -> Lineup {
        let (faulty, correct) = (0..self.design.nodes()).partition(|node| faulty >> node & 1 == 1);
        Lineup { core: self.design.layout().core.clone(), faulty, correct }
    }
}

/// The set that `index::sample` picks. For up to 11 that is Floyd's method, which on a set of bits
/// needs no allocation. That counts where runs are short.
#[inline]
pub(super) fn sample(random: &mut impl Rng, nodes: usize, count: usize) -> u64 {
    if count > 11 {
        return as_set(index::sample(random, nodes, count));
    }
    let (mut set, mut last) = (0, (nodes - count) as u32);
    while last < nodes as u32 {
        let drawn = random.random_range(..=last);
        set |= 1 << if set >> drawn & 1 == 1 { last } else { drawn };
        last += 1;
    }
    set
}

pub(super) fn as_set(nodes: impl IntoIterator<Item = usize>) -> u64 {
    nodes.into_iter().fold(0, |set, node| set | 1 << node)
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
