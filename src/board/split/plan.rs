//! All that a split build writes beside its bitstreams, and what it says of the boards together.

use std::path::Path;

use itertools::Itertools;
use serde::Serialize;
use serde_json::json;

use super::free;
use super::nets::{BoardNet, Terminal, nets};
use super::picture::picture;
use super::pulsed::{self, clocks_apart_ppm};
use super::resistor::Resistor;
use super::testbench::{self, BoardsTestbench};
use crate::board::chip::{Chip, core_file};
use crate::board::file::Board;
use crate::design::Design;
use crate::link::Wiring;
use crate::template::render;
use crate::tools::{self, Toolbox, WORK};
use crate::{Error, Result};

/// The most clock cycles, times the wires, that a build spends on the testbench.
const SIMULATED_WORK: u128 = 300_000;

/// A design on one board for each node.
pub struct Split {
    pub cycles_a_round: u64,
    /// The name and text of each file that describes the boards together.
    pub files: Vec<(String, String)>,
}

/// What the summary of a build says about the boards together.
#[derive(Clone, Debug, Serialize)]
pub struct Together {
    pub wiring: String,
    /// `None` if there are too many wires to draw.
    pub picture: Option<String>,
    /// Before each input but the pulse. `None` for parallel wires, which have no time for one.
    pub resistor_ohms: Option<u32>,
    /// `None` for boards that need no pulse.
    pub fastest_pulse_hz: Option<u64>,
    /// What the testbench found, or why it was not run.
    pub simulation: String,
}

impl Together {
    /// The closing lines of a build in `folder`, each with its label.
    pub fn lines(&self, folder: &Path) -> Vec<(&'static str, String)> {
        let mut wiring = folder.join(&self.wiring).display().to_string();
        wiring.extend(self.picture.as_ref().map(|picture| format!(", and {picture} beside it")));
        let lines = [
            ("wiring", Some(wiring)),
            (
                "resistors",
                self.resistor_ohms.map(|ohms| format!("{ohms} ohms, as the wiring shows")),
            ),
            ("pulse", self.fastest_pulse_hz.map(|hz| format!("at most {hz} Hz"))),
            ("together", Some(format!("the simulation on unrelated clocks: {}", self.simulation))),
        ];
        lines.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
    }
}

/// Refuses to put all nodes on one chip if their link is made for separate ones.
pub fn refuse_on_one_chip(design: &Design) -> Result<()> {
    let link = match design.wiring() {
        Wiring::Parallel => return Ok(()),
        Wiring::Serial(_) => "Serial",
        Wiring::Free(_) => "Free",
    };
    let cause = format!("`.link(Link::{link})` joins separate boards, and this build is for one");
    Err(Error::input(cause).with_help("add `.split()`, or leave the link out for the demo"))
}

impl Split {
    /// The board must have [`pins_needed`](super::pins_needed) header pins.
    pub fn new(design: &Design, board: &Board, tick_hz: f64) -> Result<(Self, Vec<Chip>)> {
        board.check_headers()?;
        let wires = BoardWires::new(design, board)?;
        let nodes = 0..design.nodes();
        let (cycles_a_round, chips): (_, Vec<_>) = match design.wiring() {
            Wiring::Free(link) => {
                let chips = nodes.map(|node| free::chip(design, link, board, node));
                (link.period_cycles, chips.try_collect()?)
            }
            _ => {
                let half = pulsed::half_cycles(design, board, tick_hz)?;
                (2 * half, nodes.map(|node| pulsed::chip(design, board, node, half)).collect())
            }
        };
        let mut files = vec![(wires.table_file(), wires.table(tick_hz))];
        files.extend(wires.picture());
        files.extend(testbench_of(design, board, &chips).map(|own| (own.file, own.verilog)));
        Ok((Self { cycles_a_round, files }, chips))
    }
}

fn testbench_of(design: &Design, board: &Board, chips: &[Chip]) -> Option<BoardsTestbench> {
    match design.wiring() {
        Wiring::Free(link) => testbench::free(design, link, board, chips),
        _ => Some(testbench::pulsed(design, Some(board))),
    }
}

/// The wires between the boards.
struct BoardWires<'a> {
    design: &'a Design,
    board: &'a Board,
    nets: Vec<BoardNet>,
    resistor: Option<Resistor>,
}

