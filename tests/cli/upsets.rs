//! Placing the nodes apart, and the sweep of the configuration bits.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use crate::support::{Scratch, finish};

/// The tiles that hold cells of two nodes, going by nothing but the names in nextpnr's output.
fn tiles_of_two_nodes(scratch: &Scratch) -> usize {
    let placed: Value =
        serde_json::from_str(&scratch.read("build/byzcount-work/placed.json")).unwrap();
    let mut tiles: HashMap<&str, HashSet<&str>> = HashMap::new();
    for (name, cell) in placed["modules"]["top"]["cells"].as_object().unwrap() {
        if let Some((node, _)) = name.split_once('.').filter(|_| name.starts_with("node_")) {
            let (tile, _) =
                cell["attributes"]["NEXTPNR_BEL"].as_str().unwrap().rsplit_once('/').unwrap();
            tiles.entry(tile).or_default().insert(node);
        }
    }
    assert!(!tiles.is_empty());
    tiles.values().filter(|nodes| nodes.len() > 1).count()
}

fn count(value: &Value) -> u64 {
    value.as_u64().unwrap()
}

#[test]
fn no_bit_of_the_default_bitstream_takes_two_nodes() {
    let scratch = Scratch::new();
    let report = scratch.run("prove --board icestick --upsets --flips 1 --json").exits(0).json();
    let (level, chip) = (&report["evidence"]["upsets"], &report["board"]["chips"][0]);
    assert_eq!((&level["status"], &report["complete"]), (&"simulated".into(), &true.into()));
    assert_eq!(level["files"]["byzcount.bin"], report["board"]["files"]["byzcount.bin"]);
    assert!(chip["fmax_mhz"].as_f64().unwrap() >= 100.0, "{chip}");
    assert_eq!(tiles_of_two_nodes(&scratch), 0);

    let details = &level["details"];
    let [shipped, plain, flattened] = &details["builds"].as_array().unwrap()[..] else {
        panic!("three builds, not {details}")
    };
    assert_eq!((count(&shipped["two_nodes"]), count(&shipped["shared_tiles"])), (0, 0));
    assert!(count(&plain["two_nodes"]) > 0 && count(&flattened["two_nodes"]) > 0);

    // The HX1K has four banks of 332 by 144 bits, and each is classed or listed.
    let classes = ["harmless", "confined", "clock", "tick", "demo", "unexplained"];
    let in_tiles: u64 = classes.iter().map(|class| count(&shipped[class])).sum();
    assert_eq!(in_tiles + count(&details["outside_tiles"]), 4 * 332 * 144);
    let words = |list: &Value| list.as_str().unwrap().split(' ').count() as u64;
    let groups = details["unexplained"].as_array().unwrap().iter();
    let listed: u64 = groups.map(|group| words(&group["tiles"]) * words(&group["bits"])).sum();
    assert_eq!(listed, count(&shipped["unexplained"]));

    let page = scratch.read("build/report.html");
    assert!(
        page.contains("No tile holds cells of two nodes") && page.contains("no beam and no board")
    );
}

#[test]
fn a_placement_that_nextpnr_refuses_leaves_a_build_a_warning_and_a_list_of_bits() {
    let scratch = Scratch::new();
    scratch
        .script("stubborn", r#"case "$*" in *--no-place*) exit 1;; esac; exec nextpnr-ice40 "$@""#);
    let mut command = scratch.byzcount("prove --board icestick --bits 1 --upsets --flips 0 --json");
    let finished = finish(command.env("NEXTPNR_ICE40", scratch.path("stubborn"))).exits(1);
    let report = finished.says("could not be placed apart").json();
    assert!(scratch.path("build/byzcount.bin").exists());
    let (isolation, upsets) = (&report["evidence"]["isolation"], &report["evidence"]["upsets"]);
    assert!(
        count(&isolation["details"]["shared_tiles"]) >= tiles_of_two_nodes(&scratch).max(1) as u64
    );
    assert!(isolation["findings"].to_string().contains("could not be placed apart"));
    assert_eq!(upsets["status"], "failed");

    let remaining = upsets["details"]["remaining"].as_array().unwrap();
    assert_eq!(remaining.len() as u64, count(&upsets["details"]["builds"][1]["two_nodes"]));
    let page = scratch.read("build/report.html");
    for bit in remaining {
        let row = format!(
            "<td>X{}/Y{}</td><td>{}</td>",
            bit["x"],
            bit["y"],
            bit["bit"].as_str().unwrap()
        );
        assert!(page.contains(&row) && bit["nets"][0].is_string(), "{bit}");
    }
}

#[test]
fn without_the_chip_database_the_tiles_are_still_apart_and_nothing_is_swept() {
    let scratch = Scratch::new();
    let mut command = scratch.byzcount("prove --board icestick --bits 1 --upsets --json");
    let finished = finish(command.env("ICESTORM_CHIPDB", scratch.path("nowhere"))).exits(0);
    let report = finished.says("wires are not kept apart").json();
    assert_eq!(tiles_of_two_nodes(&scratch), 0);
    let level = &report["evidence"]["upsets"];
    assert_eq!((&level["status"], &report["complete"]), (&"not_tried".into(), &false.into()));
    assert!(level["findings"].to_string().contains("fpga-icestorm-chipdb"));
}
