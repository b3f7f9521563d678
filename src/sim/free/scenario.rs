//! A scenario, played on free-running nodes.

use itertools::Itertools;

use super::campaign::{FreeCampaign, FreeSettings, RunOutcome};
use super::node::NodeCircuit;
use super::testbed::Testbed;
use super::timing::{self, LiarTiming, timing_adversaries};
use super::trace::FreeTrace;
use crate::link::Wiring;
use crate::link::free::FreeLink;
use crate::link::free::rule::{CYCLE, Time};
use crate::link::free::worst::WorstRun;
use crate::sim::adversaries::adversaries;
use crate::sim::engine::Engine;
use crate::sim::meter::Meter;
use crate::sim::scenario::Scenario;
use crate::{Error, ErrorKind, Result, limits};

/// Up to so many cycles in all, running every one of them takes about a second.
const SMALL_JOB: f64 = 500_000.0;

/// The slowest clock may have half the rate of the fastest.
const MOST_DRIFT_PPM: u64 = 1_000_000;

/// Leaves room in a [`Time`] for an outage, and for the second half of its run.
const MOST_CYCLES: u64 = (Time::MAX / CYCLE / 8) as u64;

/// An attack on free-running nodes, each on a clock of its own.
///
/// It takes its settings from a [`Scenario`], whose rounds become periods. It runs the gates of the
/// nodes' modules. With [`Engine::Model`] it passes over the idle cycles of each round.
///
/// ```
/// use byzcount::sim::Scenario;
/// use byzcount::{Design, Link, Request};
///
/// let design = Design::new(&Request::default().bits(1).link(Link::Free).period(600))?;
/// let attack = Scenario::new(&design).adversary("early-late").runs(2).on_free_clocks()?;
/// assert_eq!(attack.campaign()?.failed(), 0);
/// assert!(attack.trace(1)?.vcd().contains("beat_out"));
/// # Ok::<(), byzcount::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct FreeScenario<'d> {
    /// Its adversary is the one that chooses the words.
    scenario: Scenario<'d>,
    pub(super) link: &'d FreeLink,
    timing: LiarTiming,
    replayed: Option<WorstRun>,
    settings: FreeSettings,
}

impl<'d> Scenario<'d> {
    /// The same attack on the free-running modules of a design with [`Link::Free`](crate::Link).
    ///
    /// Beside the adversaries of rounds, it takes `early`, `late`, `early-late`, `glitch`, `echo`,
    /// `replay` and `power-cycle`. An adversary of your own chooses the liar's words.
    ///
    /// # Errors
    ///
    /// If the design has another link, or if a setting does not fit it.
    pub fn on_free_clocks(mut self) -> Result<FreeScenario<'d>> {
        let Wiring::Free(link) = self.design.wiring() else {
            return Err(Error::input("only a design with `.link(Link::Free)` has free clocks"));
        };
        let (name, rounds) = (self.adversary.clone(), self.length());
        let (timing, words) = match self.own_adversary {
            Some(_) => (LiarTiming::OneEarly, &*name),
            None => timing::split(&name),
        };
        words.clone_into(&mut self.adversary);
        self.check_free(timing, link)?;
        let cycles = self.runs as f64 * rounds as f64 * link.period_cycles as f64;
        let fitting = if cycles <= SMALL_JOB { Engine::Circuit } else { Engine::Model };
        let settings = FreeSettings {
            adversary: name,
            engine: self.engine.unwrap_or(fitting),
            seed: self.seed,
            rounds,
            faulty_count: self.liars(),
            drift_ppm: link.drift_ppm,
        };
        let replayed =
            (timing == LiarTiming::Replay).then(|| WorstRun::find(&link.times)).transpose()?;
        Ok(FreeScenario { scenario: self, link, timing, replayed, settings })
    }

    fn check_free(&self, timing: LiarTiming, link: &FreeLink) -> Result<()> {
        let of_rounds = adversaries(self.design);
        if self.own_adversary.is_none() && of_rounds.iter().all(|(name, _)| *name != self.adversary)
        {
            let known = timing_adversaries().chain(of_rounds).unique_by(|(name, _)| *name);
            let choices = known.map(|(name, does)| format!("\n  {name:<12} {does}")).join("");
            let cause = format!("free-running nodes have no adversary {:?}", self.adversary);
            return Err(Error::input(cause).with_help(format!("take one of these{choices}")));
        }
        if self.engine == Some(Engine::Sliced) {
            let cause =
                "`.engine(Engine::Sliced)` has one clock for all nodes, so it cannot run free ones";
            return Err(
                Error::input(cause).with_help("`.engine(Engine::Model)` is the fastest here")
            );
        }
        self.check()?;
        if timing == LiarTiming::PowerCycle && self.liars() != 1 {
            return Err(Error::input(
                "power-cycle needs exactly one faulty node, the one to switch",
            ));
        }
        let (rounds, period) = (self.length(), link.period_cycles);
        if rounds.saturating_mul(period) > MOST_CYCLES {
            let cause = format!(
                "{rounds} periods of {period} cycles are past the limit of {MOST_CYCLES} cycles"
            );
            return Err(
                Error::input(cause).with_help("take a shorter `.period()` or fewer `.rounds()`")
            );
        }
        Ok(())
    }
}

