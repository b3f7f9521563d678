//! What is drawn of a projection graph.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use crate::verify::{Counterexample, Flaw, ProjectionGraph, stabilisation_time};

/// A summary keeps this many rows at each end, and folds those between into one.
const END_ROWS: usize = 8;

/// A summary shows this many configurations of a loop.
const LOOP_SHOWN: usize = 6;

/// A graph with more edges than this for each vertex allowed is summarised too.
const EDGES_PER_VERTEX: usize = 10;

/// What a vertex or an edge stands for. Edges are drawn in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Style {
    /// An edge that gains more than one round, or a vertex that stands for many.
    Faint,
    Plain,
    Counting,
    Slowest,
    Counterexample,
}

impl Style {
    pub fn ink(self) -> &'static str {
        match self {
            Self::Faint => "#b4bac2",
            Self::Plain => "#59636e",
            Self::Counting => "#1a7f37",
            Self::Slowest => "#0969da",
            Self::Counterexample => "#cf222e",
        }
    }

    pub fn fill(self) -> &'static str {
        match self {
            Self::Faint => "#eff2f5",
            Self::Plain => "#ffffff",
            Self::Counting => "#dafbe1",
            Self::Slowest => "#ddf4ff",
            Self::Counterexample => "#ffebe9",
        }
    }

    pub fn line_width(self) -> f64 {
        if self >= Self::Counting { 2.2 } else { 1.0 }
    }
}

pub struct Vertex {
    pub(super) row: usize,
    pub(super) label: String,
    pub(super) style: Style,
}

/// What is drawn, whatever the file format.
pub struct Picture {
    pub(super) title: String,
    pub(super) legend: Vec<(Style, &'static str)>,
    /// The rounds to go of each row, from the top.
    pub(super) rows: Vec<String>,
    pub(super) vertices: Vec<Vertex>,
    pub(super) edges: BTreeMap<(usize, usize), Style>,
    pub summarised: bool,
    /// The stabilisation time, or what is wrong.
    pub verdict: Result<usize, Counterexample>,
}

/// Rounds to go, with "never" as the greatest.
type Rank = usize;
const NEVER: Rank = usize::MAX;

fn rank(graph: &ProjectionGraph, config: usize) -> Rank {
    graph.rounds_to_go(config).unwrap_or(NEVER)
}

fn rank_name(rank: Rank) -> String {
    if rank == NEVER { "never".into() } else { rank.to_string() }
}

impl Picture {
    /// Draws every configuration if there are at most `detail`, and a summary otherwise.
    pub fn new(graph: &ProjectionGraph, deadline: Option<usize>, detail: usize) -> Self {
        let verdict = stabilisation_time(graph, deadline);
        let configs = 0..graph.projection.configs.len();
        let mut all_edges = configs.clone().flat_map(|config| graph.successors(config));
        let summarised =
            configs.len() > detail || all_edges.nth(detail * EDGES_PER_VERTEX).is_some();
        let (path, path_style, path_name) = match &verdict {
            Ok(_) => (slowest_path(graph), Style::Slowest, "a slowest recovery"),
            Err(wrong) => (path_of(graph, wrong), Style::Counterexample, "the counterexample"),
        };
        let mut picture = Self {
            title: title(graph, &verdict),
            legend: vec![(path_style, path_name), (Style::Counting, "counting together")],
            rows: Vec::new(),
            vertices: Vec::new(),
            edges: BTreeMap::new(),
            summarised,
            verdict,
        };
        let vertex_of =
            if summarised { picture.summarise(graph, &path) } else { picture.list(graph) };
        picture.mark(path.iter().map(|config| vertex_of[config]), path_style);
        let agreed = [0, 1].map(|state| graph.projection.configs.uniform(state));
        for (from, to) in [(agreed[0], agreed[1]), (agreed[1], agreed[0])] {
            picture.vertices[vertex_of[&from]].style = Style::Counting;
            if graph.successors(from).contains(&to) {
                picture.edges.insert((vertex_of[&from], vertex_of[&to]), Style::Counting);
            }
        }
        picture
    }

    pub fn title(&self) -> &str {
        &self.title
    }

    /// Every configuration and every edge. Returns each configuration's vertex.
    fn list(&mut self, graph: &ProjectionGraph) -> HashMap<usize, usize> {
        let configs = 0..graph.projection.configs.len();
        let ranks = configs.clone().map(|config| rank(graph, config));
        let ranks = ranks.sorted().rev().dedup().collect_vec();
        self.rows = ranks.iter().copied().map(rank_name).collect();
        for from in configs.clone() {
            let here = rank(graph, from);
            self.add(
                ranks.partition_point(|&above| above > here),
                label(graph, from),
                Style::Plain,
            );
            for to in graph.successors(from) {
                let worst = rank(graph, to).saturating_add(1) >= here;
                self.edges.insert((from, to), if worst { Style::Plain } else { Style::Faint });
            }
        }
        self.legend.extend([(Style::Plain, "a slowest move"), (Style::Faint, "a faster move")]);
        configs.map(|config| (config, config)).collect()
    }

