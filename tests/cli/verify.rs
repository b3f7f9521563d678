//! `byzcount verify`

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::support::{Scratch, finish};

/// A folder with `four.json`, `four.txt` and `fifteen.json`, which are correct, and `wrong.txt`.
pub fn with_tables() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("four.json", include_str!("../data/four-nodes.json"));
    scratch.write("fifteen.json", include_str!("../data/fifteen-nodes.json"));
    scratch.run("verify four.json --out four.txt").exits(0);
    let stuck = |row| if str::starts_with(row, "0011") { "0011 0011" } else { row };
    let text = scratch.read("four.txt");
    scratch.write("wrong.txt", text.lines().map(stuck).collect::<Vec<_>>().join("\n"));
    scratch
}

#[test]
fn a_correct_table_gets_its_time_for_each_fault_set() {
    let scratch = with_tables();
    scratch
        .run("verify four.txt")
        .exits(0)
        .says("stabilises in 7 rounds")
        .says("  3                   7");
    let answer = scratch.run("verify fifteen.json --json").exits(0).json();
    let keys = ["correct", "nodes", "states", "faults", "time"].map(|key| answer[key].clone());
    assert_eq!(keys, [json!(true), json!(15), json!(2), json!(2), json!(6)]);
    assert_eq!(answer["time_by_faults"].as_array().unwrap().len(), 3);
    assert_eq!(answer["fault_sets"].as_array().unwrap().len(), 10);
}

#[test]
fn a_wrong_table_gets_a_counterexample_and_is_not_written() {
    let scratch = with_tables();
    let finished = scratch.run("verify wrong.txt --out copy.json").exits(1);
    finished.says("this loop repeats for ever").says("0011 -> 0011");
    assert!(!scratch.path("copy.json").exists());
    scratch.run("verify four.txt --time 6").exits(1).says("7 rounds, more than 6").says("says \"");
    let answer = scratch.run("verify four.txt --faults 2 --json").exits(1).json();
    assert_eq!(answer["correct"], false);
    assert_eq!(answer["counterexample"]["faulty"].as_array().unwrap().len(), 2);
}

#[test]
fn flags_override_what_the_name_claims() {
    let scratch = with_tables();
    for name in ["alg-3-4-1-6-c.txt", "alg-3-4-2-7.txt", "alg-2-6-1-7.txt"] {
        scratch.write(name, scratch.read("four.txt"));
    }
    scratch.run("verify alg-3-4-1-6-c.txt").exits(1);
    scratch.run("verify alg-3-4-1-6-c.txt --time 7").exits(0);
    scratch.run("verify alg-3-4-2-7.txt").exits(1).says("more than 3f nodes");
    scratch.run("verify alg-3-4-2-7.txt --faults 1").exits(0);
    scratch.run("verify alg-2-6-1-7.txt").exits(2).says("the name says 2 states and 6 nodes");
}

#[test]
fn every_encoding_gives_the_same_answer() {
    let scratch = with_tables();
    for (name, heading) in [("four.txt", "# Zähler\n"), ("four.json", "")] {
        let expected = scratch.run(&format!("verify {name} --time 7 --json")).exits(0).json();
        let text = format!("{heading}{}", scratch.read(name));
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let encodings: [Vec<u8>; 7] = [
            marked.clone().into(),
            text.replace('\n', "\r").into(),
            text.chars().map(|latin_1| latin_1 as u8).collect(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
        ];
        for bytes in encodings {
            scratch.write("saved", bytes);
            assert_eq!(scratch.run("verify saved --time 7 --json").exits(0).json(), expected);
        }
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let scratch = with_tables();
    scratch.write("short.txt", scratch.read("four.txt").replacen("0001 1111\n", "", 1));
    scratch
        .run("verify short.txt")
        .exits(2)
        .says("short.txt: the row for 0001 is missing after line 1");
    scratch.write("sheet.xlsx", b"PK\x03\x04\x14\0\x06\0\x08\0\0\0\xff\xfe");
    scratch.run("verify sheet.xlsx").exits(2).says("not a text file");
    std::fs::File::create(scratch.path("huge.txt")).unwrap().set_len(65 << 20).unwrap();
    scratch.run("verify huge.txt").exits(2).says("limit of 64 MiB");
    scratch.run("verify absent.txt").exits(2).says("cannot read absent.txt");
    scratch.run("verify four.txt --faults 4").exits(2).says("leave none");
    scratch.run("verify four.txt --out table.csv").exits(2).says("ends in .txt or .json");
    scratch.run("verify four.txt --out four.txt/table.json").exits(2).says("cannot write");
}

/// The worst times that the verifier of Dolev et al. reports: with no fault, and with each node faulty.
const PUBLISHED: [(&str, u64, &[u64]); 14] = [
    ("alg-2-6-1-6", 3, &[4, 4, 6, 6, 6, 6]),
    ("alg-2-6-1-7", 3, &[7; 6]),
    ("alg-2-6-1-8", 3, &[8, 8, 5, 8, 5, 8]),
    ("alg-2-7-1-8-c", 2, &[8; 7]),
    ("alg-2-8-1-4-c", 2, &[4; 8]),
    ("alg-3-4-1-7-c", 2, &[7; 4]),
    ("alg-3-5-1-4", 3, &[4; 5]),
    ("alg-3-5-1-5", 2, &[4, 5, 5, 5, 5]),
    ("alg-3-5-1-6-c", 2, &[6; 5]),
    ("alg-3-6-1-3-c", 2, &[3; 6]),
    ("alg-4-4-1-5-c", 3, &[5; 4]),
    ("alg-4-4-1-5", 2, &[5; 4]),
    ("alg-4-5-1-4", 2, &[4; 5]),
    ("alg-4-5-1-5-c", 2, &[5; 5]),
];

#[test]
#[ignore = "needs the published tables in the folder that BYZCOUNT_PUBLISHED names"]
fn the_published_tables_have_the_published_times() {
    let folder = PathBuf::from(std::env::var_os("BYZCOUNT_PUBLISHED").expect("BYZCOUNT_PUBLISHED"));
    let scratch = Scratch::new();
    for (name, fault_free, by_node) in PUBLISHED {
        let file = std::path::absolute(folder.join(format!("{name}.txt"))).unwrap();
        let answer = finish(scratch.byzcount("verify --json").arg(file)).exits(0).json();
        let times = answer["fault_sets"].as_array().unwrap().iter().map(|set| &set["time"]);
        let times: Vec<_> = times.filter_map(Value::as_u64).collect();
        assert_eq!(times, [&[fault_free], by_node].concat(), "{name}");
        assert!(answer["cyclic"] == true || !name.ends_with("-c"), "{name}");
    }
}
