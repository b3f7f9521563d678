use std::fs;

use itertools::Itertools;
use rand::Rng;

use super::FreeScenario;
use super::gates::{Fanout, LiveGates};
use super::testbench::with_link;
use super::timing::timing_adversaries;
use super::verdict::{FreeEpisode, NodeTick, time_of};
use crate::circuit::{Gates, Part};
use crate::counters::Random;
use crate::link::Wiring;
use crate::link::free::FreeLink;
use crate::link::free::rule::{BeatRule, Memory};
use crate::link::free::timetable::Timetable;
use crate::sim::{Engine, Scenario};
use crate::tools::{self, Toolbox};
use crate::{Design, Link, Request};

fn design(counter: &str, modulus: u128) -> Design {
    let request = Request::default().counter(counter).modulus(modulus).link(Link::Free);
    Design::new(&request.period(600)).unwrap()
}

fn link(design: &Design) -> &FreeLink {
    let Wiring::Free(link) = design.wiring() else { panic!("the design is not free") };
    link
}

fn attack<'d>(design: &'d Design, adversary: &str, runs: u64) -> FreeScenario<'d> {
    Scenario::new(design).adversary(adversary).rounds(9).runs(runs).on_free_clocks().unwrap()
}

#[test]
fn the_gates_follow_the_rust_hdl_module_edge_by_edge() {
    let design = design("quick", 5);
    let module = &link(&design).modules[1];
    let (circuit, mut part) = (Fanout::new(Gates::of(module)), Part::new(module));
    let (mut gates, mut random, mut ticks) = (LiveGates::new(&circuit), Random::new(1), 0);
    for _ in 0..3000 {
        for (port, lits) in circuit.gates.inputs.iter().enumerate() {
            let value = random.random_range(0..8) & random.random_range(0..8);
            gates.set_number(lits, value);
            part.inputs[port].next[0] = value;
        }
        gates.edge();
        part.cycle();
        let outputs = circuit.gates.outputs.iter().map(|lits| gates.number(lits)).collect_vec();
        assert_eq!(outputs, part.outputs.iter().map(|bus| bus.value()[0]).collect_vec());
        ticks += outputs[2];
    }
    assert!(ticks > 10);
}

#[test]
fn no_adversary_breaks_the_promise_and_idle_cycles_change_nothing() {
    let design = design("quick", 6);
    for (name, _) in timing_adversaries() {
        let scenario = Scenario::new(&design).adversary(name).rounds(9).runs(4);
        let [full, brief] = [Engine::Circuit, Engine::Model]
            .map(|engine| scenario.clone().engine(engine).on_free_clocks().unwrap());
        assert_eq!(full.trace(9).unwrap().run.ticks, brief.trace(9).unwrap().run.ticks, "{name}");
        let campaign = brief.campaign().unwrap();
        assert_eq!((campaign.runs, campaign.failed(), campaign.unfinished), (4, 0, 0), "{name}");
        assert_eq!(campaign.worst_rejoin_cycles.is_some(), name == "power-cycle");
    }
}

#[test]
fn the_liars_use_the_timing() {
    let design = design("quick", 6);
    let [early, late, split] =
        ["early", "late", "early-late"].map(|name| attack(&design, name, 4).campaign().unwrap());
    assert!(early.round_cycles < late.round_cycles, "{early:?} {late:?}");
    assert!(split.worst_skew_cycles > early.worst_skew_cycles, "{split:?} {early:?}");

    // The replay keeps the nodes beating apart for most of the time that the check allows.
    let settle = link(&design).times.bounds.settle;
    let ticks = attack(&design, "replay", 1).trace(1).unwrap().run.ticks;
    let last = ticks.iter().map(|tick| tick.time).rfind(|time| *time < time_of(settle));
    assert!(last > Some(time_of(settle / 2)), "{ticks:?}");
}

