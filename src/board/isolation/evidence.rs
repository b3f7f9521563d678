//! What the isolation check of a build adds to the evidence.

use std::collections::BTreeSet;
use std::path::Path;

use itertools::Itertools;
use serde_json::json;

use super::cells::Isolation;
use super::state::TRIALS;
use super::tiles::FloorPlan;
use crate::Result;
use crate::evidence::{Evidence, Level, Status};
use crate::netlist::{Origin, OutputKind};

/// The shared tiles that a finding names.
const QUOTED_TILES: usize = 8;

impl Isolation {
    /// Adds this chip, whose placed netlist is `placed` in the output `folder`.
    pub fn record(&self, folder: &Path, placed: &Path, evidence: &mut Evidence) -> Result<()> {
        let level = &mut evidence.isolation;
        level.is_about(folder, placed)?;
        if let Ok(node) = self.state.keys().exactly_one() {
            self.record_state(&format!("Node {node} has a chip to itself."), level);
            return Ok(());
        }
        let cells = self.owners.len();
        let apart =
            format!("None of the {cells} cells of the nodes and their wires serves two nodes.");
        self.record_state(&apart, level);
        self.record_tiles(level);
        evidence.single_points_of_failure.extend(self.single_points());
        Ok(())
    }

    fn record_state(&self, apart: &str, level: &mut Level) {
        let sources = self.state.values().flat_map(|bits| bits.values());
        let stored =
            sources.clone().filter(|source| matches!(source, Origin::Cell(_))).unique().count();
        let text = format!("{apart} Each of {stored} state bits has its own flip-flop.");
        level.add(Status::Proved, text);
        let spared = sources.count() - stored;
        if spared > 0 {
            let text = format!(
                "Synthesis gave {spared} more state bits no flip-flop. In {TRIALS} random rounds of \
                 the model too, each stayed constant or copied a bit of the same node."
            );
            level.add(Status::Simulated, text);
        }
    }

    fn record_tiles(&self, level: &mut Level) {
        let plan = FloorPlan::of(self);
        let (shared, what) = (plan.shared().collect_vec(), plan.kept_apart());
        let used = plan.tiles.iter().filter(|tile| !tile.nodes.is_empty()).count();
        if shared.is_empty() {
            let text = format!("None of the nodes' {used} tiles holds {what} of two nodes.");
            level.add(Status::Proved, text);
        } else {
            let more = if shared.len() > QUOTED_TILES { " and more" } else { "" };
            let text = format!(
                "The nodes could not be placed apart: {} of their {used} tiles hold {what} of two \
                 nodes ({}{more}), and one flipped configuration bit there can stop both.",
                shared.len(),
                shared.iter().take(QUOTED_TILES).join(", "),
            );
            level.add(Status::NotTried, text);
        }
        level.details = Some(json!({ "shared_tiles": shared.len(), "floor_plan": plan }));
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
