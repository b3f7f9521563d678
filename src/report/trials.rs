//! The attacks that every report shows. They are sized to take a fraction of a second.

use crate::design::Design;
use crate::sim::{Campaign, EngineKind, Scenario, Trace};

const SEED: u64 = 1;
const LONGEST_RUN: u64 = 2_000;

/// Each adversary with its effort, in rounds times nodes, and its most runs.
const ADVERSARIES: [(&str, u64, u64); 2] = [("worst", 50_000, 200), ("two-faced", 500_000, 1_000)];

fn scenario(design: &Design, adversary: &str, engine: EngineKind) -> Scenario {
    let plain = Scenario::new(design, adversary);
    Scenario { rounds: plain.rounds.min(LONGEST_RUN), engine, ..plain }
}

pub fn campaigns(design: &Design) -> Vec<Campaign> {
    let campaign = |&(adversary, effort, most): &(&str, u64, u64)| {
        let scenario = scenario(design, adversary, EngineKind::Model);
        let runs = (effort / scenario.rounds / design.nodes() as u64).clamp(1, most);
        Campaign::run(design, &scenario, SEED, runs, 1)
    };
    ADVERSARIES.iter().map(campaign).collect()
}

/// The slowest run of a campaign once more, on the rust-hdl modules, and its seed.
pub fn slowest_run(design: &Design, campaign: &Campaign) -> (Trace, u64) {
    let seed = campaign.telling_seed();
    (Trace::record(design, &scenario(design, &campaign.adversary, EngineKind::Circuit), seed), seed)
}
