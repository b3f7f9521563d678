//! The model of the beat, and its exhaustive check.

pub(crate) mod automaton;
pub(crate) mod check;
pub(crate) mod run;
mod search;
#[cfg(test)]
mod tests;
mod zone;
