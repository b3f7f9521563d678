//! What a user asks for.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;

use crate::Result;
use crate::counters::{Construction, Needs, Preference};
use crate::link::Link;
use crate::table::Table;

/// The wishes from which [`Design::new`](super::Design::new) makes a counter.
///
/// The default is 4 nodes that count modulo 16 and survive one faulty node. Each method stands for
/// the command-line flag of the same name.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub(crate) nodes: Option<usize>,
    pub(crate) faults: Option<usize>,
    pub(crate) states: Option<usize>,
    pub(crate) size: Size,
    pub(crate) counter: Wanted,
    pub(crate) table: Option<TableSource>,
    pub(crate) topology: Option<PathBuf>,
    pub(crate) prefer: Preference,
    pub(crate) name: Option<String>,
    pub(crate) enables: Vec<u128>,
    pub(crate) tdma: bool,
    pub(crate) status: bool,
    pub(crate) link: Link,
    pub(crate) period: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
pub enum Size {
    Bits(usize),
    Modulus(u128),
}

impl Default for Size {
    fn default() -> Self {
        Self::Bits(4)
    }
}

#[derive(Clone, Debug, Default)]
pub enum Wanted {
    #[default]
    Automatic,
    Named(String),
    Own(OwnConstruction),
}

type MakeConstruction = dyn Fn(&Needs) -> Result<Box<dyn Construction>> + Send + Sync;

/// A construction from outside the crate.
#[derive(Clone)]
pub struct OwnConstruction {
    pub name: String,
    pub make: Arc<AssertUnwindSafe<Box<MakeConstruction>>>,
}

impl fmt::Debug for OwnConstruction {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(out)
    }
}

#[derive(Clone, Debug)]
pub enum TableSource {
    File(PathBuf),
    Value(Table),
}

impl Request {
    /// The number of nodes, at most 64. A table or a topology otherwise brings its own.
    pub fn nodes(self, nodes: usize) -> Self {
        Self { nodes: Some(nodes), ..self }
    }

    /// How many nodes may be faulty: fewer than a third of them.
    pub fn faults(self, faults: usize) -> Self {
        Self { faults: Some(faults), ..self }
    }

    /// Counts modulo 2^`bits`, for 1 to 64 bits.
    pub fn bits(self, bits: usize) -> Self {
        Self { size: Size::Bits(bits), ..self }
    }

    /// Counts from 0 to `modulus` − 1, for a modulus from 2 to 2^64.
    pub fn modulus(self, modulus: u128) -> Self {
        Self { size: Size::Modulus(modulus), ..self }
    }

    /// The construction: `"quick"`, `"chain"`, `"wide"`, `"consensus"`, `"random"`, or `"auto"`,
    /// which is the default.
    pub fn counter(self, name: &str) -> Self {
        let counter =
            if name == "auto" { Wanted::Automatic } else { Wanted::Named(name.to_owned()) };
        Self { counter, ..self }
    }

    /// A construction of your own. `make` fits it to the request, or refuses with
    /// [`Error::input`](crate::Error::input). `name` is a plain identifier, for reports.
    pub fn construction<C: Construction + 'static>(
        self,
        name: &str,
        make: impl Fn(&Needs) -> Result<C> + Send + Sync + 'static,
    ) -> Self {
        let make: Box<MakeConstruction> = Box::new(move |needs| Ok(Box::new(make(needs)?)));
        let own = OwnConstruction { name: name.to_owned(), make: Arc::new(AssertUnwindSafe(make)) };
        Self { counter: Wanted::Own(own), ..self }
    }

    /// Uses the 2-counter in this file, once it is verified, and not one from the catalogue.
    pub fn table(self, file: impl Into<PathBuf>) -> Self {
        Self { table: Some(TableSource::File(file.into())), ..self }
    }

    /// As [`table`](Self::table), for a table that a search or the catalogue gave you.
    pub fn with_table(self, table: Table) -> Self {
        Self { table: Some(TableSource::Value(table)), ..self }
    }

    /// Takes only a table with this many states.
    pub fn states(self, states: usize) -> Self {
        Self { states: Some(states), ..self }
    }

    /// What counts most when a table or a construction is chosen.
    pub fn prefer(self, prefer: Preference) -> Self {
        Self { prefer, ..self }
    }

    /// Adds a bit to the `enable` output, which is high with `tick` in the last of every `divider`
    /// rounds. `divider` divides the modulus.
    pub fn enable(mut self, divider: u128) -> Self {
        self.enables.push(divider);
        self
    }

    /// Adds a `grant` output that the nodes raise in turn.
    pub fn tdma(self) -> Self {
        Self { tdma: true, ..self }
    }

    /// Adds the outputs `in_step` and `suspect`, which are right from round [`Design::bound`](super::Design::bound) on.
    pub fn status(self) -> Self {
        Self { status: true, ..self }
    }

    /// Uses only the links in this file: an edge list, CSV, DOT, GraphML or GML.
    pub fn topology(self, file: impl Into<PathBuf>) -> Self {
        Self { topology: Some(file.into()), ..self }
    }

    /// How the nodes are connected.
    pub fn link(self, link: Link) -> Self {
        Self { link, ..self }
    }

    /// The clock cycles of a round, with [`Link::Free`].
    pub fn period(self, cycles: u64) -> Self {
        Self { period: Some(cycles), ..self }
    }

    /// The name of the top Verilog module, and the prefix of all others.
    pub fn name(self, name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..self }
    }
}
