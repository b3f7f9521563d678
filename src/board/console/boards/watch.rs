//! Listening to several boards at once, and telling them to lie.

use std::io;
use std::thread;
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::order::BoardsCommand;
use super::port::BoardPort;
use super::survey::Survey;
use crate::board::console::settings::Lie;
use crate::{Error, ErrorKind, Result};

const POLL: Duration = Duration::from_millis(2);

/// Twice the longest pause between a board's reports.
const LONGEST_QUIET: Duration = Duration::from_secs(1);

/// With this many new reports from each board, some round is among those of all.
const FRESH_REPORTS: usize = 2;

/// The readings that `settle` waits for. Each takes two rounds or more, unless rounds are very slow.
const SETTLING_READINGS: usize = 100;

/// Switches the board of a node on or off.
pub type PowerSwitch = Box<dyn FnMut(usize, bool) -> io::Result<()>>;

pub struct FreeBoards {
    ports: Vec<BoardPort>,
    /// A board that says nothing for this long counts as silent.
    patience: Duration,
    switch: Option<PowerSwitch>,
    pub faulty: Vec<usize>,
    pub lie: Lie,
}

impl FreeBoards {
    /// Waits until each board has answered or counts as silent. At least one must answer.
    pub fn open(
        paths: &[String],
        baud: u32,
        patience: Duration,
        switch: Option<PowerSwitch>,
    ) -> Result<Self> {
        if let Some(path) = paths.iter().duplicates().next() {
            return Err(Error::input("this port is given twice").at(path));
        }
        let ports = paths.iter().map(|path| BoardPort::open(path, baud)).try_collect()?;
        let mut boards = Self { ports, patience, switch, faulty: Vec::new(), lie: Lie::TwoFaced };
        boards.wait_for(|port| port.node.is_some())?;
        let twins = boards.ports.iter().array_combinations().find_map(|[one, other]| {
            Some((&one.path, &other.path, one.node.filter(|_| one.node == other.node)?))
        });
        if let Some((one, other, node)) = twins {
            return Err(Error::input(format!(
                "the boards on {one} and {other} both hold node {node}"
            ))
            .with_help("each board needs the bitstream of another node"));
        }
        Ok(boards)
    }

    /// Whether a free-running board reports on this port. Nothing is sent to it.
    pub fn answers_on(path: &str, baud: u32) -> bool {
        let opened = Self::open(&[path.to_owned()], baud, LONGEST_QUIET, None);
        opened.is_ok()
    }

    pub fn is_off(&self, node: usize) -> bool {
        self.ports.iter().any(|port| port.node == Some(node) && port.off)
    }

    pub fn can_switch(&self) -> bool {
        self.switch.is_some()
    }

    /// Takes in what has arrived, and renews the lies. Call it several times a second.
    pub fn attend(&mut self) -> Result<()> {
        self.ports.iter_mut().try_for_each(|port| {
            let lies = port.node.is_some_and(|node| self.faulty.contains(&node));
            port.attend(lies.then_some(self.lie))
        })
    }

    /// From the reports so far.
    pub fn survey(&self) -> Survey {
        let histories = self.ports.iter().map(|port| {
            let reports = port.recent.iter().filter(|_| port.is_live(self.patience));
            (port.path.as_str(), port.node, reports.collect())
        });
        Survey::of(&histories.collect_vec())
    }

    /// Passes a command on, and does not wait for its effect.
    pub fn order(&mut self, command: &BoardsCommand) -> Result<()> {
        match command {
            BoardsCommand::Read | BoardsCommand::Settle | BoardsCommand::Wait(_) => {}
            BoardsCommand::Lie(lie) => self.lie = *lie,
            BoardsCommand::Faulty(nodes) => {
                nodes.iter().try_for_each(|node| self.port_of(*node).map(drop))?;
                self.faulty.clone_from(nodes);
            }
            &BoardsCommand::Power { node, on } => {
                let position = self.port_of(node)?;
                let switch = self.switch.as_mut().ok_or_else(|| {
                    Error::input("only a simulated board can be switched; unplug a real one")
                })?;
                switch(node, on).map_err(|cause| {
                    Error::tool(format!("the simulation has ended: {cause}")).caused_by(cause)
                })?;
                self.ports[position].note_power(on);
            }
        }
        Ok(())
    }

    /// Carries out a command, and returns the first reading that shows its effect.
    pub fn perform(&mut self, command: &BoardsCommand) -> Result<Survey> {
        self.order(command)?;
        match command {
            BoardsCommand::Wait(readings) => {
                (0..*readings).try_for_each(|_| self.next_survey().map(drop))?;
                self.next_survey()
            }
            BoardsCommand::Settle => {
                let mut surveys = (0..SETTLING_READINGS).map(|_| self.next_survey());
                let settled =
                    surveys.find(|survey| survey.as_ref().map_or(true, Survey::is_settled));
                settled.unwrap_or_else(|| {
                    let cause =
                        format!("the boards are not in step after {SETTLING_READINGS} readings");
                    Err(Error::new(ErrorKind::Undecided, cause)
                        .with_help("at most one board may lie, be off or be wired wrongly"))
                })
            }
            _ => self.next_survey(),
        }
    }

    fn port_of(&self, node: usize) -> Result<usize> {
        let position = self.ports.iter().position(|port| port.node == Some(node));
        position.ok_or_else(|| Error::input(format!("no board on these ports holds node {node}")))
    }

    fn next_survey(&mut self) -> Result<Survey> {
        self.attend()?;
        self.ports.iter_mut().for_each(|port| port.fresh = 0);
        self.wait_for(|port| port.fresh >= FRESH_REPORTS)?;
        Ok(self.survey())
    }

    /// Until every port that is not silent is ready.
    fn wait_for(&mut self, ready: impl Fn(&BoardPort) -> bool) -> Result<()> {
        // Each report may take nearly all our patience, and one more may still show an old lie.
        let deadline = Instant::now() + self.patience * (FRESH_REPORTS as u32 + 1);
        loop {
            self.attend()?;
            let live = self.ports.iter().filter(|port| port.is_live(self.patience)).collect_vec();
            match live.iter().find(|port| !ready(port)) {
                _ if live.is_empty() => {
                    let paths = self.ports.iter().map(|port| &port.path).join(", ");
                    return Err(Error::tool(format!("no free-running board answers on {paths}"))
                        .with_help("a board with two ports talks on the second"));
                }
                None => return Ok(()),
                Some(port) if Instant::now() > deadline => {
                    return Err(Error::tool("the board reports, but does not obey").at(&port.path));
                }
                Some(_) => thread::sleep(POLL),
            }
        }
    }
}
