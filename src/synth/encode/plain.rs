//! The direct encoding just as Dolev et al. give it in section 9: the baseline for benchmarks, and
//! the formula to check a no with if one trusts nothing else here. It shares only the clause
//! container with the other encodings, and uses no symmetry.

use itertools::Itertools;

use super::cnf::Cnf;
use crate::Result;
use crate::sat::Literal;
use crate::synth::problem::{Class, Problem};
use crate::table::{Space, Table};

/// The paper's a-variables: by observed configuration, node and next state.
pub struct Transitions {
    observed: Space,
    a: Vec<Vec<Vec<Literal>>>,
}

/// About how many clauses [`encode`] writes.
pub fn clauses(problem: &Problem) -> f64 {
    let (nodes, states) = (problem.nodes as f64, problem.states as f64);
    let mut fault_sets = 1.0;
    let mut total = states.powf(nodes) * nodes * states * states;
    for faults in 0..=problem.faults {
        let configs = states.powf(nodes - faults as f64);
        total += fault_sets * configs * configs * (deadline(problem, faults) + 1.0);
        fault_sets *= (nodes - faults as f64) / (faults + 1) as f64;
    }
    total
}

/// No correct table is slower than the number of configurations without agreement. With fewer
/// faults than f it is no slower than with f, so the same bound serves.
fn deadline(problem: &Problem, faults: usize) -> f64 {
    let longest = (problem.states as f64).powi((problem.nodes - problem.faults) as i32) - 2.0;
    let asked = problem.time.into_iter().chain(problem.fault_free_time.filter(|_| faults == 0));
    asked.fold(longest, |least, time| least.min(time as f64))
}

pub fn encode(problem: &Problem) -> (Cnf, Transitions) {
    let mut cnf = Cnf::new();
    let observed = Space::new(&vec![1; problem.nodes], problem.states);
    let mut row = |_| (0..problem.nodes).map(|_| cnf.fresh_vec(problem.states)).collect_vec();
    let a = (0..observed.len()).map(&mut row).collect_vec();
    a.iter().flatten().for_each(|next_states| cnf.exactly_one(next_states));
    if problem.class == Class::Cyclic {
        for (u, node) in (0..observed.len()).cartesian_product(1..problem.nodes) {
            let mut from_node = observed.states_of(u);
            from_node.rotate_left(node);
            for (&own, &shared) in a[u][node].iter().zip(&a[observed.index_of(&from_node)][0]) {
                cnf.implies(&[own], &[shared]);
                cnf.implies(&[shared], &[own]);
            }
        }
    }
    let transitions = Transitions { observed, a };
    for faults in 0..=problem.faults {
        for correct in (0..problem.nodes).combinations(problem.nodes - faults) {
            transitions.stabilise(&correct, deadline(problem, faults) as usize, &mut cnf);
        }
    }
    (cnf, transitions)
}

impl Transitions {
    /// The clauses for one fault set.
    fn stabilise(&self, correct: &[usize], time: usize, cnf: &mut Cnf) {
        let states = self.observed.states();
        let actual = Space::new(&vec![1; correct.len()], states);
        let configs = 0..actual.len();
        let mut per_node = |_| correct.iter().map(|_| cnf.fresh_vec(states)).collect_vec();
        let h = configs.clone().map(&mut per_node).collect_vec();
        let e = configs.clone().map(|_| cnf.fresh_vec(actual.len())).collect_vec();
        let b = configs.clone().map(|_| cnf.fresh_vec(time + 1)).collect_vec();

        for (u, a) in self.a.iter().enumerate() {
            let seen = self.observed.states_of(u);
            let x = actual.index_of(&correct.iter().map(|&node| seen[node]).collect_vec());
            for (&node, h) in correct.iter().zip(&h[x]) {
                a[node].iter().zip(h).for_each(|(&a, &h)| cnf.implies(&[a], &[h]));
            }
        }
        let all_states = configs.clone().map(|y| actual.states_of(y)).collect_vec();
        for (x, y) in configs.clone().cartesian_product(configs.clone()) {
            let moves = h[x].iter().zip(&all_states[y]).map(|(h, &next)| h[usize::from(next)]);
            cnf.implies(&moves.collect_vec(), &[e[x][y]]);
            (0..time).for_each(|d| cnf.implies(&[e[x][y], b[y][d]], &[b[x][d + 1]]));
        }
        let (zeros, ones) = (actual.uniform(0), actual.uniform(1));
        cnf.any(&[e[zeros][ones]]);
        cnf.any(&[e[ones][zeros]]);
        for x in configs {
            cnf.any(&[-e[x][x]]);
            cnf.any(&[-b[x][time]]);
            if x == zeros || x == ones {
                cnf.any(&[-b[x][0]]);
            } else {
                [b[x][0], -e[zeros][x], -e[ones][x]].iter().for_each(|&unit| cnf.any(&[unit]));
            }
        }
    }

    pub fn table(&self, is_true: impl Fn(Literal) -> bool) -> Result<Table> {
        Table::from_fn(self.observed.sizes(), self.observed.states(), |_, node, u, _| {
            self.a[u][node].iter().position(|&a| is_true(a)).unwrap_or(0) as u8
        })
    }
}