    /// The path and the counting loop, and for each row the number of other configurations.
    fn summarise(&mut self, graph: &ProjectionGraph, path: &[usize]) -> HashMap<usize, usize> {
        let configs = &graph.projection.configs;
        let sizes = (0..configs.len()).map(|config| rank(graph, config)).counts();
        let ranks = sizes.keys().copied().sorted().rev().collect_vec();
        let mut rows = ranks.chunks(1).collect_vec();
        if ranks.len() > 2 * END_ROWS + 1 {
            let middle = END_ROWS..ranks.len() - END_ROWS;
            rows.splice(middle.clone(), [&ranks[middle]]);
        }

        let mut vertex_of = HashMap::new();
        let named = path.iter().copied().chain([0, 1].map(|state| configs.uniform(state)));
        let named = named.unique().collect_vec();
        for (row, ranks) in rows.into_iter().enumerate() {
            let (most, least) = (ranks[0], ranks[ranks.len() - 1]);
            let in_row = |config: &&usize| (least..=most).contains(&rank(graph, **config));
            let members = named.iter().filter(in_row).copied().collect_vec();
            let folded = ranks.len() > 1;
            self.rows.push(if folded { format!("{least} to {most}") } else { rank_name(most) });
            let (shown, hidden) =
                members.split_at(if folded { 0 } else { members.len().min(LOOP_SHOWN) });
            for &config in shown {
                vertex_of.insert(config, self.add(row, label(graph, config), Style::Plain));
            }
            if !hidden.is_empty() {
                let vertex = self.add(row, format!("{} in turn", hidden.len()), Style::Plain);
                vertex_of.extend(hidden.iter().map(|&config| (config, vertex)));
            }
            let others = ranks.iter().map(|rank| sizes[rank]).sum::<usize>() - members.len();
            if others > 0 {
                let more = if members.is_empty() { " in all" } else { " more" };
                self.add(row, format!("{others}{more}"), Style::Faint);
            }
        }
        self.legend.push((Style::Faint, "other configurations, counted; their moves are left out"));
        vertex_of
    }

    fn add(&mut self, row: usize, label: String, style: Style) -> usize {
        self.vertices.push(Vertex { row, label, style });
        self.vertices.len() - 1
    }

    fn mark(&mut self, path: impl Iterator<Item = usize>, style: Style) {
        let mut path = path.collect_vec();
        // A step within a vertex that stands for several is no self-loop.
        if path.len() > 2 {
            path.dedup();
        }
        for (from, to) in path.into_iter().tuple_windows() {
            self.edges.insert((from, to), style);
            (self.vertices[from].style, self.vertices[to].style) = (style, style);
        }
    }
}

fn slowest_path(graph: &ProjectionGraph) -> Vec<usize> {
    let next = |&config: &usize| (rank(graph, config) > 0).then(|| graph.worst_successor(config));
    std::iter::successors(Some(graph.worst_start()), next).collect()
}

fn path_of(graph: &ProjectionGraph, wrong: &Counterexample) -> Vec<usize> {
    let visited = wrong.rounds.iter().map(|round| &round.states);
    let visited = visited.chain(wrong.rounds.last().map(|round| &round.next));
    visited.map(|states| graph.projection.configs.index_of(states)).collect()
}

fn label(graph: &ProjectionGraph, config: usize) -> String {
    graph.projection.spell(&graph.projection.configs.states_of(config))
}

fn title(graph: &ProjectionGraph, verdict: &Result<usize, Counterexample>) -> String {
    let who = match graph.projection.faulty.as_slice() {
        [] => "No faulty node".to_owned(),
        [node] => format!("Node {node} faulty (*)"),
        nodes => format!("Nodes {} faulty (*)", nodes.iter().join(", ")),
    };
    let what = match verdict {
        Ok(time) => format!("stabilises in {time} rounds"),
        Err(wrong) => match wrong.flaw {
            Flaw::BrokenCount => "nodes that agree fail to count on".to_owned(),
            Flaw::Loop => "may never stabilise".to_owned(),
            Flaw::Slow { deadline } => {
                format!("takes {} rounds, more than {deadline}", wrong.rounds.len())
            }
        },
    };
    format!("{who}: {what}; {} configurations", graph.projection.configs.len())
}
