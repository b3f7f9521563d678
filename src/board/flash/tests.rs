//! The programmers' output as their sources make it, for each version, family and memory.

use super::settings::ConfigMemory::{self, Flash, Sram};
use super::settings::Programmer::{self, Iceprog, OpenFpgaLoader};
use super::transcript::Confirmation::{self, Configured, ReadBack, Received};
use super::transcript::Transcript;
use crate::board::family::Family;

const WRITTEN: &str = "Erasing: [==] 100.00%\nDone\n\rWriting: [==] 100.00%\nDone\n";
const READ_BACK: &str = "Verifying write (May take time)\n\rReading: [==] 100.00%\nDone\n";
const MISREAD: &str =
    "Verifying write (May take time)\n\rReading: [==] 100.00%\nFail\nVerification failed at 256\n";

fn shown(
    programmer: Programmer,
    device: &str,
    memory: ConfigMemory,
    sees_cdone: bool,
    printed: &str,
) -> Option<Confirmation> {
    let family = match device {
        "hx1k" => Family::Ice40,
        "25k" => Family::Ecp5,
        _ => Family::Gowin,
    };
    Transcript { programmer, family, device, memory, sees_cdone, printed }.confirmation()
}

#[test]
fn iceprog_must_see_cdone_high_after_it_has_written() {
    let start = "init..\ncdone: high\nreset..\ncdone: high\nprogramming..\n";
    for (memory, end, with_cdone, without) in [
        (
            Flash,
            "done.\nreading..\nVERIFY OK\ncdone: high\nBye.\n",
            Some(Configured),
            Some(ReadBack),
        ),
        (Flash, "done.\nreading..\nVERIFY OK\ncdone: low\nBye.\n", None, Some(ReadBack)),
        (Flash, "done.\ncdone: high\nBye.\n", None, None),
        (Sram, "cdone: high\nBye.\n", Some(Configured), None),
        (Sram, "cdone: low\nBye.\n", None, None),
        (Sram, "", None, None),
    ] {
        let printed = format!("{start}{end}");
        let judge = |sees_cdone| shown(Iceprog, "hx1k", memory, sees_cdone, &printed);
        assert_eq!((judge(true), judge(false)), (with_cdone, without), "{printed}");
    }
}

#[test]
fn openfpgaloader_must_see_an_ice40_start_and_find_no_difference() {
    // Versions 0.10, 0.11 to 0.13, and 1.x.
    for (wait, done, fail) in [
        ("Wait for CDONE ", "DONE", "FAIL"),
        ("Reset ", "DONE", "FAIL"),
        ("Reset and Wait for CDONE:\n", "Done", "Fail"),
    ] {
        for (check, end, with_cdone, without) in [
            (READ_BACK, done, Some(Configured), Some(ReadBack)),
            (READ_BACK, fail, None, Some(ReadBack)),
            (READ_BACK, "", None, Some(ReadBack)),
            // The write was refused, and the chip starts from what the memory held before.
            (MISREAD, done, None, None),
        ] {
            let printed = format!("Parse file DONE\n{WRITTEN}{check}{wait}{end}\n");
            let judge = |sees_cdone| shown(OpenFpgaLoader, "hx1k", Flash, sees_cdone, &printed);
            assert_eq!((judge(true), judge(false)), (with_cdone, without), "{printed}");
        }
    }
}

/// Each run that worked also fails to count once it has lost its last line, as it does where
/// openFPGALoader returns early in silence, or once that line reports a failure.
#[test]
fn openfpgaloader_must_reach_the_last_step_of_each_family() {
    let (cram, ecp5) =
        ("Loading to CRAM: [==] 100.00%\nDone\n", "SRAM erase: DONE\nLoading\nDone\n");
    let (old_sram, new_sram) =
        ("erase SRAM Done\n\rFlash SRAM: [==] 100.00%\n", "Load SRAM: [==] 100.00%\nDone\n");
    let stale_status =
        "after program flash: displayReadReg 00000005\n\tCRC Error\n\tID Verify Failed\n";
    let verifying = READ_BACK.strip_suffix("Done\n").unwrap();
    for (device, memory, start, last, expected) in [
        ("hx1k", Sram, format!("{cram}Wait for CDONE "), "DONE", Configured),
        ("hx1k", Sram, format!("{cram}Wait for CDONE\n"), "Done", Configured),
        ("25k", Sram, format!("{ecp5}Disable configuration: "), "DONE", Configured),
        ("25k", Flash, format!("{WRITTEN}{READ_BACK}Refresh: "), "DONE", Configured),
        ("25k", Sram, format!("{ecp5}send zero sized download request: "), "DONE", Received),
        ("GW1NR", Sram, format!("{old_sram}Done\nSRAM Flash: "), "Success", Configured),
        ("GW1NR", Sram, format!("{new_sram}DONE\nCRC check: "), "Success", Configured),
        ("GW1NR", Flash, "write Flash: [==]\nDone\nCRC check: ".into(), "Success", Configured),
        ("GW2AR", Sram, old_sram.into(), "Done", Configured),
        ("GW2AR", Sram, new_sram.into(), "DONE", Configured),
        ("GW2AR", Flash, format!("{stale_status}{WRITTEN}{verifying}"), "Done", ReadBack),
    ] {
        for (end, expected) in [(last, Some(expected)), ("", None), ("FAIL", None), ("Fail", None)]
        {
            let printed = format!("{start}{end}\n");
            assert_eq!(
                shown(OpenFpgaLoader, device, memory, true, &printed),
                expected,
                "{printed}"
            );
        }
    }
    let blank = format!("{WRITTEN}Refresh: DONE\nFlash is blank\n");
    assert_eq!(shown(OpenFpgaLoader, "25k", Flash, true, &blank), None);
}
