//! The steps from the model of the beat to the promise of the emitted Verilog.

use itertools::Itertools;
use serde_json::json;

use super::edges;
use crate::evidence::{Level, Status};
use crate::link::free::FreeLink;
use crate::link::free::model::automaton::Automaton;
use crate::link::free::model::check::{self, BeatFlaw, BeatProof};
use crate::link::free::model::run::BeatEvent;
use crate::link::free::rule::{CYCLE, Time, whole_cycles};
use crate::link::free::timetable::Timetable;
use crate::prove::context::{GateModules, Prover};
use crate::prove::node::NodeGates;
use crate::{Error, Result};

/// Adds a finding for each step, and for the promise only if all of them are proved.
pub fn check(
    prover: &Prover,
    link: &FreeLink,
    modules: &GateModules,
    nodes: &[NodeGates],
    level: &mut Level,
) -> Result<()> {
    let times = &link.times;
    prover.say("the beat: every run of its model");
    let proof = check_model(times, level)?;
    prover.say("the beat: each free node against the model");
    if !edges::check(prover, link, modules, nodes, level)? {
        return Ok(());
    }
    check_margins(times, level)?;
    level.add(Status::Proved, conclusion(link));
    let margins = times.margins();
    let beat = |beat: &BeatEvent| json!({ "node": beat.node, "cycle": cycles(beat.time), "lied_to": beat.lied_to });
    level.details = Some(json!({
        "zones": proof.zones,
        "settle_cycles": proof.bounds.settle,
        "skew_cycles": proof.bounds.skew,
        "setup_margin_cycles": cycles(margins.setup),
        "hold_margin_cycles": cycles(margins.hold),
        "worst_beats": proof.worst.beats().map(beat).collect_vec(),
    }));
    Ok(())
}

/// The figures that the design was built on must be at least those that the check finds.
fn check_model(times: &Timetable, level: &mut Level) -> Result<BeatProof> {
    let (rule, claimed) = (&times.rule, times.bounds);
    let proof =
        check::check(&Automaton::of(rule)).map_err(|flaw| Error::refuted(describe(&flaw)))?;
    let found = proof.bounds;
    if found.settle > claimed.settle || found.skew > claimed.skew {
        return Err(Error::refuted(format!(
            "The beat can take {} cycles to become calm and has a skew of {}, and the promise \
             rests on {} and {}",
            found.settle, found.skew, claimed.settle, claimed.skew
        )));
    }
    if times.wait() < rule.least_wait {
        return Err(Error::refuted("The period is shorter than any that the model covers"));
    }
    let text = format!(
        "In the model of the beat, three correct nodes are calm within {} cycles from every state: \
         none has just beaten, and none remembers a pulse. From then on each beats once a round, \
         within {} cycles of the others. That covers every lie at every moment, every phase, \
         {} ppm of drift and every period ({} sets of states).",
        found.settle, found.skew, rule.drift_ppm, proof.zones
    );
    level.add(Status::Proved, text);
    Ok(proof)
}

fn describe(flaw: &BeatFlaw) -> String {
    match flaw {
        BeatFlaw::EdgesTooClose => {
            "A phase of the beat can end before the neighbours have heard it begin".into()
        }
        BeatFlaw::NeverCalm(run) => format!(
            "In the model of the beat, a liar keeps the nodes from becoming calm for {} cycles \
             and {} beats, where the search gave up",
            whole_cycles(run.length),
            run.beats().count()
        ),
        BeatFlaw::OutOfStep(run) => format!(
            "In the model of the beat, calm nodes do not beat once each and together: a round \
             can begin with the beats of nodes {}",
            run.beats().map(|beat| beat.node).join(", ")
        ),
    }
}

fn check_margins(times: &Timetable, level: &mut Level) -> Result<()> {
    let margins = times.margins();
    let room = format!(
        "at least {:.1} cycles after it arrives and {:.1} before the next one leaves",
        cycles(margins.setup),
        cycles(margins.hold)
    );
    if margins.setup <= 0 || margins.hold <= 0 {
        let cause =
            format!("A bit can be sampled wrongly: the skew and the drift leave only {room}");
        return Err(Error::refuted(cause));
    }
    if margins.rest <= 0 {
        return Err(Error::refuted("The next beat can come before a word has been received"));
    }
    let text = format!(
        "Within the skew and the drift, each bit from a correct node is sampled {room}, and the \
         word is whole before the next beat."
    );
    level.add(Status::Proved, text);
    Ok(())
}

fn conclusion(link: &FreeLink) -> String {
    let counting = match link.bound_cycles {
        Some(bound) => format!(
            " The counter's own bound carries over: where it holds, they count together from \
             cycle {bound} on."
        ),
        None => String::new(),
    };
    format!(
        "So from cycle {} on, the correct nodes tick within {} cycles of each other, and each round \
         is one of the parallel link.{counting} The steps from cycles to the model's time, and from \
         there to these sums, are argued in docs/beat.md and not checked by a program. That \
         the synchronisers settle is assumed.",
        link.beat_bound_cycles, link.skew_cycles
    )
}

/// Rounded down to a tenth.
fn cycles(time: Time) -> f64 {
    time.div_euclid(CYCLE / 10) as f64 / 10.0
}
