//! The host's side of four free-running boards.
