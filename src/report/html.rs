//! `report.html`: one page with no outside resource and no script.

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::folder::Report;
use super::units::duration;
use super::{pictures, trials};
use crate::design::Design;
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
    let seconds = |key: &str| facts["board"][key].as_f64().map(duration);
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
    let ours = json!({ "byzcount": env!("CARGO_PKG_VERSION") });
    let values = json!({
        "report": facts,
        "promise": report.design.promise(),
        "reads": (0..design.nodes()).map(reads).collect_vec(),
        "delays": design.layout().delays,
        "network": pictures::network(design),
        "recovery": { "picture": pictures::recovery(design, &trace), "adversary": slowest.adversary, "seed": seed },
        "histograms": report.simulation.iter().map(pictures::histogram).collect_vec(),
        "levels": report.evidence.levels(),
        "tools": merged(&[&ours, &facts["board"]["tools"], &facts["evidence"]["tools"]]),
        "files": merged(&[&facts["files"], &facts["board"]["files"]]),
        "round_time": seconds("seconds_per_round"),
        "bound_time": seconds("bound_seconds"),
    });
    template::render_html(include_str!("report.html.tera"), &values)
}
