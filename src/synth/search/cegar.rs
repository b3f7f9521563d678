//! Counterexample-guided search (Dolev et al., section 10).
//!
//! An incremental solver guesses a table. The verifier's projection graphs show executions in which
//! it fails, and a clause forbids each of them. The clauses speak of the moves that some lie allows,
//! not of single entries, so that one of them covers every lie with the same effect.

use std::collections::{HashMap, HashSet, VecDeque};

use itertools::Itertools;

use super::progress::{Reporter, SearchEnd, Settled};
use super::settings::{Refinement, Search};
use crate::Result;
use crate::random::Random;
use crate::sat::{Literal, Tuning};
use crate::stop::Stop;
use crate::synth::encode::{Cnf, SeededSolver, Unknowns, narrow};
use crate::synth::problem::Problem;
use crate::synth::space::{AGREED, OpenGraph, OpenTable, Subclass};
use crate::table::Table;
use crate::verify::ProjectionGraph;

pub struct Refiner {
    subclass: Subclass,
    open_table: OpenTable,
    unknowns: Unknowns,
    solver: SeededSolver,
    /// How many rounds deep the search for loops goes when overshooting: the paper's k.
    depth: usize,
    /// When overshooting, the deadline that the tables so far leave to be met.
    overshoot: Option<usize>,
    guesses: u64,
}

/// The configurations of an execution, in order.
type Walk = Vec<usize>;

impl Refiner {
    pub fn new(problem: &Problem, options: &Search, random: &mut Random, stop: &Stop) -> Self {
        let subclass = options.subclass(problem);
        // Deadlines change as the search goes on, so the open table gets none but the fault-free one.
        let open_table = OpenTable::new(&subclass, &Problem { time: None, ..*problem });
        let mut cnf = Cnf::new();
        let unknowns = Unknowns::new(&open_table, &mut cnf);
        if options.symmetry.is_none() {
            narrow(problem, &open_table, &unknowns, &[options.shard], &mut cnf);
        }
        let solver = SeededSolver::new(&cnf, Tuning::Balanced, random, stop);
        Self { subclass, open_table, unknowns, solver, depth: 1, overshoot: None, guesses: 0 }
    }

    /// May be called again with a tighter deadline, and keeps all that it has learnt.
    pub fn solve(
        &mut self,
        problem: &Problem,
        options: &Search,
        reporter: &Reporter,
    ) -> Result<Settled> {
        while !reporter.stop.is_raised() {
            match self.solver.solve(None) {
                Some(true) => self.guesses += 1,
                Some(false) => return Ok(Settled::Ended(options.refutation())),
                None => break,
            }
            let table = self
                .open_table
                .slots
                .table(&self.unknowns.values(|literal| self.solver.is_true(literal)))?;
            let clauses =
                self.objections(&table, problem.time, options.refinement.unwrap_or_default());
            if clauses.is_empty() {
                let origin = format!("CEGAR, guess {}", self.guesses);
                return Ok(Settled::Found(self.subclass.solution(&table, problem, origin)?));
            }
            clauses.iter().for_each(|clause| self.solver.add(clause));
            if self.guesses.is_multiple_of(16) {
                let best = self.overshoot.map(|next| format!(", best so far t={}", next + 1));
                reporter.working(format!(
                    "{problem}: guess {}{}",
                    self.guesses,
                    best.unwrap_or_default()
                ));
            }
        }
        Ok(Settled::Ended(SearchEnd::Interrupted))
    }

