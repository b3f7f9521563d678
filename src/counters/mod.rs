//! The constructions. Each registers itself, so a new one needs only its line here.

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
mod random;
mod rule;
pub(crate) mod states;
mod wide;

pub(crate) use adversary::{Adversary, Lies, Lineup};
pub(crate) use construction::{Guarantee, recipes};
pub(crate) use follower::Follower;
pub(crate) use lemma::{Lemma, Voting};
pub(crate) use modulus::Modulus;
pub(crate) use needs::{ChosenTable, Needs, Preference};
pub(crate) use states::{CountBits, Random, States};

/// Up to this many counts, the chain's doubling bound is still near the wide counter's.
const LONGEST_AUTOMATIC_CHAIN: u128 = 16;

/// What `--counter auto` takes, and why.
pub(crate) fn automatic(needs: &Needs) -> (&'static str, String) {
    let counts = needs.modulus.counts();
    if !needs.has_table() {
        (
            "wide",
            format!("the catalogue has no table for f = {} on so few linked nodes", needs.faults),
        )
    } else if !needs.modulus.is_power_of_two() {
        ("wide", format!("a chain counts only modulo a power of two, which {counts} is not"))
    } else if counts > LONGEST_AUTOMATIC_CHAIN {
        (
            "wide",
            format!(
                "a chain's recovery time doubles with each of the {} bits",
                needs.modulus.bits()
            ),
        )
    } else {
        (
            "chain",
            format!("a table serves, and for {counts} counts a chain is small and recovers soon"),
        )
    }
}
