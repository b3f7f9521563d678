//! The subclasses worth trying, derived from n, s and f alone.

use itertools::Itertools;

use super::{Perception, Ring, Subclass, Symmetry};
use crate::synth::problem::{Class, Problem};
use crate::table::{Space, Table};

/// No subclass with more views than this has been within a solver's reach.
const MOST_VIEWS: u128 = 4096;

/// Views of a finished table.
const QUICK_TO_VERIFY: f64 = 4096.0;

/// These keep the list short where n has very many partitions.
const MOST_RINGS: usize = 5;
const MOST_TURNING: usize = 2;
const MOST_SUBCLASSES: usize = 2000;

/// So few slots are searched at once, and cover all that bands could.
const FEW_SLOTS: f64 = 600.0;

/// Two bands would leave a node nothing but each block's majority.
const FEWEST_BANDS: usize = 3;
const MOST_BANDS: usize = 6;

/// Subclasses whose tables solve the problem, likeliest first.
pub fn subclasses(
    problem: &Problem,
    symmetry: Option<&Symmetry>,
    bands: Option<usize>,
) -> Vec<Subclass> {
    let mut subclasses = Vec::new();
    for states in 2..=problem.states {
        let symmetries = match symmetry {
            Some(symmetry) => vec![symmetry.clone()],
            None => {
                let plain = |rings| Subclass {
                    symmetry: Symmetry::of_rings(rings),
                    states,
                    perception: Perception::Full,
                };
                let plain =
                    likeliest(shapes(problem, states).into_iter().map(plain).collect(), problem);
                plain.into_iter().flat_map(|subclass| with_multipliers(subclass.symmetry)).collect()
            }
        };
        for symmetry in symmetries {
            let perceptions = match bands {
                Some(bands) => vec![Perception::Bands(bands)],
                None => perceptions(&symmetry, states, problem),
            };
            let subclass = |perception| Subclass { symmetry: symmetry.clone(), states, perception };
            subclasses.extend(perceptions.into_iter().map(subclass));
        }
    }
    likeliest(subclasses, problem)
}

/// The perceptions that give different subclasses under a symmetry.
fn perceptions(symmetry: &Symmetry, states: usize, problem: &Problem) -> Vec<Perception> {
    let blocks = symmetry.blocks();
    let largest = blocks.iter().copied().max().unwrap_or(1);
    // Bands pay where the counts are too fine to search, which takes several faults.
    let counted = Subclass { symmetry: symmetry.clone(), states, perception: Perception::Counts };
    let is_banded = states == 2 && problem.faults > 1 && counted.freedom() > FEW_SLOTS;
    let bands = (FEWEST_BANDS..largest.min(MOST_BANDS + 1)).filter(|_| is_banded);
    let counts = (largest > 1).then_some(Perception::Counts);
    // A block that the group leaves in place, of each size.
    let ring_of = symmetry.rings.iter().flat_map(|ring| std::iter::repeat_n(ring, ring.length));
    let fixed = ring_of.positions(|ring| ring.length == 1).unique_by(|&block| blocks[block]);
    let spare_in = fixed.map(Perception::SpareIn).filter(|&perception| {
        states > 2 && Subclass { perception, ..counted.clone() }.suits_boxes(problem)
    });
    bands.map(Perception::Bands).chain(spare_in).chain(counts).chain([Perception::Full]).collect()
}

fn likeliest(mut subclasses: Vec<Subclass>, problem: &Problem) -> Vec<Subclass> {
    let storable = |subclass: &Subclass| {
        Table::check_shape(&subclass.widened_blocks(problem), subclass.widened_states(problem))
            .is_ok()
    };
    subclasses.retain(storable);
    subclasses.sort_by_cached_key(|subclass| handicap(subclass, problem) as u64);
    subclasses.truncate(MOST_SUBCLASSES);
    subclasses
}

