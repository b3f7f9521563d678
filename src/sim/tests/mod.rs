mod exhaustive;
mod own_construction;
mod testbench;

use itertools::Itertools;

use super::adversaries::{as_set, sample};
use super::{Campaign, Engine, Episode, Scenario};
use crate::counters::Random;
use crate::design::{Design, Request};
use crate::table::Table;

fn design(request: Request) -> Design {
    Design::new(&request).unwrap()
}

fn on_network(request: Request, links: &str) -> Design {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, links).unwrap();
    design(request.topology(file.path()))
}

fn ring(nodes: usize) -> String {
    (0..nodes)
        .cartesian_product(1..=3)
        .map(|(node, step)| format!("{node} {}\n", (node + step) % nodes))
        .collect()
}

/// Every construction, kind of table and kind of node, at awkward widths.
pub(super) fn assortment() -> Vec<Design> {
    let any = Request::default;
    let states = |states| Request { states: Some(states), ..any() };
    vec![
        design(any()),
        design(states(4).bits(2)),
        design(states(3).nodes(5).bits(33).counter("chain")),
        design(any().nodes(9).bits(3)),
        design(states(2).nodes(6).bits(64).counter("chain")),
        design(any().nodes(16).faults(2).bits(2)),
        design(any().bits(64)),
        design(any().bits(32).counter("wide")),
        design(any().bits(7).counter("quick").status()),
        design(any().nodes(7).faults(2).modulus(10).counter("quick")),
        design(any().modulus(u64::MAX.into())),
        design(any().modulus(2).counter("wide")),
        design(any().nodes(7).modulus(60)),
        design(any().nodes(16).faults(2).modulus(5)),
        design(any().modulus(3).counter("consensus")),
        design(any().nodes(8).faults(2).bits(16)),
        design(any().nodes(10).faults(3).modulus(60)),
        design(any().nodes(2).faults(0).modulus(5)),
        design(any().counter("random").bits(1)),
        design(any().counter("random").nodes(8).faults(2).bits(3)),
        on_network(any().bits(2), &ring(12)),
        on_network(any().modulus(10), &ring(9)),
    ]
}

pub(super) fn label(design: &Design) -> String {
    format!(
        "{} n={} f={} C={}",
        design.counter(),
        design.nodes(),
        design.faults(),
        design.modulus()
    )
}

fn on_model(design: &Design, adversary: &str, runs: u64) -> Campaign {
    Scenario::new(design).adversary(adversary).engine(Engine::Model).runs(runs).campaign().unwrap()
}

#[test]
fn the_worst_adversary_reaches_the_exact_time_of_every_table_that_is_not_huge() {
    for entry in crate::catalogue::entries().iter().filter(|entry| !entry.is_huge()) {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("table.json");
        entry.table().unwrap().write(&file, &Default::default()).unwrap();
        let design = design(Request::default().table(file).faults(entry.faults).bits(1));
        let campaign = Scenario::new(&design).adversary("worst").campaign().unwrap();
        assert_eq!(campaign.worst, Some(entry.time as u64), "{}", entry.name);
        assert_eq!(design.bound(), Some(entry.time as u128));
    }
}

#[test]
fn one_fault_too_many_is_reported_as_a_failure() {
    for counter in ["chain", "wide", "consensus"] {
        let design = design(Request::default().counter(counter));
        let scenario = Scenario::new(&design).faulty_count(2).engine(Engine::Model).runs(20);
        assert!(scenario.campaign().unwrap().failed > 10, "{counter}");
    }
}

#[test]
fn an_episode_breaks_only_a_bound_that_it_outlasts() {
    let episode = |length, recovery| Episode { from: 5, length, recovery };
    assert!(!episode(30, Some(7)).breaks(Some(7)));
    assert!(episode(30, Some(8)).breaks(Some(7)));
    assert!(episode(7, None).breaks(Some(7)));
    assert!(!episode(6, None).breaks(Some(7)));
    assert!(!episode(1000, None).breaks(None));
}

#[test]
fn a_campaign_is_the_same_on_both_engines_and_any_number_of_threads() {
    let design = design(Request::default().bits(8));
    let scenario = Scenario::new(&design).adversary("split-votes").upset(70).rounds(150);
    let scenario = scenario.runs(12).seed(u64::MAX - 4);
    let on_circuit = scenario.clone().jobs(1).campaign().unwrap();
    let on_model = scenario.clone().engine(Engine::Model).jobs(5).campaign().unwrap();
    assert_eq!(on_circuit, Campaign { engine: Engine::Circuit, ..on_model });
    assert_eq!(on_circuit.histogram.iter().map(|bar| bar.count).sum::<u64>(), 24);
    let replayed = scenario.seed(on_circuit.telling_seed()).trace().unwrap();
    assert_eq!(
        replayed.episodes.iter().map(|episode| episode.recovery).max().unwrap(),
        on_circuit.worst
    );
}

#[test]
fn the_randomised_counter_keeps_its_mean_bound() {
    for (nodes, faults) in [(4, 1), (7, 2), (10, 1)] {
        let design =
            design(Request::default().counter("random").bits(1).nodes(nodes).faults(faults));
        // For n = 7 the true mean is 16 and the bound 17. So many runs put that six standard errors away.
        let campaign = on_model(&design, "worst", 10_000);
        assert!(campaign.mean > Some(1.0) && campaign.mean < campaign.mean_bound, "{campaign:?}");
    }
}

#[test]
fn an_expanded_table_gets_its_count_form_back() {
    let entry = crate::catalogue::entries()
        .iter()
        .filter(|entry| entry.faults == 2 && entry.states == 2)
        .min_by_key(|entry| entry.nodes);
    let table = entry.unwrap().table().unwrap();
    let compacted: Table = table.expanded().unwrap().compacted();
    assert!(compacted.blocks().len() <= table.blocks().len());
    assert_eq!(compacted.expanded(), table.expanded());
}

#[test]
fn a_seed_picks_the_faulty_nodes_that_the_rand_crate_would() {
    for (seed, count) in (0..200).zip((0..14).cycle()) {
        let nodes = (count + 1 + seed as usize % 60).min(64);
        let (mut ours, mut theirs) = (Random::new(seed), Random::new(seed));
        let picked = as_set(rand::seq::index::sample(&mut theirs, nodes, count));
        assert_eq!((sample(&mut ours, nodes, count), &ours), (picked, &theirs));
    }
}
