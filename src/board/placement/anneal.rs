//! Moves an iCE40's logic cells until no tile holds two nodes.
//!
//! This is simulated annealing from nextpnr's draft, cool enough to keep its overall shape. The cost
//! is the length of the connections, weighted by how critical they are, plus a rising price for each
//! pair of cells of different nodes in a tile. The nodes' cells also repel each other a little: each
//! can drive a dozen of the spans that pass it, and another node's wire needs one that none can drive.
//! Carry chains stay where they are. Each starts a tile, so no two share one.

use itertools::{Itertools, iproduct};

use super::timing::{PathModel, is_neighbour};
use crate::board::isolation::Isolation;
use crate::netlist::ice40::Die;
use crate::netlist::{OutputKind, PlacedCell, TileAt};
use crate::random::Random;

const STEPS: i64 = 24;
/// Moves for each cell in a step.
const EFFORT: usize = 16;
/// Further steps, with longer moves and a higher price, while some tile is still shared.
const EXTRA_STEPS: i64 = 24;

/// The weights of the cost, against a connection that is not critical and has no siblings.
const PLAIN: f32 = 16.0;
const CRITICAL: f32 = 128.0;
const CROWDING: i64 = 14;
const LEAST_CROWDING: i64 = 2;
const SHARING: i64 = 12;
const FIRST_TEMPERATURE: i64 = 24;

const CELLS_A_TILE: usize = 8;
/// The tracks by which signals enter a tile.
const LOCAL_TRACKS: usize = 32;
/// More than the columns or rows of any die.
const SIDE: usize = 36;

/// What decides whether cells can share a tile.
#[derive(Clone, Copy, Default)]
struct Tenant {
    node: Option<usize>,
    is_movable: bool,
    inputs: usize,
    /// A number for its clock, enable and reset, if it has a flip-flop, and the tracks that they take.
    controls: Option<(usize, usize)>,
}

struct Annealer {
    tenants: Vec<Tenant>,
    tiles: Vec<TileAt>,
    /// By [`index`]. Other tiles than logic tiles have no slots.
    slots: Vec<Option<[Option<usize>; CELLS_A_TILE]>>,
    /// By [`index`], the nodes' cells in and around each tile.
    crowd: Vec<i64>,
    /// For each cell, the other end and the weight of each connection.
    pulls: Vec<Vec<(usize, i64)>>,
    sharing: i64,
    crowding: i64,
    random: Random,
}

/// Changes the places in the netlist. Where there is no room, some tiles stay shared. Each further
/// `attempt` takes other dice. Gaps among the nodes' cells serve our router, and cost speed.
pub fn separate(chip: &mut Isolation, die: Die, paths: &PathModel, attempt: u8, with_gaps: bool) {
    let crowding = if with_gaps { CROWDING + i64::from(attempt) } else { LEAST_CROWDING };
    let Some(mut annealer) = Annealer::new(chip, die, attempt, crowding) else { return };
    let mut urgencies = vec![0.0; paths.connections.len()];
    let movable = annealer.tenants.iter().positions(|tenant| tenant.is_movable).collect_vec();
    for step in 0..STEPS + EXTRA_STEPS {
        let sharers = movable.iter().copied().filter(|&cell| annealer.shares(cell)).collect_vec();
        let extra = (step + 1 - STEPS).max(0);
        if extra > 0 && sharers.is_empty() {
            break;
        }
        annealer.weigh(paths, &mut urgencies);
        annealer.sharing = (SHARING * (step + 1)) << (extra / 2);
        let temperature = FIRST_TEMPERATURE * (STEPS - 2 - step).max(0) / STEPS;
        for _ in 0..EFFORT {
            movable.iter().for_each(|&cell| annealer.try_move(cell, 2, temperature));
            for _ in 0..=extra {
                sharers.iter().for_each(|&cell| annealer.try_move(cell, 4 + extra, temperature));
            }
        }
    }
    for slots in annealer.slots.iter().flatten() {
        for (slot, cell) in slots.iter().enumerate().filter_map(|(at, cell)| Some((at, (*cell)?))) {
            chip.netlist.cells[cell].bel = format!("{}/lc{slot}", annealer.tiles[cell]);
        }
    }
}

