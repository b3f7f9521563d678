//! How to search.

use std::sync::Arc;
use std::time::Duration;

use super::progress::SearchEnd;
use crate::limits;
use crate::stop::Stop;
use crate::synth::problem::Problem;
use crate::synth::space::{Perception, Shard, Subclass, Symmetry};
use crate::table::Table;

/// A way to search. All but [`Auto`](Self::Auto) use one thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A SAT solver and local search take turns on many symmetries, with growing budgets.
    Auto,
    /// One formula for the whole class, in a SAT solver.
    Direct,
    /// Guess a table, verify it, forbid its counterexamples, and guess again.
    Cegar,
    /// Change one entry at a time. It never ends in a no.
    Local,
    /// Start from a table with more nodes or rounds, and take them away one by one. It never ends
    /// in a no.
    Descent,
}

/// Which counterexamples [`Method::Cegar`] learns from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refinement {
    /// Runs that miss the deadline.
    Basic,
    /// The shortest loops first, and slow runs only once no short loop is left.
    #[default]
    ShortLoops,
    /// First any correct table, looking deeper only on demand; then ever faster ones.
    Overshoot,
}

/// A search for a table: set it up, then [`run`](Self::run) it.
#[derive(Clone, Debug)]
pub struct Search {
    pub(crate) problem: Problem,
    pub(crate) method: Method,
    pub(crate) refinement: Option<Refinement>,
    pub(crate) symmetry: Option<Symmetry>,
    pub(crate) bands: Option<usize>,
    pub(crate) from: Option<Arc<Table>>,
    pub(crate) shard: Shard,
    pub(crate) seed: u64,
    pub(crate) jobs: usize,
    pub(crate) timeout: Option<Duration>,
    pub(crate) minimise: bool,
    pub(crate) small: Option<u32>,
    pub(crate) stop: Stop,
}

impl Search {
    /// A search by [`Method::Auto`] on all cores, with seed 0, that goes on until it has an answer.
    pub fn new(problem: Problem) -> Self {
        Self {
            problem,
            method: Method::Auto,
            refinement: None,
            symmetry: None,
            bands: None,
            from: None,
            shard: Shard::ALL,
            seed: 0,
            jobs: limits::cores(),
            timeout: None,
            minimise: false,
            small: None,
            stop: Stop::default(),
        }
    }

    /// The way to search.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// What [`Method::Cegar`] learns from.
    pub fn refinement(self, refinement: Refinement) -> Self {
        Self { refinement: Some(refinement), ..self }
    }

    /// Searches only among the tables with this symmetry. Such a search never ends in a no.
    pub fn symmetry(self, symmetry: Symmetry) -> Self {
        Self { symmetry: Some(symmetry), ..self }
    }

    /// With a symmetry and two states: cuts each block's number of ones into so many ranges, and
    /// lets a node see only the range.
    pub fn bands(self, bands: usize) -> Self {
        Self { bands: Some(bands), ..self }
    }

    /// Lets the descent, alone or within [`Method::Auto`], start from this table. It has a few
    /// blocks, and may have more nodes or take more rounds than the problem allows.
    pub fn from(self, table: Table) -> Self {
        Self { from: Some(Arc::new(table)), ..self }
    }

    /// Does only this part of the search.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// With one job, the same seed gives the same table, in one version of byzcount.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The threads of [`Method::Auto`].
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Gives up after this long.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// After each table, looks for a faster one.
    pub fn minimise(self) -> Self {
        Self { minimise: true, ..self }
    }

    /// Finds so many tables, makes each cheaper in hardware, and keeps the cheapest.
    pub fn small(self, tables: u32) -> Self {
        Self { small: Some(tables), ..self }
    }

    /// Ends the search soon after this flag is raised, from any thread.
    pub fn stop(self, stop: &Stop) -> Self {
        Self { stop: stop.clone(), ..self }
    }

    /// The one subclass that every method but `auto` searches.
    pub(crate) fn subclass(&self, problem: &Problem) -> Subclass {
        match &self.symmetry {
            Some(symmetry) => {
                let perception = self.bands.map_or(Perception::Full, Perception::Bands);
                Subclass { symmetry: symmetry.clone(), states: problem.states, perception }
            }
            None => Subclass::whole(problem),
        }
    }

    /// What it means that this subclass has no table in this shard.
    pub(super) fn refutation(&self) -> SearchEnd {
        match (&self.symmetry, self.shard.count) {
            (Some(_), _) => SearchEnd::SymmetriesExhausted,
            (None, 1) => SearchEnd::Impossible("an exhaustive search of the class".into()),
            (None, _) => SearchEnd::ShardRefuted,
        }
    }
}
