//! The resistor before an input: as large as the pull and the clock allow.
//!
//! The figures are our own cautious ones for 3.3 V pins, and were not measured.

use serde::Serialize;

use crate::{Error, Result};

const SUPPLY_VOLTS: f64 = 3.3;
const LOW_VOLTS: f64 = 0.8;
const DIODE_VOLTS: f64 = 0.6;
const PULL_AMPERES: f64 = 200e-6;

/// Behind the resistor: a pin, its trace and its socket.
const INPUT_FARADS: f64 = 15e-12;

/// From a flip-flop to the resistor and on to a flip-flop: two pads, routing and 30 cm of wire.
const WIRE_SECONDS: f64 = 15e-9;

/// The share of a cycle that we let a wire take.
const BUDGET: f64 = 0.9;

/// Above these, the pull lifts a low level by more than half its margin. Below them, a shorted
/// listener draws more than the 8 mA that an output is made for.
const OHMS: [u32; 4] = [1500, 1000, 680, 470];

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Resistor {
    pub ohms: u32,
    /// Of the whole wire, for the slower edge.
    pub delay_ns: u32,
    /// Through it into a pin that is shorted to ground, and into one of a board that is off.
    pub shorted_milliamperes: f64,
    pub unpowered_milliamperes: f64,
}

impl Resistor {
    /// The largest with which a wire takes less than a cycle of this clock.
    pub fn for_clock(clock_hz: u64) -> Result<Self> {
        let fits = |ohms: &u32| delay_seconds(*ohms) <= BUDGET / clock_hz as f64;
        let ohms = OHMS.into_iter().find(fits).ok_or_else(|| {
            let cause = format!(
                "a wire between boards must take less than a cycle, and at {} MHz it may not",
                clock_hz as f64 / 1e6
            );
            Error::input(cause).with_help(format!(
                "bring the clock down to {FASTEST_MHZ} MHz or less, with `clock_divider` under [fpga] \
                 in the board file"
            ))
        })?;
        let milliamperes = |volts: f64| (volts * 1e4 / f64::from(ohms)).ceil() / 10.0;
        Ok(Self {
            ohms,
            delay_ns: (delay_seconds(ohms) * 1e9).ceil() as u32,
            shorted_milliamperes: milliamperes(SUPPLY_VOLTS - 1e-9),
            unpowered_milliamperes: milliamperes(SUPPLY_VOLTS - DIODE_VOLTS - 1e-9),
        })
    }
}

/// The fastest clock that some resistor suits.
const FASTEST_MHZ: u64 = 35;

/// The falling edge is the slower one, since it works against the pull.
fn delay_seconds(ohms: u32) -> f64 {
    let floor = PULL_AMPERES * f64::from(ohms);
    let time_constants = ((SUPPLY_VOLTS - floor) / (LOW_VOLTS - floor)).ln();
    WIRE_SECONDS + time_constants * f64::from(ohms) * INPUT_FARADS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_clock_gets_a_resistor_that_keeps_the_wire_within_a_cycle_or_a_refusal() {
        for megahertz in 1..=FASTEST_MHZ {
            let resistor = Resistor::for_clock(megahertz * 1_000_000).unwrap();
            assert!(u64::from(resistor.delay_ns) * megahertz < 1000, "{resistor:?}");
            assert!(resistor.shorted_milliamperes <= 8.0, "{resistor:?}");
        }
        assert_eq!(Resistor::for_clock(12_000_000).unwrap().ohms, 1500);
        assert!(Resistor::for_clock((FASTEST_MHZ + 1) * 1_000_000).is_err());
    }
}
