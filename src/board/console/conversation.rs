//! A conversation with the chip that outlasts line noise: every order is repeated until a report
//! shows that it was obeyed.

use std::io;
use std::time::{Duration, Instant};

use itertools::Itertools;
use serialport::SerialPort;

use super::command::{Action, ChipOrder, DemoCommand};
use super::port;
use super::reading::{ChipIdentity, Decoded, Decoder, DemoReading};
use crate::board::demo::protocol::STATUS_PROTOCOL;
use crate::{Error, Result};

/// After this much silence we ask again. A USB serial adapter holds bytes back for 16 ms.
const SILENCE: Duration = Duration::from_millis(100);

pub struct Conversation {
    path: String,
    port: Box<dyn SerialPort>,
    /// How long we keep repeating an order.
    patience: Duration,
    decoder: Decoder,
    latest: DemoReading,
    /// The times that we had to ask again.
    pub repeats: usize,
}

impl Conversation {
    pub fn open(path: &str, baud: u32, patience: Duration) -> Result<Self> {
        let mut port = port::open(path, baud, SILENCE)?;
        let mut decoder = Decoder::default();
        // A checksum of eight bits lets some garbage through, so we wait to hear the same twice.
        let started = Instant::now();
        let mut before = None;
        while started.elapsed() < patience {
            let heard = exchange(&mut *port, &mut decoder, ChipOrder::Report, started + patience);
            let Some(heard) = heard.map_err(|cause| unplugged(path, cause))? else { continue };
            match (before, heard) {
                (Some(Decoded::DemoReading(first)), Decoded::DemoReading(latest))
                    if first.identity == latest.identity =>
                {
                    return Ok(Self {
                        path: path.to_owned(),
                        port,
                        patience,
                        decoder,
                        latest,
                        repeats: 0,
                    });
                }
                (Some(Decoded::OtherProtocol(first)), Decoded::OtherProtocol(version))
                    if first == version =>
                {
                    let cause = format!(
                        "the board speaks protocol {version}, and this byzcount 1 to {STATUS_PROTOCOL}"
                    );
                    return Err(Error::tool(cause)
                        .at(path)
                        .with_help("build and flash the demo again"));
                }
                (kept, Decoded::Garbled) => before = kept,
                (_, heard) => before = Some(heard),
            }
        }
        Err(silent(path, patience))
    }

    pub fn identity(&self) -> ChipIdentity {
        self.latest.identity
    }

    pub fn latest(&self) -> &DemoReading {
        &self.latest
    }

    /// Carries out a command, and returns the first reading after it. All but `Read`, `Speed` and
    /// `Automatic` end the automatic show.
    pub fn perform(&mut self, command: &DemoCommand) -> Result<&DemoReading> {
        let DemoReading { lie, paused, .. } = self.latest;
        let manual = |lie, paused| ChipOrder::Mode { lie, paused, automatic: false };
        match command {
            DemoCommand::Read => self.insist(ChipOrder::Report)?,
            DemoCommand::Speed(speed) => self.insist(ChipOrder::Speed(*speed))?,
            DemoCommand::Lie(lie) => self.insist(manual(*lie, paused))?,
            DemoCommand::Pause => self.insist(manual(lie, true))?,
            DemoCommand::Resume => self.insist(manual(lie, false))?,
            DemoCommand::Step => {
                self.ensure(manual(lie, true))?;
                self.act(Action::Step)?;
            }
            DemoCommand::Scramble => {
                self.ensure(manual(lie, paused))?;
                self.act(Action::Scramble)?;
                self.await_scramble()?;
            }
            DemoCommand::Faulty(nodes) => {
                self.check_nodes(nodes)?;
                self.ensure(manual(lie, paused))?;
                self.act(Action::ClearFaults)?;
                nodes.iter().try_for_each(|node| self.insist(ChipOrder::MakeFaulty(*node)))?;
            }
            DemoCommand::Automatic => {
                self.act(Action::ClearFaults)?;
                self.insist(ChipOrder::Mode { lie, paused: false, automatic: true })?;
            }
        }
        Ok(&self.latest)
    }

    fn check_nodes(&self, nodes: &[usize]) -> Result<()> {
        let count = self.identity().nodes;
        match nodes.iter().find(|node| **node >= count) {
            Some(node) => Err(Error::input(format!(
                "there is no node {node}: the board has nodes 0 to {}",
                count - 1
            ))),
            None if nodes.iter().unique().count() == count => {
                Err(Error::input("at least one node must stay correct"))
            }
            None => Ok(()),
        }
    }

    fn await_scramble(&mut self) -> Result<()> {
        let started = Instant::now();
        while self.latest.scrambling {
            if started.elapsed() > self.patience {
                return Err(Error::tool("the scramble does not end; is the button held down?")
                    .at(&self.path));
            }
            self.insist(ChipOrder::Report)?;
        }
        Ok(())
    }

    fn act(&mut self, action: Action) -> Result<()> {
        self.insist(ChipOrder::Act { action, parity: !self.latest.parity })
    }

    fn ensure(&mut self, order: ChipOrder) -> Result<()> {
        if order.shows_in(&self.latest) { Ok(()) } else { self.insist(order) }
    }

    fn insist(&mut self, order: ChipOrder) -> Result<()> {
        let deadline = Instant::now() + self.patience;
        while Instant::now() < deadline {
            let heard = exchange(&mut *self.port, &mut self.decoder, order, deadline);
            match heard.map_err(|cause| unplugged(&self.path, cause))? {
                Some(Decoded::DemoReading(reading))
                    if reading.identity == self.identity() && order.shows_in(&reading) =>
                {
                    self.latest = reading;
                    return Ok(());
                }
                _ => self.repeats += 1,
            }
        }
        Err(silent(&self.path, self.patience))
    }
}

/// Sends an order and asks for a report. Returns the newest one to arrive, or `None` on silence.
fn exchange(
    port: &mut dyn SerialPort,
    decoder: &mut Decoder,
    order: ChipOrder,
    deadline: Instant,
) -> io::Result<Option<Decoded>> {
    let orders = [order, ChipOrder::Report].into_iter().dedup();
    let mut bytes = [0; 4096];
    let mut converse = || -> io::Result<_> {
        port.write_all(&orders.clone().flat_map(ChipOrder::bytes).collect_vec())?;
        while Instant::now() < deadline {
            let count = port.read(&mut bytes)?;
            if count == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            if let Some(heard) = bytes[..count].iter().filter_map(|byte| decoder.push(*byte)).last()
            {
                return Ok(Some(heard));
            }
        }
        Ok(None)
    };
    match converse() {
        Err(cause)
            if matches!(cause.kind(), io::ErrorKind::TimedOut | io::ErrorKind::Interrupted) =>
        {
            Ok(None)
        }
        ended => ended,
    }
}

fn unplugged(path: &str, cause: io::Error) -> Error {
    Error::tool(format!("lost {path}: {cause}")).with_help("was the board unplugged?")
}

fn silent(path: &str, patience: Duration) -> Error {
    Error::tool(format!("no clear answer on {path} for {} s", patience.as_secs_f64())).with_help(
        "is the demo flashed? Boards built with `.split()` and a common pulse have no console. A board with two ports talks on the second",
    )
}