/// The link of `design` with a fault in its timetable, and the promise unchanged.
fn planted(design: &Design, plant: impl Fn(&mut Timetable)) -> FreeLink {
    let mut times = link(design).times;
    plant(&mut times);
    let faulty = FreeLink::with(&design.round_nodes(), times);
    FreeLink { modules: faulty.modules, ..link(design).clone() }
}

#[test]
fn planted_faults_fail_the_attack() {
    let design = design("quick", 6);
    let no_memory = |times: &mut Timetable| {
        times.rule = BeatRule { memory: Memory::Absent, hold: 2, ..times.rule }
    };
    for faulty in [planted(&design, |times| times.sample_at = 2), planted(&design, no_memory)] {
        let mut attack = attack(&design, "early-late", 6);
        attack.link = &faulty;
        assert!(attack.campaign().unwrap().failed() > 0);
    }
    assert!(attack(&design, "early-late", 6).drift_ppm(200_000).campaign().unwrap().failed() > 0);
}

type Spoil<'a> = &'a dyn Fn(&mut Vec<NodeTick>);

#[test]
fn each_kind_of_broken_promise_is_seen() {
    let design = design("quick", 6);
    let link = link(&design);
    let tick = |(round, node): (u64, usize)| NodeTick {
        time: time_of(600 * round + node as u64),
        node,
        count: round % 6,
    };
    let sound = (1..12).cartesian_product(0..3).map(tick).collect_vec();
    let judge = |spoil: Spoil| {
        let mut ticks = sound.clone();
        spoil(&mut ticks);
        FreeEpisode::judge(&ticks, &[0, 1, 2], (0, time_of(7000)), link, design.counting())
    };
    assert_eq!((judge(&|_| ()).counting, judge(&|_| ()).breaks(link)), (Some(time_of(602)), false));
    let early_slip = judge(&|ticks| ticks[4].count = 0);
    assert_eq!((early_slip.counting, early_slip.breaks(link)), (Some(time_of(1802)), false));
    let spoils: [Spoil; 8] = [
        &|ticks| ticks[26].count += 1,
        &|ticks| ticks[24..].iter_mut().for_each(|tick| tick.count = (tick.count + 1) % 6),
        &|ticks| ticks[26].time += time_of(link.skew_cycles),
        &|ticks| ticks[24..].iter_mut().for_each(|tick| tick.time += time_of(20)),
        &|ticks| ticks[24..].iter_mut().for_each(|tick| tick.time -= time_of(20)),
        &|ticks| ticks.retain(|tick| *tick != sound[25]),
        &|ticks| ticks.insert(25, ticks[25]),
        &|ticks| ticks.truncate(27),
    ];
    for (number, spoil) in spoils.iter().enumerate() {
        assert!(judge(spoil).breaks(link), "spoil {number}");
    }
}

#[test]
fn the_testbench_fails_on_planted_faults() {
    let (design, folder) = (design("quick", 6), tempfile::tempdir().unwrap());
    let (sound, toolbox) = (link(&design), Toolbox::new(false, &|_| ()));
    fs::write(folder.path().join("tb.v"), with_link(&design, sound)).unwrap();
    let (sample, period) = (
        planted(&design, |times| times.sample_at = 2),
        planted(&design, |times| times.period += 40),
    );
    for (faulty, expected) in [(sample, "a wrong count"), (period, "no tick")] {
        let core = design.verilog().replace(&sound.verilog(), &faulty.verilog());
        fs::write(folder.path().join("core.v"), core).unwrap();
        let job = |tool| toolbox.find(tool).unwrap().job(folder.path(), "tool.log");
        job(&tools::IVERILOG)
            .args(["-s", "byzcount_free_tb", "-o", "tb", "tb.v", "core.v"])
            .run()
            .unwrap();
        let ended = job(&tools::VVP).args(["tb"]).finish().unwrap();
        assert!(!ended.succeeded() && ended.printed.contains(expected), "{}", ended.printed);
    }
}
