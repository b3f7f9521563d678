//! One piece of metal. It has a name in each tile that it passes.

use crate::netlist::site::TileAt;

/// A wire's number in the database.
pub type WireId = usize;

/// What a wire is for. The numbers are those of a cell in its tile, and of an input of that cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WireRole {
    /// Reaches 4 tiles further.
    ShortSpan,
    /// Reaches 12 tiles further.
    LongSpan,
    /// One of the eight networks that reach every tile.
    Global(u8),
    /// Inside one tile, on the way to the inputs of its cells.
    Local,
    LutInput(u8, u8),
    CellOutput(u8),
    /// A LUT's value ahead of its flip-flop, which only the next LUT can take.
    Cascade(u8),
    CarryOut(u8),
    /// The carry into cell 0. This and the next three serve a whole logic tile.
    CarryIn,
    Clock,
    Enable,
    Reset,
    FromPad(u8),
    ToPad(u8),
    PadEnable(u8),
    /// A clock, an enable or a second data line of a tile's pads.
    PadControl,
    /// The way from an edge tile into a global network or a hard block.
    FabricOut,
    /// A port of a RAM or another hard block.
    HardPort,
}

#[derive(Clone)]
pub struct ChipWire {
    pub role: WireRole,
    /// The tile in which it has `name`.
    pub tile: TileAt,
    /// The one among its names that nextpnr goes by.
    pub name: String,
    /// The corners of the rectangle of tiles that it passes.
    pub reach: [TileAt; 2],
}

impl ChipWire {
    pub fn new(names: &[(TileAt, &str)]) -> Option<Self> {
        let &(tile, name) =
            names.iter().reduce(|kept, next| if replaces(*next, *kept) { next } else { kept })?;
        let mut reach = [tile; 2];
        for (at, _) in names {
            reach[0] = TileAt { x: reach[0].x.min(at.x), y: reach[0].y.min(at.y) };
            reach[1] = TileAt { x: reach[1].x.max(at.x), y: reach[1].y.max(at.y) };
        }
        Some(Self { role: role(name), tile, name: name.replace('/', ":"), reach })
    }

    /// The steps from the nearest tile that it passes.
    pub fn distance(&self, to: TileAt) -> u32 {
        let [low, high] = self.reach;
        to.distance(TileAt { x: to.x.clamp(low.x, high.x), y: to.y.clamp(low.y, high.y) })
    }
}

/// nextpnr prefers the name of a cell's port, and calls a span after the tile in which it starts.
/// Failing those it takes the lowest track, and then the first tile.
fn replaces(next: (TileAt, &str), kept: (TileAt, &str)) -> bool {
    if is_preferred(next.1) || is_preferred(kept.1) {
        return is_preferred(next.1);
    }
    match track(next.1).zip(track(kept.1)) {
        Some((new, old)) if new != old => new < old,
        _ => next < kept,
    }
}

fn is_preferred(name: &str) -> bool {
    match track(name) {
        Some(track) if name.starts_with("sp4_h_r") || name.starts_with("sp4_v_b") => track < 12,
        Some(track) if name.starts_with("sp12_h_r") || name.starts_with("sp12_v_b") => track < 2,
        Some(_) => false,
        None => name.starts_with("lutff_") || name.starts_with("io_") || name.starts_with("ram/"),
    }
}

fn track(name: &str) -> Option<u8> {
    name.strip_prefix("sp")?.rsplit_once('_')?.1.parse().ok()
}

fn role(name: &str) -> WireRole {
    let digit = |text: &str| text.bytes().last().map_or(0, |digit| digit.wrapping_sub(b'0'));
    let Some((owner, port)) = name.split_once('/') else {
        return match name.split('_').next().unwrap_or_default() {
            "sp4" | "span4" => WireRole::ShortSpan,
            "sp12" | "span12" => WireRole::LongSpan,
            "glb" => WireRole::Global(digit(name)),
            "local" | "glb2local" => WireRole::Local,
            "fabout" => WireRole::FabricOut,
            _ if name == "carry_in_mux" => WireRole::CarryIn,
            _ => WireRole::HardPort,
        };
    };
    let cell = digit(owner);
    match (owner.split('_').next().unwrap_or_default(), port) {
        ("lutff", "out") => WireRole::CellOutput(cell),
        ("lutff", "lout") => WireRole::Cascade(cell),
        ("lutff", "cout") => WireRole::CarryOut(cell),
        ("lutff", "clk") => WireRole::Clock,
        ("lutff", "cen") => WireRole::Enable,
        ("lutff", "s_r") => WireRole::Reset,
        ("lutff", input) => WireRole::LutInput(cell, digit(input)),
        ("io", "D_IN_0") => WireRole::FromPad(cell),
        ("io", "D_OUT_0") => WireRole::ToPad(cell),
        ("io", "OUT_ENB") => WireRole::PadEnable(cell),
        ("io", "latch") => WireRole::FabricOut,
        ("io", _) => WireRole::PadControl,
        _ => WireRole::HardPort,
    }
}
