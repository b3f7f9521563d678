//! Decides whether a signal of a circuit can ever be true.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crate::files::write_atomic;
use crate::logic::{Aig, Lit};
use crate::tools::Program;
use crate::{Result, limits};

/// Most questions are settled within this many conflicts, which takes less than starting ABC.
const QUICK_CONFLICTS: i32 = 3000;

/// ABC is the quicker on most hard questions, so it gets most of the time.
const ABC_SHARE: f64 = 0.8;

#[derive(Clone, Copy)]
pub struct Deadline(Instant);

impl Deadline {
    pub fn after(time: Duration) -> Self {
        const YEAR: Duration = Duration::from_secs(365 * 86_400);
        Self(Instant::now() + time.min(YEAR))
    }

    pub fn left(self) -> Duration {
        self.0.saturating_duration_since(Instant::now())
    }

    pub fn has_passed(self) -> bool {
        self.left().is_zero()
    }

    /// The end of this share of the time that is left.
    pub fn share(self, share: f64) -> Self {
        Self::after(self.left().mul_f64(share))
    }
}

impl cadical::Callbacks for Deadline {
    fn terminate(&mut self) -> bool {
        self.has_passed()
    }
}

pub enum Outcome {
    Impossible,
    /// The value of every variable in a case that makes the signal true.
    Found(Vec<u64>),
    Undecided,
}

/// The kind of question, which decides how ABC goes about it.
#[derive(Clone, Copy)]
pub enum Shape {
    /// Many rounds of a circuit. Plain search does best.
    Run,
    /// Two versions of one circuit. It pays to merge their equal signals first.
    Comparison,
}

pub struct Solver {
    pub abc: Option<Program>,
    /// Where ABC's questions and logs go.
    pub folder: PathBuf,
}

impl Solver {
    /// `name` is for the files, and no other question in progress has it.
    pub fn decide(
        &self,
        name: &str,
        shape: Shape,
        aig: &Aig,
        signal: Lit,
        deadline: Deadline,
    ) -> Result<Outcome> {
        if deadline.has_passed() {
            return Ok(Outcome::Undecided);
        }
        let mut search = Search::new(aig, signal);
        search.solver.set_callbacks(Some(deadline));
        let quick = search.run(Some(QUICK_CONFLICTS));
        if !matches!(quick, Outcome::Undecided) {
            return Ok(quick);
        }
        if self.abc_rules_out(name, shape, aig, signal, deadline.share(ABC_SHARE))? {
            return Ok(Outcome::Impossible);
        }
        // Whatever else ABC said, CaDiCaL has the last word, and finds the case to show.
        Ok(search.run(None))
    }

    fn abc_rules_out(
        &self,
        name: &str,
        shape: Shape,
        aig: &Aig,
        signal: Lit,
        deadline: Deadline,
    ) -> Result<bool> {
        let Some(abc) = &self.abc else { return Ok(false) };
        write_atomic(&self.folder.join(format!("{name}.aig")), aig.aiger(signal))?;
        let method = match shape {
            Shape::Run => "&get; &glucose",
            Shape::Comparison => "iprove",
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
pub fn quickly_impossible(aig: &Aig, signal: Lit) -> bool {
    signal == Lit::FALSE
        || matches!(Search::new(aig, signal).run(Some(QUICK_CONFLICTS)), Outcome::Impossible)
}

struct Search<'a> {
    aig: &'a Aig,
    signal: Lit,
    /// The solver's variable k + 1 is the graph's `cone[k]`.
    cone: Vec<usize>,
    solver: cadical::Solver<Deadline>,
}

impl<'a> Search<'a> {
    fn new(aig: &'a Aig, signal: Lit) -> Self {
        let cone = [vec![0], aig.cone(signal)].concat();
        let mut numbers = vec![0; aig.variables()];
        (1..).zip(&cone).for_each(|(number, &variable)| numbers[variable] = number);
        let literal = |lit: Lit| numbers[lit.variable()] * if lit.is_negated() { -1 } else { 1 };
        let mut solver = cadical::Solver::new();
        for &variable in &cone {
            if let Some([a, b]) = aig.gate(variable).map(|operands| operands.map(literal)) {
                let gate = numbers[variable];
                solver.add_clause([-gate, a]);
                solver.add_clause([-gate, b]);
                solver.add_clause([gate, -a, -b]);
            }
        }
        solver.add_clause([literal(Lit::TRUE)]);
        solver.add_clause([literal(signal)]);
        Self { aig, signal, cone, solver }
    }

    fn run(&mut self, conflicts: Option<i32>) -> Outcome {
        self.solver
            .set_limit("conflicts", conflicts.unwrap_or(-1))
            .expect("CaDiCaL has this limit");
        match self.solver.solve() {
            None => Outcome::Undecided,
            Some(false) => Outcome::Impossible,
            Some(true) => {
                let mut values = vec![0; self.aig.variables()];
                for (number, &variable) in (1..).zip(&self.cone) {
                    values[variable] = u64::from(self.solver.value(number) == Some(true));
                }
                self.aig.simulate(&mut values);
                assert_eq!(self.signal.value(&values) & 1, 1, "the solver's case replays");
                Outcome::Found(values)
            }
        }
    }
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
        let with_abc = Solver { abc: Some(abc), folder: folder.path().into() };
        let without = Solver { abc: None, folder: folder.path().into() };
        let deadline = Deadline::after(Duration::MAX);
        for (number, prime) in [(251, true), (40_009, true), (199 * 211, false), (253, false)] {
            let (aig, signal) = has_factors(number);
            for shape in [Shape::Run, Shape::Comparison] {
                assert_eq!(with_abc.abc_rules_out("q", shape, &aig, signal, deadline), Ok(prime));
            }
            let outcome = without.decide("q", Shape::Run, &aig, signal, deadline).unwrap();
            assert_eq!(matches!(outcome, Outcome::Impossible), prime);
            assert_eq!(matches!(outcome, Outcome::Found(_)), !prime);
        }
    }
}
