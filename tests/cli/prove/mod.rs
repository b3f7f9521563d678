//! `byzcount prove`, and the isolation check of `gen --board`.

mod boards;
mod verilog;

use serde_json::Value;

fn statuses(answer: &Value) -> [&str; 4] {
    let levels = ["verilog", "netlist", "isolation", "bitstream"];
    levels.map(|level| answer["evidence"][level]["status"].as_str().unwrap())
}
