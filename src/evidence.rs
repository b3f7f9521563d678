//! What is known about the files of a design, level by level, and how it came to be known.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use serde::Serialize;

use crate::{Error, Result, files};

/// How far a claim was established. Later ones outweigh earlier ones in a summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    NotTried,
    Proved,
    Simulated,
    Undecided,
    Failed,
}

/// One claim, or the reason why there is none.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Finding {
    pub status: Status,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Level {
    pub title: &'static str,
    /// That of the weakest finding among those that were tried.
    pub status: Status,
    pub findings: Vec<Finding>,
    /// The SHA-256 of each file that the findings are about, by its name in the output folder.
    pub files: BTreeMap<String, String>,
    /// The VCD file of a failure, by its name in the output folder.
    pub waveform: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Evidence {
    pub verilog: Level,
    pub netlist: Level,
    pub isolation: Level,
    pub bitstream: Level,
    /// What all nodes rely on, so that the guarantee does not cover its failure.
    pub single_points_of_failure: Vec<String>,
    /// The version of each program that took part.
    pub tools: BTreeMap<String, String>,
}

impl Level {
    pub fn add(&mut self, status: Status, text: impl Into<String>) {
        // The first finding replaces the note that the level was not tried.
        if self.status == Status::NotTried {
            self.findings.clear();
        }
        self.status = self.status.max(status);
        self.findings.push(Finding { status, text: text.into() });
    }

    /// Notes the hash of a file in the output folder, as it is now.
    pub fn is_about(&mut self, folder: &Path, file: &Path) -> Result<()> {
        let content = std::fs::read(file).map_err(|cause| Error::io("read", file, cause))?;
        let name = file.strip_prefix(folder).unwrap_or(file).display().to_string();
        self.files.insert(name, files::sha256(content));
        Ok(())
    }

    fn not_tried(title: &'static str, why: &str) -> Self {
        let status = Status::NotTried;
        let findings = vec![Finding { status, text: why.into() }];
        Self { title, status, findings, files: BTreeMap::new(), waveform: None }
    }
}

/// Nothing tried yet.
impl Default for Evidence {
    fn default() -> Self {
        let on_a_board = "`byzcount prove --board NAME` checks this.";
        Self {
            verilog: Level::not_tried("The emitted Verilog", "`byzcount prove` checks this."),
            netlist: Level::not_tried("The mapped netlist", on_a_board),
            isolation: Level::not_tried("Isolation after place and route", on_a_board),
            bitstream: Level::not_tried("The bitstream", on_a_board),
            single_points_of_failure: vec![
                "the clock, with its pin and its network".into(),
                "tick, and whatever makes it".into(),
                "power and configuration, for the nodes that share a chip".into(),
            ],
            tools: BTreeMap::new(),
        }
    }
}

impl Evidence {
    /// Levels 1 to 4.
    pub fn levels(&self) -> [&Level; 4] {
        [&self.verilog, &self.netlist, &self.isolation, &self.bitstream]
    }

    /// That of the weakest level among those that were tried.
    pub fn status(&self) -> Status {
        self.levels().iter().fold(Status::NotTried, |status, level| status.max(level.status))
    }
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
