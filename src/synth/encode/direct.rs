//! The direct encoding (Dolev et al., section 9), on an open table.
//!
//! A cell is d-bad if a walk of d rounds from it can avoid agreement. Edges pass badness back, and
//! no cell may be bad at the deadline. Without a deadline, the formula says instead that no cell
//! reaches itself, which spares the solver from counting rounds that do not matter.

use itertools::Itertools;

use super::cnf::{Cnf, FALSE, TRUE};
use super::edges::EdgeMaker;
use super::unknowns::{Unknowns, disjunction};
use crate::sat::Literal;
use crate::synth::space::{AGREED, Movers, OpenGraph, OpenTable};

/// Up to this many marks are passed along an edge without a variable for the edge.
const FEW_MARKS: usize = 2;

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
        let all_movers = graph.movers_in_cell(cell).collect_vec();
        for movers in &all_movers {
            mark_disagreement(movers, bad[0], all_movers.len() == 1, unknowns, cnf);
        }
    }
    if deadline > 1 {
        pass_back(graph, unknowns, bad, 1, cnf);
    }
}

/// Agreement in the next round needs every node to go to 0, or every node to 1, come what may.
/// Where these movers are the cell's only ones, nothing else makes it 1-bad. No table needs that
/// said, but a refutation is shorter for it.
fn mark_disagreement(
    movers: &[Vec<Movers>],
    is_bad: Literal,
    is_only_cause: bool,
    unknowns: &Unknowns,
    cnf: &mut Cnf,
) {
    let allows = movers.iter().flatten().map(|movers| &unknowns.allows[movers.choice]);
    let spares = allows.clone().flat_map(|allows| &allows[AGREED..]).copied().collect_vec();
    spares.iter().for_each(|&spare| cnf.implies(&[spare], &[is_bad]));
    let some_go_to = [0, 1].map(|count| {
        let each = allows.clone().map(|allows| allows[count]).collect_vec();
        let some = disjunction(cnf, each.clone());
        cnf.implies(&[some], &each);
        some
    });
    cnf.implies(&some_go_to, &[is_bad]);
    for some in some_go_to.into_iter().filter(|_| is_only_cause) {
        cnf.implies(&[is_bad], &[&spares[..], &[some]].concat());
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
                [only] if passed <= FEW_MARKS => only.conditions.clone(),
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
