//! Projection graphs for the subclasses in which all nodes of a block have the same choice.
//!
//! If some lies split such a block, others split it in every proportion. So the successors of a
//! configuration are a *box*: all configurations whose blocks keep within some sets of states. It is
//! enough to rank the boxes, of which four blocks with two states have 81, however large they are.
//! Nothing here goes through the configurations one by one.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::symmetry::sums;
use super::{Slots, Subclass};
use crate::synth::problem::Problem;
use crate::table::{Space, StateSet, StateTally};
use crate::verify::fault_sets;

/// A set of states for each block, with s bits each and block 0 lowest.
pub type StateBox = usize;

/// The same in little room, for where there is one for each view.
type PackedBox = u16;

/// The graph for one way to place the faults in the blocks. A *source* has a stance for each block,
/// and stands for the configurations that have these.
pub struct BoxGraph {
    /// The box in which the correct nodes agree on 0, and that for 1.
    pub agreed: [StateBox; 2],
    /// The box that allows every state in use. A block without a correct node has none.
    pub everything: StateBox,
    /// The least box of each source.
    pub sources: Vec<StateBox>,
    pub deadline: Option<usize>,
    stances: Vec<Vec<Stance>>,
    /// For each block, the terms of the views that nodes can tell apart.
    distinct: Vec<Vec<usize>>,
}

/// All that matters about the correct nodes of a block.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Stance {
    states: StateSet,
    /// What lies can make the block look like, as positions among its distinct terms.
    looks: BTreeSet<usize>,
}

/// A graph for each orbit of the sets of exactly f faults, and one for a fault-free deadline.
pub fn box_graphs(subclass: &Subclass, problem: &Problem, views: &Space) -> Vec<BoxGraph> {
    let group = subclass.symmetry.elements();
    let by_block = |faulty: Vec<usize>| {
        let mut liars = vec![0; views.sizes().len()];
        faulty.iter().for_each(|&node| liars[views.block_of(node)] += 1);
        liars
    };
    let is_least = |liars: &Vec<usize>| {
        group.iter().all(|order| order.iter().map(|&block| &liars[block]).ge(liars))
    };
    let full_sets = fault_sets(views, problem.faults).filter(|set| set.len() == problem.faults);
    let placements = full_sets.map(by_block).filter(is_least).map(|liars| (liars, problem.time));
    let fault_free = problem.fault_free_time.map(|time| (by_block(Vec::new()), Some(time)));
    let graph = |(liars, time): (Vec<_>, _)| BoxGraph::new(subclass, views, &liars, time);
    placements.chain(fault_free).map(graph).collect()
}

impl BoxGraph {
    fn new(subclass: &Subclass, views: &Space, liars: &[usize], deadline: Option<usize>) -> Self {
        let states = views.states();
        let (mut all_stances, mut all_distinct) = (Vec::new(), Vec::new());
        let (mut sources, mut zeros, mut everything) = (vec![0], 0, 0);
        for (block, (&size, &liars)) in views.sizes().iter().zip(liars).enumerate() {
            let alike = |term| subclass.perception.first_alike(views, term);
            let terms = (0..views.tallies(block).len()).map(|rank| rank * views.stride(block));
            let distinct = terms.map(alike).sorted().dedup().collect_vec();
            let parts = Space::new(&[size - liars, liars], states);
            let stance = |truth: &StateTally| {
                let look = |lie: &StateTally| {
                    let seen = truth.iter().zip(lie).map(|(a, b)| a + b).collect_vec();
                    let term = alike(views.term(block, &seen));
                    distinct.partition_point(|&other| other < term)
                };
                let present = truth.iter().positions(|&count| count > 0);
                let looks = parts.tallies(1).iter().map(look).collect();
                Stance { states: present.map(|state| 1 << state).sum(), looks }
            };
            let used = subclass.perception.states_in(block, states);
            let truths = parts.tallies(0).iter().filter(|it| it[used..].iter().all(|&it| it == 0));
            let stances = worst(truths.map(stance).collect());
            let fields = stances.iter().map(|it| usize::from(it.states) << (block * states));
            sources = sums(&sources, &fields.collect_vec());
            zeros |= usize::from(liars < size) << (block * states);
            everything |= (usize::from(liars < size) * ((1 << used) - 1)) << (block * states);
            all_stances.push(stances);
            all_distinct.push(distinct);
        }
        Self {
            agreed: [zeros, zeros << 1],
            everything,
            sources,
            deadline,
            stances: all_stances,
            distinct: all_distinct,
        }
    }

