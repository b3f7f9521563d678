//! Opening a serial port.

use std::fs;
use std::path::Path;
use std::time::Duration;

use itertools::Itertools;
use serialport::SerialPort;

use crate::{Error, Result};

/// A read gives up after `timeout`.
pub fn open(path: &str, baud: u32, timeout: Duration) -> Result<Box<dyn SerialPort>> {
    // With a rate of zero, `serialport` leaves out the call that such a terminal refuses.
    let device = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let baud = if cfg!(target_vendor = "apple") && is_apple_pty(&device) { 0 } else { baud };
    serialport::new(path, baud).timeout(timeout).open().map_err(|cause| {
        Error::tool(format!("cannot open {path}: {cause}")).caused_by(cause).with_help(format!(
            "{}; on Linux you must be in the group that owns the port, usually dialout",
            ports_in_words()
        ))
    })
}

/// macOS calls its pseudo-terminals `/dev/ttys003` and so on, and sets no baud rate on them.
fn is_apple_pty(device: &Path) -> bool {
    let number = device.to_str().and_then(|path| path.strip_prefix("/dev/ttys"));
    number.is_some_and(|number| number.parse::<u32>().is_ok())
}

/// Names the serial ports of this machine.
pub fn ports_in_words() -> String {
    let ports = serialport::available_ports().unwrap_or_default();
    match ports.iter().map(|port| &port.port_name).sorted().join(", ") {
        names if names.is_empty() => "this machine shows no serial port".to_owned(),
        names => format!("this machine's serial ports are {names}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_pseudo_terminal_of_macos_goes_without_a_baud_rate() {
        let paths =
            ["/dev/ttys003", "/dev/tty.usbserial-1101", "/dev/cu.usbserial-1", "/dev/ttyS0"];
        assert_eq!(paths.map(|path| is_apple_pty(Path::new(path))), [true, false, false, false]);
    }
}
