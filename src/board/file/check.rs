//! What a board file must satisfy beyond its syntax. The tools' own complaints about a bad
//! constraint are late and misleading.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::pin::Pull;
use super::{Board, Fpga};
use crate::board::family::Family;
use crate::{Error, Result};

/// Below this, the demo cannot keep the serial link's baud rate.
const CLOCK_HZ: RangeInclusive<u64> = 4_000_000..=500_000_000;

pub fn check(board: &Board) -> Result<()> {
    plain_word("name", &board.name, "-_.")?;
    for header in &board.headers {
        plain_word("header.name", &header.name, "-_. ")?;
    }
    check_fpga(&board.fpga)?;
    check_pins(board)?;
    match &board.flash {
        Some(flash) => flash.check(board.fpga.family),
        None => Ok(()),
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

fn check_fpga(fpga: &Fpga) -> Result<()> {
    let family = fpga.family.name();
    plain_word("fpga.device", &fpga.device, "-/")?;
    if fpga.family.devices().is_some_and(|devices| !devices.contains(&fpga.device.as_str())) {
        let known = fpga.family.devices().unwrap_or_default().join(", ");
        return Err(Error::input(format!("{:?} is no {family} device", fpga.device))
            .at("fpga.device")
            .with_help(format!("the devices are {known}")));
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
    if fpga.speed.is_some_and(|speed| fpga.family != Family::Ecp5 || !(6..=8).contains(&speed)) {
        return Err(Error::input("only ecp5 has one, and it is 6, 7 or 8").at("fpga.speed"));
    }
    if !CLOCK_HZ.contains(&fpga.clock_hz) {
        let (least, most) = CLOCK_HZ.into_inner();
        let cause = format!("{} is not between {least} and {most}", fpga.clock_hz);
        return Err(Error::input(cause).at("fpga.clock_hz"));
    }
    Ok(())
}

fn check_pins(board: &Board) -> Result<()> {
    let places = board.places().map(|place| (format!("header {}", place.label), place.pin));
    let mut owners = HashMap::new();
    for (role, pin) in board.pins.by_role().into_iter().chain(places) {
        let may_be_inverted =
            role.contains("_led") && !role.starts_with("header") || role == "button";
        let objection = if pin.is_gap() {
            Some("\"-\" is only for the gaps in a header")
        } else if pin.active_low && !may_be_inverted {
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
