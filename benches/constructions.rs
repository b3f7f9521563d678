//! Area and speed of each construction on the HX8K, as the table in `docs/constructions.md`.
//!
//! `cargo bench --bench constructions`. The tools are seeded, so one run of each is enough.

use std::process::Command;

use serde_json::Value;

const DESIGNS: [&str; 15] = [
    "--bits 16 --counter quick",
    "--bits 32 --counter quick",
    "--bits 64 --counter quick",
    "--modulus 86400 --counter quick",
    "--bits 16 --counter quick --nodes 7 --faults 2 --prefer speed",
    "--bits 16 --counter quick --nodes 7 --faults 2",
    "--bits 4",
    "--bits 4 --nodes 6",
    "--bits 4 --nodes 15 --faults 2",
    "--bits 32 --counter wide",
    "--bits 16 --nodes 6 --counter wide",
    "--bits 16 --counter consensus --nodes 7 --faults 2",
    "--modulus 60 --counter quick --nodes 10 --faults 3",
    "--modulus 60 --counter consensus --nodes 10 --faults 3",
    "--bits 1 --counter random",
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    println!("| design | bound | rejoin | wires | LUT4 a node | Fmax (MHz) |");
    println!("|---|---|---|---|---|---|");
    for flags in DESIGNS {
        let mut command = Command::new(env!("CARGO_BIN_EXE_byzcount"));
        command.args(["gen", "--json", "--board", "hx8k-breakout"]).args(flags.split(' '));
        let output = command.current_dir(&folder).output()?;
        assert!(output.status.success(), "{flags}: {}", String::from_utf8_lossy(&output.stderr));
        let report: Value = serde_json::from_slice(&output.stdout)?;
        let chip = &report["board"]["chips"][0];
        let mut luts: Vec<u64> = serde_json::from_value(chip["luts_per_node"].clone())?;
        luts.sort();
        let luts = match (luts[0], luts[luts.len() - 1]) {
            (least, most) if least == most => format!("{most}"),
            (least, most) => format!("{least}–{most}"),
        };
        let bound = report["mean_bound"]
            .as_f64()
            .map_or(report["bound"].to_string(), |mean| format!("mean {mean}"));
        println!(
            "| `{flags}` | {bound} | {} | {} | {luts} | {:.0} |",
            report["rejoin"].as_u64().map_or("none".to_owned(), |rounds| rounds.to_string()),
            report["wire_bits"],
            chip["fmax_mhz"].as_f64().unwrap_or_default(),
        );
    }
    Ok(())
}
