//! The `[fpga]` table of a board file: which chip it is, and what its tools are told.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::package::ChipPackage;
use crate::board::family::{Family, StageFiles};
use crate::{Error, Result};

/// Series that some release of the Gowin tools builds for, and whose pins we have no list of.
const UNLISTED_SERIES: [&str; 3] = ["GW1N-2", "GW1NS-2", "GW5AST-138C"];

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Fpga {
    pub family: Family,
    /// As the family's nextpnr spells it.
    pub device: String,
    pub package: Option<String>,
    /// ECP5 only: the speed grade.
    pub speed: Option<u8>,
    /// Gowin only: what its tools call the family.
    pub series: Option<String>,
    /// The number of LUTs.
    pub cells: u64,
    /// The rate that the file gives.
    #[serde(rename = "clock_hz")]
    pub source_hz: u64,
    /// What to divide a clock pin's rate by, where the file does not leave that to us.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clock_divider: Option<u64>,
    /// The rate at which our logic runs, after any division.
    #[serde(skip_deserializing, rename = "logic_hz")]
    pub clock_hz: u64,
}

impl Fpga {
    /// Turns the spellings of data sheets and chip markings into those of the tools.
    pub(super) fn respell(&mut self) {
        let lower = |name: &str| name.trim().to_ascii_lowercase();
        let upper = |name: &str| name.trim().to_ascii_uppercase();
        let device = lower(&self.device);
        self.series = self.series.as_deref().map(upper);
        match self.family {
            Family::Ice40 => {
                self.device = match device.strip_prefix("ice5lp") {
                    Some(size) => format!("u{size}"),
                    None => device.trim_start_matches("ice40").trim_start_matches('-').to_owned(),
                };
                self.package = self.package.as_deref().map(lower);
            }
            Family::Ecp5 => {
                let short = device.trim_start_matches("lfe5").trim_start_matches("u-");
                self.device =
                    short.strip_suffix('f').map_or(short.into(), |size| format!("{size}k"));
                // An order number has BG381 for a CABGA381.
                self.package = self.package.as_deref().map(upper).map(|package| {
                    let short =
                        [("BG", "CABGA"), ("MG", "CSFBGA"), ("TG", "TQFP")].iter().find_map(
                            |(short, long)| Some(format!("{long}{}", package.strip_prefix(short)?)),
                        );
                    short.unwrap_or(package)
                });
            }
            Family::Gowin => self.device = upper(&device),
        }
    }

    /// The package, unless it is of a series whose pins we do not know.
    pub(super) fn find_package(&self) -> Result<Option<ChipPackage>> {
        let packages = ChipPackage::all(self.family);
        if self.family == Family::Gowin {
            return self.find_part(packages);
        }
        // The 4k devices are 8k dies. Their packages go by `tq144:4k` when named for an 8k device.
        let suffix = if ["lp4k", "hx4k"].contains(&self.device.as_str()) { ":4k" } else { "" };
        let name_of = |package: &ChipPackage| package.names[0].strip_suffix(suffix);
        let (wanted, die) = (self.package.as_deref().unwrap_or_default(), self.die());
        let mut own = packages.into_iter().filter(|package| package.die == die).collect_vec();
        match own.iter().position(|package| name_of(package) == Some(wanted)) {
            Some(found) => Ok(Some(own.swap_remove(found))),
            None => Err(Error::input(format!("{} has no package {wanted:?}", self.device))
                .at("fpga.package")
                .with_help(format!("it has {}", own.iter().filter_map(name_of).join(", ")))),
        }
    }

    fn die(&self) -> &str {
        match (self.family, self.device.as_str()) {
            (Family::Ice40, "lp384") => "384",
            (Family::Ice40, "lp1k" | "hx1k") => "1k",
            (Family::Ice40, "up3k" | "up5k") => "5k",
            (Family::Ice40, "u1k" | "u2k" | "u4k") => "u4k",
            (Family::Ice40, _) => "8k",
            (Family::Ecp5, "12k") => "25k",
            (Family::Ecp5, device) => device.rsplit('-').next().unwrap_or(device),
            (Family::Gowin, _) => self.series(),
        }
    }

    fn find_part(&self, mut packages: Vec<ChipPackage>) -> Result<Option<ChipPackage>> {
        let (device, series) = (&self.device, self.series());
        if UNLISTED_SERIES.contains(&series) {
            return Ok(None);
        }
        // A part number ends in a speed grade such as C6/I5, or in two characters such as ES.
        let grade = if device.contains('/') { "C6/I5" } else { "ES" }.len();
        let part = device.get(..device.len().saturating_sub(grade)).unwrap_or_default();
        let has_part = |package: &ChipPackage| package.names.contains(&part);
        if let Some(found) = packages.iter().position(|one| has_part(one) && one.die == series) {
            return Ok(Some(packages.swap_remove(found)));
        }
        let mut homes = packages.iter().filter(|one| has_part(one)).map(|one| one.die).peekable();
        if homes.peek().is_some() {
            return Err(Error::input(format!("{device} is not of the series {series:?}"))
                .at("fpga.series")
                .with_help(format!("the tools have it under {}", homes.join(" and "))));
        }
        let parts = packages.iter().flat_map(|package| &package.names);
        let nearest = parts.min_by_key(|known| strsim::levenshtein(known, part));
        let guess = nearest.map(|known| format!("did you mean {known}? ")).unwrap_or_default();
        Err(Error::input(format!("the tools know no part {device:?}")).at("fpga.device").with_help(
            format!("{guess}Give the whole number with its speed grade, as in GW1NR-LV9QN88PC6/I5"),
        ))
    }

    /// The ECP5 speed grades that this device comes in.
    pub(super) fn speed_grades(&self) -> &'static [u8] {
        match self.family {
            Family::Ecp5 if self.device.starts_with("um5g") => &[8],
            Family::Ecp5 => &[6, 7, 8],
            _ => &[],
        }
    }

    pub fn placer_arguments(&self, files: &StageFiles) -> Vec<String> {
        let StageFiles { constraints, mapped, placed, routed, .. } = files;
        let device = &self.device;
        let package = self.package.as_deref().unwrap_or_default();
        let own = match self.family {
            Family::Ice40 => {
                format!("--{device} --package {package} --pcf {constraints} --asc {routed}")
            }
            Family::Ecp5 => {
                let speed = self.speed.unwrap_or(self.speed_grades()[0]);
                format!(
                    "--{device} --package {package} --speed {speed} --lpf {constraints} --textcfg {routed}"
                )
            }
            Family::Gowin => {
                format!(
                    "--device {device} --vopt family={} --vopt cst={constraints}",
                    self.series()
                )
            }
        };
        let megahertz = self.clock_hz as f64 / 1e6;
        words(&format!("{own} --json {mapped} --write {placed} --freq {megahertz} --seed 1"))
    }

    pub fn packer_arguments(&self, files: &StageFiles) -> Vec<String> {
        let StageFiles { placed, routed, packed, .. } = files;
        words(&match self.family {
            Family::Ice40 => format!("{routed} {packed}"),
            Family::Ecp5 => format!("--compress {routed} {packed}"),
            Family::Gowin => format!("--device {} --output {packed} {placed}", self.series()),
        })
    }

    pub(super) fn series(&self) -> &str {
        self.series.as_deref().unwrap_or_default()
    }
}

/// Every part is a fixed name or a single word that the board's check has passed.
fn words(arguments: &str) -> Vec<String> {
    arguments.split(' ').map(str::to_owned).collect()
}
