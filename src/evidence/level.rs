//! The findings about one stage.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use serde::Serialize;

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
