//! The I/O standards that each family's tools take. They end in a backtrace on any other.

use crate::board::family::Family;

const CMOS: &str = "LVCMOS33 LVCMOS25 LVCMOS18 LVCMOS15 LVCMOS12";

const ECP5: &str = "LVTTL33 SSTL18_I SSTL18_II SSTL15_I SSTL15_II SSTL135_I SSTL135_II HSUL12 \
    SSTL18D_I SSTL18D_II SSTL15D_I SSTL15D_II SSTL135D_I SSTL135D_II HSUL12D LVCMOS33D LVCMOS25D \
    LVCMOS18D LVCMOS15D LVCMOS12D LVDS LVDS25E BLVDS25 BLVDS25E MLVDS25 MLVDS25E LVPECL33 LVPECL33E \
    SLVS SUBLVDS";

const GOWIN: &str = "LVCMOS10 SSTL33_I SSTL33_II SSTL25_I SSTL25_II SSTL18_I SSTL18_II SSTL15";

/// `gowin_pack` knows no bank voltage for these.
const GOWIN_INPUTS: &str = "LVTTL33 PCI33 HSTL15 HSTL18_I HSTL18_II";

/// The common ones come first. The iCE40 has no such setting, and takes whatever a bank is fed.
pub fn standards(family: Family, output: bool) -> Vec<&'static str> {
    let lists: &[&str] = match family {
        Family::Ice40 => &[CMOS, "LVTTL33 SB_LVCMOS"],
        Family::Ecp5 => &[CMOS, ECP5],
        Family::Gowin if output => &[CMOS, GOWIN],
        Family::Gowin => &[CMOS, GOWIN, GOWIN_INPUTS],
    };
    lists.iter().flat_map(|list| list.split(' ')).collect()
}

/// The supply that an output of this standard needs, such as `3.3`.
pub fn volts(standard: &str) -> String {
    let digits: String = standard.chars().filter(char::is_ascii_digit).collect();
    // Those with no figure in their name are the kinds of LVDS.
    let (whole, fraction) = digits.split_at_checked(1).unwrap_or(("2", "5"));
    format!("{whole}.{fraction}")
}
