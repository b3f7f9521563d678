//! From a request to a construction and its place in the network.

use itertools::Itertools;

use super::request::{OwnConstruction, Request, Size, TableSource};
use super::{checks, name};
use crate::catalogue::Entry;
use crate::counters::{ChosenTable, Construction, Guarantee, Modulus, Needs, RECIPES};
use crate::network::{Cliques, CoreLayout, Network};
use crate::table::Table;
use crate::{Error, Result, limits};

const DEFAULT_NODES: usize = 4;
const DEFAULT_FAULTS: usize = 1;

/// Every decision about a design, before any circuit is built.
pub struct Decisions {
    pub faults: usize,
    pub modulus: Modulus,
    pub network: Network,
    pub layout: CoreLayout,
    pub counter: String,
    /// Why `counter` was chosen.
    pub reason: String,
    pub construction: Box<dyn Construction>,
    /// The 2-counter inside, and its place in the catalogue if it is from there.
    pub table: Option<ChosenTable>,
    pub entry: Option<&'static Entry>,
    /// The width of `tx`, which may have zeros above what the construction sends.
    pub wire_bits: usize,
    /// The nodes on each node's `rx`. It may not read them all.
    pub listens_to: Vec<Vec<usize>>,
}

impl Decisions {
    pub fn guarantee(&self) -> Guarantee {
        let delay = self.layout.delay();
        match self.construction.guarantee() {
            Guarantee::Within(rounds) => Guarantee::Within(rounds.saturating_add(delay as u128)),
            Guarantee::OnAverage(rounds) => Guarantee::OnAverage(rounds + delay as f64),
        }
    }

    pub fn bound(&self) -> Option<u128> {
        match self.guarantee() {
            Guarantee::Within(rounds) => Some(rounds),
            Guarantee::OnAverage(_) => None,
        }
    }

    /// `needs`, for a construction that is to stand behind these ports.
    pub fn padded(&self, needs: &Needs) -> Needs {
        Needs { least_wire_bits: self.wire_bits, ..needs.clone() }
    }

    /// This with the ports of `old`, if they carry all that it reads and it has all of `old`'s adversaries.
    pub fn behind_ports_of(self, old: &Self) -> Option<Self> {
        let is_heard = |node: usize| {
            let heard = |source: &usize| *source == node || old.listens_to[node].contains(source);
            self.layout.sources_of(node).iter().all(heard)
        };
        let offers = |name| self.construction.attacks().iter().any(|(own, _)| *own == name);
        let fits = self.wire_bits == old.wire_bits
            && (0..self.network.nodes()).all(is_heard)
            && old.construction.attacks().iter().all(|(name, _)| offers(*name));
        fits.then(|| Self { listens_to: old.listens_to.clone(), ..self })
    }
}

/// What a request fixes, whichever construction is taken.
pub struct Planner<'r> {
    pub request: &'r Request,
    pub needs: Needs,
    network: &'r Network,
    cliques: Cliques<'r>,
}

