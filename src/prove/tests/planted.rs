//! A design in a folder, whose Verilog a test may change.

use std::fs;
use std::time::Duration;

use tempfile::TempDir;

use crate::design::{Design, Request};
use crate::evidence::{Evidence, Level, Status};
use crate::prove::{Proof, Prover, check};
use crate::tools::Toolbox;

pub const TABLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/four-nodes.json");

pub struct Specimen {
    pub design: Design,
    pub folder: TempDir,
    pub toolbox: Toolbox<'static>,
}

impl Specimen {
    pub fn new(request: Request) -> Self {
        let (design, folder) = (Design::new(&request).unwrap(), TempDir::new().unwrap());
        fs::write(folder.path().join("byzcount.v"), design.verilog()).unwrap();
        Self { design, folder, toolbox: Toolbox::default().no_install() }
    }

    pub fn chain(bits: usize) -> Self {
        Self::new(Request::default().table(TABLE).counter("chain").bits(bits))
    }

    pub fn prover(&self) -> Prover<'_> {
        let timeout = Duration::from_secs(3600);
        Prover::new(&self.design, self.folder.path(), &self.toolbox, timeout).unwrap()
    }

    /// Replaces the first `old` after `place` in the Verilog.
    #[track_caller]
    pub fn plant(&self, place: &str, old: &str, new: &str) {
        let verilog = self.design.verilog();
        let (before, after) = verilog.split_at(verilog.find(place).unwrap());
        assert!(after.contains(old), "no {old:?} in {after}");
        let planted = before.to_owned() + &after.replacen(old, new, 1);
        fs::write(self.folder.path().join("byzcount.v"), planted).unwrap();
    }

    /// What is known before any proof.
    pub fn evidence(&self) -> Evidence {
        Evidence::new(&self.design, false)
    }

    #[track_caller]
    pub fn level_1_with(&self, place: &str, old: &str, new: &str) -> Level {
        self.plant(place, old, new);
        let mut evidence = self.evidence();
        check(&self.prover(), &Proof::new(&self.design), None, &mut evidence).unwrap();
        evidence.verilog
    }
}

#[track_caller]
pub fn assert_fails(level: &Level, saying: &str) {
    let mut failed = level.findings.iter().filter(|finding| finding.status == Status::Failed);
    assert!(failed.any(|finding| finding.text.contains(saying)), "no {saying:?} in {level:#?}");
    assert_eq!(level.status, Status::Failed);
}
