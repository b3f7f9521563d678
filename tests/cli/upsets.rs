//! Placing the nodes apart, and the sweep of the configuration bits.
