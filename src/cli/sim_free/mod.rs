//! `sim` for free-running nodes.
