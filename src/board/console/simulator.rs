//! A board without a board: its unchanged Verilog in Verilator, behind a pseudo-terminal.

use std::fs;
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use serialport::{SerialPort, TTYPort};

use crate::board::demo::{BAUD, Demo};
use crate::board::file::Board;
use crate::design::Design;
use crate::files::{sha256, write_atomic};
use crate::tools::{self, Toolbox};
use crate::{Error, Result};

const BRIDGE: &str = include_str!("../../../hdl/demo/bridge.cpp");

/// The far end of a UART, as a source for [`compile`].
pub const SERIAL_PORT: (&str, &str) =
    ("serial_port.h", include_str!("../../../hdl/demo/serial_port.h"));

/// A running simulation. It ends when this is dropped, or when this process dies.
pub struct SimulatedBoard {
    child: Child,
    /// The path to open, as if it were the board's serial port.
    pub port: String,
    /// A pseudo-terminal hangs up when its last user closes it, so we are always one.
    _terminal: TTYPort,
}

impl SimulatedBoard {
    pub fn start(design: &Design, board: &Board, tick_hz: f64, toolbox: &Toolbox) -> Result<Self> {
        if !board.pins.has_uart() {
            let cause =
                format!("{} lacks uart_tx or uart_rx, so its demo has no console", board.name);
            return Err(Error::input(cause));
        }
        let program = compile_demo(design, board, tick_hz, toolbox)?;
        toolbox.say(format!("simulate  {}", program.display()));
        let start = || -> io::Result<Self> {
            let mut child = Command::new(&program)
                .args([board.clock.port_hz.to_string(), BAUD.to_string()])
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()?;
            let (mut cable, terminal) = TTYPort::pair()?;
            cable.set_timeout(Duration::from_secs(60))?;
            relay(cable.try_clone_native()?, child.stdin.take().expect("it is piped"));
            relay(child.stdout.take().expect("it is piped"), cable);
            Ok(Self { child, port: terminal.name().unwrap_or_default(), _terminal: terminal })
        };
        start().map_err(|cause| Error::tool(format!("cannot start {}: {cause}", program.display())))
    }
}

impl Drop for SimulatedBoard {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn relay(mut from: impl Read + Send + 'static, mut to: impl Write + Send + 'static) {
    thread::spawn(move || {
        while io::copy(&mut from, &mut to)
            .is_err_and(|cause| cause.kind() == io::ErrorKind::TimedOut)
        {}
    });
}

fn compile_demo(
    design: &Design,
    board: &Board,
    tick_hz: f64,
    toolbox: &Toolbox,
) -> Result<PathBuf> {
    let chip = Demo::new(design, board, tick_hz)?.chip;
    let button = chip.ports.iter().find(|port| port.signal == "button").map(|port| {
        format!(
            "#define BUTTON_PORT {}\n#define BUTTON_AT_REST {}\n",
            port.name,
            u8::from(port.pin.active_low)
        )
    });
    let (core, bridge) = (design.verilog(), button.unwrap_or_default() + BRIDGE);
    let sources =
        [("byzcount.v", &*core), ("board.v", &chip.verilog), ("bridge.cpp", &bridge), SERIAL_PORT];
    compile(&sources, &chip.top, &format!("the demo for {}", board.name), toolbox)
}

/// Compiles Verilog and C++ files, given by name and text, into a program in which the module `top`
/// is the class `Vboard`. It is kept in the cache under the hash of its sources.
pub fn compile(
    sources: &[(&str, &str)],
    top: &str,
    what: &str,
    toolbox: &Toolbox,
) -> Result<PathBuf> {
    let hash = sha256(sources.iter().map(|(_, text)| *text).collect::<String>());
    let folder = tools::cache_folder()?.join("simulators").join(&hash[..16]);
    let program = folder.join("board");
    if program.exists() {
        return Ok(program);
    }

    let verilator = toolbox.find(&tools::VERILATOR)?;
    toolbox.say(format!("compile   {what} with Verilator, once for this design"));
    // Verilator's makefiles refuse to run in a folder with a space in its path.
    let roomy = |folder: &PathBuf| !folder.to_string_lossy().contains(char::is_whitespace);
    let parent = Some(std::env::temp_dir()).filter(roomy).unwrap_or_else(|| "/tmp".into());
    let scratch =
        tempfile::tempdir_in(&parent).map_err(|cause| Error::io("write", &parent, cause))?;
    for (name, text) in sources {
        write_atomic(&scratch.path().join(name), text)?;
    }
    let compiled = verilator
        .job(scratch.path(), "verilator.log")
        .args(["--cc", "--exe", "--build", "-j", "0", "-O3", "-Wno-fatal", "--prefix", "Vboard"])
        .args(["-MAKEFLAGS", "OPT_FAST=-O2 OPT_GLOBAL=-O0", "--top-module", top])
        .args(sources.iter().map(|(name, _)| name).filter(|name| !name.ends_with(".h")))
        .run();
    if let Err(error) = compiled {
        let _kept_for_its_log = scratch.keep();
        return Err(error.with_help("Verilator needs make and a C++ compiler"));
    }
    let install = || -> io::Result<()> {
        fs::create_dir_all(&folder)?;
        let draft = tempfile::NamedTempFile::new_in(&folder)?.into_temp_path();
        fs::copy(scratch.path().join("obj_dir/Vboard"), &draft)?;
        Ok(draft.persist(&program)?)
    };
    install().map_err(|cause| Error::io("write", &program, cause))?;
    Ok(program)
}
