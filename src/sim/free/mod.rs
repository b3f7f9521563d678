//! Attacking free-running nodes, each on its own clock.
