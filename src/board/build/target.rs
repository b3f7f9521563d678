//! The board, and what to put on it.

use std::path::Path;

use crate::board::file::Board;
use crate::design::{Design, Request};
use crate::{Error, Link, Result};

/// Slow enough for the eye, and quick enough to see a recovery through.
pub const DEFAULT_TICK_HZ: f64 = 8.0;

pub const SLOWEST_TICK_HZ: f64 = 0.01;

/// A board, and what to put on it.
///
/// By default that is the demo: all nodes on one chip, with LEDs and a fault injector, at 8 rounds
/// a second.
#[derive(Clone, Debug)]
pub struct Target {
    pub(crate) board: Board,
    tick_hz: Option<f64>,
    pub(crate) split: bool,
}

impl From<Board> for Target {
    fn from(board: Board) -> Self {
        Self { board, tick_hz: None, split: false }
    }
}

impl Target {
    /// A built-in board by its name, such as `"icestick"`, or a board file by its path.
    ///
    /// # Errors
    ///
    /// If there is no such board, or if its file cannot be read or has a mistake.
    pub fn new(board: impl AsRef<Path>) -> Result<Self> {
        Board::find(board.as_ref()).map(Self::from)
    }

    /// Rounds a second, from 0.01 up. A round is a whole number of clock cycles, so
    /// [`Plan::seconds_per_round`](super::Plan::seconds_per_round) has the exact figure.
    #[must_use]
    pub fn tick_hz(self, rounds_a_second: f64) -> Self {
        Self { tick_hz: Some(rounds_a_second), ..self }
    }

    /// Gives each node a board of its own, and so a bitstream of its own.
    #[must_use]
    pub fn split(self) -> Self {
        Self { split: true, ..self }
    }

    /// Adds to a request what this target decides. With [`Link::Free`] the nodes time their own
    /// rounds, so their period comes from the board's clock unless the request has one, and each
    /// board shows its node's status.
    pub fn adapt(&self, request: Request) -> Request {
        if request.link != Link::Free {
            return request;
        }
        let period = request.period.unwrap_or(self.cycles_a_round());
        request.period(period).status()
    }

    /// The board's clock cycles in a round at the wanted rate.
    pub(crate) fn cycles_a_round(&self) -> u64 {
        (self.clock_hz() / self.tick_hz.unwrap_or(DEFAULT_TICK_HZ)).round() as u64
    }

    /// The rounds a second at which `design` is to run. One that has a period sets the rate itself.
    pub(super) fn rate_for(&self, design: &Design) -> Result<f64> {
        if let Some(rate) = self.tick_hz.filter(|rate| !(SLOWEST_TICK_HZ..f64::MAX).contains(rate))
        {
            let cause = format!("must be a number of rounds a second, at least {SLOWEST_TICK_HZ}");
            return Err(Error::input(cause).at(format!("`.tick_hz({rate})`")));
        }
        let Some(period) = design.request().period else {
            return Ok(self.tick_hz.unwrap_or(DEFAULT_TICK_HZ));
        };
        match self.tick_hz {
            Some(rate) if (self.clock_hz() / rate - period as f64).abs() >= 1.0 => {
                Err(Error::input(format!(
                    "`.period({period})` and `.tick_hz({rate})` disagree: on {}, with its clock of \
                     {} MHz, that rate is a period of {} cycles",
                    self.board.name,
                    self.clock_hz() / 1e6,
                    self.cycles_a_round(),
                ))
                .with_help("give only one of the two"))
            }
            _ => Ok(self.clock_hz() / period as f64),
        }
    }

    pub(super) fn clock_hz(&self) -> f64 {
        self.board.fpga.clock_hz as f64
    }
}
