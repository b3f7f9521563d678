//! The runs of nextpnr, and the two ways to hand it a finished placement.

use std::cell::Cell;
use std::fmt::Write;
use std::time::{Duration, Instant};

use itertools::Itertools;
use serde_json::Value;

use super::router::RoutedNet;
use crate::Result;
use crate::board::family::Family;
use crate::board::toolchain::Workspace;
use crate::files::{remove_stale, write_atomic};
use crate::netlist::{Netlist, NetlistEdit};
use crate::tools::{Ended, Job};

/// nextpnr's router never gives up. On a placement of ours it gets this long, and so many times as
/// long as the draft took, which allows for the design's size and the machine's load.
const PATIENCE: Duration = Duration::from_secs(120);
const DRAFTS_OF_PATIENCE: u32 = 30;

pub struct Nextpnr<'a> {
    workspace: &'a Workspace<'a>,
    node_luts: usize,
    drafting: Cell<Duration>,
}

impl<'a> Nextpnr<'a> {
    pub fn new(workspace: &'a Workspace<'a>, node_luts: usize) -> Self {
        Self { workspace, node_luts, drafting: Cell::default() }
    }

    /// Places and routes as if there were no nodes.
    pub fn alone(&self) -> Result<Ended> {
        self.job(&[])?.finish()
    }

    /// Only places, into [`Nextpnr::draft_file`].
    pub(super) fn draft(&self) -> Result<Ended> {
        let draft = self.draft_file();
        remove_stale(&self.workspace.folder.join(&draft))?;
        let changes = [("--write", Some(&*draft)), ("--asc", None), ("--textcfg", None)];
        let started = Instant::now();
        let ended = self.job(&changes)?.args(["--no-route"]).finish();
        self.drafting.set(started.elapsed());
        ended
    }

    pub(super) fn draft_file(&self) -> String {
        self.scratch("draft.json")
    }

    /// The mapped netlist, for [`Nextpnr::constrained`].
    pub(super) fn mapped(&self, top: &str) -> Result<NetlistEdit> {
        NetlistEdit::read(&self.workspace.folder.join(&self.workspace.files.mapped), Some(top))
    }

    /// Places and routes a mapped netlist in which some cells have a `BEL` attribute.
    pub(super) fn constrained(&self, mapped: &NetlistEdit) -> Result<Ended> {
        let file = self.write("pinned.json", mapped.text())?;
        self.job(&[("--json", Some(&file))])?.time_limit(self.patience()).finish()
    }

    /// Takes every cell's place and these routes as they are, routes what is left, checks the
    /// whole, and times it.
    ///
    /// A build with Python packs again, and then runs a list of calls. YoWASP's has none, and reads
    /// back its own draft. Old versions cannot do that: they forget their carry chains, and abort.
    pub(super) fn finish(&self, netlist: &Netlist, routes: &[RoutedNet]) -> Result<Ended> {
        let help =
            self.workspace.job(&self.workspace.toolchain.placer).args(["--help"]).finish()?;
        let job = if help.printed.contains("--pre-route") {
            let calls = self.write("bindings", bindings(netlist, routes))?;
            self.job(&[])?.args(["--pre-route", &calls])
        } else {
            let mut draft =
                NetlistEdit::read(&self.workspace.folder.join(self.draft_file()), None)?;
            annotate(&mut draft, netlist, routes);
            let file = self.write("apart.json", draft.text())?;
            self.job(&[("--json", Some(&file)), ("--pcf", None)])?.args(["--no-pack"])
        };
        job.args(["--no-place"]).time_limit(self.patience()).finish()
    }

    /// The board's usual run, with some options changed or left out.
    fn job(&self, changes: &[(&str, Option<&str>)]) -> Result<Job> {
        let Workspace { toolchain, files, folder, .. } = self.workspace;
        // A run that ends well without writing must not pass on the files of the one before.
        remove_stale(&folder.join(&files.placed))?;
        remove_stale(&folder.join(&files.routed))?;
        let mut arguments = toolchain.board.fpga.placer_arguments(files);
        for (option, value) in changes {
            let Some(at) = arguments.iter().position(|word| word == option) else { continue };
            let changed = value.iter().flat_map(|value| [option.to_string(), value.to_string()]);
            arguments.splice(at..at + 2, changed);
        }
        Ok(self.workspace.job(&toolchain.placer).args(arguments).args(self.spreading()))
    }

    /// Wide nodes are mostly wires. Packed tightly for a speed that no board's clock needs, they
    /// leave the iCE40's router ripping up for many minutes, so large designs are spread out.
    fn spreading(&self) -> &'static [&'static str] {
        match (self.workspace.toolchain.board.fpga.family, self.node_luts) {
            (Family::Ice40, 1200..) => &["--placer-heap-beta", "0.5", "--no-tmdriv"],
            _ => &[],
        }
    }

    fn patience(&self) -> Duration {
        PATIENCE + DRAFTS_OF_PATIENCE * self.drafting.get()
    }

    fn scratch(&self, name: &str) -> String {
        format!("{}/{name}", self.workspace.work)
    }

    fn write(&self, name: &str, content: String) -> Result<String> {
        let file = self.scratch(name);
        write_atomic(&self.workspace.folder.join(&file), content).map(|()| file)
    }
}

fn bindings(netlist: &Netlist, routes: &[RoutedNet]) -> String {
    let mut calls = String::new();
    let mut bind = |what: &str, place: &str, among: &str, name: &str| {
        // A JSON string is a Python string too.
        let (place, name) = (Value::from(place), Value::from(name));
        let _ = writeln!(calls, "ctx.bind{what}({place}, ctx.{among}[{name}], STRENGTH_WEAK)");
    };
    netlist.cells.iter().for_each(|cell| bind("Bel", &cell.bel, "cells", &cell.name));
    for net in routes {
        bind("Wire", &net.source, "nets", &net.name);
        net.steps.iter().for_each(|step| bind("Pip", &step.pip, "nets", &net.name));
    }
    calls
}

fn annotate(draft: &mut NetlistEdit, netlist: &Netlist, routes: &[RoutedNet]) {
    for cell in &netlist.cells {
        draft.mark_cell(&cell.name, "NEXTPNR_BEL", &cell.bel);
    }
    for net in routes {
        let steps = net.steps.iter().map(|step| format!("{};{};1", step.wire, step.pip));
        let routing = [format!("{};;1", net.source)].into_iter().chain(steps).join(";");
        draft.mark_net(&net.name, "ROUTING", &routing);
    }
}
