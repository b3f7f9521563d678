//! The packages of each chip, with their I/O pins and the bank of each. A bank is a group of pins
//! that share one supply voltage.
//!
//! In `constraints/packages/`, a line `die: name name …` starts a package. Each indented line after
//! it is `bank: pins`, where `A1-3` stands for A1, A2 and A3. The iCE40's banks are not told apart.

use std::collections::HashMap;

use crate::board::family::Family;

pub struct ChipPackage {
    /// The silicon, which several devices may share. For Gowin it is the series.
    pub die: &'static str,
    /// For Gowin, the part numbers without their speed grade.
    pub names: Vec<&'static str>,
    banks: Vec<(&'static str, &'static str)>,
}

impl ChipPackage {
    pub fn all(family: Family) -> Vec<Self> {
        let list = match family {
            Family::Ice40 => include_str!("../../../constraints/packages/ice40.txt"),
            Family::Ecp5 => include_str!("../../../constraints/packages/ecp5.txt"),
            Family::Gowin => include_str!("../../../constraints/packages/gowin.txt"),
        };
        let mut packages: Vec<Self> = Vec::new();
        let lines = list.lines().filter(|line| !line.starts_with('#'));
        for (key, values) in lines.filter_map(|line| line.split_once(": ")) {
            if let Some((bank, package)) = key.strip_prefix("  ").zip(packages.last_mut()) {
                package.banks.push((bank, values));
            } else {
                let names = values.split(' ').collect();
                packages.push(Self { die: key, names, banks: Vec::new() });
            }
        }
        packages
    }

    /// The bank of each I/O pin.
    pub fn banks(&self) -> HashMap<String, &'static str> {
        let of_bank = |&(bank, runs): &(&'static str, &'static str)| {
            runs.split(' ').flat_map(pins_in).map(move |pin| (pin, bank))
        };
        self.banks.iter().flat_map(of_bank).collect()
    }
}

fn pins_in(run: &str) -> impl Iterator<Item = String> {
    let (row, numbers) = run.split_at(run.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
    let (first, last) = numbers.split_once('-').unwrap_or((numbers, numbers));
    let number = |digits: &str| digits.parse::<u16>().expect("a test reads every package");
    (number(first)..=number(last)).map(move |number| format!("{row}{number}"))
}
