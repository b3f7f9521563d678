//! What each pin of a board is for.

use serde::{Deserialize, Serialize};

use super::pin::Pin;

/// The `[pins]` table of a board file.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Pins {
    /// A pin, or a name for the chip's own oscillator.
    pub clock: Pin,
    #[serde(default)]
    pub node_leds: Vec<Pin>,
    pub agreement_led: Option<Pin>,
    pub button: Option<Pin>,
    pub uart_tx: Option<Pin>,
    pub uart_rx: Option<Pin>,
    /// Pins that other parts of the board need to see high.
    #[serde(default)]
    pub held_high: Vec<Pin>,
    /// The same, but only by a weak resistor, so that another part may still drive them.
    #[serde(default)]
    pub pulled_high: Vec<Pin>,
}

/// A `[[header]]` table of a board file.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PinHeader {
    pub name: String,
    /// The number of the first position in `pins`.
    first: Option<u16>,
    pins: Vec<Pin>,
}

/// A header pin, and where a person finds it.
pub struct HeaderPin<'a> {
    pub label: String,
    pub pin: &'a Pin,
}

/// A pin, and what the board file uses it for.
pub struct PinUse<'a> {
    /// Its key in the file.
    pub role: String,
    pub pin: &'a Pin,
    pub may_drive: bool,
    pub may_be_inverted: bool,
}

impl Pins {
    /// Whether the console can both ask and listen.
    pub fn has_uart(&self) -> bool {
        self.uart_tx.is_some() && self.uart_rx.is_some()
    }

    /// All of them, the clock first.
    pub fn uses(&self) -> Vec<PinUse<'_>> {
        let mut uses = Vec::new();
        // The role, its pin, whether we drive that, and whether it may be active low.
        for (role, pin, may_drive, may_be_inverted) in [
            ("clock", Some(&self.clock), false, false),
            ("agreement_led", self.agreement_led.as_ref(), true, true),
            ("button", self.button.as_ref(), false, true),
            ("uart_tx", self.uart_tx.as_ref(), true, false),
            ("uart_rx", self.uart_rx.as_ref(), false, false),
        ] {
            let role = role.to_owned();
            uses.extend(pin.map(|pin| PinUse { role, pin, may_drive, may_be_inverted }));
        }
        for (list, pins, may_drive, may_be_inverted) in [
            ("node_leds", &self.node_leds, true, true),
            ("held_high", &self.held_high, true, false),
            ("pulled_high", &self.pulled_high, false, false),
        ] {
            uses.extend(pins.iter().enumerate().map(|(index, pin)| PinUse {
                role: format!("{list}[{index}]"),
                pin,
                may_drive,
                may_be_inverted,
            }));
        }
        uses
    }
}

impl PinHeader {
    /// The pins that we may use, in order.
    pub fn places(&self) -> impl Iterator<Item = HeaderPin<'_>> {
        let numbered = self.pins.iter().zip(usize::from(self.first.unwrap_or(1))..);
        numbered
            .filter(|(pin, _)| !pin.is_gap())
            .map(|(pin, position)| HeaderPin { label: format!("{} {position}", self.name), pin })
    }
}

impl<'a> From<HeaderPin<'a>> for PinUse<'a> {
    fn from(place: HeaderPin<'a>) -> Self {
        let role = format!("header {}", place.label);
        Self { role, pin: place.pin, may_drive: true, may_be_inverted: false }
    }
}
