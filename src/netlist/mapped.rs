//! The modules of the netlist that yosys has mapped.

use std::path::Path;

use serde_json::{Value, json};

use super::json::{read, read_modules};
use crate::Result;

/// The LUTs in each of these modules.
pub fn lut_counts(mapped: &Path, modules: impl Iterator<Item = String>) -> Result<Vec<usize>> {
    let netlist = read_modules(mapped)?;
    let luts_of = |name: String| {
        let cells = netlist.get(&name).into_iter().flat_map(|module| module.cells.values());
        cells.filter(|cell| cell.r#type.contains("LUT")).count()
    };
    Ok(modules.map(luts_of).collect())
}

/// A netlist of just these modules under an empty `top`. It lacks the declarations of the vendor's
/// cells, which stand in the way of their models. Newer versions of yosys cannot even read those back.
pub fn only_modules(
    mapped: &Path,
    top: &str,
    names: impl Iterator<Item = String>,
) -> Result<String> {
    let mapped: Value = read(mapped)?;
    let mut modules = json!({ top: { "cells": {} } });
    for name in names {
        modules[top]["cells"][&name] = json!({ "type": name, "connections": {} });
        modules[&name] = mapped["modules"][&name].clone();
        if let Some(cells) = modules[&name]["cells"].as_object_mut() {
            // These only note where a module was flattened.
            cells.retain(|_, cell| cell["type"] != "$scopeinfo");
        }
    }
    Ok(json!({ "modules": modules }).to_string())
}
