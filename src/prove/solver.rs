//! Decides whether a signal of a circuit can ever be true.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crate::files::write_atomic;
use crate::logic::{Aig, ConeSolver, Lit};
use crate::sat::{Cadical, Tuning};
use crate::tools::Program;
use crate::{Error, Result, Stop, limits};

/// Most questions are settled within this many conflicts, which takes less than starting ABC.
const QUICK_CONFLICTS: u64 = 10_000;

/// A small comparison is settled before its equal signals could be found.
const CONFLICTS_BEFORE_MERGING: u64 = 1000;

/// ABC is the quicker on most hard questions, so it gets most of the time.
const ABC_SHARE: f64 = 0.8;

/// When to give up: at a time, or as soon as a flag is raised.
#[derive(Clone, Copy)]
pub struct Deadline<'s> {
    end: Instant,
    stop: &'s Stop,
}

impl<'s> Deadline<'s> {
    pub fn after(time: Duration, stop: &'s Stop) -> Self {
        const YEAR: Duration = Duration::from_secs(365 * 86_400);
        Self { end: Instant::now() + time.min(YEAR), stop }
    }

    pub fn left(self) -> Duration {
        self.end.saturating_duration_since(Instant::now())
    }

    pub fn has_passed(self) -> bool {
        self.stop.is_raised() || self.left().is_zero()
    }

    /// The end of this share of the time that is left.
    pub fn share(self, share: f64) -> Self {
        Self::after(self.left().mul_f64(share), self.stop)
    }

    /// A solver that gives up then.
    fn solver(self, aig: &Aig, shape: Question) -> ConeSolver<'_> {
        let tuning = match shape {
            Question::Rounds => Tuning::Balanced,
            Question::Comparison => Tuning::Incremental,
        };
        let mut solver = Cadical::new(tuning).stopped_by(self.stop);
        solver.set_deadline(self.end);
        ConeSolver::new(aig, solver)
    }
}

/// Whether a signal can be true.
pub enum Ruling {
    Impossible,
    /// The value of every variable in a case that makes the signal true.
    Found(Vec<u64>),
    Undecided,
}

/// The kind of question, which decides how ABC goes about it.
#[derive(Clone, Copy)]
pub enum Question {
    /// Many rounds of a circuit. Plain search does best.
    Rounds,
    /// Two versions of one circuit. It pays to merge their equal signals first.
    Comparison,
}

pub struct Solvers {
    pub abc: Option<Program>,
    /// Where ABC's questions and logs go.
    pub folder: PathBuf,
}

impl Solvers {
    /// `name` is for the files, and no other question in progress has it.
    pub fn decide(
        &self,
        name: &str,
        shape: Question,
        aig: &Aig,
        signal: Lit,
        deadline: Deadline,
    ) -> Result<Ruling> {
        self.decide_any(name, shape, aig, &[], &[signal], deadline)
    }

    /// Whether one of `signals` can be true while all of `given` are. What the solver learns about
    /// one signal helps it with the next.
    pub fn decide_any(
        &self,
        name: &str,
        shape: Question,
        aig: &Aig,
        given: &[Lit],
        signals: &[Lit],
        deadline: Deadline,
    ) -> Result<Ruling> {
        let mut solver = deadline.solver(aig, shape);
        given.iter().for_each(|&fact| solver.assume_any(&[fact]));
        for &signal in signals {
            if deadline.has_passed() {
                return Ok(Ruling::Undecided);
            }
            let mut possible = briefly(&mut solver, shape, signal, deadline);
            if possible.is_none() && self.abc.is_some() && !deadline.has_passed() {
                let mut whole = aig.clone();
                let signal = whole.all(given.iter().copied().chain([signal]));
                let time = deadline.share(ABC_SHARE);
                possible = self.abc_rules_out(name, shape, &whole, signal, time)?.then_some(false);
            }
            // Whatever else ABC said, CaDiCaL has the last word, and finds the case to show.
            match possible.or_else(|| solver.is_possible(&[signal], None)) {
                None => return Ok(Ruling::Undecided),
                Some(false) => solver.assume_any(&[!signal]),
                Some(true) => {
                    let values = solver.case();
                    if given.iter().chain([&signal]).any(|lit| lit.value(&values) == 0) {
                        return Err(Error::bug(format!("the solver's case for {name} is none")));
                    }
                    return Ok(Ruling::Found(values));
                }
            }
        }
        Ok(Ruling::Impossible)
    }

