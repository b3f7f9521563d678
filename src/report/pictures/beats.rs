//! The beats of free-running nodes, as they pull together.
