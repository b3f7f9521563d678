//! Where our logic's clock comes from: a pin, perhaps divided, or the chip's own oscillator.

use super::fpga::Fpga;
use super::pin::Pin;
use crate::board::family::Family;
use crate::{Error, Result};

/// What `pins.clock` may say for the oscillator of any chip that has one.
const ANY_OSCILLATOR: [&str; 4] = ["INTERNAL", "OSCILLATOR", "INTERNAL_OSCILLATOR", "OSC"];

const MEGAHERTZ: u64 = 1_000_000;

#[derive(Clone, Debug, Default)]
pub struct ClockPlan {
    /// The Verilog of an instance that drives `own_clk`, if the clock is not on a pin.
    pub oscillator: Option<String>,
    /// The logic runs at the rate of `clk`, halved this often.
    pub halvings: u32,
    /// The rate of the top module's `clk`, which in a simulator stands in for an oscillator too.
    pub port_hz: u64,
}

impl ClockPlan {
    pub(super) fn new(fpga: &Fpga, clock: &Pin) -> Result<Self> {
        let name = clock.pin.as_str();
        let place = "fpga.clock_divider";
        if name.contains("OSC") || ANY_OSCILLATOR.contains(&name) {
            if fpga.clock_divider.is_some() {
                let cause = "is only for a clock on a pin; `clock_hz` sets an oscillator's rate";
                return Err(Error::input(cause).at(place));
            }
            return Self::on_oscillator(fpga, name).map_err(|error| error.at("clock"));
        }
        let divider = match fpga.clock_divider {
            Some(divider) if divider.is_power_of_two() && divider <= 256 => divider,
            Some(_) => return Err(Error::input("must be 1, 2, 4, 8, … or 256").at(place)),
            None => fpga.source_hz.div_ceil(comfortable_hz(fpga)).next_power_of_two(),
        };
        Ok(Self { oscillator: None, halvings: divider.ilog2(), port_hz: fpga.source_hz })
    }

    pub fn logic_hz(&self) -> u64 {
        self.port_hz >> self.halvings
    }

    /// Takes the setting nearest to the file's rate, of those that are slow enough for the logic.
    fn on_oscillator(fpga: &Fpga, name: &str) -> Result<Self> {
        let Some((cell, settings)) = oscillator(fpga, name) else {
            let chip = fpga.series.as_ref().unwrap_or(&fpga.device);
            return Err(Error::input(format!("{chip} has no oscillator that the tools can use"))
                .with_help("name the pin of the board's clock"));
        };
        if !ANY_OSCILLATOR.contains(&name) && !cell.ends_with(name) {
            return Err(Error::input(format!("this chip's oscillator is {cell}, not {name}"))
                .with_help("`clock = \"internal\"` serves for every chip"));
        }
        let (port_hz, instance) = settings
            .into_iter()
            .filter(|(hz, _)| *hz <= comfortable_hz(fpga))
            .min_by_key(|(hz, _)| hz.abs_diff(fpga.source_hz))
            .ok_or_else(|| Error::bug(format!("{cell} has no setting that is slow enough")))?;
        Ok(Self { oscillator: Some(format!("{cell} {instance}")), halvings: 0, port_hz })
    }
}

/// A rate that the demo meets on this chip even with a wide count.
fn comfortable_hz(fpga: &Fpga) -> u64 {
    MEGAHERTZ
        * match fpga.family {
            Family::Ice40 if fpga.device.starts_with('u') => 20,
            Family::Ice40 if fpga.device.starts_with("lp") => 34,
            _ => 50,
        }
}

/// The chip's oscillator cell, and for each of its rates the rest of an instance.
fn oscillator(fpga: &Fpga, name: &str) -> Option<(&'static str, Vec<(u64, String)>)> {
    Some(match fpga.family {
        Family::Ice40 if !fpga.device.starts_with('u') => return None,
        Family::Ice40 if name.ends_with("LFOSC") => {
            let ports = ".CLKLFPU(1'b1), .CLKLFEN(1'b1), .CLKLF(own_clk)";
            ("SB_LFOSC", vec![(10_000, format!("oscillator ({ports})"))])
        }
        Family::Ice40 => {
            let ports = ".CLKHFPU(1'b1), .CLKHFEN(1'b1), .CLKHF(own_clk)";
            let instance = |code| format!("#(.CLKHF_DIV(\"0b{code:02b}\")) oscillator ({ports})");
            ("SB_HFOSC", (0..4).map(|code| ((48 * MEGAHERTZ) >> code, instance(code))).collect())
        }
        Family::Ecp5 => {
            let instance = |by| format!("#(.DIV({by})) oscillator (.OSC(own_clk))");
            ("OSCG", [8, 16, 32, 64].map(|by| (310 * MEGAHERTZ / by, instance(by))).into())
        }
        Family::Gowin => {
            let (cell, megahertz) = match fpga.series() {
                "GW1N-1" => ("OSCH", 240),
                "GW1N-4" => ("OSC", 210),
                "GW1NS-4" if fpga.device.ends_with("C7/I6") => ("OSCZ", 260),
                "GW1NS-4" | "GW1NZ-1" => ("OSCZ", 250),
                "GW1N-9" | "GW1N-9C" | "GW2A-18" | "GW2A-18C" => ("OSC", 250),
                _ => return None,
            };
            let enable = if cell == "OSCZ" { ".OSCEN(1'b1), " } else { "" };
            let instance = |by| format!("#(.FREQ_DIV({by})) oscillator ({enable}.OSCOUT(own_clk))");
            let dividers = (2..=128).step_by(2);
            (cell, dividers.map(|by| (megahertz * MEGAHERTZ / by, instance(by))).collect())
        }
    })
}