    /// Clauses that this table breaks and every solution keeps. There are none if it is a solution.
    fn objections(
        &mut self,
        table: &Table,
        time: Option<usize>,
        refinement: Refinement,
    ) -> Vec<Vec<Literal>> {
        let graphs =
            self.open_table.graphs.iter().map(|open| CheckedGraph::new(open, table)).collect_vec();
        let forbid = |walks: &dyn Fn(&CheckedGraph) -> Vec<Walk>| {
            let clauses = graphs.iter().flat_map(|graph| {
                walks(graph).into_iter().map(|walk| graph.forbid(&walk, &self.unknowns))
            });
            clauses.unique().collect_vec()
        };
        let too_slow = forbid(&|graph| graph.slow_walks(time));
        if too_slow.is_empty() || refinement == Refinement::Basic {
            return too_slow;
        }
        if refinement == Refinement::ShortLoops {
            let loops = forbid(&|graph| graph.loops(time.unwrap_or(usize::MAX)));
            return if loops.is_empty() { too_slow } else { loops };
        }
        let worst =
            graphs.iter().map(|graph| graph.time().unwrap_or(usize::MAX)).max().unwrap_or(0);
        if worst < usize::MAX && self.overshoot.is_none_or(|deadline| worst <= deadline) {
            self.overshoot = Some(worst - 1);
        }
        // Never tighter than what was asked for, or a solution might be forbidden.
        let deadline = time.and_then(|time| Some(self.overshoot?.max(time)));
        let too_slow = forbid(&|graph| graph.slow_walks(deadline));
        if worst < usize::MAX {
            return too_slow;
        }
        loop {
            let loops = forbid(&|graph| graph.loops(self.depth));
            if !loops.is_empty() {
                return loops;
            }
            if deadline.is_some_and(|deadline| self.depth >= deadline) {
                return too_slow;
            }
            self.depth += 1;
        }
    }
}

/// An open graph, and what the verifier makes of it for one table.
struct CheckedGraph<'a> {
    open: &'a OpenGraph,
    graph: ProjectionGraph<'a>,
}

impl<'a> CheckedGraph<'a> {
    fn new(open: &'a OpenGraph, table: &'a Table) -> Self {
        let faulty = open.configs.sizes().iter().positions(|&correct| correct == 0).collect_vec();
        Self { open, graph: ProjectionGraph::new(table, &faulty) }
    }

    fn time(&self) -> Option<usize> {
        self.graph.rounds_to_go(self.graph.worst_start())
    }

    /// The configurations that stand for the vertices without agreement.
    fn starts(&self) -> impl Iterator<Item = usize> {
        self.open.representatives[AGREED..].iter().copied()
    }

    /// From each start that can miss the deadline, the execution that does. If it loops, the loop.
    fn slow_walks(&self, deadline: Option<usize>) -> Vec<Walk> {
        let deadline = deadline.into_iter().chain(self.open.deadline).min().unwrap_or(usize::MAX);
        let late =
            |&start: &usize| self.graph.rounds_to_go(start).is_none_or(|rounds| rounds > deadline);
        let walk_from = |start| {
            let mut walk = vec![start];
            let mut first_seen = HashMap::new();
            let mut at = start;
            loop {
                if let Some(earlier) = first_seen.insert(self.representative(at), walk.len() - 1) {
                    return walk.split_off(earlier);
                }
                if walk.len() > deadline {
                    return walk;
                }
                at = self.graph.worst_successor(self.representative(at));
                walk.push(at);
            }
        };
        self.starts().filter(late).map(walk_from).collect()
    }

    /// Through each vertex that lies on a loop of at most so many rounds, the shortest one.
    fn loops(&self, longest: usize) -> Vec<Walk> {
        let endless = |&config: &usize| self.graph.rounds_to_go(config).is_none();
        let successors: HashMap<usize, Vec<usize>> = self
            .starts()
            .filter(endless)
            .map(|config| (config, self.graph.successors(config).filter(endless).collect()))
            .collect();
        let loop_through = |start: usize| {
            let mut seen = HashSet::new();
            let mut walks = VecDeque::from([vec![start]]);
            while let Some(walk) = walks.pop_front().filter(|walk| walk.len() <= longest) {
                for &next in &successors[&self.representative(*walk.last()?)] {
                    if seen.insert(self.representative(next)) {
                        walks.push_back([walk.as_slice(), &[next]].concat());
                        if self.representative(next) == start {
                            return walks.pop_back();
                        }
                    }
                }
            }
            None
        };
        self.starts().filter(endless).filter_map(loop_through).collect()
    }

    /// Walks go on from the representative of each configuration's orbit, as only representatives have variables.
    fn representative(&self, config: usize) -> usize {
        self.open.representatives[self.open.vertex_of[config]]
    }

    /// The clause that some move of this execution is not allowed.
    fn forbid(&self, walk: &[usize], unknowns: &Unknowns) -> Vec<Literal> {
        let moves = walk.iter().tuple_windows().flat_map(|(&from, &to)| {
            let movers = self.open.movers[self.open.vertex_of[from]].iter().flatten();
            movers.zip(self.open.configs.states_of(to))
        });
        let denied = moves.map(|(movers, next)| -unknowns.allows[movers.choice][usize::from(next)]);
        denied.sorted().dedup().collect()
    }
}
