//! Which node counts as faulty when a cell or a part of a net goes wrong.
//!
//! The bound allows one node to do anything, and to tell each listener something else. So damage is
//! covered if a single node can be blamed for all of it. A wire between two nodes can be blamed on
//! either. But a listener that reads a wrong value at some of its LUTs and the right one at others
//! leaves its table, which no lie explains: then the listener is the faulty one.

use std::collections::HashMap;

use itertools::Itertools;
use serde::Serialize;

use super::cells::Isolation;
use crate::netlist::{Origin, OutputKind};

/// The nodes of which any one, taken as faulty, would explain some damage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Suspects(u64);

const _: () = assert!(crate::limits::NODES <= u64::BITS as usize);

impl Suspects {
    /// For damage that touches no node.
    pub const ANY: Self = Self(u64::MAX);
    /// For damage that takes two nodes or more.
    pub const NONE: Self = Self(0);

    pub fn only(node: usize) -> Self {
        Self(1 << node)
    }

    /// Those who explain both.
    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// Whether damage to these and to `other` takes two nodes, though neither does alone.
    pub fn clash(self, other: Self) -> bool {
        self.0 & other.0 == 0 && self.0 != 0 && other.0 != 0
    }

    /// Whether these clash with none.
    pub fn is_moot(self) -> bool {
        self.0 == Self::ANY.0 || self.0 == Self::NONE.0
    }

    fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn nodes(self) -> impl Iterator<Item = usize> {
        (0..u64::BITS as usize).filter(move |node| self != Self::ANY && self.0 >> node & 1 == 1)
    }
}

/// What the guarantee relies on, with the more vital last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Trusted {
    Demo,
    Tick,
    Clock,
}

/// What a cell is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Party {
    Node(usize),
    /// Outside the nodes, on a wire from one: the demo's fault injector.
    Link {
        sender: usize,
        only_listener: Option<usize>,
    },
    Trusted(Trusted),
    Constant,
    /// Of several nodes at once, as flattening leaves it.
    Shared,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Harm {
    pub suspects: Suspects,
    pub trusted: Option<Trusted>,
}

impl Harm {
    pub const NOTHING: Self = Self::to(Suspects::ANY);

    const fn to(suspects: Suspects) -> Self {
        Self { suspects, trusted: None }
    }

    pub fn to_trusted(part: Trusted) -> Self {
        Self { trusted: Some(part), ..Self::NOTHING }
    }

    pub fn and(self, other: Self) -> Self {
        Self {
            suspects: self.suspects.and(other.suspects),
            trusted: self.trusted.max(other.trusted),
        }
    }
}

pub struct Blame {
    /// For each cell of the netlist.
    pub parties: Vec<Party>,
}

impl Blame {
    pub fn new(chip: &Isolation) -> Self {
        let cells = &chip.netlist.cells;
        let stored = chip.state.iter().flat_map(|(&node, bits)| {
            bits.values().filter_map(move |origin| match origin {
                Origin::Cell(output) => Some((output.cell, node)),
                Origin::Constant(_) => None,
            })
        });
        let holders: HashMap<usize, usize> = stored.collect();
        let party = |cell: usize| {
            let Some(&owner) = chip.owners.get(&cell) else {
                return match () {
                    () if chip.shared.contains(&cell) => Party::Shared,
                    () if is_constant(chip, cell) => Party::Constant,
                    () => Party::Trusted(Trusted::Demo),
                };
            };
            if holders.contains_key(&cell) || chip.may_lie_in_a_node(cell) {
                return Party::Node(owner);
            }
            let read =
                chip.behind(&[cell]).into_iter().filter(|it| it.kind == OutputKind::FlipFlop);
            let senders =
                read.filter_map(|output| holders.get(&output.cell)).unique().collect_vec();
            match senders[..] {
                // The owner of a wire is its listener if it has just one, and else its sender.
                [&sender] if cells[cell].is_logic_cell() => {
                    Party::Link { sender, only_listener: (owner != sender).then_some(owner) }
                }
                [] if cells[cell].is_logic_cell() && !is_constant(chip, cell) => {
                    Party::Trusted(Trusted::Demo)
                }
                _ => Party::Node(owner),
            }
        };
        let mut blame = Self { parties: (0..cells.len()).map(party).collect() };
        blame.find_clock_and_tick(chip, &holders);
        blame
    }

