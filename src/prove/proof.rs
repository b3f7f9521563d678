//! What a caller wants proved.

use std::fmt;
use std::time::Duration;

use crate::board::Plan;
use crate::design::Design;

/// The solvers' time at each level, unless another is asked for.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(300);

/// A check of the files that ship: the Verilog, and on a board also its netlist and its bitstream.
///
/// It takes yosys. A claim that is false or undecided is no error, but part of the
/// [`Evidence`](crate::prove::Evidence).
///
/// ```
/// use byzcount::prove::{Proof, Status};
/// use byzcount::{Design, Request, Toolbox};
///
/// # let folder = tempfile::tempdir()?;
/// let design = Design::new(&Request::default().counter("quick").bits(8))?;
/// let report = Proof::new(&design).run(&folder, &Toolbox::default().no_install())?;
/// assert_eq!(report.evidence().status(), Status::Proved);
/// assert_eq!(report.evidence().proved_bound(), Some(5));
/// assert!(!report.evidence().is_complete()); // there was no board
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Proof<'a> {
    pub(crate) design: &'a Design,
    pub(crate) plan: Option<&'a Plan<'a>>,
    pub(crate) bound: Option<u128>,
    pub(crate) timeout: Duration,
    pub(crate) flips: Option<usize>,
}

impl<'a> Proof<'a> {
    /// Of a design's Verilog alone.
    pub fn new(design: &'a Design) -> Self {
        Self { design, plan: None, bound: design.bound(), timeout: DEFAULT_TIMEOUT, flips: None }
    }

    /// Of a plan's design at every level. It is built first.
    pub fn on_board(plan: &'a Plan<'a>) -> Self {
        Self { plan: Some(plan), ..Self::new(plan.design()) }
    }

    /// Tries this number of rounds in place of the design's own bound.
    pub fn bound(self, rounds: u128) -> Self {
        Self { bound: Some(rounds), ..self }
    }

    /// The solvers' time at each level, 300 s by default. It does not cover yosys or the build.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Adds a level, which needs a board: what each single flipped bit of an iCE40's configuration
    /// would do. To check that analysis, `flips` bits of each class are really flipped, and the
    /// changed bitstreams are decoded and simulated.
    pub fn upsets(self, flips: usize) -> Self {
        Self { flips: Some(flips), ..self }
    }
}

impl fmt::Debug for Proof<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut proof = out.debug_struct("Proof");
        proof.field("bound", &self.bound).field("timeout", &self.timeout).finish_non_exhaustive()
    }
}
