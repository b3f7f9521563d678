//! The flags that say which counter is meant.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};

use super::output::Output;
use crate::counters::{Preference, RECIPES};
use crate::{Design, Link, Request, Result};

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Design")]
pub struct DesignArgs {
    /// Nodes [default: 4, or those of --topology or --table]
    #[arg(long, value_name = "N")]
    nodes: Option<usize>,

    /// Nodes that may be faulty, fewer than a third [default: 1, or what --table claims]
    #[arg(long, value_name = "F")]
    faults: Option<usize>,

    /// Take only a table with this many states
    #[arg(long, value_name = "S")]
    states: Option<usize>,

    /// Count modulo 2^B [default: 4]
    #[arg(long, value_name = "B", conflicts_with = "modulus")]
    bits: Option<usize>,

    /// Count from 0 to C - 1, for C from 2 to 2^64
    #[arg(long, value_name = "C", value_parser = number)]
    modulus: Option<u128>,

    /// The construction
    #[arg(long, default_value = "auto", value_parser = counters())]
    counter: String,

    /// Use this 2-counter, as text or JSON, and not one from the catalogue
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,

    /// Use only the links in this file: an edge list or CSV, an adjacency matrix, DOT, GraphML or GML
    #[arg(long, value_name = "FILE")]
    topology: Option<PathBuf>,

    /// What counts most when a table or a construction is chosen
    #[arg(long, value_enum, default_value = "area")]
    prefer: PreferenceName,

    /// The top module's name, and the prefix of the other modules and of the files [default: byzcount]
    #[arg(long)]
    name: Option<String>,

    /// Add an `enable` output that pulses once in every D rounds, a bit for each D
    #[arg(long = "enable", value_name = "D,...", value_delimiter = ',', value_parser = number)]
    enables: Vec<u128>,

    /// Add a `grant` output that the nodes raise in turn
    #[arg(long)]
    tdma: bool,

    /// Add the outputs `in_step` and `suspect`, which show a fault that is being masked
    #[arg(long)]
    status: bool,

    /// How the nodes are connected
    #[arg(long, value_enum, default_value = "parallel")]
    link: LinkName,

    /// The clock cycles of a round, for --link free [default: from --tick-hz on a board]
    #[arg(long, value_name = "CYCLES")]
    period: Option<u64>,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
enum LinkName {
    /// A wire for each bit, and a common tick
    Parallel,
    /// One wire from each node, and a common pulse
    Serial,
    /// Two wires from each node, and a clock of its own for each (4 nodes, 1 faulty)
    Free,
}

impl From<LinkName> for Link {
    fn from(name: LinkName) -> Self {
        match name {
            LinkName::Parallel => Self::Parallel,
            LinkName::Serial => Self::Serial,
            LinkName::Free => Self::Free,
        }
    }
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum PreferenceName {
    /// The fewest LUTs
    Area,
    /// The fewest rounds to recover
    Speed,
}

impl From<PreferenceName> for Preference {
    fn from(name: PreferenceName) -> Self {
        match name {
            PreferenceName::Area => Self::Area,
            PreferenceName::Speed => Self::Speed,
        }
    }
}

fn counters() -> PossibleValuesParser {
    let auto = PossibleValue::new("auto").help(
        "chain for up to 16 counts where a table serves; otherwise quick where it is no larger and fits wide's wires",
    );
    let named = RECIPES.iter().map(|recipe| PossibleValue::new(recipe.name).help(recipe.summary));
    PossibleValuesParser::new([auto].into_iter().chain(named))
}

/// A number as people write large ones: `86_400`, `2^64` or `10^9`.
fn number(text: &str) -> std::result::Result<u128, String> {
    let digits = text.replace('_', "");
    let (base, exponent) = digits.split_once('^').unwrap_or((&digits, "1"));
    let power = base
        .parse::<u128>()
        .ok()
        .zip(exponent.parse().ok())
        .and_then(|(base, exponent)| base.checked_pow(exponent));
    power.ok_or_else(|| "expected a whole number up to 2^64, such as 60 or 2^32".to_owned())
}

impl DesignArgs {
    pub fn request(&self) -> Request {
        fn with<T>(request: Request, value: Option<T>, set: fn(Request, T) -> Request) -> Request {
            value.into_iter().fold(request, set)
        }
        let mut request = Request::default().counter(&self.counter);
        request = request.prefer(self.prefer.into()).link(self.link.into());
        request = with(request, self.nodes, Request::nodes);
        request = with(request, self.faults, Request::faults);
        request = with(request, self.states, Request::states);
        request = with(request, self.bits, Request::bits);
        request = with(request, self.modulus, Request::modulus);
        request = with(request, self.table.as_deref(), Request::table);
        request = with(request, self.topology.as_deref(), Request::topology);
        request = with(request, self.name.as_deref(), Request::name);
        request = with(request, self.period, Request::period);
        request = if self.tdma { request.tdma() } else { request };
        request = if self.status { request.status() } else { request };
        self.enables.iter().copied().fold(request, Request::enable)
    }

    /// The design for a board on which a round takes `cycles` of the clock, unless --period is given.
    pub fn design_on_board(&self, cycles: Option<u64>, out: &Output) -> Result<Design> {
        let cycles = cycles.filter(|_| self.link == LinkName::Free);
        // Free boards report their status in any case.
        let (period, status) = (self.period.or(cycles), self.status || cycles.is_some());
        Self { period, status, ..self.clone() }.design(out)
    }

    /// Builds the design, and says what was chosen and why.
    pub fn design(&self, out: &Output) -> Result<Design> {
        let design = Design::new(&self.request())?;
        out.progress(format_args!(
            "design    {} counter, because {}",
            design.counter(),
            design.reason()
        ));
        if let Some(chosen) = design.table() {
            out.progress(format_args!(
                "verify    {} is correct for f = {}",
                chosen.describe(),
                design.faults()
            ));
        }
        if let Some(advice) = design.advice() {
            out.progress(format_args!("note      {advice}"));
        }
        design.warnings().iter().for_each(|warning| out.warning(warning));
        if let Some(warning) = crate::report::slowness_warning(&design) {
            out.warning(warning);
        }
        Ok(design)
    }
}
