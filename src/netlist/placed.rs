//! The JSON netlists of yosys and nextpnr, joined by the names of their nets.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs;
use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

use crate::{Error, Result};

#[derive(Deserialize)]
struct File {
    modules: BTreeMap<String, Module>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Module {
    ports: BTreeMap<String, Wire>,
    cells: BTreeMap<String, StoredCell>,
    netnames: BTreeMap<String, Wire>,
}

/// Each bit is a net's number, or a string for a constant.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Wire {
    bits: Vec<Value>,
    offset: i64,
    direction: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct StoredCell {
    r#type: String,
    parameters: HashMap<String, Value>,
    attributes: HashMap<String, Value>,
    port_directions: HashMap<String, String>,
    connections: BTreeMap<String, Vec<Value>>,
}

/// A signal of the mapped netlist, the same under each of its names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Signal {
    Constant(bool),
    /// The instance that drives it, which is empty for the top module, and its number there.
    Net(String, u64),
}

/// A cell after place and route.
pub struct Cell {
    pub name: String,
    pub kind: String,
    /// Its place on the chip.
    pub bel: String,
    /// The cell and output behind each input.
    pub inputs: Vec<(String, Output)>,
}

/// An output of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Output {
    pub cell: usize,
    pub kind: OutputKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OutputKind {
    FlipFlop,
    /// Of an iCE40 logic cell, whose carry reads only some of the inputs.
    Carry,
    Logic,
}

/// What became of a net of the Verilog.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Constant(bool),
    Cell(Output),
}

pub struct Netlist {
    pub cells: Vec<Cell>,
    /// The cells of the mapped top module, among them each node that was not flattened.
    instances: BTreeSet<String>,
    signals: HashMap<String, Signal>,
    drivers: HashMap<Signal, Output>,
}

impl Netlist {
    pub fn read(mapped: &Path, top: &str, placed: &Path) -> Result<Self> {
        let mapped = modules(mapped)?;
        let signals = signals(&mapped, top);
        let instances = mapped.get(top).iter().flat_map(|top| top.cells.keys().cloned()).collect();
        let placed = modules(placed)?.into_values().next().unwrap_or_default();
        let mut by_number = HashMap::new();
        for (cell, stored) in placed.cells.values().enumerate() {
            for (port, net) in stored.nets("output") {
                by_number.insert(net, Output { cell, kind: stored.kind_of(port) });
            }
        }
        let driver = |(name, bit): (String, &Value)| {
            // nextpnr renames a net that leaves the chip.
            let name = name.trim_end_matches("$SB_IO_OUT").trim_end_matches("$TRELLIS_IO_OUT");
            Some((signals.get(name)?.clone(), *by_number.get(&bit.as_u64()?)?))
        };
        let drivers = placed.named_bits().filter_map(driver).collect();
        let cell = |(name, stored): (&String, &StoredCell)| {
            let driven = |(port, net): (&str, u64)| Some((port.to_owned(), *by_number.get(&net)?));
            let bel = stored.attributes.get("NEXTPNR_BEL").and_then(Value::as_str);
            Cell {
                name: name.clone(),
                kind: stored.r#type.clone(),
                bel: bel.unwrap_or_default().to_owned(),
                inputs: stored.nets("input").filter_map(driven).collect(),
            }
        };
        Ok(Self { cells: placed.cells.iter().map(cell).collect(), instances, signals, drivers })
    }

    /// Whether the node's module came through synthesis as a module.
    pub fn has_boundary(&self, node: usize) -> bool {
        self.instances.contains(&format!("node_{node}"))
    }

    /// Follows a net of the Verilog, such as `node_0.value[3]`, onto the chip.
    pub fn source(&self, name: &str) -> Option<Source> {
        match self.signals.get(name)? {
            Signal::Constant(value) => Some(Source::Constant(*value)),
            net => self.drivers.get(net).copied().map(Source::Cell),
        }
    }
}

