//! What the isolation check of a build adds to the evidence.

use std::collections::BTreeSet;
use std::path::Path;

use itertools::Itertools;

use super::{Isolation, OutputKind, Source};
use crate::Result;
use crate::evidence::{Evidence, Status};

impl Isolation {
    /// Adds this chip, whose placed netlist is `placed` in the output `folder`.
    pub fn record(&self, folder: &Path, placed: &Path, evidence: &mut Evidence) -> Result<()> {
        evidence.isolation.is_about(folder, placed)?;
        if let Ok(node) = self.state.keys().exactly_one() {
            let text = format!("Node {node} has a chip to itself. {}", self.flip_flops());
            evidence.isolation.add(Status::Proved, text);
            return Ok(());
        }
        let cells = self.owners.len();
        let apart =
            format!("None of the {cells} cells of the nodes and their wires serves two nodes.");
        evidence.isolation.add(Status::Proved, format!("{apart} {}", self.flip_flops()));
        evidence.single_points_of_failure.extend(self.single_points());
        Ok(())
    }

    fn flip_flops(&self) -> String {
        let sources = self.state.values().flat_map(|bits| bits.values());
        let stored =
            sources.clone().filter(|source| matches!(source, Source::Cell(_))).unique().count();
        let text = format!("Each of {stored} state bits has its own flip-flop.");
        match sources.count() - stored {
            0 => text,
            spared => format!(
                "{text} {spared} more need none: in the model too, they are constant or copy a bit of the same node."
            ),
        }
    }

    /// The cells outside the nodes that several nodes rely on.
    fn single_points(&self) -> [String; 2] {
        let kinds = self.common.iter().map(|&cell| &self.netlist.cells[cell].kind).sorted();
        let kinds =
            kinds.dedup_with_count().map(|(count, kind)| format!("{count} {kind}")).join(", ");
        let behind = self.behind(&self.owners.keys().copied().collect_vec());
        let stored = behind.iter().filter(|output| output.kind == OutputKind::FlipFlop);
        let outside: BTreeSet<_> = stored
            .map(|output| output.cell)
            .filter(|cell| !self.owners.contains_key(cell))
            .collect();
        [
            format!(
                "the cells that bring the clock, tick, constants or the demo's noise to several nodes ({kinds})"
            ),
            format!(
                "the demo's own logic: its timer, monitor, serial link and LEDs, and its fault injector, \
                 which can make every node lie ({} of the demo's flip-flops feed the nodes or their wires)",
                outside.len()
            ),
        ]
    }
}