    fn find_clock_and_tick(&mut self, chip: &Isolation, holders: &HashMap<usize, usize>) {
        let cells = &chip.netlist.cells;
        let mut mark = |cell: usize, part| {
            if self.parties[cell] == Party::Trusted(Trusted::Demo) {
                self.parties[cell] = Party::Trusted(part);
            }
        };
        if let Some(Origin::Cell(tick)) = chip.netlist.source("tick") {
            mark(tick.cell, Trusted::Tick);
            let passes_it_on =
                |&&cell: &&usize| cells[cell].inputs.iter().all(|(_, it)| *it == tick);
            chip.common.iter().filter(passes_it_on).for_each(|&cell| mark(cell, Trusted::Tick));
        }
        let clocks = holders.keys().filter_map(|&cell| cells[cell].input("CLK"));
        let clocks = clocks.map(|clock| clock.cell).unique().collect_vec();
        for cell in chip.behind(&clocks).iter().map(|output| output.cell).chain(clocks.clone()) {
            mark(cell, Trusted::Clock);
        }
    }

    /// These cells do anything at all.
    pub fn on_cells(&self, cells: &[usize]) -> Harm {
        let harm = |&cell: &usize| match self.parties[cell] {
            Party::Node(node) => Harm::to(Suspects::only(node)),
            Party::Link { sender, only_listener } => {
                let listener = only_listener.map_or(Suspects::NONE, Suspects::only);
                Harm::to(Suspects::only(sender).or(listener))
            }
            Party::Trusted(part) => Harm::to_trusted(part),
            Party::Constant => Harm::NOTHING,
            Party::Shared => Harm::to(Suspects::NONE),
        };
        cells.iter().map(harm).fold(Harm::NOTHING, Harm::and)
    }

    /// A net that `driver` drives brings a wrong value to the `hit` ones among its `readers`. Both
    /// name a cell once for each of its inputs. `in_tile` says that the damage is to the wiring of
    /// one tile, which belongs to its cells even where it carries the clock.
    pub fn on_net(&self, driver: Party, readers: &[usize], hit: &[usize], in_tile: bool) -> Harm {
        let harm = self.on_cells(hit);
        match driver {
            _ if harm == Harm::NOTHING => harm,
            Party::Trusted(_) if harm.trusted.is_none() && harm.suspects != Suspects::NONE => harm,
            Party::Trusted(part) if !in_tile => Harm::to_trusted(part),
            Party::Node(sender) | Party::Link { sender, .. } if harm.suspects != Suspects::ANY => {
                let in_node = |cells: &[usize], party| {
                    cells.iter().filter(|&&cell| self.parties[cell] == party).count()
                };
                let as_a_lie = hit.iter().all(|&cell| match self.parties[cell] {
                    listener @ Party::Node(node) if node != sender => {
                        in_node(hit, listener) == in_node(readers, listener)
                    }
                    other => other != Party::Shared,
                });
                // The demo only watches a node's wires, as it would those of any faulty node.
                let sender = if as_a_lie { Suspects::only(sender) } else { Suspects::NONE };
                Harm::to(harm.suspects.or(sender))
            }
            _ => harm,
        }
    }
}

fn is_constant(chip: &Isolation, cell: usize) -> bool {
    chip.netlist.cells[cell].is_logic_cell() && chip.netlist.cells[cell].inputs.is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;

    const DEMO: Party = Party::Trusted(Trusted::Demo);
    const CLOCK: Party = Party::Trusted(Trusted::Clock);

    /// Cells 0 to 4: one of node 0, two of node 1, two of node 2. Cell 5 is the demo's.
    fn blame() -> Blame {
        Blame { parties: [0, 1, 1, 2, 2].map(Party::Node).into_iter().chain([DEMO]).collect() }
    }

    fn suspects(driver: Party, hit: &[usize], in_tile: bool) -> (Vec<usize>, Option<Trusted>) {
        let harm = blame().on_net(driver, &[0, 1, 2, 3, 4, 5], hit, in_tile);
        (harm.suspects.nodes().collect(), harm.trusted)
    }

    #[test]
    fn a_sender_is_blamed_only_for_what_a_listener_reads_alike_everywhere() {
        let of = |hit| suspects(Party::Node(0), hit, false).0;
        assert_eq!(of(&[0, 1, 2, 3, 4, 5]), [0]);
        assert_eq!(of(&[1, 2]), [0, 1]);
        assert_eq!(of(&[1]), [1]);
        assert_eq!(of(&[1, 2, 3]), [0; 0]);
    }

    #[test]
    fn the_clock_is_trusted_up_to_the_tile_and_no_further() {
        assert_eq!(suspects(CLOCK, &[1, 3], false), (vec![], Some(Trusted::Clock)));
        assert_eq!(suspects(CLOCK, &[1, 2], false), (vec![1], None));
        assert_eq!(blame().on_net(CLOCK, &[1, 3], &[1, 3], true).suspects, Suspects::NONE);
        assert_eq!(
            blame().on_net(Party::Constant, &[1, 3], &[1, 3], false).suspects,
            Suspects::NONE
        );
    }
}
