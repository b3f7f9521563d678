//! Running a scenario: the choice of an engine, and the threads.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use std::{panic, thread};

use itertools::Itertools;

use super::campaign::Campaign;
use super::engine::Engine;
use super::meter::Meter;
use super::run::Runner;
use super::scenario::Scenario;
use super::sliced::{BlindAttack, GateTarget, SlicedScenario};
use super::totals::RunTotals;
use super::trace::Trace;
use crate::vectors::Vectors;
use crate::{Error, ErrorKind, Result, limits};

const BETWEEN_REPORTS: Duration = Duration::from_millis(100);

impl<'d> Scenario<'d> {
    /// Runs all its runs, and sums them up. A run that fails is a result and no error.
    ///
    /// # Errors
    ///
    /// If a setting does not fit the design, such as an unknown adversary or node.
    pub fn campaign(&self) -> Result<Campaign> {
        self.check()?;
        let engine = self.chosen_engine();
        let jobs =
            |portions: u64| portions.min(self.jobs.unwrap_or_else(limits::cores) as u64) as usize;
        let shares = match BlindAttack::of(self).filter(|_| engine == Engine::Sliced) {
            Some(attack) => {
                let vectors = Vectors::chosen()?;
                let batches = self.runs.div_ceil(vectors.lanes() as u64);
                let jobs = jobs(batches);
                let sliced = SlicedScenario::new(self, attack, GateTarget::fastest(vectors))
                    .sorting_if_it_pays(jobs as u64);
                self.in_threads(jobs, |job, meter| {
                    sliced.run((job as u64..batches).step_by(jobs), meter)
                })?
            }
            None => {
                let jobs = jobs(self.runs);
                self.in_threads(jobs, |job, meter| {
                    Runner::new(self, engine, meter).sum_up((job as u64..self.runs).step_by(jobs))
                })?
            }
        };
        let totals = shares.into_iter().fold(RunTotals::default(), RunTotals::merge);
        Ok(Campaign::new(self, engine, &totals))
    }

    /// Runs its first run, and keeps every round of it.
    ///
    /// # Errors
    ///
    /// As [`Scenario::campaign`], and with [`ErrorKind::Undecided`] if it was stopped.
    pub fn trace(&self) -> Result<Trace<'d>> {
        let one = self.clone().runs(1);
        one.check()?;
        let engine = match one.chosen_engine() {
            Engine::Sliced => Engine::Model,
            engine => engine,
        };
        let play = |_, meter: &Meter| {
            let played = Runner::new(&one, engine, meter).run(one.seed, true)?;
            Some((played.lineup.faulty.clone(), played.episodes, played.moments))
        };
        let (faulty, episodes, moments) =
            one.in_threads(1, play)?.pop().flatten().ok_or_else(|| {
                Error::new(ErrorKind::Undecided, "the run was stopped before its end")
            })?;
        let mut totals = RunTotals::default();
        totals.add_run(0, &episodes, self.design.bound());
        let summary = Campaign::new(&one, engine, &totals);
        Ok(Trace { design: self.design, faulty, moments, episodes, summary })
    }

    /// Gives each job a thread, while this one reports their progress.
    pub(super) fn in_threads<T: Send>(
        &self,
        jobs: usize,
        work: impl Fn(usize, &Meter) -> T + Sync,
    ) -> Result<Vec<T>> {
        let stop = self.stop.child();
        let meters = (0..jobs).map(|_| Meter::new(&stop)).collect_vec();
        let report = || {
            let done: f64 = meters.iter().map(|meter| meter.rounds() as f64).sum();
            self.progress.iter().for_each(|tell| tell((done / self.all_rounds()).min(1.0)));
        };
        let (alive, ended) = channel::<()>();
        let results = thread::scope(|scope| {
            let spawn = |(job, meter)| {
                let (alive, work) = (alive.clone(), &work);
                thread::Builder::new()
                    .spawn_scoped(scope, move || (work(job, meter), drop(alive)).0)
            };
            let workers: std::io::Result<Vec<_>> = meters.iter().enumerate().map(spawn).collect();
            let workers = workers.map_err(|cause| {
                stop.raise();
                let error = Error::input(format!("cannot start {jobs} threads: {cause}"));
                error.caused_by(cause).with_help("lower `.jobs()`")
            })?;
            drop(alive);
            while ended.recv_timeout(BETWEEN_REPORTS) == Err(RecvTimeoutError::Timeout) {
                report();
            }
            // A panic in a user's adversary or construction is theirs to see.
            let joined = workers
                .into_iter()
                .map(|worker| worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
            Ok(joined.collect())
        });
        report();
        results
    }
}
