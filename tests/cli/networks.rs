//! Topology files.

use serde_json::json;

use crate::support::Scratch;

const CORE: &str = "0 1\n0 2\n0 3\n1 2\n1 3\n2 3\n";

#[test]
fn a_node_whose_arrows_all_point_away_hears_nobody() {
    let scratch = Scratch::new();
    scratch.write("rig.txt", format!("{CORE}1 <- 4\n2 ← 4\n4 => 3\n"));
    scratch.write("rig.gv", "digraph { {0 1 2 3} -> {0 1 2 3}; edge [dir=back]; {1 2 3} -> 4 }");
    for file in ["rig.txt", "rig.gv"] {
        scratch.run(&format!("sim --topology {file}")).exits(2).says(file).says("node 4 hears 0");
    }
}

#[test]
fn a_spreadsheet_in_a_windows_code_page_gives_its_names_to_the_report() {
    let scratch = Scratch::new();
    let rows: &[u8] =
        b"Kabel;Target;Source\r\n1;Heck;Bug\r\n2;Fl\xfcgel 1;Bug\r\n3;Fl\xfcgel 2;Bug\r\n\
        \"4; alt\";Fl\xfcgel 1;Heck\r\n5;Fl\xfcgel 2;Heck\r\n;Fl\xfcgel 2;Fl\xfcgel 1\r\n;;\r\n";
    scratch.write("rig.csv", rows);
    let report = scratch.run("gen --topology rig.csv --bits 1 --json").exits(0).json();
    assert_eq!(report["node_names"], json!(["Bug", "Flügel 1", "Flügel 2", "Heck"]));
}
