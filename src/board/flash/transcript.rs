//! What a programmer's output shows. Both programmers exit with 0 after some failures, so a load
//! counts only on the words that they print when it has worked.
//!
//! The words are from the sources of iceprog (February 2023 and April 2025) and of openFPGALoader
//! (0.10 to 1.1).

use serde::Serialize;

use super::settings::{ConfigMemory, Programmer};
use crate::board::family::Family;

/// How openFPGALoader reports a failure. A bare "Error" or "Failed" will not do: before writing it
/// may list a Gowin chip's status, with bits such as "CRC Error" that an earlier load has left.
const FAILURES: [&str; 6] =
    ["FAIL", "Fail\n", "Fails to", "Failed to", "Verification failed", "Error: "];

/// How openFPGALoader, in one version or another, begins its wait for an iCE40 to start.
const WAITS_FOR_CDONE: [&str; 2] = ["Wait for CDONE", "Reset "];

/// The best that a programmer has shown of a load.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Confirmation {
    /// The chip says that it is configured.
    Configured,
    /// The flash memory holds the bitstream. The programmer cannot see whether the chip starts.
    ReadBack,
    /// A USB bootloader has acknowledged every block.
    Received,
}

/// One run of a programmer that exited with 0.
pub struct Transcript<'a> {
    pub programmer: Programmer,
    pub family: Family,
    pub device: &'a str,
    pub memory: ConfigMemory,
    pub sees_cdone: bool,
    pub printed: &'a str,
}

impl Transcript<'_> {
    pub fn confirmation(&self) -> Option<Confirmation> {
        match self.programmer {
            Programmer::Iceprog => self.of_iceprog(),
            Programmer::OpenFpgaLoader => self.of_openfpgaloader(),
        }
    }

    /// It prints CDONE before it writes too, when the chip still runs its last bitstream.
    fn of_iceprog(&self) -> Option<Confirmation> {
        let written =
            if self.memory == ConfigMemory::Flash { "VERIFY OK" } else { "programming.." };
        let (_, afterwards) = self.printed.rsplit_once(written)?;
        if !self.sees_cdone {
            return (self.memory == ConfigMemory::Flash).then_some(Confirmation::ReadBack);
        }
        let (_, level) = afterwards.rsplit_once("cdone: ")?;
        level.starts_with("high").then_some(Confirmation::Configured)
    }

    fn of_openfpgaloader(&self) -> Option<Confirmation> {
        let printed = self.printed.replace("\r\n", "\n") + "\n";
        // Without the wire the wait at the end fails or passes by chance.
        let wait = WAITS_FOR_CDONE.iter().filter_map(|words| printed.rfind(words)).min();
        let printed = &printed[..wait.filter(|_| !self.sees_cdone).unwrap_or(printed.len())];
        if FAILURES.iter().any(|words| printed.contains(words)) {
            return None;
        }
        let done_after = |step: &str| {
            printed.rsplit_once(step).is_some_and(|(_, rest)| rest.to_lowercase().contains("done"))
        };
        let says = |words: &str| printed.contains(words);
        let read_back = self.memory == ConfigMemory::Flash && done_after("Verifying write");
        // These have their flash memory outside, and openFPGALoader knows no checksum for them.
        let large_gowin = ["GW2", "GW5"].iter().any(|series| self.device.starts_with(series));
        let configured = match (self.family, self.memory) {
            (Family::Ice40, _) if !self.sees_cdone => false,
            (Family::Ice40, _) if says("CDONE") => done_after("CDONE"),
            (Family::Ice40, memory) => memory == ConfigMemory::Flash && done_after("Reset "),
            (Family::Ecp5, ConfigMemory::Sram) => says("Disable configuration: DONE"),
            (Family::Ecp5, ConfigMemory::Flash) => says("Refresh: DONE") && !says("Flash is blank"),
            (Family::Gowin, ConfigMemory::Sram) if large_gowin => {
                let status = printed.rsplit_once("Load SRAM").map(|(_, rest)| rest);
                done_after("Flash SRAM") || status.is_some_and(|rest| rest.contains("DONE"))
            }
            (Family::Gowin, _) => says("CRC check: Success") || says("SRAM Flash: Success"),
        };
        let blind = !self.sees_cdone || (self.family == Family::Gowin && large_gowin);
        if configured {
            Some(Confirmation::Configured)
        } else if blind && read_back {
            Some(Confirmation::ReadBack)
        } else {
            says("send zero sized download request: DONE").then_some(Confirmation::Received)
        }
    }
}