impl Annealer {
    /// `None` if the draft has a cell where the die has no place for it.
    fn new(chip: &Isolation, die: Die, attempt: u8, crowding: i64) -> Option<Self> {
        let cells = &chip.netlist.cells;
        let mut annealer = Self {
            tenants: tenants(chip),
            tiles: chip.netlist.tiles()?,
            slots: vec![None; SIDE * SIDE],
            crowd: vec![0; SIDE * SIDE],
            pulls: Vec::new(),
            sharing: 0,
            crowding,
            random: Random::new(attempt.into()),
        };
        die.logic_tiles().for_each(|tile| annealer.slots[index(tile)] = Some([None; CELLS_A_TILE]));
        for (number, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.is_logic_cell()) {
            let slots = annealer.slots.get_mut(index(cell.tile()?))?.as_mut()?;
            *slots.get_mut(usize::from(cell.slot()))? = Some(number);
            if annealer.tenants[number].node.is_some() {
                annealer.add_crowd(cell.tile()?, 1);
            }
        }
        Some(annealer)
    }

    /// Urgency fades slowly, or paths would take turns at being the longest.
    fn weigh(&mut self, paths: &PathModel, urgencies: &mut [f32]) {
        let fanouts = paths.connections.iter().map(|wire| wire.from).counts();
        let lengths = paths.lengths(&paths.guess_delays(&self.tiles));
        self.pulls = vec![Vec::new(); self.tiles.len()];
        for (number, (wire, urgency)) in paths.connections.iter().zip(urgencies).enumerate() {
            *urgency = f32::max(0.8 * *urgency, lengths.urgency(number));
            let weight = PLAIN / (fanouts[&wire.from] as f32).sqrt() + CRITICAL * *urgency;
            if !wire.is_dedicated {
                self.pulls[wire.to].push((wire.from.cell, weight as i64));
                self.pulls[wire.from.cell].push((wire.to, weight as i64));
            }
        }
    }

    /// Swaps a cell with whatever is in a random slot nearby, unless that costs too much.
    fn try_move(&mut self, cell: usize, range: i64, temperature: i64) {
        let (dice, from) = (self.random.bits(), self.tiles[cell]);
        let shifted = |at: u8, dice: u64| {
            (at as i64 + (dice & 0xFFF) as i64 % (2 * range + 1) - range).clamp(0, SIDE as i64 - 1)
                as u8
        };
        let to = TileAt { x: shifted(from.x, dice >> 52), y: shifted(from.y, dice >> 40) };
        let (Some(mut source), Some(mut target)) = (self.slots[index(from)], self.slots[index(to)])
        else {
            return;
        };
        let slot = (dice >> 32) as usize % CELLS_A_TILE;
        let other = target[slot];
        if index(to) == index(from) || other.is_some_and(|other| !self.tenants[other].is_movable) {
            return;
        }
        // How many more cells of nodes the target then has.
        let is_in_node = |cell: usize| self.tenants[cell].node.is_some() as i64;
        let moved = is_in_node(cell) - other.map_or(0, is_in_node);
        let crowding = moved * (self.crowd[index(to)] - self.crowd[index(from)])
            + moved * moved * !is_neighbour(from, to) as i64;
        let change = self.crowding * crowding
            + self.stretch(cell, to, other)
            + other.map_or(0, |other| self.stretch(other, from, Some(cell)));
        // Each further `temperature` of cost halves the chance.
        let allowed = temperature * (dice as u32).trailing_zeros() as i64;
        let pairs = self.mixed_pairs(&source) + self.mixed_pairs(&target);
        if change - self.sharing * pairs > allowed {
            return;
        }
        let Some(own) = source.iter().position(|&tenant| tenant == Some(cell)) else { return };
        (source[own], target[slot]) = (other, Some(cell));
        let more_pairs = self.mixed_pairs(&source) + self.mixed_pairs(&target) - pairs;
        if change + self.sharing * more_pairs > allowed
            || !self.fits(&source)
            || !self.fits(&target)
        {
            return;
        }
        (self.slots[index(from)], self.slots[index(to)]) = (Some(source), Some(target));
        self.tiles[cell] = to;
        if let Some(other) = other {
            self.tiles[other] = from;
        }
        if moved != 0 {
            self.add_crowd(from, -moved);
            self.add_crowd(to, moved);
        }
    }