fn modules(path: &Path) -> Result<BTreeMap<String, Module>> {
    let failed = |cause: String| Error::tool(format!("cannot read {}: {cause}", path.display()));
    let content = fs::read(path).map_err(|cause| failed(cause.to_string()))?;
    let file: File = serde_json::from_slice(&content).map_err(|cause| failed(cause.to_string()))?;
    Ok(file.modules)
}

/// Every name that nextpnr may keep for a net, once it has flattened the top module's nodes.
fn signals(modules: &BTreeMap<String, Module>, top: &str) -> HashMap<String, Signal> {
    let Some(top) = modules.get(top) else { return HashMap::new() };
    let signal = |instance: &str, bit: &Value| match bit.as_str() {
        Some("0") => Some(Signal::Constant(false)),
        Some("1") => Some(Signal::Constant(true)),
        _ => Some(Signal::Net(instance.to_owned(), bit.as_u64()?)),
    };
    let nodes = top.cells.iter().filter_map(|(name, cell)| {
        let module = modules.get(&cell.r#type).filter(|module| !module.cells.is_empty())?;
        (name.starts_with("node_") && !name.contains('.')).then_some((name, cell, module))
    });
    // Each signal that is only another name for the one on the driving side of a port.
    let mut driven_by = HashMap::new();
    for (instance, cell, module) in nodes.clone() {
        for (name, port) in &module.ports {
            for (inner, outer) in
                port.bits.iter().zip(cell.connections.get(name).into_iter().flatten())
            {
                if let Some((inner, outer)) = signal(instance, inner).zip(signal("", outer)) {
                    let output = port.direction == "output";
                    driven_by.extend([if output { (outer, inner) } else { (inner, outer) }]);
                }
            }
        }
    }
    let mut signals = HashMap::new();
    let scopes = nodes.map(|(instance, _, module)| (instance.as_str(), module)).chain([("", top)]);
    for (instance, module) in scopes {
        for (name, bit) in module.named_bits() {
            // At most from a node's input, through the top module, to another node's output.
            let aliases =
                std::iter::successors(signal(instance, bit), |at| driven_by.get(at).cloned());
            let name = if instance.is_empty() { name } else { format!("{instance}.{name}") };
            signals.extend(aliases.take(3).last().map(|signal| (name, signal)));
        }
    }
    signals
}

/// How the tools name one bit of a vector.
pub fn bit_name(vector: &str, bit: usize, width: usize) -> String {
    if width == 1 { vector.to_owned() } else { format!("{vector}[{bit}]") }
}

impl Module {
    fn named_bits(&self) -> impl Iterator<Item = (String, &Value)> {
        self.netnames.iter().flat_map(|(name, wire)| {
            let first = usize::try_from(wire.offset).unwrap_or(0);
            let end = first + wire.bits.len();
            (first..).zip(&wire.bits).map(move |(bit, net)| (bit_name(name, bit, end), net))
        })
    }
}

impl StoredCell {
    fn nets(&self, direction: &'static str) -> impl Iterator<Item = (&str, u64)> {
        let ports = self.connections.iter().filter(move |(port, _)| {
            self.port_directions.get(*port).is_some_and(|own| own == direction)
        });
        ports.flat_map(|(port, bits)| {
            bits.iter().filter_map(|bit| Some((port.as_str(), bit.as_u64()?)))
        })
    }

    fn kind_of(&self, output: &str) -> OutputKind {
        let registered = self.parameters.get("DFF_ENABLE").and_then(Value::as_str);
        match (self.r#type.as_str(), output) {
            ("ICESTORM_LC", "O") if registered.is_some_and(|bits| bits.ends_with('1')) => {
                OutputKind::FlipFlop
            }
            ("ICESTORM_LC", "COUT") => OutputKind::Carry,
            ("TRELLIS_FF", _) => OutputKind::FlipFlop,
            (gowin, _) if gowin.starts_with("DFF") => OutputKind::FlipFlop,
            _ => OutputKind::Logic,
        }
    }
}
