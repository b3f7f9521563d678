//! Filling an output folder.

use std::path::Path;

use super::folder::Report;
use super::html;
use crate::Result;
use crate::board::build::{Built, Plan};
use crate::board::summary::Bitstream;
use crate::design::Design;
use crate::files::write_atomic;
use crate::tools::Toolbox;

/// Writes a design's Verilog, its testbench, its FuseSoC file and its reports into `folder`. It takes
/// no outside tool.
///
/// The folder is made if need be. An earlier run's reports and bitstreams there are removed, and a
/// run that is still using it is waited for.
///
/// ```
/// use byzcount::{Design, Request, Toolbox};
///
/// # let folder = tempfile::tempdir()?;
/// let design = Design::new(&Request::default().bits(2).name("beat"))?;
/// let report = byzcount::generate(&design, &folder, &Toolbox::default())?;
/// assert!(report.files().iter().any(|file| file.ends_with("beat.v")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If a file cannot be written, or if the design breaks its bound in the report's simulations.
pub fn generate(design: &Design, folder: impl AsRef<Path>, toolbox: &Toolbox) -> Result<Report> {
    let _lock = toolbox.lock(folder.as_ref())?;
    Ok(Report::produce(design, None, folder.as_ref(), toolbox)?.0)
}

/// Does what [`generate`] does, and runs yosys, nextpnr and the packer to make the plan's bitstreams.
/// A build that fails leaves no bitstream and no report.
///
/// ```no_run
/// use byzcount::board::{Plan, Target};
/// use byzcount::{Design, Request, Toolbox};
///
/// let design = Design::new(&Request::default())?;
/// let plan = Plan::new(&design, &Target::new("icestick")?)?;
/// let report = byzcount::build(&plan, "build", &Toolbox::default())?;
/// for bitstream in report.bitstreams() {
///     println!("{}: {} cells", bitstream.path().display(), bitstream.cells_used());
/// }
/// # Ok::<(), byzcount::Error>(())
/// ```
///
/// # Errors
///
/// Also if a tool is missing or fails, if the design does not fit or misses its clock, or if two
/// nodes come to share a cell.
pub fn build(plan: &Plan, folder: impl AsRef<Path>, toolbox: &Toolbox) -> Result<Report> {
    let _lock = toolbox.lock(folder.as_ref())?;
    Ok(Report::produce(plan.design(), Some(plan), folder.as_ref(), toolbox)?.0)
}

impl Report {
    /// Writes the sources, builds if there is a plan, and writes the reports. The caller holds the
    /// folder's lock.
    pub(crate) fn produce(
        design: &Design,
        plan: Option<&Plan>,
        folder: &Path,
        toolbox: &Toolbox,
    ) -> Result<(Self, Option<Built>)> {
        toolbox.say("simulate  the nodes under attack");
        let mut report = Self::write_sources(design, folder)?;
        toolbox.check_stop()?;
        let built = plan.map(|plan| plan.build(folder, toolbox)).transpose()?;
        built.iter().for_each(|built| report.add_board(built));
        // Only a report tells the next run that these bitstreams are ours to replace.
        report
            .write(design)
            .inspect_err(|_| report.bitstreams().iter().for_each(Bitstream::withdraw))?;
        Ok((report, built))
    }

    /// Writes `report.html` and then `report.json`, so that the latter marks a finished run.
    pub(crate) fn write(&self, design: &Design) -> Result<()> {
        write_atomic(&self.folder().join("report.html"), html::page(self, design))?;
        let json = serde_json::to_string_pretty(self).expect("a report has only plain values");
        write_atomic(&self.folder().join("report.json"), json + "\n")
    }
}
