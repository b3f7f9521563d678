//! Filling an output folder, and checking what is in it.

use std::path::Path;

use super::folder::Report;
use crate::board::toolchain::Toolchain;
use crate::evidence::Evidence;
use crate::prove::{self, Proof, Prover};
use crate::tools::Toolbox;
use crate::{Error, Result};

impl Proof<'_> {
    /// Writes what [`generate`](crate::generate) or [`build`](crate::build()) would into `folder`,
    /// checks those files, and puts the evidence into the reports.
    ///
    /// # Errors
    ///
    /// If a tool is missing or fails, if a file cannot be written, if the build fails, or if the
    /// toolbox is told to stop. The reports then claim nothing that was not checked.
    pub fn run(&self, folder: impl AsRef<Path>, toolbox: &Toolbox) -> Result<Report> {
        let (design, folder) = (self.design, folder.as_ref());
        if self.flips.is_some() && self.plan.is_none() {
            return Err(Error::input(
                "`.upsets()` sweeps a bitstream, so it needs `Proof::on_board`",
            ));
        }
        // A missing yosys should be known before an earlier build is replaced.
        let mut prover = Prover::new(design, folder, toolbox, self.timeout)?;
        if let Some(plan) = self.plan {
            // A family may need a newer yosys than the one on PATH, and only that has its cells' models.
            prover.yosys = Toolchain::find(&plan.target.board, toolbox)?.yosys;
        }
        let _lock = toolbox.lock(folder)?;
        let (mut report, built) = Report::produce(design, self.plan, folder, toolbox)?;
        prove::check(&prover, self, built.as_ref(), &mut report.evidence)?;
        report.write(design)?;
        toolbox.check_stop().map(|()| report)
    }
}

impl Report {
    /// What was checked of these files. Without a [`Proof`], that is at most the nodes' isolation.
    pub fn evidence(&self) -> &Evidence {
        &self.evidence
    }
}