impl<'a> BoardWires<'a> {
    /// Refuses a board whose clock the link cannot work with.
    fn new(design: &'a Design, board: &'a Board) -> Result<Self> {
        let drift_ppm = match design.wiring() {
            Wiring::Parallel => None,
            Wiring::Serial(link) => Some(link.frame.drift_ppm),
            Wiring::Free(link) => Some(link.drift_ppm),
        };
        let apart = clocks_apart_ppm(board);
        if let Some(allowed) = drift_ppm.filter(|allowed| *allowed < apart) {
            let cause = format!(
                "this link needs clocks within {allowed} ppm, and two boards' may be {apart} ppm apart"
            );
            let help = match board.clock.oscillator {
                Some(_) => "take a board with a crystal, or `.link(Link::Parallel)`",
                None => "a shorter word allows more drift",
            };
            return Err(Error::input(cause).at(&board.name).with_help(help));
        }
        let resistor = drift_ppm.map(|_| Resistor::for_clock(board.fpga.clock_hz)).transpose();
        let resistor = resistor.map_err(|error| error.at(&board.name))?;
        Ok(Self { design, board, nets: nets(design, board), resistor })
    }

    fn fastest_pulse_hz(&self) -> Option<u64> {
        let has_pulse = self.nets.iter().any(BoardNet::is_pulse);
        has_pulse.then(|| pulsed::fastest_pulse_hz(self.design, self.board))
    }

    fn table_file(&self) -> String {
        format!("{}_wiring.md", self.design.name())
    }

    fn picture(&self) -> Option<(String, String)> {
        let svg = picture(&self.nets, self.design.nodes(), self.resistor)?;
        Some((format!("{}_wiring.svg", self.design.name()), svg))
    }

    fn table(&self, tick_hz: f64) -> String {
        let place =
            |pin: &Terminal| format!("board {}, {}", pin.node, pin.place.replace('|', r"\|"));
        let row = |net: &BoardNet| {
            let source = if net.is_pulse() { "your source, or " } else { "" };
            let to = net.to.iter().map(place).collect_vec();
            json!({ "name": net.name, "from": source.to_owned() + &place(&net.from), "to": to })
        };
        let level_cycles = pulsed::level_cycles(self.design, self.board);
        let clock_hz = self.board.fpga.clock_hz;
        let values = json!({
            "name": self.design.name(),
            "board": self.board.name,
            "boards": self.design.nodes(),
            "nets": self.nets.iter().map(row).collect_vec(),
            "picture": self.picture().map(|(file, _)| file),
            "resistor": self.resistor,
            "cycle_ns": 1_000_000_000 / clock_hz,
            "level_ns": (level_cycles * 1_000_000_000).div_ceil(clock_hz),
            "fastest_pulse_hz": self.fastest_pulse_hz(),
            "tick_hz": tick_hz.to_string(),
        });
        render(include_str!("../../../hdl/split/wiring.md.tera"), &values)
    }
}

/// Runs the testbench, which is already in `folder`, if it is short and Icarus Verilog is there.
pub fn simulate(
    design: &Design,
    board: &Board,
    chips: &[Chip],
    folder: &Path,
    toolbox: &Toolbox,
) -> Result<Together> {
    let simulation = match (testbench_of(design, board, chips), toolbox.locate(&tools::IVERILOG)?) {
        (None, _) => "not run: the design has no bound to check".to_owned(),
        (Some(BoardsTestbench { file, work, .. }), _) if work > SIMULATED_WORK => {
            format!("not run: it is long; {file} says how to run it")
        }
        (_, None) => "not run: Icarus Verilog was not found".to_owned(),
        (Some(BoardsTestbench { file, .. }), Some(iverilog)) => {
            toolbox.say("simulate  the boards together, on unrelated clocks");
            let tops = chips.iter().map(Chip::verilog_file);
            let compiled = format!("{WORK}/boards.vvp");
            let compile = iverilog.job(folder, &format!("{WORK}/iverilog.log"));
            let top = ["-s", file.trim_end_matches(".v"), "-o", &compiled];
            compile.args(top).args([&core_file(design), &file]).args(tops).run()?;
            let vvp = toolbox.find(&tools::VVP)?.job(folder, &format!("{WORK}/vvp.log"));
            let printed = vvp.args([compiled]).run()?;
            match printed.lines().find_map(|line| line.strip_prefix("PASS: ")) {
                Some(extent) => format!("passed {extent}"),
                None => return Err(Error::bug(printed.trim()).at(file)),
            }
        }
    };
    let wires = BoardWires::new(design, board)?;
    Ok(Together {
        wiring: wires.table_file(),
        picture: wires.picture().map(|(file, _)| file),
        resistor_ohms: wires.resistor.map(|resistor| resistor.ohms),
        fastest_pulse_hz: wires.fastest_pulse_hz(),
        simulation,
    })
}
