//! The facts of a design, as they go into `report.json` and onto the terminal.

use std::fmt;

use serde::Serialize;

use super::units::{duration, plural};
use crate::counters::Guarantee;
use crate::design::Design;
use crate::link::Wiring;
use crate::network::Role;

/// From here on a bound is worth a warning: about 10 ms at [`EXAMPLE_CLOCK`].
const HUGE_BOUND: f64 = 100_000.0;
const EXAMPLE_CLOCK: f64 = 12e6;

#[derive(Clone, Serialize)]
pub struct DesignFacts {
    pub name: String,
    pub counter: String,
    pub nodes: usize,
    pub faults: usize,
    pub modulus: u128,
    pub count_bits: usize,
    pub wire_bits: usize,
    pub listens_to: Vec<Vec<usize>>,
    pub bound: Option<u128>,
    /// For the randomised counter: a bound on the expected rounds.
    pub mean_bound: Option<f64>,
    /// Why this counter was chosen.
    pub reason: String,
    /// Where the bound comes from.
    pub explanation: String,
    pub table: Option<TableFacts>,
    /// "core", "predictor" or "follower", for each node.
    pub roles: Vec<&'static str>,
    pub node_names: Vec<String>,
    pub flip_flops: Vec<usize>,
    pub enables: Vec<u128>,
    pub tdma_slots: Option<u128>,
    pub link: Wiring,
    /// The rounds that one upset node takes to be right again. Another link's own flip-flops add to that.
    pub rejoin: Option<u128>,
    /// The round from which `in_step` and `suspect` are right, if the nodes have them.
    pub status_from: Option<u128>,
}

#[derive(Clone, Debug, Serialize)]
pub struct TableFacts {
    pub source: String,
    pub nodes: usize,
    pub states: usize,
    pub time: usize,
}

impl DesignFacts {
    pub fn of(design: &Design) -> Self {
        let nodes = 0..design.nodes();
        let role = |role: &Role| match role {
            Role::Core => "core",
            Role::Predictor => "predictor",
            Role::Follower { .. } => "follower",
        };
        Self {
            name: design.name().to_owned(),
            counter: design.counter().to_owned(),
            nodes: design.nodes(),
            faults: design.faults(),
            modulus: design.modulus(),
            count_bits: design.count_bits(),
            wire_bits: design.wire_bits(),
            listens_to: nodes.clone().map(|node| design.listens_to(node).to_vec()).collect(),
            bound: design.bound(),
            mean_bound: design.mean_bound(),
            reason: design.reason().to_owned(),
            explanation: design.explanation(),
            table: design.table().map(|chosen| TableFacts {
                source: chosen.source.clone(),
                nodes: chosen.table.nodes(),
                states: chosen.table.states(),
                time: chosen.time(),
            }),
            roles: design.layout().roles.iter().map(role).collect(),
            node_names: design.node_names().to_vec(),
            flip_flops: nodes
                .map(|node| design.registers(node).iter().map(|register| register.width).sum())
                .collect(),
            enables: design.outputs().enables.clone(),
            tdma_slots: design.outputs().tdma_slots,
            link: design.wiring().clone(),
            rejoin: design.rejoin().filter(|_| matches!(design.wiring(), Wiring::Parallel)),
            status_from: design.bound().filter(|_| design.outputs().status),
        }
    }

    /// Completes "the correct nodes agree …".
    pub fn promise(&self) -> String {
        match self.bound {
            Some(rounds) => format!("within {}", plural(rounds, "round")),
            None => format!(
                "within {:.1} rounds on average, given fair and private coins",
                self.mean_bound.unwrap_or(0.0)
            ),
        }
    }
}

impl fmt::Display for DesignFacts {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { counter, nodes, faults, modulus, .. } = self;
        writeln!(
            out,
            "counter    {counter}: {nodes} nodes count modulo {modulus}, with up to {faults} faulty"
        )?;
        writeln!(
            out,
            "how        {}",
            textwrap::fill(&self.explanation, 88).replace('\n', "\n           ")
        )?;
        if self.node_names.iter().enumerate().any(|(node, name)| *name != node.to_string()) {
            let numbered = self
                .node_names
                .iter()
                .enumerate()
                .map(|(node, name)| format!("{node} = {}", name.escape_debug()));
            writeln!(out, "nodes      {}", numbered.collect::<Vec<_>>().join(", "))?;
        }
        let is_free = matches!(self.link, Wiring::Free(_));
        let since = if is_free { "once the nodes beat together" } else { "from any state" };
        writeln!(out, "recovery   {}, {since}", self.promise())?;
        for (label, text) in super::link::link_lines(&self.link) {
            writeln!(
                out,
                "{label:<11}{}",
                textwrap::fill(&text, 88).replace('\n', "\n           ")
            )?;
        }
        if let Some(rounds) = self.rejoin {
            let rounds = plural(rounds, "round");
            writeln!(
                out,
                "one upset  the others miss no count, and that node is right again within {rounds}"
            )?;
        }
        if let Some(round) = self.status_from {
            writeln!(
                out,
                "status     in_step and suspect are right from round {round} on, and may be wrong before"
            )?;
        }
        Ok(())
    }
}

/// A warning for a design that can take very long to recover.
pub fn slowness_warning(design: &Design) -> Option<String> {
    let rounds = match design.guarantee() {
        Guarantee::Within(rounds) => rounds as f64,
        Guarantee::OnAverage(rounds) => rounds,
    };
    let seconds = rounds / EXAMPLE_CLOCK;
    let readable =
        if seconds >= 60.0 { format!(" ({})", duration(seconds)) } else { String::new() };
    (rounds >= HUGE_BOUND).then(|| {
        format!(
            "this counter can take {seconds:.decimals$} seconds{readable} to recover, even at one round in each \
             cycle of a {} MHz clock. The bound of `.counter(\"quick\")` does not grow with the width.",
            EXAMPLE_CLOCK / 1e6,
            decimals = if seconds < 10.0 { 3 } else { 0 },
        )
    })
}
