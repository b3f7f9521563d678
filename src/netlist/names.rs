//! The names that nextpnr may keep for each net, once it has flattened the mapped netlist.

use std::collections::{BTreeMap, HashMap};

use serde_json::Value;

use super::json::{JsonModule, JsonModules};

/// A signal of the mapped netlist, the same under each of its names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MappedSignal {
    Constant(bool),
    /// The instance that drives it, counted from the top module, and its number there.
    Net(usize, u64),
}

#[derive(Clone)]
pub struct NetNames {
    /// By their paths, such as `node_0.value[3]`.
    pub signals: HashMap<String, MappedSignal>,
    /// The module of each instance that was not flattened, by its path.
    pub instances: BTreeMap<String, String>,
}

impl NetNames {
    pub fn new(modules: &JsonModules, top: &str) -> Self {
        let mut scopes = Vec::from_iter(modules.get(top).map(|top| (String::new(), top)));
        let mut instances = BTreeMap::new();
        // Each signal that is only another name for the one on the driving side of a port.
        let mut driven_by = HashMap::new();
        let mut outside = 0;
        while let Some((prefix, holder)) = scopes.get(outside).cloned() {
            for (name, cell) in &holder.cells {
                let Some(module) = modules.get(&cell.r#type).filter(|it| !it.is_primitive()) else {
                    continue;
                };
                for (name, port) in &module.ports {
                    let connected = cell.connections.get(name).into_iter().flatten();
                    let pairs = port.bits.iter().zip(connected).filter_map(|(inner, outer)| {
                        signal(scopes.len(), inner).zip(signal(outside, outer))
                    });
                    let output = port.direction == "output";
                    driven_by.extend(pairs.map(|(inner, outer)| {
                        if output { (outer, inner) } else { (inner, outer) }
                    }));
                }
                instances.insert(format!("{prefix}{name}"), cell.r#type.clone());
                scopes.push((format!("{prefix}{name}."), module));
            }
            outside += 1;
        }
        let mut signals = HashMap::new();
        for (scope, (prefix, module)) in scopes.iter().enumerate() {
            for (name, bit) in named_bits(module) {
                let aliases =
                    std::iter::successors(signal(scope, bit), |at| driven_by.get(at).copied());
                // Ports that are wired in a ring have no driver to end at.
                let driver = aliases.take(driven_by.len() + 1).last();
                signals.extend(driver.map(|signal| (format!("{prefix}{name}"), signal)));
            }
        }
        Self { signals, instances }
    }
}

fn signal(scope: usize, bit: &Value) -> Option<MappedSignal> {
    match bit.as_str() {
        Some("0") => Some(MappedSignal::Constant(false)),
        Some("1") => Some(MappedSignal::Constant(true)),
        _ => Some(MappedSignal::Net(scope, bit.as_u64()?)),
    }
}

/// How the tools name one bit of a vector.
pub fn bit_name(vector: &str, bit: usize, width: usize) -> String {
    if width == 1 { vector.to_owned() } else { format!("{vector}[{bit}]") }
}

pub fn named_bits(module: &JsonModule) -> impl Iterator<Item = (String, &Value)> {
    module.netnames.iter().flat_map(|(name, wire)| {
        let first = usize::try_from(wire.offset).unwrap_or(0);
        let end = first + wire.bits.len();
        (first..).zip(&wire.bits).map(move |(bit, net)| (bit_name(name, bit, end), net))
    })
}