impl Planner<'_> {
    /// Reads and checks the request's files, and hands `choose` the planner.
    pub fn with<T>(request: &Request, choose: impl FnOnce(&Planner) -> Result<T>) -> Result<T> {
        let modulus = match request.size {
            Size::Bits(bits) => Modulus::of_bits(bits)?,
            Size::Modulus(counts) => Modulus::new(counts)?,
        };
        let given = request.table.as_ref().map(GivenTable::read).transpose()?;
        let faults = request.faults.or(given.as_ref().and_then(|given| given.faults));
        let faults = faults.unwrap_or(DEFAULT_FAULTS);
        let network = &network(request, given.as_ref().map(|given| given.table.nodes()))?;
        check_faults(network.nodes(), faults)?;
        let in_topology = |error: Error| match &request.topology {
            Some(path) => error.at(path.display()),
            None => error,
        };
        let cliques = Cliques::find(network, faults).map_err(in_topology)?;
        let room = cliques.room();
        let own_table = given.map(|given| {
            check_fit(request, &given.table, room).map_err(|error| error.at(given.place))?;
            ChosenTable::verified(given.table, faults, given.name)
        });
        let needs = Needs {
            faults,
            modulus,
            room,
            states: request.states,
            prefer: request.prefer,
            own_table: own_table.transpose()?,
            entry: None,
            least_wire_bits: 0,
            taken: Default::default(),
        };
        choose(&Planner { request, needs, network, cliques })
    }

    /// One of our constructions.
    pub fn named(&self, counter: &str, needs: Needs) -> Result<Decisions> {
        let recipe = RECIPES.iter().find(|recipe| recipe.name == counter).ok_or_else(|| {
            let known = RECIPES.iter().map(|recipe| recipe.name).join(", ");
            Error::input(format!("there is no counter {counter:?}"))
                .with_help(format!("take auto, {known}"))
        })?;
        Ok(self.place(counter, (recipe.plan)(&needs)?, needs))
    }

    pub fn own(&self, own: &OwnConstruction) -> Result<Decisions> {
        let in_own = |error: Error| error.at(format_args!("the construction {:?}", own.name));
        name::check_plain(&own.name.replace('-', "_")).map_err(in_own)?;
        self.needs.refuse_tables(&own.name, None)?;
        let construction = (own.make.0)(&self.needs).map_err(in_own)?;
        checks::layout(&construction.state_layout(), &self.needs).map_err(in_own)?;
        Ok(self.place(&own.name, construction, self.needs.clone()))
    }

    fn place(&self, counter: &str, construction: Box<dyn Construction>, needs: Needs) -> Decisions {
        let (shape, nodes) = (construction.state_layout(), self.network.nodes());
        let layout = self.cliques.layout(shape.core, construction.extends_freely());
        let listens_to = |node: usize| {
            let others = (1..nodes).map(|distance| (node + distance) % nodes);
            let complete = self.network.is_complete();
            others.filter(|other| complete || layout.sources_of(node).contains(other)).collect()
        };
        let table = needs.taken.into_inner();
        Decisions {
            faults: needs.faults,
            modulus: needs.modulus,
            network: self.network.clone(),
            listens_to: (0..nodes).map(listens_to).collect(),
            layout,
            counter: counter.to_owned(),
            reason: "it was asked for".to_owned(),
            construction,
            entry: needs.entry.filter(|_| table.is_some() && needs.own_table.is_none()),
            table,
            wire_bits: shape.wire_bits.max(needs.least_wire_bits),
        }
    }
}

/// The user's table, not yet verified.
struct GivenTable {
    table: Table,
    /// What its file claims.
    faults: Option<usize>,
    /// For errors, and for reports.
    place: String,
    name: String,
}

impl GivenTable {
    fn read(source: &TableSource) -> Result<Self> {
        match source {
            TableSource::File(path) => {
                let (table, claims) = Table::read(path)?;
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                let (place, name) = (path.display().to_string(), name.escape_debug().to_string());
                Ok(Self { table, faults: claims.faults, place, name })
            }
            TableSource::Value(table) => {
                let name = "the given table".to_owned();
                Ok(Self { table: table.clone(), faults: None, place: name.clone(), name })
            }
        }
    }
}

fn network(request: &Request, table_nodes: Option<usize>) -> Result<Network> {
    let Some(path) = &request.topology else {
        let nodes = request.nodes.or(table_nodes).unwrap_or(DEFAULT_NODES);
        if !(2..=limits::NODES).contains(&nodes) {
            return Err(Error::input(format!(
                "`.nodes({nodes})`: the limits are 2 and {}",
                limits::NODES
            )));
        }
        return Ok(Network::complete(nodes));
    };
    let network = Network::read(path)?;
    match request.nodes {
        Some(nodes) if nodes != network.nodes() => {
            let cause = format!(
                "`.nodes({nodes})` conflicts with {}, which has {} nodes",
                path.display(),
                network.nodes()
            );
            Err(Error::input(cause).with_help("leave out `.nodes()`"))
        }
        _ => Ok(network),
    }
}

fn check_faults(nodes: usize, faults: usize) -> Result<()> {
    let most = (nodes - 1) / 3;
    if faults <= most {
        return Ok(());
    }
    let needed = 3 * faults as u128 + 1;
    let help = match needed <= limits::NODES as u128 {
        true => format!("use `.nodes({needed})` or more, or `.faults({most})`"),
        false => format!(
            "use `.faults({most})`; {needed} nodes would be past the limit of {}",
            limits::NODES
        ),
    };
    let cause = format!("no counter for {nodes} nodes survives {faults} faulty: that needs n > 3f");
    Err(Error::input(cause).with_help(help))
}

fn check_fit(request: &Request, table: &Table, room: usize) -> Result<()> {
    if let Some(states) = request.states.filter(|&states| states != table.states()) {
        let cause = format!(
            "the table has {} states, which conflicts with `.states({states})`",
            table.states()
        );
        return Err(Error::input(cause).with_help("leave out `.states()`"));
    }
    if table.nodes() < 2 {
        return Err(Error::input("a design needs a table for at least 2 nodes"));
    }
    if table.nodes() > room {
        let cause = format!(
            "the table needs {} nodes that all hear each other, and there are {room}",
            table.nodes()
        );
        return Err(
            Error::input(cause).with_help(format!("use `.nodes({})` or more", table.nodes()))
        );
    }
    Ok(())
}
