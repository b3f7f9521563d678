//! The host's side of four free-running boards, each on a serial port of its own.

mod line;
mod order;
mod port;
#[cfg(unix)]
mod simulator;
mod survey;
mod watch;

pub use order::BoardsCommand;
#[cfg(unix)]
pub use simulator::BoardsSimulator;
pub use survey::{Survey, SurveyedBoard};
pub use watch::FreeBoards;