/// How unpromising a subclass is. Its size counts most; the factors are rules of thumb.
pub fn handicap(subclass: &Subclass, problem: &Problem) -> f64 {
    let Symmetry { rings, multipliers } = &subclass.symmetry;
    let (blocks, nodes) = (subclass.symmetry.blocks(), subclass.symmetry.nodes());
    let turning = rings.iter().filter(|ring| ring.length > 1).count();
    let left_out = most_nodes(problem).saturating_sub(nodes);
    let tiny_blocks = blocks.iter().filter(|&&size| size < problem.faults).count();
    let lopsided =
        blocks.iter().max().map_or(1.0, |largest| (largest * blocks.len()) as f64 / nodes as f64);
    let stored =
        Space::size_of(&subclass.widened_blocks(problem), subclass.widened_states(problem)) as f64;
    let drawbacks = [
        // A table for fewer nodes or states is a stronger result than was asked for, so it is rarer.
        (left_out > 0, (2 + left_out * left_out) as f64),
        (subclass.states < problem.states, 4.0),
        // Many followers with many states make the verifier the slowest step.
        (stored > QUICK_TO_VERIFY, stored / QUICK_TO_VERIFY),
        // Plain blocks hold tables more often than rings do, and are quicker to search.
        (subclass.perception == Perception::Full, if problem.faults > 1 { 8.0 } else { 2.0 }),
        (turning > 0 && rings.len() > 1, if problem.faults > 1 { 8.0 } else { 2.0 }),
        (turning > 1, 4.0),
        // Against several faults, doubt is passed round the blocks one way, which multipliers forbid.
        (!multipliers.is_empty(), if problem.faults > 1 { 64.0 } else { 4.0 }),
        // Each known table in bands has more of them than there are faults.
        (matches!(subclass.perception, Perception::Bands(bands) if bands <= problem.faults), 32.0),
        (subclass.has_too_few_blocks(problem), 1e9),
        // Blocks that the faults can take over add entries, but tell a node little.
        (tiny_blocks > 0, 4.0 * tiny_blocks as f64),
        (problem.faults > 1, lopsided.powi(4)),
    ];
    let applying = drawbacks.into_iter().filter(|(applies, _)| *applies);
    subclass.freedom() * applying.map(|(_, factor)| factor).product::<f64>()
}

/// Nodes beyond these make a search slower and no likelier to succeed, so they only follow.
fn most_nodes(problem: &Problem) -> usize {
    problem.nodes.min(10 * problem.faults + 3)
}

/// The ways to arrange the nodes, or some of them, in rings.
fn shapes(problem: &Problem, states: usize) -> Vec<Vec<Ring>> {
    let Problem { nodes, faults, .. } = *problem;
    if problem.class == Class::Cyclic {
        let sizes = (1..=nodes).filter(|size| nodes % size == 0);
        let rings = sizes.map(|size| Ring { size, length: nodes / size });
        return rings
            .filter(|ring| views(ring, states) <= MOST_VIEWS)
            .map(|ring| vec![ring])
            .collect();
    }
    let most = most_nodes(problem);
    let kinds = (1..=most)
        .rev()
        .flat_map(|size| (1..=most / size).rev().map(move |length| Ring { size, length }));
    let kinds = kinds.map(|ring| (ring, views(&ring, states))).filter(|kind| kind.1 <= MOST_VIEWS);
    let mut shapes = Vec::new();
    arrange(&kinds.collect_vec(), most, MOST_VIEWS, &mut Vec::new(), &mut shapes);
    let enough = (3 * faults + 1).max(2);
    shapes
        .retain(|rings| rings.iter().map(|ring| ring.size * ring.length).sum::<usize>() >= enough);
    shapes
}

fn views(ring: &Ring, states: usize) -> u128 {
    Space::size_of(&vec![ring.size; ring.length], states)
}

/// Every multiset of rings that adds at most so many nodes, and so large a factor of views.
fn arrange(
    kinds: &[(Ring, u128)],
    nodes: usize,
    views: u128,
    chosen: &mut Vec<Ring>,
    all: &mut Vec<Vec<Ring>>,
) {
    all.push(chosen.clone());
    if chosen.len() == MOST_RINGS {
        return;
    }
    let may_turn = chosen.iter().filter(|ring| ring.length > 1).count() < MOST_TURNING;
    for (position, &(ring, factor)) in kinds.iter().enumerate() {
        if ring.size * ring.length <= nodes && factor <= views && (may_turn || ring.length == 1) {
            chosen.push(ring);
            arrange(
                &kinds[position..],
                nodes - ring.size * ring.length,
                views / factor,
                chosen,
                all,
            );
            chosen.pop();
        }
    }
}

/// The rings alone, and with each group that one multiplier generates.
fn with_multipliers(plain: Symmetry) -> Vec<Symmetry> {
    // Every order of three single nodes is a block of three, which is on the list already.
    if plain.period() <= 2
        || plain.rings.iter().filter(|ring| ring.length > 1).eq([&Ring { size: 1, length: 3 }])
    {
        return vec![plain];
    }
    let multiplied = plain.units().into_iter().skip(1);
    let multiplied = multiplied.map(|unit| Symmetry { multipliers: vec![unit], ..plain.clone() });
    multiplied.unique_by(Symmetry::products).chain([plain.clone()]).collect()
}
