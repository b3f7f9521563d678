//! The JSON format in which both yosys and nextpnr write netlists.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::{Error, Result};

pub type JsonModules = BTreeMap<String, JsonModule>;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct JsonModule {
    attributes: HashMap<String, Value>,
    pub ports: BTreeMap<String, JsonWire>,
    pub cells: BTreeMap<String, JsonCell>,
    pub netnames: BTreeMap<String, JsonWire>,
}

/// Each bit is a net's number, or a string for a constant.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct JsonWire {
    pub bits: Vec<Value>,
    pub offset: i64,
    pub direction: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct JsonCell {
    pub r#type: String,
    parameters: HashMap<String, Value>,
    attributes: HashMap<String, Value>,
    port_directions: HashMap<String, String>,
    pub connections: BTreeMap<String, Vec<Value>>,
}

pub fn read_modules(path: &Path) -> Result<JsonModules> {
    #[derive(Deserialize)]
    struct JsonFile {
        modules: JsonModules,
    }
    read::<JsonFile>(path).map(|file| file.modules)
}

pub fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let failed = |cause: &dyn std::fmt::Display| {
        Error::tool(format!("cannot read {}: {cause}", path.display()))
    };
    let content = fs::read(path).map_err(|cause| failed(&cause).caused_by(cause))?;
    serde_json::from_slice(&content).map_err(|cause| failed(&cause).caused_by(cause))
}

impl JsonModule {
    /// Whether it is one of the vendor's cells, and no part of the design.
    pub fn is_primitive(&self) -> bool {
        ["blackbox", "whitebox"].iter().any(|mark| self.attributes.contains_key(*mark))
    }
}

impl JsonCell {
    /// Each connected port in this direction, with the number of its net.
    pub fn nets(&self, direction: &'static str) -> impl Iterator<Item = (&str, u64)> {
        let ports = self.connections.iter().filter(move |(port, _)| {
            self.port_directions.get(*port).is_some_and(|own| own == direction)
        });
        ports.flat_map(|(port, bits)| {
            bits.iter().filter_map(|bit| Some((port.as_str(), bit.as_u64()?)))
        })
    }

    pub fn has_flag(&self, parameter: &str) -> bool {
        self.parameters
            .get(parameter)
            .and_then(Value::as_str)
            .is_some_and(|bits| bits.ends_with('1'))
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.get(name)?.as_str()
    }
}

/// A whole netlist, to be handed back to nextpnr with some attributes set.
pub struct NetlistEdit {
    file: Value,
    top: String,
}

impl NetlistEdit {
    /// Without a `top`, the file must have just one module, as nextpnr's have.
    pub fn read(path: &Path, top: Option<&str>) -> Result<Self> {
        let file: Value = read(path)?;
        let first = file["modules"].as_object().and_then(|modules| modules.keys().next());
        let top = top.or(first.map(String::as_str)).unwrap_or_default().to_owned();
        Ok(Self { file, top })
    }

    /// Takes the name that nextpnr gives the cell, and tells whether there is such a cell.
    pub fn mark_cell(&mut self, cell: &str, attribute: &str, value: &str) -> bool {
        let Some((module, cell)) = self.find_cell(&self.top, cell) else { return false };
        self.file["modules"][module]["cells"][cell]["attributes"][attribute] = value.into();
        true
    }

    pub fn mark_net(&mut self, net: &str, attribute: &str, value: &str) {
        if let Some(net) = self.file["modules"][&self.top]["netnames"].get_mut(net) {
            net["attributes"][attribute] = value.into();
        }
    }

    pub fn text(&self) -> String {
        self.file.to_string()
    }

    /// The module that holds a cell, and its name there. Any dot may be the end of an instance's name.
    fn find_cell(&self, module: &str, path: &str) -> Option<(String, String)> {
        let cells = &self.file["modules"][module]["cells"];
        if cells.get(path).is_some() {
            return Some((module.to_owned(), path.to_owned()));
        }
        path.match_indices('.').find_map(|(dot, _)| {
            self.find_cell(cells[&path[..dot]]["type"].as_str()?, &path[dot + 1..])
        })
    }
}
