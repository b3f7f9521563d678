//! The attacks that every report shows. They are sized to take a fraction of a second.

use crate::design::Design;
use crate::sim::{Campaign, Engine, Scenario, Trace};

const LONGEST_RUN: u64 = 2_000;

/// Each adversary with its effort, in rounds times nodes, and its most runs.
const ADVERSARIES: [(&str, u64, u64); 2] = [("worst", 50_000, 200), ("two-faced", 500_000, 1_000)];

const FITS_ANY_DESIGN: &str = "every design has these adversaries, and nothing stops them";

fn scenario<'d>(design: &'d Design, adversary: &str) -> Scenario<'d> {
    let plain = Scenario::new(design).adversary(adversary).jobs(1);
    let rounds = plain.length().min(LONGEST_RUN);
    plain.rounds(rounds)
}

pub fn campaigns(design: &Design) -> Vec<Campaign> {
    let campaign = |&(adversary, effort, most): &(&str, u64, u64)| {
        let scenario = scenario(design, adversary).engine(Engine::Model);
        let runs = (effort / scenario.length() / design.nodes() as u64).clamp(1, most);
        scenario.runs(runs).campaign().expect(FITS_ANY_DESIGN)
    };
    ADVERSARIES.iter().map(campaign).collect()
}

/// The slowest run of a campaign once more, on the rust-hdl modules, and its seed.
pub fn slowest_run<'d>(design: &'d Design, campaign: &Campaign) -> (Trace<'d>, u64) {
    let seed = campaign.telling_seed();
    let scenario = scenario(design, &campaign.adversary).engine(Engine::Circuit).seed(seed);
    (scenario.trace().expect(FITS_ANY_DESIGN), seed)
}
