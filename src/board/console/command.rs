//! What a person can ask of the chip, and the seven-bit codes that ask it.

use std::str::FromStr;

use super::reading::DemoReading;
use super::settings::{Lie, Speed};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DemoCommand {
    /// Changes nothing.
    Read,
    Faulty(Vec<usize>),
    Lie(Lie),
    Speed(Speed),
    Scramble,
    Pause,
    Resume,
    Step,
    /// Lets the chip choose liars and scramble by itself again, as it does from power-up.
    Automatic,
}

impl FromStr for DemoCommand {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (verb, value) = text.split_once('=').unwrap_or((text, ""));
        Ok(match (verb.trim(), value.trim()) {
            ("read", "") => Self::Read,
            ("scramble", "") => Self::Scramble,
            ("pause", "") => Self::Pause,
            ("resume", "") => Self::Resume,
            ("step", "") => Self::Step,
            ("auto", "") => Self::Automatic,
            ("faulty", "none") => Self::Faulty(Vec::new()),
            ("faulty", nodes) => {
                let nodes =
                    nodes.split(',').map(|node| node.trim().parse()).collect::<Result<_, _>>();
                Self::Faulty(nodes.map_err(|_| "faulty= takes none, or nodes such as 0,2")?)
            }
            ("lie", lie) => {
                Self::Lie(lie.parse().map_err(|_| "lie= takes two-faced, random, stuck or silent")?)
            }
            ("speed", factor) => Self::Speed(factor.parse()?),
            _ => {
                return Err(
                    "the commands are read, faulty=NODES, lie=KIND, speed=FACTOR, scramble, \
                            pause, resume, step and auto"
                        .to_owned(),
                );
            }
        })
    }
}

/// One message to the chip. Sending it twice does no more than sending it once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ChipOrder {
    Report,
    /// Obeyed only if `parity` differs from the chip's.
    Act {
        action: Action,
        parity: bool,
    },
    Mode {
        lie: Lie,
        paused: bool,
        automatic: bool,
    },
    Speed(Speed),
    MakeFaulty(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Step = 1,
    Scramble = 2,
    ClearFaults = 4,
}

impl ChipOrder {
    /// The code's inverse and then the code, which is how the chip tells an order from noise.
    pub fn bytes(self) -> [u8; 2] {
        let code = match self {
            Self::Report => 0x05,
            Self::Act { action, parity } => 0x10 | u8::from(parity) << 3 | action as u8,
            Self::Mode { lie, paused, automatic } => {
                0x20 | u8::from(!automatic) << 3 | u8::from(paused) << 2 | lie as u8
            }
            Self::Speed(speed) => 0x30 | speed.code(),
            Self::MakeFaulty(node) => 0x40 | node as u8,
        };
        [!code, code]
    }

    pub fn shows_in(self, reading: &DemoReading) -> bool {
        match self {
            Self::Report => true,
            Self::Act { parity, .. } => reading.parity == parity,
            Self::Mode { lie, paused, automatic } => {
                (reading.lie, reading.paused, reading.automatic) == (lie, paused, automatic)
            }
            Self::Speed(speed) => reading.speed == speed,
            Self::MakeFaulty(node) => reading.faulty.contains(&node),
        }
    }
}
