//! One board's serial port. It outlasts an unplugged board, and carries on when that is back.

use std::collections::VecDeque;
use std::io;
use std::time::{Duration, Instant};

use serialport::SerialPort;

use super::line::{BoardLine, BoardReport, LineReader, order};
use crate::board::console::port::open;
use crate::board::console::settings::Lie;
use crate::board::split::LINE_PROTOCOL;
use crate::{Error, Result};

/// How often a lie is renewed, and a lost port is tried again. A lie lasts a second at least.
const REPEAT: Duration = Duration::from_millis(200);

/// Reports of one round come in on different ports at different moments, so we keep a few.
const KEPT_REPORTS: usize = 3;

pub struct BoardPort {
    pub path: String,
    baud: u32,
    port: Option<Box<dyn SerialPort>>,
    reader: LineReader,
    /// What the board on it last called itself.
    pub node: Option<usize>,
    /// The newest last.
    pub recent: VecDeque<BoardReport>,
    /// The reports in a row that showed the wanted lie. Whoever waits for new ones clears this.
    pub fresh: usize,
    /// Whether we switched its simulated board off.
    pub off: bool,
    heard_at: Instant,
    acted_at: Instant,
}

impl BoardPort {
    pub fn open(path: &str, baud: u32) -> Result<Self> {
        Ok(Self {
            path: path.to_owned(),
            baud,
            port: Some(open(path, baud, REPEAT)?),
            reader: LineReader::default(),
            node: None,
            recent: VecDeque::new(),
            fresh: 0,
            off: false,
            heard_at: Instant::now(),
            acted_at: Instant::now(),
        })
    }

    /// Whether a report is still to be expected.
    pub fn is_live(&self, patience: Duration) -> bool {
        !self.off && self.port.is_some() && self.heard_at.elapsed() < patience
    }

    pub fn note_power(&mut self, on: bool) {
        (self.off, self.heard_at) = (!on, Instant::now());
        self.recent.clear();
    }

    /// Takes in what has arrived, and sees to it that the board lies as wanted. It does not wait.
    pub fn attend(&mut self, wanted: Option<Lie>) -> Result<()> {
        let due = self.acted_at.elapsed() >= REPEAT;
        let Some(port) = &mut self.port else {
            if due {
                (self.port, self.acted_at) =
                    (open(&self.path, self.baud, REPEAT).ok(), Instant::now());
            }
            return Ok(());
        };
        // Only a board that has spoken our protocol is told anything.
        let shown = self.recent.back().map(|report| report.lie);
        let tell = due && shown.is_some_and(|shown| shown.or(wanted).is_some());
        if tell {
            self.acted_at = Instant::now();
        }
        let Ok(bytes) = exchange(port.as_mut(), tell.then(|| order(wanted))) else {
            self.port = None;
            self.recent.clear();
            return Ok(());
        };
        for line in bytes.into_iter().filter_map(|byte| self.reader.push(byte)) {
            let report = match line {
                BoardLine::Report(report) => report,
                BoardLine::OtherProtocol(version) => {
                    let cause = format!(
                        "the board speaks protocol {version}, and this byzcount {LINE_PROTOCOL}"
                    );
                    return Err(Error::tool(cause)
                        .at(&self.path)
                        .with_help("build and flash it again"));
                }
            };
            self.fresh = if report.lie == wanted { self.fresh + 1 } else { 0 };
            (self.node, self.heard_at) = (Some(report.node), Instant::now());
            if self.recent.len() == KEPT_REPORTS {
                self.recent.pop_front();
            }
            self.recent.push_back(report);
        }
        Ok(())
    }
}

fn exchange(port: &mut dyn SerialPort, order: Option<[u8; 2]>) -> io::Result<Vec<u8>> {
    order.map_or(Ok(()), |order| port.write_all(&order))?;
    let mut bytes = vec![0; port.bytes_to_read()? as usize];
    port.read_exact(&mut bytes)?;
    Ok(bytes)
}
