//! The figures in nextpnr's log. Its JSON report has them too, but is not written when it fails.

use std::collections::HashMap;

/// One row of the utilisation table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Usage {
    pub cell: String,
    pub used: u64,
    pub available: u64,
}

/// Rows such as `Info: ICESTORM_LC: 474/ 1280 37%`.
pub fn usages(log: &str) -> Vec<Usage> {
    let row = |line: &str| {
        let (cell, figures) = line.strip_prefix("Info:")?.strip_suffix('%')?.split_once(':')?;
        let (used, rest) = figures.split_once('/')?;
        let available = rest.split_whitespace().next()?.parse().ok()?;
        Some(Usage { cell: cell.trim().to_owned(), used: used.trim().parse().ok()?, available })
    };
    log.lines().filter_map(row).collect()
}

pub fn usage_of(cell: &str, log: &str) -> Option<Usage> {
    usages(log).into_iter().find(|usage| usage.cell == cell)
}

/// That of the slowest clock. Each has several estimates, and its last is the one after routing.
pub fn fmax_mhz(log: &str) -> Option<f64> {
    let estimates = log.lines().filter_map(|line| {
        let (_, rest) = line.split_once("Max frequency for clock")?;
        let (clock, figure) = rest.split_once(" MHz")?.0.rsplit_once(' ')?;
        Some((clock.trim(), figure.parse().ok()?))
    });
    estimates.collect::<HashMap<_, f64>>().into_values().reduce(f64::min)
}

/// Whether the placer gave up for want of room, which can happen short of 100%.
pub fn ran_out_of_room(log: &str) -> bool {
    let signs =
        ["Unable to place cell", "Unable to find legal placement", "Failed to expand region"];
    signs.iter().any(|sign| log.contains(sign))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_figures_after_routing_are_read() {
        let log = "Info: Device utilisation:\n\
            Info: \t         ICESTORM_LC:  1400/ 1280   109%\n\
            Info: \t               SB_IO:     8/  112     7%\n\
            Info: Max frequency for clock 'clk$SB_IO_IN_$glb_clk': 99.10 MHz (PASS at 12.00 MHz)\n\
            Info: Max frequency for clock 'clk$SB_IO_IN_$glb_clk': 87.50 MHz (PASS at 12.00 MHz)\n";
        let usage = usage_of("ICESTORM_LC", log).unwrap();
        assert_eq!((usage.used, usage.available, usages(log).len()), (1400, 1280, 2));
        assert_eq!((fmax_mhz(log), fmax_mhz("")), (Some(87.5), None));
    }

    #[test]
    fn the_slowest_clock_after_routing_counts() {
        let log = "Info: Max frequency for clock 'divided': 20.00 MHz (PASS at 12.00 MHz)\n\
            Info: Max frequency for clock     'clk': 300.00 MHz (PASS at 12.00 MHz)\n\
            Info: Max frequency for clock 'divided': 41.50 MHz (PASS at 12.00 MHz)\n\
            Info: Max frequency for clock     'clk': 280.00 MHz (PASS at 12.00 MHz)\n";
        assert_eq!(fmax_mhz(log), Some(41.5));
    }
}
