//! Faults planted in the constants and in the Verilog, each of which the proof must catch.

use std::fs;
use std::time::Duration;

use tempfile::TempDir;

use super::{edges, steps};
use crate::design::{Design, Request};
use crate::evidence::{Level, Status};
use crate::link::free::FreeLink;
use crate::link::free::rule::{BeatBounds, BeatRule, Memory};
use crate::link::free::timetable::Timetable;
use crate::link::{Link, Wiring};
use crate::prove::context::Prover;
use crate::tools::Toolbox;

const QUIET: fn(&str) = |_| ();

struct Planted {
    design: Design,
    /// What the proof takes the design to be.
    link: FreeLink,
    verilog: String,
    /// Whether the fault can be in the model, whose check takes most of the time.
    whole: bool,
}

impl Planted {
    fn nothing() -> Self {
        let request = Request::default().counter("quick").bits(2).status();
        let design = Design::new(&request.link(Link::Free).period(1000)).unwrap();
        let Wiring::Free(link) = design.wiring().clone() else { unreachable!() };
        Self { verilog: design.verilog(), design, link, whole: true }
    }

    /// Only the Verilog is built on another timetable.
    fn in_verilog(change: impl FnOnce(&mut Timetable)) -> Self {
        Self { link: Self::nothing().link, whole: false, ..Self::throughout(change) }
    }

    /// The Verilog and the model agree, on another timetable.
    fn throughout(change: impl FnOnce(&mut Timetable)) -> Self {
        let Self { design, link: sound, verilog, whole } = Self::nothing();
        let mut times = sound.times;
        change(&mut times);
        let link = FreeLink::with(&design.round_nodes(), times);
        Self { verilog: verilog.replace(&sound.verilog(), &link.verilog()), design, link, whole }
    }

    /// Replaces the first `old` in the last free node.
    #[track_caller]
    fn in_text(old: &str, new: &str) -> Self {
        let sound = Self::nothing();
        let place = sound.verilog.find("module byzcount_free_node_3").unwrap();
        let (before, after) = sound.verilog.split_at(place);
        assert!(after.contains(old), "no {old:?} in {after}");
        Self { verilog: before.to_owned() + &after.replacen(old, new, 1), whole: false, ..sound }
    }

    /// The findings, or the reason for a refutation.
    fn prove(&self, timeout: Duration) -> Result<Level, String> {
        let (folder, toolbox) = (TempDir::new().unwrap(), Toolbox::new(false, &QUIET));
        fs::write(folder.path().join("byzcount.v"), &self.verilog).unwrap();
        let prover = Prover::new(&self.design, folder.path(), &toolbox, timeout).unwrap();
        let mut modules = prover.verilog_modules().unwrap();
        let nodes = prover.read_nodes(&mut modules).unwrap();
        let mut level = Level::not_tried("The link", "");
        let outcome = match self.whole {
            true => steps::check(&prover, &self.link, &modules, &nodes, &mut level),
            false => edges::check(&prover, &self.link, &modules, &nodes, &mut level).map(drop),
        };
        match outcome {
            Ok(()) => Ok(level),
            Err(error) if error.kind() == crate::ErrorKind::Refuted => Err(error.to_string()),
            Err(error) => panic!("{error}"),
        }
    }

    #[track_caller]
    fn is_refuted(&self, saying: &str) {
        let reason = self.prove(Duration::MAX).unwrap_err();
        assert!(reason.contains(saying), "{reason}");
    }
}

#[test]
fn the_sound_link_is_proved_and_without_time_it_is_not() {
    let level = Planted::nothing().prove(Duration::MAX).unwrap();
    assert_eq!((level.status, level.findings.len()), (Status::Proved, 4), "{level:#?}");
    let level = Planted::nothing().prove(Duration::ZERO).unwrap();
    assert_eq!(level.status, Status::Undecided);
    assert!(level.findings.iter().all(|finding| !finding.text.contains("count together")));
}

#[test]
fn verilog_with_other_constants_is_not_the_model() {
    let shipped = BeatRule::SHIPPED;
    for (rule, saying) in [
        (BeatRule { hold: 17, ..shipped }, "its wire is high"),
        (BeatRule { deaf: 63, ..shipped }, "it ticks just after each beat"),
        (BeatRule { memory: Memory::Absent, ..shipped }, "remembers and forgets"),
        (BeatRule { memory: Memory::Lasts, ..shipped }, "remembers and forgets"),
    ] {
        Planted::in_verilog(|times| times.rule = rule).is_refuted(saying);
    }
    Planted::in_verilog(|times| times.period += 64).is_refuted("byzcount_free_node_0");
    Planted::in_verilog(|times| times.sample_at = 2).is_refuted("samples each bit once");
}

#[test]
fn a_timetable_that_cannot_work_is_refuted_though_the_verilog_follows_it() {
    for edge in [2, 31] {
        Planted::throughout(|times| times.sample_at = edge).is_refuted("sampled wrongly");
    }
    Planted::throughout(|times| times.rule.hold = 8).is_refuted("do not beat once each");
    Planted::throughout(|times| times.period = 514).is_refuted("shorter than any");
    let hopeful = BeatBounds { skew: BeatBounds::SHIPPED.skew - 1, ..BeatBounds::SHIPPED };
    Planted::throughout(|times| times.bounds = hopeful).is_refuted("the promise rests on");
}

#[test]
fn a_slip_in_one_node_is_found() {
    for (old, new, saying) in [
        // A timer that starts past the period would then have to wrap first.
        ("| period_over", "| timer == 10'd997", "it waits from the end of its period"),
        ("beat_heard | memory", "beat_raw | memory", "beat_in reaches the logic"),
        ("<= data_raw", "<= data_raw & data_in", "data_in reaches the logic"),
        ("tick = round_due", "tick = beat", "tick is wired wrongly"),
        (".tick(round_due)", ".tick(beat_high)", "tick of byzcount_node_3 is wired"),
        ("word_2, word_1, word_0", "word_1, word_2, word_0", "rx of byzcount_node_3 is wired"),
        ("node_tx[1] : node_tx[0]", "node_tx[0] : node_tx[1]", "sends each bit on time"),
        ("round_due | stalled", "round_due", "holds its status"),
        (".clk(clk)", ".clk(~clk)", "not clocked by clk"),
    ] {
        Planted::in_text(old, new).is_refuted(saying);
    }
}
