//! The chip's floor plan for `report.html`, with what the sweep of configuration bits found.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::board::isolation::FloorPlan;
use crate::evidence::Evidence;
use crate::netlist::TileAt;
use crate::template::render_html;

/// The side of a tile in the picture, and the room for the numbers of its rows and columns.
const TILE: usize = 26;
const MARGIN: usize = 28;

/// `report.json` has all of the bits.
const LISTED_BITS: usize = 2000;

/// HTML with its own heading, or nothing unless the nodes share a chip.
pub fn section(evidence: &Evidence) -> String {
    let details = evidence.isolation.details.as_ref().map(|details| details["floor_plan"].clone());
    let plan = details.and_then(|plan| serde_json::from_value::<FloorPlan>(plan).ok());
    let sweep = evidence.upsets.as_ref().and_then(|level| level.details.as_ref());
    plan.map(|plan| draw(&plan, sweep)).unwrap_or_default()
}

fn draw(plan: &FloorPlan, sweep: Option<&Value>) -> String {
    let bits = sweep.and_then(|sweep| sweep["remaining"].as_array()).map_or(&[][..], Vec::as_slice);
    let place = |bit: &Value| {
        let [x, y] = ["x", "y"].map(|key| bit[key].as_u64().and_then(|at| at.try_into().ok()));
        Some(TileAt { x: x?, y: y? })
    };
    let marked = bits.iter().filter_map(place).counts();
    let all = plan.tiles.iter().map(|tile| tile.at).chain(marked.keys().copied()).collect_vec();
    let span = |of: fn(&TileAt) -> u8| all.iter().map(of).minmax().into_option().unwrap_or((0, 0));
    let ((left, right), (bottom, top)) = (span(|at| at.x), span(|at| at.y));
    let across = |x: u8| MARGIN + TILE * usize::from(x - left);
    let down = |y: u8| MARGIN + TILE * usize::from(top - y);

    let nodes = plan.tiles.iter().flat_map(|tile| &tile.nodes).sorted().dedup();
    let tiles = plan.tiles.iter().map(|tile| {
        let width = (TILE - 2) as f64 / tile.nodes.len().max(1) as f64;
        let stripes = tile.nodes.iter().enumerate().map(|(stripe, &node)| {
            json!({ "offset": stripe as f64 * width, "width": width, "colour": colour(node) })
        });
        json!({
            "name": tile.at.to_string(),
            "left": across(tile.at.x),
            "top": down(tile.at.y),
            "nodes": tile.nodes,
            "stripes": stripes.collect_vec(),
        })
    });
    let marks = marked.iter().sorted().map(|(at, bits)| {
        json!({ "name": at.to_string(), "left": across(at.x), "top": down(at.y), "bits": bits })
    });
    let values = json!({
        "side": TILE - 2,
        "width": across(right) + TILE,
        "height": down(bottom) + TILE,
        "columns": (left..=right).map(|x| (x, across(x))).collect_vec(),
        "rows": (bottom..=top).map(|y| (y, down(y))).collect_vec(),
        "tiles": tiles.collect_vec(),
        "marks": marks.collect_vec(),
        "legend": nodes.map(|&node| (node, colour(node))).collect_vec(),
        "kept_apart": plan.kept_apart(),
        "shared": plan.shared().count(),
        "sweep": sweep,
        "listed": bits.iter().take(LISTED_BITS).collect_vec(),
    });
    render_html(include_str!("floor_plan.html.tera"), &values)
}

/// Hues a golden angle apart stay distinct for any number of nodes. Tiles bear the number too.
fn colour(node: usize) -> String {
    format!("hsl({}, 65%, {}%)", (210 + node * 137) % 360, 68 + 10 * (node % 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shared_tiles_and_remaining_bits_are_shown_and_names_stay_text() {
        let tiles = json!([{ "x": 2, "y": 3, "nodes": [1, 3] }, { "x": 4, "y": 3, "nodes": [] }]);
        let plan =
            serde_json::from_value(json!({ "flip_flops_only": false, "tiles": tiles })).unwrap();
        let bit = json!({
            "x": 0, "y": 5, "bit": "B2[2]", "effect": "joins_nets", "wire": null,
            "nets": ["<script>", "tx"], "stopped": true,
        });
        let sweep =
            json!({ "builds": [], "remaining": [bit, bit], "unexplained": [], "outside_tiles": 7 });
        let page = draw(&plan, Some(&sweep));
        let shown =
            [&colour(1), &colour(3), "Y5: 2 bits", "B2[2]", "&lt;script&gt;", "1 of the tiles"];
        shown.iter().for_each(|text| assert!(page.contains(text), "{text} is not in {page}"));
        assert!(!page.contains("<script>") && !draw(&plan, None).contains("<circle"));
    }
}