    /// What a cell's connections cost more in another tile. One to its partner in a swap stays as it is.
    fn stretch(&self, cell: usize, to: TileAt, partner: Option<usize>) -> i64 {
        let (from, partner, mut change) = (self.tiles[cell], partner.unwrap_or(cell), 0);
        for &(end, weight) in &self.pulls[cell] {
            if end != cell && end != partner {
                change += weight * (length(to, self.tiles[end]) - length(from, self.tiles[end]));
            }
        }
        change
    }

    fn mixed_pairs(&self, slots: &[Option<usize>; CELLS_A_TILE]) -> i64 {
        let (mut nodes, mut count, mut pairs) = ([0; CELLS_A_TILE], 0, 0);
        for slot in slots {
            if let Some(cell) = *slot
                && let Some(node) = self.tenants[cell].node
            {
                pairs += nodes[..count].iter().filter(|&&other| other != node).count() as i64;
                nodes[count] = node;
                count += 1;
            }
        }
        pairs
    }

    fn shares(&self, cell: usize) -> bool {
        let slots = self.slots[index(self.tiles[cell])];
        self.tenants[cell].node.is_some() && slots.is_some_and(|slots| self.mixed_pairs(&slots) > 0)
    }

    /// The chip's own rules for a tile.
    fn fits(&self, slots: &[Option<usize>; CELLS_A_TILE]) -> bool {
        let (mut controls, mut tracks) = (None, 0);
        for tenant in slots.iter().flatten().map(|&cell| &self.tenants[cell]) {
            tracks += tenant.inputs;
            if tenant.controls.is_some_and(|own| *controls.get_or_insert(own) != own) {
                return false;
            }
        }
        tracks + controls.map_or(0, |(_, tracks)| tracks) <= LOCAL_TRACKS
    }

    fn add_crowd(&mut self, TileAt { x, y }: TileAt, cells: i64) {
        for (x, y) in iproduct!(x - 1..=x + 1, y - 1..=y + 1) {
            self.crowd[index(TileAt { x, y })] += cells;
        }
    }
}

fn tenants(chip: &Isolation) -> Vec<Tenant> {
    let cells = &chip.netlist.cells;
    let mut known = Vec::new();
    let tenant = |(number, cell): (usize, &PlacedCell)| {
        if !cell.is_logic_cell() {
            return Tenant::default();
        }
        let controls = cell.has_flip_flop.then(|| {
            let lines = ["CLK", "CEN", "SR"].map(|port| cell.input(port));
            let set = (lines, cell.inverts_clock);
            let number = known.iter().position(|other| *other == set).unwrap_or_else(|| {
                known.push(set);
                known.len() - 1
            });
            (number, lines.iter().flatten().filter(|line| cells[line.cell].kind != "SB_GB").count())
        });
        let reads_carry = cell.inputs.iter().any(|(_, from)| from.kind == OutputKind::Carry);
        Tenant {
            node: chip.owners.get(&number).copied(),
            is_movable: !cell.has_carry && !reads_carry,
            inputs: cell.inputs.iter().filter(|(port, _)| port.starts_with('I')).count(),
            controls,
        }
    };
    cells.iter().enumerate().map(tenant).collect()
}

fn index(tile: TileAt) -> usize {
    tile.x as usize * SIDE + tile.y as usize
}

/// Leaving the neighbouring tiles takes a span, which costs more than the distance alone.
fn length(a: TileAt, b: TileAt) -> i64 {
    let (across, up) = ((a.x as i64 - b.x as i64).abs(), (a.y as i64 - b.y as i64).abs());
    if across <= 1 && up <= 1 { across | up } else { across + up + 1 }
}
