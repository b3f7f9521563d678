//! Constructions: the ways to build a counter, ours and yours.
//!
//! A [`Construction`] states its sizes and its bound, and gives the [`NodeLogic`] of each node: a
//! model of one round in Rust, and the same as a circuit. Hand it to
//! [`Request::construction`](crate::Request::construction), and the design can be simulated, proved
//! and built like any other. [`conformance`](crate::conformance) checks that model and circuit agree,
//! and `examples/voted_counter.rs` has a whole construction.
//!
//! An [`Adversary`] plays the faulty nodes in a [simulation](crate::sim).

pub(crate) mod adversary;
mod chain;
mod consensus;
pub(crate) mod construction;
mod follower;
mod layers;
pub(crate) mod lemma;
pub(crate) mod modulus;
pub(crate) mod needs;
pub(crate) mod node;
mod quick;
mod random;
mod recipes;
mod rule;
pub(crate) mod states;
mod value_attacks;
mod wide;

pub use crate::random::Random;
pub use adversary::{Adversary, Lies, Lineup};
pub use construction::{Construction, Guarantee, NodeLogic, StateLayout};
pub(crate) use follower::Follower;
pub use lemma::{Lemma, Term};
pub use modulus::Modulus;
pub(crate) use needs::ChosenTable;
pub use needs::{Needs, Preference};
pub use node::NodeBuilder;
pub(crate) use recipes::RECIPES;
pub use states::{CountBits, Field, States};
