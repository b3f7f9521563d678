//! What a person can ask of the chip, and the seven-bit codes that ask it.

use std::fmt;
use std::str::FromStr;

use clap::ValueEnum;
use serde::Serialize;

use super::Reading;

/// How the faulty nodes lie, in the order of the chip's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Lie {
    /// The truth, zeros, noise or its inverse, drawn afresh for each listener and round
    TwoFaced,
    /// New noise in each round, the same to all
    Random,
    /// One fixed value
    Stuck,
    /// All zeros
    Silent,
}

impl Lie {
    pub const ALL: [Self; 4] = [Self::TwoFaced, Self::Random, Self::Stuck, Self::Silent];

    pub fn next(self) -> Self {
        Self::ALL[(self as usize + 1) % Self::ALL.len()]
    }
}

impl fmt::Display for Lie {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(["two-faced", "random", "stuck", "silent"][*self as usize])
    }
}

/// A multiple of the tick rate that the bitstream was built with. It indexes [`Speed::NAMES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Speed(usize);

impl Speed {
    const NAMES: [&str; 8] = ["0.25", "0.5", "1", "2", "4", "8", "16", "full"];
    pub const NORMAL: Self = Self(2);
    pub const FULL: Self = Self(7);

    /// The chip's code 0, which it powers up with, is the normal speed.
    pub fn from_code(code: usize) -> Self {
        Self((code + Self::NORMAL.0) % Self::NAMES.len())
    }

    fn code(self) -> u8 {
        ((self.0 + Self::NAMES.len() - Self::NORMAL.0) % Self::NAMES.len()) as u8
    }

    pub fn faster(self) -> Self {
        Self((self.0 + 1).min(Self::FULL.0))
    }

    pub fn slower(self) -> Self {
        Self(self.0.saturating_sub(1))
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(Self::NAMES[self.0])
    }
}

impl Serialize for Speed {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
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

impl FromStr for Command {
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
            ("lie", lie) => Self::Lie(
                ValueEnum::from_str(lie, true)
                    .map_err(|_| "lie= takes two-faced, random, stuck or silent")?,
            ),
            ("speed", speed) => {
                let known = Speed::NAMES.iter().position(|name| *name == speed);
                Self::Speed(Speed(
                    known.ok_or_else(|| format!("speed= takes {}", Speed::NAMES.join(", ")))?,
                ))
            }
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
pub(super) enum Order {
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

impl Order {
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

    pub fn shows_in(self, reading: &Reading) -> bool {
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