    fn abc_rules_out(
        &self,
        name: &str,
        shape: Question,
        aig: &Aig,
        signal: Lit,
        deadline: Deadline,
    ) -> Result<bool> {
        let Some(abc) = &self.abc else { return Ok(false) };
        write_atomic(&self.folder.join(format!("{name}.aig")), aig.aiger(signal))?;
        let method = match shape {
            Question::Rounds => "&get; &glucose",
            Question::Comparison => "iprove",
        };
        let script = format!("read_aiger {name}.aig; {method}");
        let job = abc.job(&self.folder, &format!("{name}.log")).args(["-s", "-c", &script]);
        let ended = job.time_limit(deadline.left()).finish()?;
        Ok(ended.printed.lines().any(|line| line.starts_with("UNSATISFIABLE")))
    }
}

/// Asks the questions on all cores, and stops at the first that `ask` has something to say about.
pub fn first_of<Q: Sync, T: Send>(
    questions: &[Q],
    ask: impl Fn(&Q) -> Result<Option<T>> + Sync,
) -> Result<Option<T>> {
    let taken = AtomicUsize::new(0);
    let work = || loop {
        let number = taken.fetch_add(1, Ordering::Relaxed);
        if let Some(answer) = ask(questions.get(number)?).transpose() {
            taken.store(questions.len(), Ordering::Relaxed);
            return Some((number, answer));
        }
    };
    let cores = limits::cores();
    thread::scope(|scope| {
        let workers: Vec<_> = (0..cores.min(questions.len())).map(|_| scope.spawn(work)).collect();
        let answers =
            workers.into_iter().filter_map(|worker| worker.join().expect("a worker ends"));
        answers.min_by_key(|(number, _)| *number).map(|(_, answer)| answer).transpose()
    })
}

/// True only if a short search shows that the signal is never true.
pub fn quickly_impossible(aig: &Aig, signal: Lit, deadline: Deadline) -> bool {
    let shape = Question::Comparison;
    signal == Lit::FALSE
        || briefly(&mut deadline.solver(aig, shape), shape, signal, deadline) == Some(false)
}

/// Whether the signal can be true, if that takes little work.
fn briefly(
    solver: &mut ConeSolver,
    shape: Question,
    signal: Lit,
    deadline: Deadline,
) -> Option<bool> {
    if let Question::Comparison = shape {
        if let Some(possible) = solver.is_possible(&[signal], Some(CONFLICTS_BEFORE_MERGING)) {
            return Some(possible);
        }
        solver.merge_equals(signal, || deadline.has_passed());
    }
    solver.is_possible(&[signal], Some(QUICK_CONFLICTS))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tools::YOSYS_ABC;

    /// Whether 8-bit factors, neither of them 1, give this number.
    fn has_factors(number: u64) -> (Aig, Lit) {
        let mut aig = Aig::new();
        let (a, b) = (aig.inputs(8), aig.inputs(8));
        let mut product = vec![Lit::FALSE; 16];
        for (shift, &selects) in b.iter().enumerate() {
            let mut carry = Lit::FALSE;
            for (bit, sum) in product[shift..].iter_mut().enumerate() {
                let term = aig.and(selects, a.get(bit).copied().unwrap_or(Lit::FALSE));
                let half = aig.xor(*sum, term);
                let carries = [aig.and(*sum, term), aig.and(half, carry)];
                (*sum, carry) = (aig.xor(half, carry), aig.any(carries));
            }
        }
        let wanted: Vec<_> = (0..16).map(|bit| Lit::constant(number >> bit & 1 == 1)).collect();
        let conditions = [!aig.differ(&product, &wanted), aig.exceeds(&a, 1), aig.exceeds(&b, 1)];
        let signal = aig.all(conditions);
        (aig, signal)
    }

    /// Small planted faults never get as far as ABC, so its answers are checked here.
    #[test]
    fn each_solver_alone_tells_primes_from_products() {
        let folder = tempfile::tempdir().unwrap();
        let abc = YOSYS_ABC.locate().unwrap().expect("yosys-abc is installed");
        let with_abc = Solvers { abc: Some(abc), folder: folder.path().into() };
        let without = Solvers { abc: None, folder: folder.path().into() };
        let stop = Stop::default();
        let deadline = Deadline::after(Duration::MAX, &stop);
        for (number, prime) in [(251, true), (40_009, true), (199 * 211, false), (253, false)] {
            let (aig, signal) = has_factors(number);
            for shape in [Question::Rounds, Question::Comparison] {
                assert_eq!(with_abc.abc_rules_out("q", shape, &aig, signal, deadline), Ok(prime));
            }
            let outcome = without.decide("q", Question::Rounds, &aig, signal, deadline).unwrap();
            assert_eq!(matches!(outcome, Ruling::Impossible), prime);
            assert_eq!(matches!(outcome, Ruling::Found(_)), !prime);
            // Merging must not lose the one case that there is.
            let mut merged = deadline.solver(&aig, Question::Comparison);
            merged.merge_equals(signal, || false);
            assert_eq!(merged.is_possible(&[signal], None), Some(!prime));
        }
    }
}