impl<'d> FreeScenario<'d> {
    /// How much longer the slowest correct clock's cycle is than the fastest one's, in parts per
    /// million. By default it is the most that the promise allows; more shows how the nodes fail.
    pub fn drift_ppm(mut self, drift_ppm: u64) -> Self {
        self.settings.drift_ppm = drift_ppm;
        self
    }

    /// Runs all its runs, and sums them up. A run that fails is a result and no error.
    ///
    /// # Errors
    ///
    /// If the drift is more than a million.
    pub fn campaign(&self) -> Result<FreeCampaign> {
        let (bed, scenario) = (self.testbed()?, &self.scenario);
        let jobs = scenario.runs.min(scenario.jobs.unwrap_or_else(limits::cores) as u64) as usize;
        let share = |job: usize, meter: &Meter| {
            let seeds = (job as u64..scenario.runs)
                .step_by(jobs)
                .map(|run| scenario.seed.wrapping_add(run));
            seeds
                .map_while(|seed| Some(RunOutcome::new(seed, &bed.run(seed, false, meter)?)))
                .collect_vec()
        };
        let mut runs = scenario.in_threads(jobs, share)?.into_iter().flatten().collect_vec();
        runs.sort_by_key(|run| run.seed.wrapping_sub(scenario.seed));
        Ok(self.summed(&runs))
    }

    /// The run with this seed, with every change of every wire.
    ///
    /// # Errors
    ///
    /// As [`FreeScenario::campaign`], and with [`ErrorKind::Undecided`] if it was stopped.
    pub fn trace(&self, seed: u64) -> Result<FreeTrace<'d>> {
        let bed = self.testbed()?;
        let one = self.scenario.clone().runs(1);
        let run = one.in_threads(1, |_, meter| bed.run(seed, true, meter))?.pop().flatten();
        let run = run.ok_or_else(|| Error::new(ErrorKind::Undecided, "the run was stopped"))?;
        Ok(FreeTrace { design: self.scenario.design, link: self.link, run })
    }

    /// If there is just one run: that in full, and summed up without running it again.
    pub(crate) fn single_run(&self) -> Result<Option<(FreeTrace<'d>, FreeCampaign)>> {
        let seed = self.settings.seed;
        let trace = (self.scenario.runs == 1).then(|| self.trace(seed)).transpose()?;
        Ok(trace.map(|trace| {
            let campaign = self.summed(&[RunOutcome::new(seed, &trace.run)]);
            (trace, campaign)
        }))
    }

    fn summed(&self, runs: &[RunOutcome]) -> FreeCampaign {
        let stopped = (runs.len() as u64) < self.scenario.runs;
        FreeCampaign::new(self.settings.clone(), runs, stopped, self.link)
    }

    fn testbed(&self) -> Result<Testbed<'_, 'd>> {
        let Self { scenario, link, timing, replayed, settings } = self;
        if settings.drift_ppm > MOST_DRIFT_PPM {
            let call = format!("`.drift_ppm({})`", settings.drift_ppm);
            return Err(Error::input(format!("the limit is {MOST_DRIFT_PPM}")).at(call));
        }
        let circuit = |(node, module): (_, &std::sync::Arc<_>)| {
            NodeCircuit::new(module, &scenario.design.registers(node))
        };
        Ok(Testbed {
            scenario,
            link,
            timing: *timing,
            drift_ppm: settings.drift_ppm,
            circuits: link.modules.iter().enumerate().map(circuit).collect(),
            replayed: replayed.as_ref(),
            skips_idle: settings.engine != Engine::Circuit,
        })
    }
}
