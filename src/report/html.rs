//! `report.html`: one page with no outside resource and no script.

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::folder::Report;
use super::link::link_promise;
use super::units::duration;
use super::{floor_plan, pictures, trials};
use crate::design::Design;
use crate::link::Wiring;
use crate::link::free::FreeLink;
use crate::template;

pub fn page(report: &Report, design: &Design) -> String {
    let facts = json!(report);
    let slowest = report
        .simulation
        .iter()
        .rev()
        .max_by_key(|campaign| campaign.worst)
        .expect("a report has campaigns");
    let (trace, seed) = trials::slowest_run(design, slowest);
    let reads = |node: usize| {
        design.layout().sources_of(node).iter().filter(|&&source| source != node).join(", ")
    };
    let merged = |objects: &[&Value]| -> Map<_, _> {
        objects
            .iter()
            .filter_map(|object| object.as_object())
            .flatten()
            .map(|(key, value)| (key.clone(), value.clone()))
            .collect()
    };
    let (promise, bound_seconds) = promise(report, design, &facts["board"]);
    let link = match design.wiring() {
        Wiring::Serial(link) => Some(format!("The link is {}.", link.describe())),
        other => link_promise(other),
    };
    let ours = json!({ "byzcount": env!("CARGO_PKG_VERSION") });
    let values = json!({
        "report": facts,
        "promise": promise,
        "link": link,
        "floor_plan": floor_plan::section(&report.evidence),
        "conclusion": report.evidence.conclusion(design.bound()),
        "numbers": report.evidence.numbered().map(|(number, _)| number).collect_vec(),
        "reads": (0..design.nodes()).map(reads).collect_vec(),
        "delays": design.layout().delays,
        "network": pictures::network(design),
        "recovery": { "picture": pictures::recovery(design, &trace), "adversary": slowest.adversary, "seed": seed },
        "histograms": report.simulation.iter().map(pictures::histogram).collect_vec(),
        "levels": report.evidence.levels(),
        "tools": merged(&[&ours, &facts["board"]["tools"], &facts["evidence"]["tools"]]),
        "files": merged(&[&facts["files"], &facts["board"]["files"]]),
        "round_time": facts["board"]["seconds_per_round"].as_f64().map(duration),
        "bound_time": bound_seconds.map(duration),
    });
    template::render_html(include_str!("report.html.tera"), &values)
}

/// Completes "the others show the same count …" in the link's own unit, and gives that time on the board.
fn promise(report: &Report, design: &Design, board: &Value) -> (String, Option<f64>) {
    let (rounds, figure) = (report.design.promise(), |key: &str| board[key].as_f64());
    match design.wiring() {
        Wiring::Free(FreeLink { bound_cycles: Some(cycles), .. }) => {
            let seconds = figure("clock_hz").map(|hz| *cycles as f64 / hz);
            (format!("within {cycles} clock cycles"), seconds)
        }
        Wiring::Free(_) => (format!("{rounds}, once they beat together"), None),
        Wiring::Serial(link) => link.frame.bound_pulses.map_or((rounds, None), |pulses| {
            let seconds = figure("seconds_per_round").map(|round| pulses as f64 * round);
            (format!("within {pulses} pulses"), seconds)
        }),
        Wiring::Parallel => (rounds, figure("bound_seconds")),
    }
}
