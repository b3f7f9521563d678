//! The free link: four nodes, each on its own clock, that make their own pulse, the beat.

pub(crate) mod hardware;
mod link;
pub(crate) mod model;
pub(crate) mod rule;
#[cfg(test)]
mod tests;
pub(crate) mod timetable;
pub(crate) mod worst;

pub(crate) use link::FreeLink;
