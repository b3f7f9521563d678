//! The five iCE40 dies that nextpnr serves, and where the database of each is installed.

use std::env;
use std::path::{Path, PathBuf};

use itertools::iproduct;

use crate::netlist::site::TileAt;

/// Names a folder of `chipdb-*.txt` files, which is then the only one searched.
const VARIABLE: &str = "ICESTORM_CHIPDB";

/// What to tell a user who lacks the database, to follow a colon.
pub const NO_DATABASE: &str = "install it (on Debian: `apt install fpga-icestorm-chipdb`), or set \
     ICESTORM_CHIPDB to the folder of its chipdb-*.txt files";

#[derive(Clone, Copy)]
pub struct Die {
    /// As IceStorm spells it.
    pub name: &'static str,
    /// The last tile inside the ring of pins and hard blocks.
    last: TileAt,
    ram_columns: &'static [u8],
}

impl Die {
    /// Takes the device as nextpnr spells it.
    pub fn of(device: &str) -> Option<Self> {
        let (name, x, y, ram_columns): (_, _, _, &[u8]) = match device {
            "lp384" => ("384", 6, 8, &[]),
            "lp1k" | "hx1k" => ("1k", 12, 16, &[3, 10]),
            "lp4k" | "hx4k" | "lp8k" | "hx8k" => ("8k", 32, 32, &[8, 25]),
            "up3k" | "up5k" => ("5k", 24, 30, &[6, 19]),
            "u1k" | "u2k" | "u4k" => ("u4k", 24, 20, &[6, 19]),
            _ => return None,
        };
        Some(Self { name, last: TileAt { x, y }, ram_columns })
    }

    /// Known without the database, which YoWASP lacks.
    pub fn logic_tiles(self) -> impl Iterator<Item = TileAt> {
        let tiles = iproduct!(1..=self.last.x, 1..=self.last.y).map(|(x, y)| TileAt { x, y });
        tiles.filter(move |tile| !self.ram_columns.contains(&tile.x))
    }

    /// Looks where IceStorm and Debian install it: beside `icepack`, then in the system's folders.
    pub fn database_file(self) -> Option<PathBuf> {
        let folders = match env::var_os(VARIABLE).filter(|folder| !folder.is_empty()) {
            Some(folder) => vec![PathBuf::from(folder)],
            None => {
                let packer = which::which("icepack").ok().and_then(|path| path.canonicalize().ok());
                let own = packer.as_deref().and_then(|path| path.ancestors().nth(2));
                let prefixes = own.into_iter().chain(["/usr/local", "/usr"].map(Path::new));
                let shared = ["share/icebox", "share/fpga-icestorm/chipdb", "share/icestorm"];
                iproduct!(prefixes, shared).map(|(prefix, folder)| prefix.join(folder)).collect()
            }
        };
        let mut files =
            folders.iter().map(|folder| folder.join(format!("chipdb-{}.txt", self.name)));
        files.find(|file| file.is_file())
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn the_logic_tiles_are_those_of_the_database() {
        for die in ["lp384", "hx1k", "hx8k", "up5k", "u4k"].map(|name| Die::of(name).unwrap()) {
            let file = std::fs::File::open(die.database_file().expect(NO_DATABASE)).unwrap();
            let lines = std::io::BufRead::lines(std::io::BufReader::new(file)).map(Result::unwrap);
            let listed = lines.take_while(|line| !line.starts_with(".net")).filter_map(|line| {
                let numbers = line.strip_prefix(".logic_tile ")?.split(' ');
                let (x, y) = numbers.map(|number| number.parse().unwrap()).collect_tuple()?;
                Some(TileAt { x, y })
            });
            assert_eq!(listed.sorted().collect_vec(), die.logic_tiles().collect_vec());
        }
    }
}
