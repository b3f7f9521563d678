//! What is known about the files of a design, level by level, and how it came to be known.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use itertools::Itertools;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::design::Design;
use crate::link::Wiring;
use crate::{Error, Result, files};

/// How far a claim was established. Later ones outweigh earlier ones in a summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// Nothing was checked.
    NotTried,
    /// It holds in every case.
    Proved,
    /// It held in every run that was made.
    Simulated,
    /// The check ended without an answer.
    Undecided,
    /// It is false.
    Failed,
}

/// One claim, or the reason why there is none.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Finding {
    pub(crate) status: Status,
    pub(crate) text: String,
}

/// The findings about one stage on the way from the Verilog to the chip.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Level {
    pub(crate) title: &'static str,
    pub(crate) status: Status,
    pub(crate) findings: Vec<Finding>,
    pub(crate) files: BTreeMap<String, String>,
    pub(crate) waveform: Option<String>,
    /// Figures and lists for programs to read, where the level has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) details: Option<serde_json::Value>,
    /// Whether the only finding is the note on how to have this level checked.
    #[serde(skip)]
    untouched: bool,
}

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

impl Finding {
    /// How far the claim was established.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The claim and its scope, in a few sentences.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl Level {
    /// What the level is about, as in "The mapped netlist".
    pub fn title(&self) -> &str {
        self.title
    }

    /// That of the weakest finding among those that were tried.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The claims, in the order in which they were checked.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The SHA-256 of each file that the findings are about, by its name in the output folder.
    pub fn files(&self) -> &BTreeMap<String, String> {
        &self.files
    }

    /// The VCD file of a failure, by its name in the output folder.
    pub fn waveform(&self) -> Option<&str> {
        self.waveform.as_deref()
    }

    /// A level whose first finding will replace `why`.
    pub(crate) fn not_tried(title: &'static str, why: &str) -> Self {
        let status = Status::NotTried;
        let findings = vec![Finding { status, text: why.into() }];
        let files = BTreeMap::new();
        Self { title, status, findings, files, waveform: None, details: None, untouched: true }
    }

    pub(crate) fn add(&mut self, status: Status, text: impl Into<String>) {
        if std::mem::take(&mut self.untouched) {
            self.findings.clear();
        }
        self.status = self.status.max(status);
        self.findings.push(Finding { status, text: text.into() });
    }

    /// Notes the hash of a file in the output folder, as it is now.
    pub(crate) fn is_about(&mut self, folder: &Path, file: &Path) -> Result<()> {
        let content = std::fs::read(file).map_err(|cause| Error::io("read", file, cause))?;
        let name = file.strip_prefix(folder).unwrap_or(file).display().to_string();
        self.files.insert(name, files::sha256(content));
        Ok(())
    }

    /// The title as it stands inside a sentence.
    pub(crate) fn name(&self) -> String {
        self.title[..1].to_lowercase() + &self.title[1..]
    }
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
    pub(crate) fn report_keys<S: Serializer>(
        &self,
        serializer: S,
    ) -> std::result::Result<S::Ok, S::Error> {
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

fn single_points(wiring: &Wiring, split: bool) -> Vec<String> {
    let timing: &[&str] = match (wiring, split) {
        (Wiring::Free(_), _) => &[],
        (_, true) => &["the common pulse, with its wire and the board that makes it"],
        (Wiring::Serial(_), false) => &["the common pulse, and whatever makes it"],
        (Wiring::Parallel, false) => {
            &["the clock, with its pin and its network", "tick, and whatever makes it"]
        }
    };
    let supply = match split {
        true => "the common ground, and power for the boards that share a supply",
        false => "power and configuration, for the nodes that share a chip",
    };
    timing.iter().chain([&supply]).map(|&point| point.into()).collect()
}

fn assumptions(design: &Design) -> Vec<String> {
    const SETTLES: &str = "the two flip-flops behind each input settle any metastability";
    let timing: &[&str] = match design.wiring() {
        Wiring::Parallel => &[
            "all correct nodes get the same `clk` and `tick`, and meet timing",
            "a correct node reads each incoming bit as one value in a round, so wires from another \
             clock domain need synchronisers",
        ],
        Wiring::Serial(_) => &[
            "all correct nodes get the same pulse, with clean edges and time for a whole word between two",
            "their clocks differ by no more than the stated drift, each meets timing, and a wire takes less than a cycle",
            SETTLES,
        ],
        Wiring::Free(_) => &[
            "the clocks of the correct nodes differ by no more than the stated drift, and each node meets timing",
            "a wire takes less than a clock cycle",
            SETTLES,
        ],
    };
    let always = [
        "a fault stays inside its node, and a faulty link counts as a fault of its sender",
        "time is counted from power-up or from the last upset, and until the bound the counts mean nothing",
    ];
    let coins = design.has_coin().then_some(
        "each node's `coin` is fair, private and fresh in every round. Pseudo-random coins, as in \
         the board demo, do not give the guarantee",
    );
    timing.iter().copied().chain(always).chain(coins).map(String::from).collect()
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::NotTried => "not tried",
            Self::Proved => "proved",
            Self::Simulated => "simulated",
            Self::Undecided => "undecided",
            Self::Failed => "FAILED",
        })
    }
}
