//! What every level works with: the design, its folder, yosys as a reader, and the solvers.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use itertools::Itertools;
use serde_json::{Value, json};

use super::blif::{self, GateModule};
use super::node::{NodeGates, link_module_name, module_name};
use super::solver::{Deadline, Solvers};
use super::wiring::check_top;
use crate::board::build::BuiltChip;
use crate::board::family::Family;
use crate::design::Design;
use crate::evidence::Evidence;
use crate::files::{remove_stale, write_atomic};
use crate::netlist::only_modules;
use crate::sat::Cadical;
use crate::template::render;
use crate::tools::{Program, Toolbox, WORK, YOSYS, YOSYS_ABC};
use crate::{Error, Result, Stop};

/// How a finding says that more time might settle it.
pub const OUT_OF_TIME: &str = "the solvers' time ran out after";

const SIGN_OF_LIFE: Duration = Duration::from_secs(20);

/// The modules of a file as gates, by name.
pub type GateModules = HashMap<String, GateModule>;

/// A file among the scripts, questions and logs, by its name in the output folder.
pub fn work(file: &str) -> String {
    format!("{WORK}/prove/{file}")
}

/// The means to check the files of a design in its output folder.
pub struct Prover<'a> {
    pub design: &'a Design,
    pub folder: &'a Path,
    pub toolbox: &'a Toolbox<'a>,
    /// For the solvers, at each level.
    pub timeout: Duration,
    pub solvers: Solvers,
    pub stop: Stop,
    pub yosys: Program,
}

impl<'a> Prover<'a> {
    pub fn new(
        design: &'a Design,
        folder: &'a Path,
        toolbox: &'a Toolbox,
        timeout: Duration,
    ) -> Result<Self> {
        let solvers = Solvers { abc: toolbox.locate(&YOSYS_ABC)?, folder: folder.join(work("")) };
        let yosys = toolbox.find(&YOSYS)?;
        Ok(Self { design, folder, toolbox, timeout, solvers, stop: toolbox.stop_flag(), yosys })
    }

    /// The name of the design's Verilog file in the folder.
    pub fn verilog_file(&self) -> String {
        format!("{}.v", self.design.name())
    }

    /// Every module of the design's Verilog file. A module that asks to keep its hierarchy, as a
    /// node does, stays an instance in the modules around it. All others are inlined.
    pub fn verilog_modules(&self) -> Result<GateModules> {
        self.gates("verilog", &self.verilog_file(), None, None)
    }

    /// Takes the nodes out of the Verilog's modules, and checks their ports and the wires between them.
    pub fn read_nodes(&self, modules: &mut GateModules) -> Result<Vec<NodeGates>> {
        let design = self.design;
        let nodes: Vec<_> =
            (0..design.nodes()).map(|node| NodeGates::take(design, node, modules)).try_collect()?;
        nodes.iter().enumerate().try_for_each(|(index, node)| node.check_ports(design, index))?;
        let top =
            modules.get(design.name()).ok_or_else(|| Error::tool("yosys wrote no top module"))?;
        check_top(design, top).map_err(|error| error.at(design.name()))?;
        Ok(nodes)
    }

    /// Has yosys read Verilog, or a JSON netlist with the models of its `cells`. With a `top`,
    /// only the modules under it. `name` is for the script and the log.
    pub fn gates(
        &self,
        name: &str,
        source: &str,
        top: Option<&str>,
        cells: Option<&str>,
    ) -> Result<GateModules> {
        self.read(name, json!({ "source": source, "top": top, "cells": cells, "flat": false }))
    }

    /// A chip's mapped top module, with its nodes and their links: beside it, or if `flat` inlined.
    pub fn mapped_modules(
        &self,
        family: Family,
        chip: &BuiltChip,
        flat: bool,
    ) -> Result<GateModules> {
        const HOLDER: &str = "$holder";
        let nodes = chip.isolation.state.keys();
        let links = nodes.clone().filter_map(|&node| link_module_name(self.design, node));
        let names = nodes.map(|&node| module_name(self.design, node)).chain(links);
        let modules = only_modules(&chip.mapped, HOLDER, names.chain([chip.top.clone()]))?;
        let (source, cells) = (work("mapped.json"), format!("+/{}/cells_sim.v", family.name()));
        write_atomic(&self.folder.join(&source), modules)?;
        self.read(
            "mapped",
            json!({ "source": source, "top": chip.top, "cells": cells, "flat": flat }),
        )
    }

    fn read(&self, name: &str, mut values: Value) -> Result<GateModules> {
        let [script, log, blif] =
            ["ys", "log", "blif"].map(|extension| work(&format!("{name}.{extension}")));
        values["blif"] = json!(blif);
        write_atomic(
            &self.folder.join(&script),
            render(include_str!("../../hdl/prove/gates.ys.tera"), &values),
        )?;
        let blif = self.folder.join(blif);
        remove_stale(&blif)?;
        self.yosys.job(self.folder, &log).args(["-s", &script]).run()?;
        let text = fs::read_to_string(&blif).map_err(|cause| {
            Error::tool(format!("yosys wrote no {}: {cause}", blif.display())).caused_by(cause)
        })?;
        blif::parse(&text)
    }

    pub fn note_tools(&self, evidence: &mut Evidence) {
        let version = |program: &Program| program.version().unwrap_or("unknown version".into());
        evidence.tools.insert("yosys".into(), version(&self.yosys));
        evidence.tools.insert("cadical".into(), Cadical::signature());
        match &self.solvers.abc {
            Some(abc) => drop(evidence.tools.insert("yosys-abc".into(), version(abc))),
            None => self.say(
                "yosys-abc is absent, as it is from YoWASP, so the built-in CaDiCaL works alone",
            ),
        }
    }

    /// The end of the time for a level that starts now.
    pub fn deadline(&self) -> Deadline<'_> {
        Deadline::after(self.timeout, &self.stop)
    }

    /// Why a question was left open, to follow a colon.
    pub fn why_undecided(&self) -> String {
        match self.stop.is_raised() {
            true => "the proof was stopped".into(),
            false => format!("{OUT_OF_TIME} {} s", self.timeout.as_secs_f64()),
        }
    }

    /// Does long work on another thread, and shows a sign of life meanwhile.
    pub fn patiently<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        let (started, (running, ended)) = (Instant::now(), mpsc::channel::<()>());
        thread::scope(|scope| {
            let worker = scope.spawn(move || {
                let _running = running;
                work()
            });
            while ended.recv_timeout(SIGN_OF_LIFE) == Err(mpsc::RecvTimeoutError::Timeout) {
                self.say(format!(
                    "the solvers are still at it after {} s",
                    started.elapsed().as_secs()
                ));
            }
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    pub fn say(&self, line: impl AsRef<str>) {
        self.toolbox.say(format!("prove     {}", line.as_ref()));
    }
}
