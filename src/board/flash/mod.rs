//! Loading a bitstream with iceprog or openFPGALoader.

mod load;
mod settings;
#[cfg(test)]
mod tests;
mod transcript;

pub use load::{LoadRequest, Loaded};
pub use settings::{ConfigMemory, Flashing};
