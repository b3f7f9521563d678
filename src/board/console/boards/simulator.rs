//! Four boards without boards: their unchanged Verilog in Verilator, each on a clock of its own
//! and behind a pseudo-terminal of its own.

use std::io::{self, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use serialport::{SerialPort, TTYPort};

use super::watch::PowerSwitch;
use crate::board::console::simulator::{SERIAL_PORT, compile};
use crate::board::demo::BAUD;
use crate::board::file::Board;
use crate::board::split::{Split, pins_needed, rig};
use crate::design::Design;
use crate::link::Wiring;
use crate::tools::Toolbox;
use crate::{Error, Result};

const BRIDGE: &str = include_str!("../../../../hdl/free/bridge.cpp");

/// The bridge's channel that switches a board off. The next one switches it on.
const SWITCH_OFF: u8 = 4;

/// A running simulation. It ends when this is dropped, or when this process dies.
pub struct BoardsSimulator {
    child: Child,
    /// The paths to open, as if they were the boards' serial ports.
    pub ports: Vec<String>,
    /// A pseudo-terminal hangs up when its last user closes it, so we are always one.
    terminals: Vec<TTYPort>,
}

/// The way into the bridge, which all boards share.
#[derive(Clone)]
struct BridgeInput(Arc<Mutex<ChildStdin>>);

impl BridgeInput {
    fn send(&self, channel: u8, bytes: &[u8]) -> io::Result<()> {
        let pairs: Vec<_> = bytes.iter().flat_map(|byte| [channel, *byte]).collect();
        self.0.lock().map_err(|_| io::ErrorKind::BrokenPipe)?.write_all(&pairs)
    }
}

impl BoardsSimulator {
    /// The design must be free-running.
    pub fn start(design: &Design, board: &Board, toolbox: &Toolbox) -> Result<(Self, PowerSwitch)> {
        let Wiring::Free(link) = design.wiring() else {
            return Err(Error::bug("only free-running boards are simulated together"));
        };
        if !board.pins.has_uart() || board.places().count() < pins_needed(design) {
            let cause = format!("it takes a UART and {} header pins", pins_needed(design));
            return Err(Error::input(cause).at(&board.name));
        }
        let tick_hz = board.fpga.clock_hz as f64 / link.period_cycles as f64;
        let (_, chips) = Split::new(design, board, tick_hz)?;
        let tops: String = chips.iter().map(|chip| chip.verilog.as_str()).collect();
        let (top, rig) = rig(design, &chips);
        let verilog = [design.verilog(), tops, rig].concat();
        let sources = [("boards.v", verilog.as_str()), ("bridge.cpp", BRIDGE), SERIAL_PORT];
        let program = compile(&sources, &top, &format!("four {} boards", board.name), toolbox)?;
        toolbox.say(format!("simulate  four boards on clocks up to {} ppm apart", link.drift_ppm));
        let mut command = Command::new(&program);
        command.args([board.clock.port_hz, BAUD.into(), link.drift_ppm].map(|own| own.to_string()));
        Self::run(&mut command, chips.len()).map_err(|cause| {
            Error::tool(format!("cannot start {}: {cause}", program.display())).caused_by(cause)
        })
    }

    fn run(command: &mut Command, boards: usize) -> io::Result<(Self, PowerSwitch)> {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let mut simulator = Self { child, ports: Vec::new(), terminals: Vec::new() };
        let (input, output) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        let input = BridgeInput(Arc::new(Mutex::new(input)));
        let mut cables = Vec::new();
        for channel in 0..boards as u8 {
            let (mut cable, terminal) = TTYPort::pair()?;
            cable.set_timeout(Duration::from_secs(60))?;
            let (cable_end, input) = (cable.try_clone_native()?, input.clone());
            thread::spawn(move || carry_orders(cable_end, channel, &input));
            simulator.ports.push(terminal.name().unwrap_or_default());
            simulator.terminals.push(terminal);
            cables.push(cable);
        }
        thread::spawn(move || carry_reports(BufReader::new(output), cables));
        let switch = move |node, on| input.send(SWITCH_OFF + u8::from(on), &[node as u8]);
        Ok((simulator, Box::new(switch)))
    }
}

impl Drop for BoardsSimulator {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn carry_orders(mut cable: TTYPort, channel: u8, input: &BridgeInput) -> io::Result<()> {
    let mut bytes = [0; 64];
    loop {
        match cable.read(&mut bytes) {
            Ok(0) => return Ok(()),
            Ok(count) => input.send(channel, &bytes[..count])?,
            Err(cause) if cause.kind() == io::ErrorKind::TimedOut => {}
            Err(cause) => return Err(cause),
        }
    }
}

fn carry_reports(mut output: impl Read, mut cables: Vec<TTYPort>) -> io::Result<()> {
    let mut pair = [0; 2];
    loop {
        output.read_exact(&mut pair)?;
        let cable = cables.get_mut(usize::from(pair[0])).ok_or(io::ErrorKind::InvalidData)?;
        cable.write_all(&pair[1..])?;
    }
}
