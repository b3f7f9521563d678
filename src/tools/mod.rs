//! The outside programs: which there are, where each is found, and how it is run.
//!
//! ```text
//! let yosys = toolbox.find(&tools::YOSYS)?;
//! let printed = yosys.job(folder, "yosys.log").args(["-s", "synth.ys"]).run()?;
//! ```

mod find;
mod group;
mod job;
mod list;
mod lock;
mod program;
pub(crate) mod running;
mod toolbox;
mod yowasp;

pub(crate) use job::{Ended, Job};
pub(crate) use list::*;
pub(crate) use program::{FoundIn, Program};
pub use toolbox::Toolbox;
pub(crate) use yowasp::cache_folder;

/// The subfolder of an output folder for the tools' own files. YoWASP takes a relative path for an
/// absolute one if `/` has a folder of that name, so a plain name such as `work` will not do.
pub(crate) const WORK: &str = "byzcount-work";
