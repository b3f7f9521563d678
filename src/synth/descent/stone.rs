//! A stepping stone: a table whose blocks move alike, and what lies near it.

use std::sync::Arc;

use itertools::Itertools;
use rand::Rng;

use super::ladder;
use crate::random::Random;
use crate::synth::problem::Problem;
use crate::synth::space::{Perception, Ring, Slots, Subclass, Symmetry, box_graphs};
use crate::table::{Space, Table};

/// In views.
const LARGE: f64 = 1e5;

/// The most views of a stone: those of the ladder for four faults.
pub const MOST_VIEWS: f64 = 6e5;

/// It need not be correct, and may have more nodes than a [`Table`] can.
#[derive(Clone)]
pub struct Stone {
    pub subclass: Subclass,
    pub slots: Arc<Slots>,
    pub values: Vec<u8>,
}

/// The subclass of these blocks, in a ring if that is wanted and they are equal.
pub fn of_blocks(blocks: &[usize], turns: bool, states: usize, perception: Perception) -> Subclass {
    let rings = match blocks.iter().all_equal() && turns {
        true => vec![Ring { size: blocks[0], length: blocks.len() }],
        false => blocks.iter().map(|&size| Ring { size, length: 1 }).collect(),
    };
    Subclass { symmetry: Symmetry::of_rings(rings), states, perception }
}

impl Stone {
    fn from_fn(subclass: Subclass, next: impl Fn(&Space, usize, usize) -> u8) -> Self {
        let slots = Arc::new(Slots::new(&subclass));
        let values = slots.places.iter().map(|&(block, view)| next(&slots.views, block, view));
        Self { subclass, values: values.collect(), slots }
    }

    /// The subclass of [the ladder](ladder).
    pub fn ladder_subclass(faults: usize) -> Subclass {
        of_blocks(&vec![ladder::block_size(faults); faults + 1], true, 2, Perception::Counts)
    }

    pub fn ladder(faults: usize) -> Self {
        Self::from_fn(Self::ladder_subclass(faults), ladder::next_state)
    }

    /// The narrowest subclass with a table's blocks and the states that they go to.
    pub fn subclass_of(table: &Table) -> Subclass {
        let highest = |block| {
            let entries = (0..table.views().len()).flat_map(|view| {
                table.own_states(block, view).map(move |own| table.entry(block, view, own))
            });
            entries.fold(1, u8::max)
        };
        let highest = (0..table.blocks().len()).map(highest).collect_vec();
        let with_spares = highest.iter().positions(|&state| state > 1).exactly_one();
        let perception = with_spares.map_or(Perception::Counts, Perception::SpareIn);
        let states = usize::from(highest.into_iter().fold(1, u8::max)) + 1;
        of_blocks(table.blocks(), table.blocks_rotate(), states, perception)
    }

    /// Where the nodes of a block differ, it follows those in the commonest state.
    pub fn of_table(table: &Table) -> Self {
        Self::from_fn(Self::subclass_of(table), |views, block, view| {
            let own = views.tally_in(view, block).iter().position_max().unwrap_or(0);
            table.entry(block, table.views().index_of(&views.states_of(view)), own as u8)
        })
    }

    /// Much the same rule for blocks of other sizes. Each node that is missing or too many is taken to
    /// be in the state that is commonest in its block, give or take a random bias. Larger blocks cost
    /// no round: whatever lies make them look like, they could make the old ones look like.
    pub fn carried_to(&self, subclass: Subclass, random: &mut Random) -> Self {
        let (old, states) = (&self.slots.views, subclass.states);
        let bias = (0..states).map(|_| random.random_range(0..12)).collect_vec();
        let terms = |(block, &size): (usize, &usize)| {
            let (used, old_size) =
                (subclass.perception.states_in(block, states), old.sizes()[block]);
            let resized = |tally: &Vec<u8>| {
                let mut tally = tally.clone();
                for _ in 0..size.abs_diff(old_size) {
                    let fit = (0..states)
                        .filter(|&it| if size < old_size { it < used } else { tally[it] > 0 });
                    let commonest =
                        fit.max_by_key(|&it| 4 * usize::from(tally[it]) + bias[it]).unwrap_or(0);
                    tally[commonest] =
                        if size < old_size { tally[commonest] + 1 } else { tally[commonest] - 1 };
                }
                old.term(block, &tally)
            };
            Space::new(&[size], states).tallies(0).iter().map(resized).collect_vec()
        };
        let terms = subclass.symmetry.blocks().iter().enumerate().map(terms).collect_vec();
        Self::from_fn(subclass, |views, block, view| {
            let terms = terms.iter().enumerate().map(|(it, terms)| terms[views.rank_in(view, it)]);
            self.values[self.slots.of(block, terms.sum(), 0)]
        })
    }

