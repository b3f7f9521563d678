//! Results as text, JSON, HTML and pictures.

mod board;
mod design;
mod floor_plan;
mod folder;
mod fusesoc;
mod generate;
pub mod graph;
mod html;
mod link;
mod pictures;
mod proof;
mod simulation;
mod trials;
pub mod units;

pub use design::slowness_warning;
pub use folder::Report;
pub use generate::{build, generate};
