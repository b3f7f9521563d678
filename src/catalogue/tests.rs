use itertools::Itertools;

use super::listing::list;
use super::*;
use crate::verify::{check_work, verify};

#[test]
fn every_table_is_correct_and_as_listed() {
    for entry in entries() {
        let table = entry.table().unwrap();
        check_work(&table, entry.faults).unwrap();
        let time = verify(&table, entry.faults, None).unwrap().worst();
        let (nodes, states, cyclic) = (table.nodes(), table.states(), table.is_cyclic());
        assert_eq!(
            (nodes, states, time, cyclic),
            (entry.nodes, entry.states, entry.time, entry.is_cyclic())
        );
        let class = if cyclic { "-cyclic" } else { "" };
        assert_eq!(entry.name, format!("n{nodes}-f{}-s{states}-t{time}{class}", entry.faults));
    }
}

/// Which of these a request gets decides its ports, and ties go to the earlier.
#[test]
fn the_first_release_keeps_its_tables_and_their_order() {
    let first = entries().iter().filter(|entry| entry.since == 1);
    let listed = first.clone().map(|entry| format!("{} {}", entry.name, entry.luts)).join(", ");
    let expected = "n4-f1-s3-t7-cyclic 4, n4-f1-s4-t5 23.25, n5-f1-s3-t4 8, \
        n5-f1-s3-t6-cyclic 10, n6-f1-s2-t6 2, n6-f1-s3-t3-cyclic 32.83, \
        n7-f1-s2-t5 2.29, n7-f1-s2-t8-cyclic 7, n8-f1-s2-t4-cyclic 3, \
        n13-f2-s2-t10 9.69, n15-f2-s2-t6 10, n18-f2-s2-t5 18, \
        n24-f3-s2-t16 51, n28-f3-s2-t11 38";
    assert_eq!(listed, expected);
}

#[test]
fn a_file_alone_is_an_entry_and_a_row_alone_is_a_mistake() {
    let files = [("new", include_str!("../../catalogue/n6-f1-s2-t6.json"))];
    let listed = list(&files, "name,since,luts,repeats\n").unwrap();
    assert_eq!((listed[0].nodes, listed[0].time, listed[0].luts()), (6, 6, None));
    assert!(listed[0].since > 1);
    let stray = list(&files, "name,since,luts,repeats\nold,1,2.0,no\n").unwrap_err();
    assert_eq!(stray.message(), "catalogue/index.csv: old has no file");
    assert!(list(&[("bare", "{}")], "").unwrap_err().message().contains("bare.json: missing"));
}
