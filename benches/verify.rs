//! Times `byzcount verify` on every table in a folder, one process for each, as a user would run it.
//!
//! `BYZCOUNT_PUBLISHED=FOLDER cargo bench --bench verify`. Without a folder it takes the catalogue.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const REPEATS: usize = 21;

fn main() -> std::io::Result<()> {
    let catalogue = concat!(env!("CARGO_MANIFEST_DIR"), "/catalogue");
    let folder = PathBuf::from(std::env::var_os("BYZCOUNT_PUBLISHED").unwrap_or(catalogue.into()));
    let mut tables = Vec::new();
    for entry in folder.read_dir()? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "txt" || extension == "json") {
            tables.push(path);
        }
    }
    let mut times = (0..REPEATS).map(|_| verify_all(&tables)).collect::<Result<Vec<_>, _>>()?;
    times.sort();
    println!(
        "{} tables of {}: median {:.1?}, fastest {:.1?}, slowest {:.1?} in {REPEATS} runs",
        tables.len(),
        folder.display(),
        times[REPEATS / 2],
        times[0],
        times[REPEATS - 1]
    );
    Ok(())
}

fn verify_all(tables: &[PathBuf]) -> std::io::Result<Duration> {
    let started = Instant::now();
    for table in tables {
        let mut command = Command::new(env!("CARGO_BIN_EXE_byzcount"));
        let status = command.arg("verify").arg(table).stdout(Stdio::null()).status()?;
        assert!(status.success(), "{} was not found correct", table.display());
    }
    Ok(started.elapsed())
}
