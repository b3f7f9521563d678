//! What a person can ask of free-running boards.

use std::str::FromStr;

use crate::board::console::command::DemoCommand;
use crate::board::console::settings::Lie;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BoardsCommand {
    /// Changes nothing.
    Read,
    /// Waits until all honest boards that answer are in step.
    Settle,
    /// Lets this many readings pass.
    Wait(usize),
    Faulty(Vec<usize>),
    Lie(Lie),
    /// Switches a simulated board on or off.
    Power {
        node: usize,
        on: bool,
    },
}

impl FromStr for BoardsCommand {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (verb, value) = text.split_once('=').unwrap_or((text, ""));
        let number = || value.trim().parse().map_err(|_| format!("{verb}= takes a number"));
        match verb.trim() {
            "settle" if value.is_empty() => return Ok(Self::Settle),
            "wait" => return number().map(Self::Wait),
            "on" | "off" => return Ok(Self::Power { node: number()?, on: verb.trim() == "on" }),
            _ => {}
        }
        // The demo's commands of these names mean the same.
        match (verb.trim(), text.parse()) {
            (_, Ok(DemoCommand::Read)) => Ok(Self::Read),
            (_, Ok(DemoCommand::Faulty(nodes))) => Ok(Self::Faulty(nodes)),
            (_, Ok(DemoCommand::Lie(lie))) => Ok(Self::Lie(lie)),
            ("faulty" | "lie", Err(cause)) => Err(cause),
            _ => Err("free-running boards take read, settle, wait=READINGS, faulty=NODES, \
                      lie=KIND, off=NODE and on=NODE"
                .to_owned()),
        }
    }
}
