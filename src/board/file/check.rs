//! What a board file must satisfy beyond its syntax. The tools' own complaints about a bad
//! constraint are late and misleading.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::board::Board;
use super::fpga::Fpga;
use super::pin::Pull;
use super::pins::PinUse;
use super::standard::{standards, volts};
use crate::board::family::Family;
use crate::{Error, Result};

const CLOCK_HZ: RangeInclusive<u64> = 1_000..=500_000_000;

/// Below this, the demo cannot keep the serial link's baud rate.
const UART_CLOCK_HZ: u64 = 4_000_000;

pub fn check(board: &Board) -> Result<()> {
    plain_word("name", &board.name, "-_.")?;
    for header in &board.headers {
        plain_word("header.name", &header.name, "-_. ")?;
    }
    if board.pins.has_uart() && board.fpga.clock_hz < UART_CLOCK_HZ {
        let cause = format!("a clock of {} Hz is too slow for the UART", board.fpga.clock_hz);
        return Err(Error::input(cause).at("fpga.clock_hz").with_help(format!(
            "the console needs {UART_CLOCK_HZ} Hz; leave out uart_tx and uart_rx to do without it"
        )));
    }
    check_roles(board)?;
    check_against_chip(&board.fpga, board.pin_uses())?;
    match &board.flash {
        Some(flash) => flash.check(board.fpga.family),
        None => Ok(()),
    }
}

impl Board {
    /// Holds the header pins against the chip too. Only a split design uses them, so a slip there
    /// does not keep the file from opening.
    pub(crate) fn check_headers(&self) -> Result<()> {
        check_against_chip(&self.fpga, self.pin_uses().chain(self.places().map(PinUse::from)))
    }
}

/// These values go into comments of generated files and onto tools' command lines.
fn plain_word(key: &str, value: &str, also: &str) -> Result<()> {
    let plain = value.starts_with(|c: char| c.is_ascii_alphanumeric())
        && value.chars().all(|c| c.is_ascii_alphanumeric() || also.contains(c));
    plain.then_some(()).ok_or_else(|| {
        let rule =
            format!("must start with a letter or digit, and have only those and any of {also:?}");
        Error::input(format!("{value:?} {rule}")).at(key)
    })
}

pub fn check_fpga(fpga: &Fpga) -> Result<()> {
    let family = fpga.family.name();
    plain_word("fpga.device", &fpga.device, "-/")?;
    if let Some(devices) = fpga.family.devices().filter(|all| !all.contains(&&*fpga.device)) {
        return Err(Error::input(format!("{:?} is no {family} device", fpga.device))
            .at("fpga.device")
            .with_help(format!("the devices are {}", devices.join(", "))));
    }
    let gowin = fpga.family == Family::Gowin;
    for (key, value, needed) in
        [("fpga.package", &fpga.package, !gowin), ("fpga.series", &fpga.series, gowin)]
    {
        match (value, needed) {
            (Some(value), true) => plain_word(key, value, "-:")?,
            (None, false) => {}
            (Some(_), false) => return Err(Error::input(format!("{family} has none")).at(key)),
            (None, true) => return Err(Error::input(format!("{family} needs it")).at(key)),
        }
    }
    let grades = fpga.speed_grades();
    if fpga.speed.is_some_and(|speed| !grades.contains(&speed)) {
        let cause = match grades {
            [] => "only ecp5 has one".to_owned(),
            _ => format!("{} comes in grade {}", fpga.device, grades.iter().join(" or ")),
        };
        return Err(Error::input(cause).at("fpga.speed"));
    }
    if fpga.cells == 0 {
        return Err(Error::input("must be the chip's number of LUTs").at("fpga.cells"));
    }
    if !CLOCK_HZ.contains(&fpga.source_hz) {
        let (least, most) = CLOCK_HZ.into_inner();
        let cause = format!("{} is not between {least} and {most}", fpga.source_hz);
        return Err(Error::input(cause).at("fpga.clock_hz").with_help("it is in Hz, not in MHz"));
    }
    Ok(())
}

fn check_roles(board: &Board) -> Result<()> {
    let mut owners = HashMap::new();
    for used in board.pin_uses().chain(board.places().map(PinUse::from)) {
        let PinUse { role, pin, .. } = used;
        let objection = if pin.is_gap() {
            Some("\"-\" is only for the gaps in a header")
        } else if pin.active_low && !used.may_be_inverted {
            Some("only LEDs and the button can be active_low")
        } else if pin.pull == Pull::Down && board.fpga.family == Family::Ice40 {
            Some("ice40 pins cannot pull down")
        } else {
            None
        };
        if let Some(objection) = objection {
            return Err(Error::input(objection).at(role));
        }
        if let Some(first) = owners.insert(&pin.pin, role.clone()) {
            return Err(Error::input(format!("pin {} is both {first} and {role}", pin.pin)));
        }
    }
    Ok(())
}

/// Each pin must exist and have a known standard, and the outputs of a bank must share a voltage.
fn check_against_chip<'a>(fpga: &Fpga, uses: impl Iterator<Item = PinUse<'a>>) -> Result<()> {
    let banks = fpga.find_package()?.map(|package| package.banks());
    let mut first_outputs = HashMap::new();
    for used in uses {
        let (role, pin) = (&used.role, used.pin);
        let bank = banks.as_ref().map(|banks| bank_of(fpga, banks, &used)).transpose()?;
        if fpga.family == Family::Ice40 {
            continue;
        }
        check_standard(fpga.family, &used)?;
        let Some(bank) = bank.filter(|_| used.may_drive) else { continue };
        let own = volts(&pin.standard);
        let (other, theirs) = first_outputs.entry(bank).or_insert((role.clone(), own.clone()));
        if own != *theirs {
            return Err(Error::input(format!(
                "pin {} drives {own} V, but {other} drives {theirs} V, and both are in bank {bank}",
                pin.pin
            ))
            .at(role)
            .with_help("a bank has one supply, so give its outputs the same `standard`"));
        }
    }
    Ok(())
}

fn bank_of(
    fpga: &Fpga,
    banks: &HashMap<String, &'static str>,
    used: &PinUse,
) -> Result<&'static str> {
    let pin = &used.pin.pin;
    banks.get(pin).copied().ok_or_else(|| {
        let chip = [Some(&fpga.device), fpga.package.as_ref()].into_iter().flatten().join(" in ");
        let nearest = banks.keys().sorted_by_key(|known| (strsim::levenshtein(known, pin), *known));
        Error::input(format!("{chip} has no I/O pin {pin}"))
            .at(&used.role)
            .with_help(format!("its pins have names such as {}", nearest.take(6).join(", ")))
    })
}

fn check_standard(family: Family, used: &PinUse) -> Result<()> {
    let (known, pin) = (standards(family, used.may_drive), used.pin);
    if known.contains(&pin.standard.as_str()) {
        return Ok(());
    }
    let direction = if used.may_drive { "output" } else { "input" };
    let cause = format!(
        "pin {} has the I/O standard {}, which no {} {direction} has",
        pin.pin,
        pin.standard,
        family.name()
    );
    Err(Error::input(cause).at(&used.role).with_help(format!("there are {}", known.join(", "))))
}
