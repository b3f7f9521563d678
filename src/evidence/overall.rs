//! All levels together, and what they come to.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::level::{Level, Status};
use super::trusted::{assumptions, single_points};
use crate::design::Design;
use crate::link::Wiring;

/// All that was checked of a design, and what it still relies on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Evidence {
    pub(crate) verilog: Level,
    /// Only for a serial or a free link.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) link: Option<Level>,
    pub(crate) netlist: Level,
    pub(crate) isolation: Level,
    pub(crate) bitstream: Level,
    /// Only where the sweep of configuration bits was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) upsets: Option<Level>,
    pub(crate) single_points_of_failure: Vec<String>,
    /// What the guarantee takes for granted, each as a clause after "It assumes that".
    pub(crate) assumptions: Vec<String>,
    /// The version of each program that took part.
    pub(crate) tools: BTreeMap<String, String>,
    #[serde(skip)]
    pub(crate) proved_bound: Option<u128>,
}

impl Evidence {
    /// Nothing tried yet. `split` says that each node has a board of its own.
    pub(crate) fn new(design: &Design, split: bool) -> Self {
        let link = match design.wiring() {
            Wiring::Parallel => None,
            Wiring::Serial(_) => Some("The serial link"),
            Wiring::Free(_) => Some("The beat and the free link"),
        };
        let anywhere = "`byzcount prove` checks this.";
        let on_a_board = "`byzcount prove` checks this when it is given a board.";
        Self {
            verilog: Level::not_tried("The emitted Verilog", anywhere),
            link: link.map(|title| Level::not_tried(title, anywhere)),
            netlist: Level::not_tried("The mapped netlist", on_a_board),
            isolation: Level::not_tried("Isolation after place and route", on_a_board),
            bitstream: Level::not_tried("The bitstream", on_a_board),
            upsets: None,
            single_points_of_failure: single_points(design.wiring(), split),
            assumptions: assumptions(design),
            tools: BTreeMap::new(),
            proved_bound: None,
        }
    }

    /// The emitted Verilog, the link unless it is parallel, the mapped netlist, isolation, the
    /// bitstream, and the sweep of configuration bits if that was asked for.
    pub fn levels(&self) -> Vec<&Level> {
        self.numbered().map(|(_, level)| level).collect()
    }

    /// The levels, each with the number that the manual gives it.
    pub(crate) fn numbered(&self) -> impl Iterator<Item = (&'static str, &Level)> {
        let all = [
            ("1", Some(&self.verilog)),
            ("1b", self.link.as_ref()),
            ("2", Some(&self.netlist)),
            ("3", Some(&self.isolation)),
            ("4", Some(&self.bitstream)),
            ("5", self.upsets.as_ref()),
        ];
        all.into_iter().filter_map(|(number, level)| Some((number, level?)))
    }

    /// That of the weakest level among those that were tried. See also [`Evidence::is_complete`].
    pub fn status(&self) -> Status {
        self.levels().iter().fold(Status::NotTried, |status, level| status.max(level.status))
    }

    /// Whether every level was tried, which takes a board.
    pub fn is_complete(&self) -> bool {
        self.levels().iter().all(|level| level.status != Status::NotTried)
    }

    /// The rounds within which the emitted Verilog was proved to recover. That is the design's own
    /// bound only if no other was asked for.
    pub fn proved_bound(&self) -> Option<u128> {
        self.proved_bound
    }

    /// What all nodes rely on, so that the guarantee does not cover its failure.
    pub fn single_points_of_failure(&self) -> &[String] {
        &self.single_points_of_failure
    }

    /// The levels that were not tried, or only in part.
    pub(crate) fn left_out(&self) -> Vec<String> {
        let gap = |level: &Level| {
            let part = if level.status == Status::NotTried { "" } else { "part of " };
            let mut statuses = level.findings.iter().map(|finding| finding.status);
            statuses.contains(&Status::NotTried).then(|| format!("{part}{}", level.name()))
        };
        self.levels().into_iter().filter_map(gap).collect()
    }

    /// What came of each level, the worst first, and what was left out. `bound` is the design's.
    pub(crate) fn conclusion(&self, bound: Option<u128>) -> String {
        let with = |status: Status| {
            let levels = self.levels().into_iter().filter(|level| level.status == status);
            levels.map(Level::name).collect_vec()
        };
        let lists = [
            ("FAILED", with(Status::Failed)),
            ("Undecided", with(Status::Undecided)),
            ("Proved", with(Status::Proved)),
            ("Simulated", with(Status::Simulated)),
            ("Not tried", self.left_out()),
        ];
        let lists = lists.into_iter().filter(|(_, levels)| !levels.is_empty());
        let lists = lists.map(|(word, levels)| format!("{word}: {}.", levels.join("; ")));
        let other_bound = self.proved_bound.zip(bound).and_then(|(proved, own)| {
            let relation = if proved > own { "and not for" } else { "which is less than" };
            (proved != own).then(|| {
                format!(
                    "The proof is for {proved} rounds, {relation} the design's own bound of {own}."
                )
            })
        });
        other_bound.into_iter().chain(lists).join(" ")
    }

    /// The keys that the evidence gives to `report.json`, to be flattened into it.
    pub(crate) fn report_keys<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut keys = serializer.serialize_map(None)?;
        keys.serialize_entry("proved_bound", &self.proved_bound)?;
        keys.serialize_entry("complete", &self.is_complete())?;
        keys.serialize_entry("left_out", &self.left_out())?;
        keys.serialize_entry("evidence", self)?;
        keys.end()
    }
}

#[cfg(test)]
impl Default for Evidence {
    fn default() -> Self {
        let request = crate::Request::default().counter("quick").bits(1);
        Self::new(&Design::new(&request).unwrap(), false)
    }
}
