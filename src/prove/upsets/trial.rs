//! Runs a decoded bitstream, 64 times at once, to see which nodes still count.
//!
//! The demo is held at rest, so every wire tells the truth but for the flip. A net whose drivers
//! disagree, or that has none, takes a new random value at every half cycle.

use std::collections::HashMap;

use itertools::Itertools;

use super::decoded::{DecodedVerilog, NetExpr, output_segment};
use crate::board::isolation::Isolation;
use crate::circuit::bits;
use crate::design::Design;
use crate::netlist::{Origin, inputs_first};
use crate::random::Random;
use crate::{Error, Result};

pub const RUNS: usize = u64::BITS as usize;

/// Rounds for which the nodes must count, after the bound.
pub const WATCHED_ROUNDS: usize = 40;

/// Past this bound, runs start from agreement and do not wait for recovery.
const LONGEST_RECOVERY: u128 = 1000;

/// Where on the chip the things are that a run sets and reads, by their segments in [`DecodedVerilog`].
pub struct Landmarks<'a> {
    design: &'a Design,
    clock: String,
    tick: String,
    /// The position in its node's state of each flip-flop.
    stored: HashMap<String, usize>,
    /// For each node, the flip-flop or the constant value of each bit of its count.
    counts: Vec<Vec<std::result::Result<String, bool>>>,
}

/// What each node showed in each watched round of each run.
pub struct ShownCounts {
    modulus: u128,
    by_node: Vec<Vec<[u64; RUNS]>>,
}

enum NetDriver<'a> {
    Logic(&'a NetExpr),
    FlipFlop(usize),
    Clock,
    Tick,
    AtRest,
}

impl<'a> Landmarks<'a> {
    pub fn new(design: &'a Design, chip: &Isolation, intact: &DecodedVerilog) -> Result<Self> {
        let segment = |origin: Option<&Origin>| match origin {
            Some(Origin::Cell(output)) => {
                let cell = &chip.netlist.cells[output.cell];
                cell.tile().map(|tile| output_segment(tile.x, tile.y, cell.slot())).ok_or(false)
            }
            other => Err(other == Some(&Origin::Constant(true))),
        };
        let all = chip.state.values().flatten();
        let stored =
            all.filter_map(|(&position, origin)| Some((segment(Some(origin)).ok()?, position)));
        let stored: HashMap<_, _> = stored.collect();
        let count = design.count_in_state();
        let counts = chip.state.values().map(|state| {
            (0..design.count_bits()).map(|bit| segment(state.get(&count.position(bit)))).collect()
        });

        // The clock comes from a pad, from a divider, or from an oscillator that leaves no trace.
        let clocked = intact.flip_flops.iter().find(|it| stored.contains_key(&it.segment));
        let on_clock = |end: &str| {
            let is_clock = |net| clocked.is_some_and(|it| it.clock == NetExpr::Net(net));
            let segments = intact.segments.iter();
            segments.filter(|(name, net)| is_clock(**net) && name.contains(end)).min()
        };
        let clock = ["/PAD'", "/out'", "glb_netwk"].into_iter().find_map(on_clock);
        let tick = segment(chip.netlist.source("tick").as_ref()).ok();
        let ((clock, _), tick) = clock.zip(tick).ok_or_else(|| {
            Error::tool("the nodes' clock or tick cannot be found in the decoded bitstream")
        })?;
        Ok(Self { design, clock: clock.clone(), tick, counts: counts.collect(), stored })
    }

    /// The rounds that runs get to recover from random contents. `None` if they start in step.
    pub fn recovery(&self) -> Option<usize> {
        self.design.bound().filter(|&bound| bound <= LONGEST_RECOVERY).map(|bound| bound as usize)
    }

