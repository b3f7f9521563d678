//! From a request to a construction and its place in the network.

use itertools::Itertools;

use super::request::{Request, Size};
use crate::counters::construction::{Construction, recipes};
use crate::counters::modulus::Modulus;
use crate::counters::needs::{ChosenTable, Needs};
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
    pub counter: &'static str,
    /// Why `counter` was chosen.
    pub reason: String,
    pub construction: Box<dyn Construction>,
}

impl Decisions {
    pub fn new(request: &Request) -> Result<Self> {
        let modulus = match request.size {
            Size::Bits(bits) => Modulus::of_bits(bits)?,
            Size::Modulus(counts) => Modulus::new(counts)?,
        };
        let file =
            request.table.as_deref().map(|path| Ok((path, Table::read(path)?))).transpose()?;
        let faults = request.faults.or(file.as_ref().and_then(|(_, (_, claims))| claims.faults));
        let faults = faults.unwrap_or(DEFAULT_FAULTS);
        let network = network(request, file.as_ref().map(|(_, (table, _))| table.nodes()))?;
        check_faults(network.nodes(), faults)?;
        let in_topology = |error: Error| match &request.topology {
            Some(path) => error.at(path.display()),
            None => error,
        };
        let cliques = Cliques::find(&network, faults).map_err(in_topology)?;
        let room = cliques.room();
        let own_table = file.map(|(path, (table, _))| {
            check_fit(request, &table, room).map_err(|error| error.at(path.display()))?;
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            ChosenTable::verified(table, faults, name.escape_debug().to_string())
        });
        let needs = Needs {
            faults,
            modulus,
            room,
            states: request.states,
            prefer: request.prefer,
            own_table: own_table.transpose()?,
        };

        let (counter, reason) = match request.counter.as_deref() {
            None | Some("auto") => crate::counters::automatic(&needs),
            Some(name) => (name, "it was asked for".to_owned()),
        };
        let kind = recipes().into_iter().find(|kind| kind.name == counter).ok_or_else(|| {
            let known = recipes().iter().map(|kind| kind.name).join(", ");
            Error::input(format!("there is no counter {counter:?}"))
                .with_help(format!("take auto, {known}"))
        })?;
        let construction = (kind.plan)(&needs)?;
        let layout = cliques.layout(construction.shape().core, construction.extends_freely());
        Ok(Self { faults, modulus, network, layout, counter: kind.name, reason, construction })
    }
}

fn network(request: &Request, table_nodes: Option<usize>) -> Result<Network> {
    let Some(path) = &request.topology else {
        let nodes = request.nodes.or(table_nodes).unwrap_or(DEFAULT_NODES);
        if !(2..=limits::NODES).contains(&nodes) {
            return Err(Error::input(format!(
                "--nodes {nodes}: the limits are 2 and {}",
                limits::NODES
            )));
        }
        return Ok(Network::complete(nodes));
    };
    let network = Network::read(path)?;
    match request.nodes {
        Some(nodes) if nodes != network.nodes() => {
            let cause = format!(
                "--nodes {nodes} conflicts with {}, which has {} nodes",
                path.display(),
                network.nodes()
            );
            Err(Error::input(cause).with_help("leave out --nodes"))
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
        true => format!("use --nodes {needed} or more, or --faults {most}"),
        false => format!(
            "use --faults {most}; {needed} nodes would be past the limit of {}",
            limits::NODES
        ),
    };
    let cause = format!("no counter for {nodes} nodes survives {faults} faulty: that needs n > 3f");
    Err(Error::input(cause).with_help(help))
}

fn check_fit(request: &Request, table: &Table, room: usize) -> Result<()> {
    if let Some(states) = request.states.filter(|&states| states != table.states()) {
        let cause = format!(
            "the table has {} states, which conflicts with --states {states}",
            table.states()
        );
        return Err(Error::input(cause).with_help("leave out --states"));
    }
    if table.nodes() < 2 {
        return Err(Error::input("a design needs a table for at least 2 nodes"));
    }
    if table.nodes() > room {
        let cause = format!(
            "the table needs {} nodes that all hear each other, and there are {room}",
            table.nodes()
        );
        return Err(Error::input(cause).with_help(format!("use --nodes {} or more", table.nodes())));
    }
    Ok(())
}
