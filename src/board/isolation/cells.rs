//! Which node each placed cell belongs to, and whether any serves two.
//!
//! The check follows wires, and trusts no attribute. A node consists of its flip-flops and of all
//! cells behind them, back to the next flip-flops. A cell behind several nodes is harmless in two
//! cases only. If it reads no node, it carries the clock, `tick` or a constant, which are trusted
//! anyway. If it lies outside the nodes and reads just one, it is part of that node's outgoing
//! wire, and its failure makes just that node faulty.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::Path;

use itertools::Itertools;

use super::state::{state_bits, wrongly_tied};
use crate::design::Design;
use crate::netlist::{CellOutput, Netlist, Origin, OutputKind};
use crate::{Error, Result};

/// The faults that an error lists.
const QUOTED_FAULTS: usize = 5;

/// Who owns what on a chip whose nodes are apart.
#[derive(Clone)]
pub struct Isolation {
    pub netlist: Netlist,
    /// For each node, what became of each bit of its state, by position.
    pub state: BTreeMap<usize, BTreeMap<usize, Origin>>,
    /// The node that each cell belongs to. Cells that no node relies on are left out.
    pub owners: BTreeMap<usize, usize>,
    /// The cells behind several nodes that read none.
    pub(super) common: BTreeSet<usize>,
    /// The cells that serve several nodes and should not.
    pub(super) shared: BTreeSet<usize>,
}

impl Isolation {
    /// Checks the chip that holds `nodes`. An error of kind `Refuted` lists what is shared or lost.
    pub fn check(
        design: &Design,
        nodes: impl Iterator<Item = usize>,
        netlist: Netlist,
        placed: &Path,
    ) -> Result<Self> {
        let (chip, faults) = Self::survey(design, nodes, netlist);
        if faults.is_empty() {
            return Ok(chip);
        }
        let more = faults.len().saturating_sub(QUOTED_FAULTS);
        let more = (more > 0).then(|| format!("and {more} more"));
        let list = faults.into_iter().take(QUOTED_FAULTS).chain(more).join("\n  ");
        Err(Error::refuted(format!("the nodes are not apart in {}:\n  {list}", placed.display()))
            .with_help(
                "synthesis must keep the hierarchy of the node modules, and their registers",
            ))
    }

    /// Who owns what, even where the nodes are not apart, and a line for each thing shared or lost.
    pub fn survey(
        design: &Design,
        nodes: impl Iterator<Item = usize>,
        netlist: Netlist,
    ) -> (Self, Vec<String>) {
        let mut chip = Self {
            netlist,
            state: BTreeMap::new(),
            owners: BTreeMap::new(),
            common: BTreeSet::new(),
            shared: BTreeSet::new(),
        };
        let mut faults = Vec::new();
        let mut holders = HashMap::new();
        for node in nodes {
            chip.find_state(design, node, &mut holders, &mut faults);
        }
        chip.assign_cells(&holders, &mut faults);
        if let Some(node) = chip.state.keys().find(|&&node| !chip.netlist.has_boundary(node)) {
            faults.insert(0, format!("node_{node} was flattened into the logic around it"));
        }
        (chip, faults)
    }

    fn find_state(
        &mut self,
        design: &Design,
        node: usize,
        holders: &mut HashMap<usize, (usize, String)>,
        faults: &mut Vec<String>,
    ) {
        let mut state = BTreeMap::new();
        let mut names = HashMap::new();
        let path = self.netlist.node_path(node);
        for (position, name) in state_bits(design, node) {
            let name = format!("{path}.{name}");
            let source = self.netlist.source(&name);
            match source {
                None => faults.push(format!("the flip-flop of {name} is gone")),
                Some(Origin::Cell(CellOutput { cell, kind: OutputKind::FlipFlop })) => {
                    let (holder, other) = holders.entry(cell).or_insert((node, name.clone()));
                    if *holder != node {
                        faults.push(format!("{name} was merged with {other}"));
                    }
                }
                Some(Origin::Cell(CellOutput { cell, .. })) => {
                    let kind = &self.netlist.cells[cell].kind;
                    faults.push(format!(
                        "{name} comes from a cell of type {kind}, not from a flip-flop"
                    ));
                }
                Some(Origin::Constant(_)) => {}
            }
            state.extend(source.map(|source| (position, source)));
            names.insert(position, name);
        }
        if let Some(position) = wrongly_tied(design, node, &state) {
            let name = &names[&position];
            faults.push(format!(
                "the flip-flop of {name} was merged away, though its value is its own"
            ));
        }
        self.state.insert(node, state);
    }

    fn assign_cells(
        &mut self,
        holders: &HashMap<usize, (usize, String)>,
        faults: &mut Vec<String>,
    ) {
        let mut users: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        for (node, flip_flops) in
            holders.iter().map(|(&cell, (node, _))| (*node, cell)).into_group_map()
        {
            let behind = self.behind(&flip_flops).into_iter();
            let logic = behind.filter(|output| output.kind != OutputKind::FlipFlop);
            for cell in logic.map(|output| output.cell).chain(flip_flops) {
                users.entry(cell).or_default().insert(node);
            }
        }
        for (cell, users) in users {
            if let Ok(&only) = users.iter().exactly_one() {
                self.owners.insert(cell, only);
                continue;
            }
            let read = self
                .behind(&[cell])
                .into_iter()
                .filter(|output| output.kind == OutputKind::FlipFlop);
            let senders =
                read.filter_map(|output| Some(holders.get(&output.cell)?.0)).unique().collect_vec();
            let described = &self.netlist.cells[cell];
            let inside = holders.contains_key(&cell) || self.may_lie_in_a_node(cell);
            match senders[..] {
                [] if !holders.contains_key(&cell) => drop(self.common.insert(cell)),
                [sender] if !inside => drop(self.owners.insert(cell, sender)),
                _ => {
                    let (kind, place) = (&described.kind, &described.bel);
                    let users = users.iter().join(" and ");
                    faults.push(format!("the {kind} at {place} serves nodes {users}"));
                    self.shared.insert(cell);
                }
            }
        }
    }

    /// Without a node's boundary, nothing tells its logic from the wires that lead to it.
    pub(super) fn may_lie_in_a_node(&self, cell: usize) -> bool {
        let name = &self.netlist.cells[cell].name;
        let within =
            |&node| !self.netlist.has_boundary(node) || name.starts_with(&format!("node_{node}."));
        self.state.keys().any(within)
    }

    /// The outputs that these cells depend on within one clock cycle.
    pub(super) fn behind(&self, cells: &[usize]) -> HashSet<CellOutput> {
        let mut seen = HashSet::new();
        let mut open =
            cells.iter().map(|&cell| CellOutput { cell, kind: OutputKind::Logic }).collect_vec();
        while let Some(CellOutput { cell, kind }) = open.pop() {
            for (port, source) in &self.netlist.cells[cell].inputs {
                let matters =
                    kind != OutputKind::Carry || ["I1", "I2", "CIN"].contains(&port.as_str());
                if matters && seen.insert(*source) && source.kind != OutputKind::FlipFlop {
                    open.push(*source);
                }
            }
        }
        seen
    }
}
