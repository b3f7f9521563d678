//! Making a correct table cheaper in hardware.
//!
//! Many entries of a table can change without harm. A walk among the correct tables anneals the size
//! of the nodes' decision diagrams, which follows the number of LUTs well enough to choose by, and
//! needs no outside tool.

use itertools::Itertools;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::anneal;
use super::levels::Levels;
use super::moves::{SlotChange, moves, slacks};
use crate::Result;
use crate::random::Random;
use crate::stop::Stop;
use crate::synth::problem::{Class, Problem};
use crate::synth::space::{OpenTable, Ring, Subclass, Symmetry};
use crate::table::Table;

/// Up to this many views, tables are compared in explicit form, which is fair to all kinds of blocks.
const EXPLICIT_VIEWS: f64 = 1024.0;

/// Up to this many blocks, a diagram may read them in any order. Beyond it, only round the ring.
const ALL_ORDERS_UP_TO: usize = 4;

/// The length of a walk, in steps of [`Levels::work`] and entries read.
const WORK: u64 = 20_000_000;

/// The temperature at the start of a walk. It falls evenly to zero.
const HEAT: f32 = 1.5;

/// A table for the same problem that is no larger, and its size.
pub fn polish(
    table: &Table,
    problem: &Problem,
    random: &mut Random,
    stop: &Stop,
) -> Result<(Table, usize)> {
    let whole = Subclass::whole(problem);
    let rings = table.blocks().iter().map(|&size| Ring { size, length: 1 }).collect();
    let subclass = match problem.class {
        Class::Cyclic => whole.clone(),
        Class::General => Subclass { symmetry: Symmetry::of_rings(rings), ..whole },
    };
    if !anneal::suits(&subclass, problem) {
        return Ok((table.clone(), usize::MAX));
    }
    let open_table = anneal::open_table(&subclass, problem);
    let (values, size) = match open_table.mask_words() {
        0..=2 => walk::<2>(&open_table, open_table.slots.values_of(table), random, stop),
        _ => walk::<{ anneal::MOST_WORDS }>(
            &open_table,
            open_table.slots.values_of(table),
            random,
            stop,
        ),
    };
    let table = open_table.slots.table(&values)?;
    if whole.views() > EXPLICIT_VIEWS {
        return Ok((table, size));
    }
    let explicit = OpenTable::new(&whole, problem);
    let values = explicit.slots.values_of(&table.expanded()?);
    Ok((table, SharedRule::all(&explicit).iter_mut().map(|rule| rule.size(&values)).sum()))
}

fn walk<const W: usize>(
    open_table: &OpenTable,
    start: Vec<u8>,
    random: &mut Random,
    stop: &Stop,
) -> (Vec<u8>, usize) {
    let (moves, slacks, mut rules) = (moves(open_table), slacks(), SharedRule::all(open_table));
    let mut sizes = rules.iter_mut().map(|rule| rule.size(&start)).collect_vec();
    let mut best = (start.clone(), sizes.iter().sum());
    let mut levels = Levels::<W>::new(open_table, start);
    while levels.work < WORK && !stop.is_raised() {
        let Some(&SlotChange { slot, shift }) = moves.choose(random) else { break };
        let former = levels.values[slot];
        levels.try_change(slot, (former + shift) % open_table.slots.states() as u8, f32::INFINITY);
        if levels.late() == 0 {
            let index =
                rules.iter().position(|rule| rule.reads[slot]).expect("each slot has a rule");
            let size = rules[index].size(&levels.values);
            let heat = HEAT * (1.0 - levels.work as f32 / WORK as f32);
            let slack =
                heat * slacks[random.random_range(0..slacks.len())] * rules[index].nodes as f32;
            levels.work +=
                rules[index].readings.iter().map(|reading| reading.slots.len() as u64).sum::<u64>();
            if size as f32 <= sizes[index] as f32 + slack {
                sizes[index] = size;
                if sizes.iter().sum::<usize>() < best.1 {
                    best = (levels.values.to_vec(), sizes.iter().sum());
                }
                continue;
            }
        }
        levels.try_change(slot, former, f32::INFINITY);
    }
    best
}

