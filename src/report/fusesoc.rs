//! The FuseSoC core file of a design.

use serde_json::json;

use crate::design::Design;
use crate::template;

pub fn core_file(design: &Design) -> String {
    let context = json!({
        "name": design.name(),
        "version": env!("CARGO_PKG_VERSION"),
        "nodes": design.nodes(),
        "faults": design.faults(),
        "modulus": design.modulus().to_string(),
    });
    template::render(include_str!("../../hdl/fusesoc.core.tera"), &context)
}
