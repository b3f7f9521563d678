//! The bound: by the construction's lemmas where they lead to it, or else as a whole.

use itertools::Itertools;

use super::argument::{Argument, Fact, Inquiry, Obstacle};
use super::context::Prover;
use super::solver::first_of;
use super::symmetry::{FaultSets, Symmetries};
use crate::Result;
use crate::counters::lemma::Lemma;
use crate::design::Design;
use crate::network::Role;

/// An obstacle, and a phrase that says with which faulty nodes it was met.
pub type Met = (Obstacle, String);

/// Where a proof by lemmas came to a halt.
pub struct Gap {
    /// As in "the lemma …".
    pub step: String,
    pub met: Met,
}

/// The nodes that run the construction. The others follow them.
pub fn leaders(design: &Design) -> Vec<usize> {
    let leads = |node: &usize| !matches!(design.layout().roles[*node], Role::Follower { .. });
    (0..design.nodes()).filter(leads).collect()
}

pub fn without(nodes: impl IntoIterator<Item = usize>, faulty: &[usize]) -> Vec<usize> {
    nodes.into_iter().filter(|node| !faulty.contains(node)).collect()
}

/// Asks about each class of fault sets, with a name for its files, up to the first with an answer.
pub fn each_set<T: Send>(
    prover: &Prover,
    name: &str,
    sets: &FaultSets,
    ask: impl Fn(String, &[usize]) -> Result<Option<T>> + Sync,
) -> Result<Option<(T, String)>> {
    let ask = |&(number, faulty): &(usize, &Vec<usize>)| {
        let place = match faulty[..] {
            [] => "with no faulty node".to_owned(),
            [node] => format!("with node {node} faulty"),
            _ => format!("with nodes {} faulty", faulty.iter().join(", ")),
        };
        Ok(ask(format!("{name}_{number}"), faulty)?.map(|answer| (answer, place)))
    };
    prover.patiently(|| first_of(&sets.classes.iter().enumerate().collect_vec(), ask))
}

/// Ways to show that the correct nodes count from some round on.
pub struct Recovery<'a> {
    pub prover: &'a Prover<'a>,
    pub inquiry: Inquiry<'a>,
    pub symmetries: &'a Symmetries,
    /// Those of all nodes.
    pub sets: &'a FaultSets,
}

impl Recovery<'_> {
    /// The lemmas that can help with this bound, or `None` if there is no proof in parts to try.
    pub fn lemmas(&self, bound: u128) -> Option<Vec<Lemma>> {
        let design = self.inquiry.design;
        let (delay, faults) = (design.layout().delay() as u128, design.faults());
        let rounds = bound.checked_sub(delay)?;
        let lemmas = design.lemmas().into_iter().filter(|lemma| lemma.from <= rounds).collect_vec();
        // Sets of exactly f leaders cover the smaller ones only if any two lie outside one.
        let covered = faults == 0 || leaders(design).len() >= faults + 2;
        (covered && (delay > 0 || !lemmas.is_empty())).then_some(lemmas)
    }

    /// First the leaders, for whom every follower counts as faulty too, and then the followers.
    pub fn by_lemmas(&self, lemmas: &[Lemma], bound: u128) -> Result<Option<Gap>> {
        let (inquiry, design) = (self.inquiry, self.inquiry.design);
        let (leaders, rounds) = (leaders(design), bound - design.layout().delay() as u128);
        let sets = self.symmetries.classes(&leaders, design.faults());
        let (count, classes) = (lemmas.len(), sets.classes.len());
        self.prover.say(format!("level 1: recovery (lemmas: {count}, fault sets: {classes})"));
        let gap = each_set(self.prover, "lemma", &sets, |name, faulty| {
            let mut argument = Argument::new(inquiry, name, without(leaders.clone(), faulty));
            if let Some((lemma, obstacle)) = argument.establish(lemmas)? {
                return Ok(Some((format!("the lemma \"{}\"", lemma.name()), obstacle)));
            }
            let step = "the step from the lemmas to the bound".to_owned();
            Ok(argument.conclude(lemmas, rounds)?.map(|obstacle| (step, obstacle)))
        })?;
        if let Some(((step, obstacle), place)) = gap {
            return Ok(Some(Gap { step, met: (obstacle, place) }));
        }
        if leaders.len() == design.nodes() {
            return Ok(None);
        }
        self.prover.say(format!("level 1: followers (fault sets: {})", self.sets.classes.len()));
        let met = each_set(self.prover, "followers", self.sets, |name, faulty| {
            let claim = inquiry.promise(&without(leaders.clone(), faulty));
            let mut argument = Argument::new(inquiry, name, without(0..design.nodes(), faulty));
            argument.facts.push(Fact::new("the leaders count", rounds, &claim));
            argument.conclude(&[], bound)
        })?;
        Ok(met.map(|met| Gap { step: "the step to the followers".into(), met }))
    }

    /// One question for each fault set. A run that breaks it is a real one.
    pub fn as_a_whole(&self, bound: u128) -> Result<Option<Met>> {
        let (inquiry, classes) = (self.inquiry, self.sets.classes.len());
        self.prover.say(format!("level 1: all {bound} rounds at once (fault sets: {classes})"));
        each_set(self.prover, "whole", self.sets, |name, faulty| {
            let correct = without(0..inquiry.design.nodes(), faulty);
            let (mut run, promise) = (inquiry.unrolling(&correct), inquiry.promise(&correct));
            inquiry.deduce(&name, &mut run, (0, &[]), (bound, &[promise]))
        })
    }
}
