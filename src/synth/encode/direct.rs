//! The direct encoding (Dolev et al., section 9), on an open table.
//!
//! A cell is d-bad if a walk of d rounds from it can avoid agreement. EdgeMaker pass badness back, and
//! no cell may be bad at the deadline. Without a deadline, the formula says instead that no cell
//! reaches itself, which spares the solver from counting rounds that do not matter.

use itertools::Itertools;

use super::cnf::{Cnf, FALSE, TRUE};
use super::edges::EdgeMaker;
use super::unknowns::Unknowns;
use crate::sat::Literal;
use crate::synth::space::{AGREED, OpenGraph, OpenTable};

/// A formula whose models are the open table's correct tables.
pub fn encode(open_table: &OpenTable) -> (Cnf, Unknowns) {
    let mut cnf = Cnf::new();
    let unknowns = Unknowns::new(open_table, &mut cnf);
    for graph in open_table.graphs.iter().filter(|_| !open_table.contradictory) {
        match graph.deadline {
            Some(0) => cnf.any(&[]),
            Some(deadline) => meet_deadline(graph, deadline, &unknowns, &mut cnf),
            None => forbid_loops(graph, &unknowns, &mut cnf),
        }
    }
    (cnf, unknowns)
}

fn meet_deadline(graph: &OpenGraph, deadline: usize, unknowns: &Unknowns, cnf: &mut Cnf) {
    // bad[v][d - 1] is whether cell v is d-bad.
    let mut ladder = |_| cnf.fresh_vec(deadline - 1).into_iter().chain([FALSE]).collect_vec();
    let bad = (0..graph.cells.len()).map(&mut ladder).collect_vec();
    for (cell, bad) in bad.iter().enumerate().skip(AGREED) {
        bad.windows(2).for_each(|pair| cnf.implies(&[pair[1]], &[pair[0]]));
        // Agreement in the next round needs every node to go to 0, or every node to 1, come what may.
        for movers in graph.movers_in_cell(cell) {
            let allows = movers.iter().flatten().map(|movers| &unknowns.allows[movers.choice]);
            for first in allows.clone() {
                first[AGREED..].iter().for_each(|&spare| cnf.implies(&[spare], &[bad[0]]));
                allows.clone().for_each(|second| cnf.implies(&[first[0], second[1]], &[bad[0]]));
            }
        }
    }
    if deadline > 1 {
        pass_back(graph, unknowns, bad, 1, cnf);
    }
}

fn forbid_loops(graph: &OpenGraph, unknowns: &Unknowns, cnf: &mut Cnf) {
    // reaches[v][w] is whether a walk, perhaps an empty one, leads from v to w.
    let cells = graph.cells.len();
    let mut reaches = vec![vec![FALSE; cells]; cells];
    (AGREED..cells).for_each(|cell| reaches[cell][cell] = TRUE);
    for (from, to) in (AGREED..cells).flat_map(|from| (AGREED..from).map(move |to| (from, to))) {
        (reaches[from][to], reaches[to][from]) = (cnf.fresh(), cnf.fresh());
        cnf.any(&[-reaches[from][to], -reaches[to][from]]);
    }
    pass_back(graph, unknowns, reaches, 0, cnf);
}

/// Makes each edge pass its target's marks back to its source, `shift` places further on.
fn pass_back(
    graph: &OpenGraph,
    unknowns: &Unknowns,
    mut marks: Vec<Vec<Literal>>,
    shift: usize,
    cnf: &mut Cnf,
) {
    let passed = marks[0].len() - shift;
    let mut edges = EdgeMaker::new(graph, unknowns);
    for source in AGREED..graph.cells.len() {
        let leaving = edges.leaving(source, cnf);
        for members in &edges.targets[marks.len()..] {
            let shared = cnf.fresh_vec(passed);
            for &member in members {
                marks[member]
                    .iter()
                    .zip(&shared)
                    .for_each(|(&own, &shared)| cnf.implies(&[own], &[shared]));
            }
            marks.push(shared);
        }
        for parallel in leaving.chunk_by(|a, b| a.target == b.target) {
            let target = parallel[0].target;
            if edges.targets[target].contains(&source) {
                parallel.iter().for_each(|edge| cnf.implies(&edge.conditions, &[]));
                continue;
            }
            let premises = match parallel {
                [only] if passed == 1 => only.conditions.clone(),
                _ => {
                    let present = cnf.fresh();
                    parallel.iter().for_each(|edge| cnf.implies(&edge.conditions, &[present]));
                    vec![present]
                }
            };
            for place in 0..passed {
                cnf.implies(&premises, &[-marks[target][place], marks[source][place + shift]]);
            }
        }
    }
}