/// The function that some nodes share.
struct SharedRule {
    nodes: usize,
    /// Whether each slot is one of its entries.
    reads: Vec<bool>,
    readings: Vec<InputOrder>,
    /// Room for the work of [`SharedRule::size`].
    names: Vec<u64>,
    branchings: Vec<(u64, usize)>,
}

/// A rule's entries, with its inputs in one order.
struct InputOrder {
    /// How many values each input has, the one that varies fastest first.
    radices: Vec<usize>,
    slots: Vec<usize>,
}

impl SharedRule {
    fn all(open_table: &OpenTable) -> Vec<Self> {
        let sizes = open_table.slots.views.sizes();
        let blocks = sizes.len();
        let orders = match blocks {
            ..=ALL_ORDERS_UP_TO => (0..blocks).permutations(blocks).collect_vec(),
            _ => (0..blocks).map(|first| (first..blocks).chain(0..first).collect()).collect(),
        };
        let mut rules = Vec::<Self>::new();
        for (block, &nodes) in sizes.iter().enumerate() {
            let readings =
                orders.iter().map(|order| InputOrder::new(open_table, block, order)).collect_vec();
            if let Some(same) = rules.iter_mut().find(|rule| rule.reads[readings[0].slots[0]]) {
                same.nodes += nodes;
                continue;
            }
            let mut reads = vec![false; open_table.slots.len()];
            readings[0].slots.iter().for_each(|&slot| reads[slot] = true);
            rules.push(Self { nodes, reads, readings, names: Vec::new(), branchings: Vec::new() });
        }
        rules
    }

    /// The two-way branches in the smallest of its reduced diagrams, for all its nodes together.
    fn size(&mut self, values: &[u8]) -> usize {
        let Self { readings, names, branchings, .. } = self;
        let size_of = |reading: &InputOrder| {
            // A hash names each subfunction. A collision would cost only a poorer choice.
            names.clear();
            names.extend(reading.slots.iter().map(|&slot| u64::from(values[slot])));
            branchings.clear();
            let mut names = &mut names[..];
            for (depth, &radix) in (1..).zip(&reading.radices) {
                let parents = names.len() / radix;
                for parent in 0..parents {
                    let children = &names[parent * radix..][..radix];
                    let (name, branches) = branching(children, depth);
                    if branches > 0 {
                        branchings.push((name, branches));
                    }
                    names[parent] = name;
                }
                names = &mut names[..parents];
            }
            branchings.sort_unstable();
            branchings.dedup();
            branchings.iter().map(|(_, branches)| branches).sum::<usize>()
        };
        self.nodes * readings.iter().map(size_of).min().unwrap_or(0)
    }
}

/// The name of a test with these outcomes, and how many two-way branches it takes.
fn branching(children: &[u64], depth: u64) -> (u64, usize) {
    let (mut name, mut branches) = (depth << 32, 0);
    for (position, child) in children.iter().enumerate() {
        name = (name ^ child).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
        branches += usize::from(position > 0 && !children[..position].contains(child));
    }
    (if branches == 0 { children[0] } else { name }, branches)
}

impl InputOrder {
    fn new(open_table: &OpenTable, block: usize, order: &[usize]) -> Self {
        let views = &open_table.slots.views;
        let terms = |&block: &usize| {
            views.tallies(block).iter().map(|tally| views.term(block, tally)).collect_vec()
        };
        let in_order = order
            .iter()
            .map(terms)
            .multi_cartesian_product()
            .map(|terms| terms.into_iter().sum::<usize>());
        let own_states = if views.sizes()[block] == 1 { 1 } else { open_table.slots.states() };
        // An own state that cannot occur in a view borrows the entry of one that can.
        let slot = |(view, own): (usize, usize)| {
            let tally = views.tally_in(view, block);
            let own = (own..tally.len()).chain(0..own).find(|&state| tally[state] > 0);
            open_table.slots.of(block, view, own.unwrap_or(0) as u8)
        };
        let radices = order.iter().rev().map(|&block| views.tallies(block).len());
        Self {
            radices: [own_states].into_iter().chain(radices).filter(|&radix| radix > 1).collect(),
            slots: in_order.cartesian_product(0..own_states).map(slot).collect(),
        }
    }
}