    /// For each view that nodes can tell apart, where a table sends the blocks. It is the same for
    /// all graphs.
    pub fn moves(&self, slots: &Slots, values: &[u8]) -> Vec<PackedBox> {
        let views = self.distinct.iter().fold(vec![0], |views, terms| sums(&views, terms));
        let bit =
            |block, view| block * slots.states() + usize::from(values[slots.of(block, view, 0)]);
        let moved =
            |view| (0..self.distinct.len()).map(|block| 1 << bit(block, view)).sum::<PackedBox>();
        views.into_iter().map(moved).collect()
    }

    /// The slots of a block that lies can select in a source.
    pub fn choice(&self, mut source: usize, block: usize, slots: &Slots) -> Vec<usize> {
        let mut views = vec![0];
        for (stances, distinct) in self.stances.iter().zip(&self.distinct).rev() {
            let looks = stances[source % stances.len()].looks.iter();
            views = sums(&views, &looks.map(|&look| distinct[look]).collect_vec());
            source /= stances.len();
        }
        views.iter().map(|&view| slots.of(block, view, 0)).sorted().dedup().collect()
    }

    /// Each source's box of successors, given the [`moves`](Self::moves). A union
    /// over all lies is one over each block's lies in turn.
    pub fn targets(&self, moves: &[PackedBox]) -> Vec<PackedBox> {
        let (mut boxes, mut later) = (moves.to_vec(), moves.len());
        for (stances, distinct) in self.stances.iter().zip(&self.distinct) {
            later /= distinct.len();
            let mut united = vec![0; boxes.len() / distinct.len() * stances.len()];
            let mut runs = united.chunks_mut(later);
            for by_look in boxes.chunks(distinct.len() * later) {
                for (stance, run) in stances.iter().zip(&mut runs) {
                    for &look in &stance.looks {
                        let seen = &by_look[look * later..];
                        run.iter_mut().zip(seen).for_each(|(all, one)| *all |= one);
                    }
                }
            }
            boxes = united;
        }
        boxes.iter_mut().for_each(|target| *target &= self.everything as PackedBox);
        boxes
    }

    /// The most rounds to agreement, given the [`moves`](Self::moves). `None` if it can be put off
    /// for ever, or if the nodes do not count on from there.
    pub fn time(&self, moves: &[PackedBox]) -> Option<usize> {
        let boxes = (self.everything + 1).next_power_of_two();
        let mut edges = vec![false; boxes * boxes];
        for (&source, target) in self.sources.iter().zip(self.targets(moves)) {
            edges[source * boxes + usize::from(target)] = true;
        }
        let edges = edges.iter().positions(|&edge| edge).map(|it| (it / boxes, it % boxes));
        let (counting, others): (Vec<_>, Vec<_>) =
            edges.partition(|(source, _)| self.agreed.contains(source));
        if counting
            .iter()
            .any(|&(source, target)| source + target != self.agreed[0] + self.agreed[1])
        {
            return None;
        }
        let mut slower = (0..boxes).map(|set| !self.agreed.contains(&set)).collect_vec();
        for rounds in 1..=boxes {
            let mut next = vec![false; boxes];
            others.iter().for_each(|&(source, target)| next[source] |= slower[target]);
            for (bit, set) in (0..boxes.ilog2()).cartesian_product(0..boxes) {
                next[set] |= next[set & !(1 << bit)];
            }
            if !next[self.everything] {
                return Some(rounds);
            }
            if next == slower {
                break;
            }
            slower = next;
        }
        None
    }
}

/// Leaves out a stance if another has no more states and no fewer looks: wherever a box has the
/// first, it has the second, which leads to all the same places.
fn worst(stances: BTreeSet<Stance>) -> Vec<Stance> {
    let covers = |other: &Stance, stance: &Stance| {
        other != stance
            && other.states & !stance.states == 0
            && other.looks.is_superset(&stance.looks)
    };
    let is_needed = |stance: &&Stance| !stances.iter().any(|other| covers(other, stance));
    stances.iter().filter(is_needed).cloned().collect()
}
