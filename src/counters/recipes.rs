//! The constructions that come with byzcount, by name.

use super::construction::Construction;
use super::needs::Needs;
use super::{chain, consensus, quick, random, wide};
use crate::Result;

pub struct Recipe {
    pub name: &'static str,
    pub summary: &'static str,
    pub plan: fn(&Needs) -> Result<Box<dyn Construction>>,
}

pub static RECIPES: [Recipe; 5] = [
    Recipe {
        name: "chain",
        summary: "A 2-counter for each bit: the smallest, but its bound doubles with each bit",
        plan: chain::plan,
    },
    Recipe {
        name: "consensus",
        summary: "Pipelined consensus schedules the vote: any modulus and any f < n/3, with no table",
        plan: consensus::plan,
    },
    Recipe {
        name: "quick",
        summary: "Agrees only on whether to restart: any modulus, and 5 rounds for one faulty node",
        plan: quick::plan,
    },
    Recipe {
        name: "random",
        summary: "One flip-flop for each bit and a `coin` input: recovers only with probability 1",
        plan: random::plan,
    },
    Recipe {
        name: "wide",
        summary: "A short counter schedules a vote on the whole value: any modulus, with a bound that ignores the width",
        plan: |needs| {
            if needs.has_table() { wide::plan(needs) } else { Ok(consensus::scheduled(needs)) }
        },
    },
];
