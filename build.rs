//! Lists the tables in `catalogue/` for `src/catalogue`, so that adding one takes no Rust.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=catalogue");
    let mut names = Vec::new();
    for file in fs::read_dir("catalogue")? {
        let file = file?.file_name().to_string_lossy().into_owned();
        let name = file.strip_suffix(".json").filter(|name| !name.starts_with('.'));
        names.extend(name.map(str::to_owned));
    }
    names.sort();
    let pairs = names.iter().map(|name| {
        let path = format!("/catalogue/{name}.json");
        format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),\n")
    });
    let out = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("cargo sets OUT_DIR"))?;
    fs::write(Path::new(&out).join("catalogue.rs"), format!("&[{}]", pairs.collect::<String>()))
}
