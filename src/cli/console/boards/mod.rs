//! `console` for free-running boards, each on a port of its own.
