//! A board is one TOML file. Its ports and its constraints are both made from that.

mod board;
mod check;
mod clock;
mod fpga;
mod package;
mod pin;
mod pins;
mod read;
mod standard;
#[cfg(test)]
mod tests;

pub use board::Board;
pub use pin::{Pin, Pull};
