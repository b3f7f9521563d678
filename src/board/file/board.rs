//! A board, as its file describes it.

use itertools::Itertools;
use serde::Deserialize;

use super::clock::ClockPlan;
use super::fpga::Fpga;
use super::pins::{HeaderPin, PinHeader, PinUse, Pins};
use super::standard::standards;
use crate::board::family::Family;
use crate::board::flash::Flashing;
use crate::files::sha256;

/// An FPGA board: its chip, its clock and its pins.
///
/// It is a built-in one, or comes from a TOML file, which has been checked against the chip's
/// packages and pins.
///
/// ```
/// use byzcount::board::Board;
///
/// assert_eq!(Board::find("icestick")?.cells(), 1280);
///
/// let mine: Board = r#"
///     format = 1
///     name = "mine"
///     fpga = { family = "ice40", device = "up5k", package = "sg48", cells = 5280, clock_hz = 48_000_000 }
///     pins = { clock = 35, agreement_led = 11 }
/// "#
/// .parse()?;
/// assert_eq!(mine.clock_hz(), 12_000_000);
/// assert!(mine.notes().iter().any(|note| note.contains("no console")));
/// # Ok::<(), byzcount::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Board {
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) fpga: Fpga,
    pub(crate) clock: ClockPlan,
    pub(crate) pins: Pins,
    pub(super) headers: Vec<PinHeader>,
    pub(crate) flash: Option<Flashing>,
    /// The file, as it was read.
    pub(crate) text: String,
}

/// A board file before any check. It is apart from [`Board`] so that serde makes no unchecked one.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BoardFile {
    #[serde(rename = "format")]
    _format: i64,
    pub name: String,
    #[serde(default)]
    pub title: String,
    pub fpga: Fpga,
    pub pins: Pins,
    #[serde(default, rename = "header")]
    pub headers: Vec<PinHeader>,
    pub flash: Option<Flashing>,
}

impl Board {
    /// One word, such as `icestick`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The maker's name for it. This may be empty.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The number of LUTs on its chip.
    pub fn cells(&self) -> u64 {
        self.fpga.cells
    }

    /// The rate at which a design runs on it. A clock that is too fast for the chip is divided.
    pub fn clock_hz(&self) -> u64 {
        self.fpga.clock_hz
    }

    /// What a build for this board lacks or does differently, a sentence each.
    pub fn notes(&self) -> Vec<String> {
        let notes = [self.clock_note(), self.uart_note(), self.led_note(), self.pin_note()];
        notes.into_iter().flatten().map(|note| format!("{} {note}", self.name)).collect()
    }

    fn clock_note(&self) -> Option<String> {
        let [source, logic] = [self.fpga.source_hz, self.fpga.clock_hz].map(|hz| hz as f64 / 1e6);
        if self.clock.oscillator.is_some() {
            let console = ", and the console may need another baud rate";
            return Some(format!(
                "runs on its chip's oscillator, set to {logic} MHz. That is no crystal: the rate of \
                 the rounds can be off by several percent{}",
                if self.pins.has_uart() { console } else { "" }
            ));
        }
        let divider = 1 << self.clock.halvings;
        (divider > 1).then(|| {
            format!(
                "has its {source} MHz clock divided by {divider}, so the logic runs at {logic} MHz"
            )
        })
    }

    fn uart_note(&self) -> Option<String> {
        let missing = match (&self.pins.uart_tx, &self.pins.uart_rx) {
            (Some(_), Some(_)) => return None,
            (Some(_), None) => "uart_rx",
            (None, Some(_)) => "uart_tx",
            (None, None) => "UART",
        };
        Some(format!(
            "has no {missing}, so the demo has no console: it only runs its automatic show"
        ))
    }

    fn led_note(&self) -> Option<String> {
        let lack = match (self.pins.node_leds.is_empty(), &self.pins.agreement_led) {
            (false, Some(_)) => return None,
            (true, Some(_)) => "no node_leds, so one LED shows agreement and none shows a count",
            (false, None) => "no agreement_led, so the LEDs show only the nodes' counts",
            (true, None) if self.pins.has_uart() => "no LED, so only the console shows the demo",
            (true, None) => "no LED, so nothing shows that the demo runs",
        };
        Some(format!("has {lack}"))
    }

    fn pin_note(&self) -> Option<String> {
        if matches!(self.fpga.find_package(), Ok(None)) {
            return Some(
                "is of a series whose pins we have no list of, so they are unchecked".into(),
            );
        }
        let known = standards(Family::Ice40, true);
        let is_odd = |used: &PinUse| !known.contains(&used.pin.standard.as_str());
        let odd = self.pin_uses().find(is_odd).filter(|_| self.fpga.family == Family::Ice40)?;
        let (role, standard) = (odd.role, &odd.pin.standard);
        Some(format!("gives {role} the I/O standard {standard}, which ice40 lacks and ignores"))
    }

    /// The header pins that we may use, in order.
    pub(crate) fn places(&self) -> impl Iterator<Item = HeaderPin<'_>> {
        self.headers.iter().flat_map(PinHeader::places)
    }

    /// The pins of the `[pins]` table. An oscillator is none.
    pub(super) fn pin_uses(&self) -> impl Iterator<Item = PinUse<'_>> {
        self.pins.uses().into_iter().skip(self.clock.oscillator.is_some().into())
    }

    /// Tells boards apart by their chip and wiring, whatever they are called.
    pub(crate) fn fingerprint(&self) -> String {
        let Fpga { family, device, package, source_hz, .. } = &self.fpga;
        let pins =
            self.pins.uses().into_iter().map(|used| format!("{}={}", used.role, used.pin.pin));
        let places = self.places().map(|place| place.pin.pin.clone());
        let wiring = pins.chain(places).join(" ");
        let chip = format!("{} {device} {}", family.name(), package.as_deref().unwrap_or("-"));
        sha256(format!("{chip} {source_hz} {wiring}"))
    }
}