    pub fn run(&self, chip: &DecodedVerilog, seed: u64) -> ShownCounts {
        let mut random = Random::new(seed);
        let steady = self.design.steady_state(0);
        let own = chip.flip_flops.iter().enumerate();
        let own = own.filter(|(_, it)| self.stored.contains_key(&it.segment)).collect_vec();
        let mut contents = vec![0; chip.flip_flops.len()];
        for (number, flip_flop) in &own {
            contents[*number] = match self.recovery() {
                Some(_) => random.bits(),
                None => bits::get(&steady, self.stored[&flip_flop.segment], 1).wrapping_neg(),
            };
        }
        let inputs = own.iter().flat_map(|(_, it)| {
            [&it.clock, &it.enable, &it.next]
                .into_iter()
                .chain(it.reset.iter().map(|reset| &reset.0))
        });
        let shown = self.stored.keys().sorted().filter_map(|segment| chip.segments.get(segment));
        let drivers = self.drivers(chip);
        let order = in_signal_order(&drivers, inputs.flat_map(NetExpr::nets).chain(shown.copied()));

        let (mut nets, mut clocks) = (vec![0; chip.nets()], vec![u64::MAX; contents.len()]);
        let mut by_node = vec![Vec::new(); self.counts.len()];
        let settled = self.recovery().unwrap_or(0);
        for round in 0..settled + WATCHED_ROUNDS {
            // A cycle without a tick shows a flip-flop that has lost its enable.
            for (tick, clock) in [(0, 0), (0, u64::MAX), (u64::MAX, 0), (u64::MAX, u64::MAX)] {
                for &net in &order {
                    let (mut all, mut any) = (u64::MAX, 0);
                    for driver in &drivers[net] {
                        let value = match *driver {
                            NetDriver::Logic(expression) => expression.value(&nets),
                            NetDriver::FlipFlop(number) => contents[number],
                            NetDriver::Clock => clock,
                            NetDriver::Tick => tick,
                            NetDriver::AtRest => 0,
                        };
                        (all, any) = (all & value, any | value);
                    }
                    nets[net] =
                        if all == any { all } else { all & any | (all ^ any) & random.bits() };
                }
                for &(number, flip_flop) in &own {
                    let level = flip_flop.clock.value(&nets);
                    let rose = level & !std::mem::replace(&mut clocks[number], level);
                    let load = (rose & flip_flop.enable.value(&nets), &flip_flop.next);
                    let reset = flip_flop.reset.as_ref().map(|(when, to)| (when.value(&nets), to));
                    for (runs, value) in [load].into_iter().chain(reset) {
                        contents[number] = contents[number] & !runs | value.value(&nets) & runs;
                    }
                }
                if round >= settled && (tick, clock) == (u64::MAX, 0) {
                    for (shown, count) in by_node.iter_mut().zip(&self.counts) {
                        shown.push(read_count(count, chip, &nets));
                    }
                }
            }
        }
        ShownCounts { modulus: self.design.modulus(), by_node }
    }

    fn drivers<'c>(&self, chip: &'c DecodedVerilog) -> Vec<Vec<NetDriver<'c>>> {
        let mut drivers = (0..chip.nets()).map(|_| Vec::new()).collect_vec();
        for (net, expression) in &chip.assignments {
            drivers[*net].push(NetDriver::Logic(expression));
        }
        for (number, flip_flop) in chip.flip_flops.iter().enumerate() {
            drivers[flip_flop.net].push(match &flip_flop.segment {
                segment if self.stored.contains_key(segment) => NetDriver::FlipFlop(number),
                segment if *segment == self.tick => NetDriver::Tick,
                segment if *segment == self.clock => NetDriver::Clock,
                _ => NetDriver::AtRest,
            });
        }
        if let Some(&net) = chip.segments.get(&self.clock) {
            drivers[net].push(NetDriver::Clock);
        }
        drivers
    }
}

impl ShownCounts {
    /// Whether all nodes but `faulty` agreed, and rose by one, throughout.
    pub fn count_without(&self, faulty: Option<usize>) -> bool {
        let others = self.by_node.iter().enumerate().filter(|(node, _)| Some(*node) != faulty);
        let Ok(rounds) = others.map(|(_, rounds)| rounds).all_equal_value() else { return false };
        rounds.iter().tuple_windows().all(|(now, next)| {
            let rises = |(&now, &next)| (u128::from(now) + 1) % self.modulus == u128::from(next);
            now.iter().zip(next).all(rises)
        })
    }

    /// Whether any one node could take the blame for what went wrong.
    pub fn count_without_one(&self) -> bool {
        (0..self.by_node.len()).any(|node| self.count_without(Some(node)))
    }
}

fn read_count(
    count: &[std::result::Result<String, bool>],
    chip: &DecodedVerilog,
    nets: &[u64],
) -> [u64; RUNS] {
    let mut counts = [0; RUNS];
    for (place, bit) in count.iter().enumerate() {
        let runs = match bit {
            Ok(segment) => chip.segments.get(segment).map_or(0, |&net| nets[net]),
            Err(constant) => u64::from(*constant).wrapping_neg(),
        };
        counts.iter_mut().enumerate().for_each(|(run, count)| *count |= (runs >> run & 1) << place);
    }
    counts
}

/// The nets behind `wanted`, each after those that it reads. In a loop, one reads a stale value.
fn in_signal_order(drivers: &[Vec<NetDriver>], wanted: impl Iterator<Item = usize>) -> Vec<usize> {
    inputs_first(drivers.len(), wanted, |net| {
        let reads = drivers[net].iter().flat_map(|driver| match driver {
            NetDriver::Logic(expression) => expression.nets(),
            _ => Vec::new(),
        });
        reads.collect()
    })
}
