//! What a search tells its caller, on the way and at the end.

use std::sync::mpsc::Sender;

use crate::Result;
use crate::stop::Stop;
use crate::synth::problem::Solution;

/// What a search tells its caller on the way.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum SearchEvent<'a> {
    /// What the search is busy with, in words for people. These can come very often.
    Working(&'a str),
    /// A table that is better than all before it.
    Improved(&'a Solution),
}

/// Why a search ended. After a table, this is about the search for a faster one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SearchEnd {
    /// There is a table, and no better one was asked for.
    Solved,
    /// The whole class has no table, for this reason.
    Impossible(String),
    /// This shard of the class has no table.
    ShardRefuted,
    /// No symmetry is left to try, which says nothing about the class.
    SymmetriesExhausted,
    /// An outside solver says that there is no table, and we have only its word for that.
    Unchecked,
    /// An outside solver gave up.
    GaveUp,
    /// The time ran out.
    TimedOut,
    /// The caller raised its [`Stop`].
    Interrupted,
    /// There is a table, but the search for a better one met this error.
    Failed(String),
}

/// What a search has found, and why it ended.
#[derive(Clone, Debug)]
pub struct SearchOutcome {
    pub(crate) best: Option<Solution>,
    pub(crate) end: SearchEnd,
    pub(crate) symmetries: Option<(usize, usize)>,
}

impl SearchOutcome {
    /// The best table, if there is one. A search that is stopped keeps what it had.
    pub fn solution(&self) -> Option<&Solution> {
        self.best.as_ref()
    }

    /// Why it ended. Only [`SearchEnd::Impossible`] is a no: to the problem if there is no table,
    /// and otherwise to any faster table.
    pub fn end(&self) -> &SearchEnd {
        &self.end
    }

    /// For [`Method::Auto`](super::Method::Auto): of the symmetric subclasses that were small enough
    /// to try, how many it found empty, and how many there were.
    pub fn symmetries_refuted(&self) -> Option<(usize, usize)> {
        self.symmetries
    }
}

/// How the search for one deadline ended.
pub enum Settled {
    Found(Solution),
    Ended(SearchEnd),
}

pub enum Notice {
    Working(String),
    Improved(Solution),
    /// How many are refuted, of how many.
    Symmetries(usize, usize),
    Done(Result<SearchEnd>),
}

/// A searching thread's line to the caller.
#[derive(Clone)]
pub struct Reporter {
    pub messages: Sender<Notice>,
    pub stop: Stop,
}

impl Reporter {
    pub fn working(&self, activity: String) {
        self.send(Notice::Working(activity));
    }

    /// Nobody listens once the caller has stopped waiting, and that is fine.
    pub fn send(&self, message: Notice) {
        let _ = self.messages.send(message);
    }
}
