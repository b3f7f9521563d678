//! One node a board: the top modules, the wiring, and a testbench of the boards together.

mod free;
mod nets;
mod picture;
mod plan;
mod pulsed;
mod resistor;
mod signals;
mod testbench;
#[cfg(test)]
mod tests;

pub use free::{LIE_COMMAND, LINE_PROTOCOL, rig};
pub use plan::{Split, Together, refuse_on_one_chip, simulate};
pub use signals::{leaner_links, pins_needed};
pub use testbench::serial_testbench;
