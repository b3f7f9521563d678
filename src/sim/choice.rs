//! The choice of an engine, where the user has made none.

use std::time::Instant;

use super::engine::Engine;
use super::meter::Meter;
use super::run::Runner;
use super::scenario::Scenario;
use super::sliced::{BlindAttack, GateTarget, SlicedScenario};
use crate::limits;
use crate::vectors::Vectors;

/// Up to so many rounds of single nodes, the rust-hdl modules take a fraction of a second.
const SMALL_JOB: f64 = 100_000.0;

/// And so does a model, up to this many.
const MIDDLING_JOB: f64 = 2_000_000.0;

/// A round of all lanes takes as long as anything from one round of a model to a few dozen.
const MANY_RUNS: u64 = 32;

const ROUNDS_OF_A_RACE: u64 = 256;

impl Scenario<'_> {
    /// The engine that [`Scenario::campaign`] takes. For a few long runs, that is the winner of a
    /// short race, and so may differ from call to call.
    pub fn chosen_engine(&self) -> Engine {
        let size = self.size();
        match (self.engine, BlindAttack::of(self)) {
            (Some(engine), _) => engine,
            _ if size <= SMALL_JOB => Engine::Circuit,
            _ if self.suits_slicing() => Engine::Sliced,
            (_, Some(attack)) if self.runs > 1 && size > MIDDLING_JOB => {
                self.race(attack).unwrap_or(Engine::Model)
            }
            _ => Engine::Model,
        }
    }

    /// Whether the sliced engine can run it, and would beat any model.
    pub(crate) fn suits_slicing(&self) -> bool {
        self.size() > SMALL_JOB && self.runs >= MANY_RUNS && BlindAttack::of(self).is_some()
    }

    fn size(&self) -> f64 {
        self.all_rounds() * self.design.nodes() as f64
    }

    pub(super) fn all_rounds(&self) -> f64 {
        self.runs as f64 * self.length() as f64
    }

    /// `None` if the scenario cannot be run.
    fn race(&self, attack: BlindAttack) -> Option<Engine> {
        self.check().ok()?;
        let mut sprint = self.clone().runs(1).rounds(ROUNDS_OF_A_RACE);
        sprint.upsets.clear();
        let (sliced, meter) = (
            SlicedScenario::new(&sprint, attack, GateTarget::fastest(Vectors::chosen().ok()?)),
            Meter::new(&self.stop),
        );
        // The better of two tries, since the system may interrupt one.
        let time_of = |engine: &dyn Fn()| {
            let once = || {
                let started = Instant::now();
                engine();
                started.elapsed()
            };
            once().min(once())
        };
        let all_runs = time_of(&|| drop(sliced.run(0..1, &meter)));
        let one_run = time_of(&|| drop(Runner::new(&sprint, Engine::Model, &meter).sum_up(0..1)));
        let in_a_row = self.runs.div_ceil(self.jobs.unwrap_or_else(limits::cores) as u64);
        Some(if all_runs < one_run * in_a_row as u32 { Engine::Sliced } else { Engine::Model })
    }
}