    /// The same rule with further nodes dealt out to the blocks, so that there are so many in all.
    pub fn grown_to(&self, nodes: usize, random: &mut Random) -> Self {
        let Subclass { symmetry, states, perception } = &self.subclass;
        let mut blocks = symmetry.blocks();
        for block in (0..blocks.len()).cycle().take(nodes - symmetry.nodes()) {
            blocks[block] += 1;
        }
        self.carried_to(of_blocks(&blocks, symmetry.period() > 1, *states, *perception), random)
    }

    /// The same rule with one more state, which only one block may use, and which is read as another
    /// to begin with. `None` if that is past the limits, or if several blocks have spare states.
    pub fn with_another_state(&self, random: &mut Random) -> Option<Self> {
        let (old, blocks) = (&self.slots.views, self.subclass.symmetry.blocks());
        let spare_in = match self.subclass.perception {
            Perception::SpareIn(block) => block,
            _ if old.states() == 2 => random.random_range(0..blocks.len()),
            _ => return None,
        };
        let subclass = of_blocks(&blocks, false, old.states() + 1, Perception::SpareIn(spare_in));
        if !subclass.has_few_boxes() || subclass.views() > LARGE {
            return None;
        }
        let read_as = random.random_range(0..old.states());
        Some(Self::from_fn(subclass, |views, block, view| {
            let term = |other| {
                let mut tally = views.tally_in(view, other).clone();
                let newcomers = tally.pop().unwrap_or(0);
                tally[read_as] += newcomers;
                old.term(other, &tally)
            };
            self.values[self.slots.of(block, (0..blocks.len()).map(term).sum(), 0)]
        }))
    }

    /// Whether it has so many views that it can only be worked on as a ring, and could not be verified
    /// with followers.
    pub fn is_large(&self) -> bool {
        self.subclass.views() > LARGE
    }

    /// The rounds that each of the problem's box graphs takes. `None` if the table is wrong.
    pub fn times(&self, problem: &Problem) -> Option<Vec<usize>> {
        let graphs = box_graphs(&self.subclass, problem, &self.slots.views);
        let moves = graphs[0].moves(&self.slots, &self.values);
        graphs.iter().map(|graph| graph.time(&moves)).collect()
    }

    /// Each two slots whose views differ in one node, which has the higher state in the second.
    /// [`Slots::neighbours`] goes through every entry, which a stone can have millions of.
    pub fn adjacent_slots(&self) -> Vec<(u32, u32)> {
        let Slots { views, places, .. } = &*self.slots;
        let raised = |block: usize| {
            let used = self.subclass.perception.states_in(block, views.states());
            let terms = |tally: &Vec<u8>| {
                let changes = (0..used).array_combinations().filter(|&[from, _]| tally[from] > 0);
                let term = |[from, to]: [usize; 2]| {
                    let mut other = tally.clone();
                    (other[from], other[to]) = (other[from] - 1, other[to] + 1);
                    views.term(block, &other) - views.term(block, tally)
                };
                changes.map(term).collect_vec()
            };
            views.tallies(block).iter().map(terms).collect_vec()
        };
        let raised = (0..views.sizes().len()).map(raised).collect_vec();
        let mut pairs = Vec::new();
        for (slot, &(block, view)) in (0..).zip(places) {
            for (changed, by_rank) in raised.iter().enumerate() {
                let steps = by_rank[views.rank_in(view, changed)].iter();
                pairs.extend(steps.map(|step| (slot, self.slots.of(block, view + step, 0) as u32)));
            }
        }
        pairs
    }

    /// Whether each slot is at most so many steps from one that holds another state.
    pub fn near_borders(&self, adjacent: &[(u32, u32)], steps: usize) -> Vec<bool> {
        let mut near = vec![false; self.values.len()];
        for _ in 0..steps {
            let nearer = near.clone();
            for (a, b) in adjacent.iter().map(|&(a, b)| (a as usize, b as usize)) {
                if nearer[a] || nearer[b] || self.values[a] != self.values[b] {
                    (near[a], near[b]) = (true, true);
                }
            }
        }
        near
    }
}
