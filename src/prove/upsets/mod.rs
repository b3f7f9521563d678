//! What each configuration bit of an iCE40 does when it flips. `docs/upsets.md` tells the method.

mod baselines;
mod circuitry;
mod classes;
mod decoded;
mod details;
mod flips;
mod level;
mod sweep;
#[cfg(test)]
mod tests;
mod trial;

pub use level::check;
