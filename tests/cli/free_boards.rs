//! Four boards with no common clock.
