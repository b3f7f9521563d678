use itertools::Itertools;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

/// Three nodes with three states, with no symmetry.
fn sample() -> (Table, String) {
    let table = Table::from_fn(&[1; 3], 3, |_, node, view, _| ((view / 2 + node * view) % 3) as u8);
    let table = table.unwrap();
    let text = text::render(&table);
    (table, text)
}

#[track_caller]
fn refusal(content: &str) -> String {
    Table::parse(content).unwrap_err().to_string()
}

/// An arbitrary function of these words.
fn scramble(seed: u64, words: impl std::hash::Hash, states: usize) -> u8 {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
    (BuildHasherDefault::<DefaultHasher>::new().hash_one((seed, words)) % states as u64) as u8
}

fn table_with(blocks: &[usize], states: usize, rotate: bool, uses_own: bool, seed: u64) -> Table {
    let next = |views: &Space, block, view, own| {
        let mut tallies = (0..blocks.len()).map(|at| views.tally_in(view, at)).collect_vec();
        tallies.rotate_left(block);
        scramble(seed, (tallies, uses_own.then_some(own), (!rotate).then_some(block)), states)
    };
    Table::from_fn(blocks, states, next).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn both_formats_read_back_what_was_written(
        blocks in prop::collection::vec(1..=2usize, 1..=3),
        states in 2..=3usize,
        (rotate, uses_own, seed) in any::<(bool, bool, u64)>(),
    ) {
        let table = table_with(&blocks, states, rotate, uses_own, seed);
        let claims = Claims { faults: Some(1), time: None, command: Some("a \"b\"\n".into()) };
        prop_assert_eq!(Table::parse(&json::render(&table, &claims)), Ok((table.clone(), claims)));
        prop_assert_eq!(text::parse(&text::render(&table)), table.expanded());
    }

    #[test]
    fn cyclic_means_that_rotating_the_nodes_changes_nothing(
        blocks in prop::collection::vec(1..=2usize, 1..=4),
        (rotate, uses_own, seed) in any::<(bool, bool, u64)>(),
    ) {
        let table = table_with(&blocks, 2, rotate, uses_own, seed);
        let mut configs = std::iter::repeat_n(0..2, table.nodes()).multi_cartesian_product();
        let expected = configs.all(|seen| (0..table.nodes()).all(|node| {
            let rotated = [&seen[node..], &seen[..node]].concat();
            table.next_state(node, &seen) == table.next_state(0, &rotated)
        }));
        prop_assert_eq!(table.is_cyclic(), expected);
    }

    #[test]
    fn a_damaged_file_is_read_or_refused_and_never_panics(
        as_json: bool,
        place: prop::sample::Index,
        cut in 0..4usize,
        patch in "[-0-9 ,\n\"{}é]{0,3}",
    ) {
        let table = table_with(&[2, 1], 3, false, true, 0);
        let mut content =
            if as_json { json::render(&table, &Claims::default()) } else { text::render(&table) };
        let start = place.index(content.len() - cut);
        content.replace_range(start..start + cut, &patch);
        match Table::parse(&content) {
            Ok((read, _)) => prop_assert_eq!((read.nodes(), read.states()), (3, 3)),
            Err(error) => prop_assert_eq!(error.kind(), crate::ErrorKind::Input),
        }
    }
}

#[test]
fn a_symmetric_table_stays_small_as_json() {
    let stored = |uses_own| {
        json::render(&table_with(&[6, 6, 6], 2, true, uses_own, 1), &Claims::default()).len()
    };
    let views = 7 * 7 * 7;
    assert!((views..views + 200).contains(&stored(false)));
    assert!((2 * views..2 * views + 200).contains(&stored(true)));
}

#[test]
fn rows_are_found_however_they_were_saved() {
    let (table, text) = sample();
    let each_row = |change: &dyn Fn(&str, &str) -> String| {
        let rows = text.lines().map(|row| row.split_once(' ').unwrap());
        rows.map(|(observed, next)| change(observed, next)).join("\n")
    };
    let number = |digits: &str| digits.parse::<u32>().unwrap();
    let variants = [
        text.replace(' ', "\t"),
        text.replace(' ', "\u{a0}\u{200b} "),
        format!("My table, 2nd try\n\nobserved;next\n;\n{}", text.replace(' ', ";")),
        format!("# 3 3\n{}// done", text.replace('\n', " % why\n\n")),
        format!("```text\n{text}```\n"),
        text.lines().rev().chain(text.lines().take(2)).join("\n"),
        each_row(&|observed, next| format!("\"{observed}\",=\"{next}\",,")),
        each_row(&|observed, next| observed.chars().chain(next.chars()).join(",")),
        each_row(&|observed, next| format!("{},{}", number(observed), number(next))),
    ];
    for variant in variants {
        assert_eq!(text::parse(&variant).as_ref(), Ok(&table), "{variant}");
    }
}

#[test]
fn a_bad_row_gets_its_line_and_cause() {
    let (_, text) = sample();
    let with_line_5 = |row: &str| refusal(&text.replacen("011 201", row, 1));
    let cases = [
        (
            "",
            "the row for 011 is missing after line 4 (3 nodes with 3 states need 27 rows, and 1 is",
        ),
        ("000 111", "line 5: 000 leads to 111, which clashes with line 1, where it leads to 000"),
        ("011 231", "line 5: the next state 3 of node 1 is out of range: the states are 0 to 2"),
        ("017 201", "line 5: the observed state 7 of node 2 is out of range"),
        ("011 20", "line 5: \"20\" has 2 digits, but the other rows are for 3 nodes"),
        ("011 2O1", "line 5: \"2O1\" is not made of digits"),
        ("011 201 1", "line 5: a row has 2 fields, but this one has 3"),
    ];
    for (row, expected) in cases {
        assert!(with_line_5(row).starts_with(expected), "{}", with_line_5(row));
    }
    assert!(refusal(&text.replacen("000", "O00", 1)).contains("line 1 was read as a heading"));
    assert!(refusal(&text[..8 * 12]).contains("and 15 are missing"));
    assert!(refusal("# nothing").starts_with("no row"));
    assert!(refusal(&format!("{0} {0}", "1".repeat(65))).contains("1 to 64 nodes, not 65"));
    assert!(refusal(&format!("{0} {0}", "1".repeat(40))).contains("more than the limit"));
}

/// Files like this one are in users' hands, so it must read the same for ever.
const FORMAT_1: &str = r#"{"format": 1, "nodes": 4, "states": 2, "blocks": [2, 2], "rotate": true,
    "next": [["110100---", "---011000"]]}"#;

#[test]
fn format_1_keeps_its_meaning() {
    let (table, _) = Table::parse(FORMAT_1).unwrap();
    let next = |seen: [u8; 4]| [0, 1, 2, 3].map(|node| table.next_state(node, &seen));
    assert_eq!(next([0, 0, 0, 0]), [1, 1, 1, 1]);
    assert_eq!(next([0, 1, 0, 0]), [1, 0, 1, 1]);
    assert_eq!(next([1, 0, 1, 1]), [1, 0, 0, 0]);
}

#[test]
fn bad_json_gets_its_place_and_cause() {
    let cases = [
        (r#""format": 1"#, r#""format": 2, "new": 0"#, "format 2 is unknown"),
        (r#""nodes": 4"#, r#""nodes": 5"#, r#""nodes" is 5, but "blocks" adds up to 4"#),
        (r#""nodes": 4"#, r#""nodes": 99999999999999"#, "1 to 64 nodes"),
        ("[2, 2]", "[3, 1]", r#""rotate" needs blocks of one size"#),
        ("true", "false", r#""next" should have 2 lists, but has 1"#),
        ("rotate", "rotates", "unknown field `rotates`"),
        ("110100-", "11010-", "next[0][0]: has 8 entries, but there are 9 views"),
        ("011000", "011020", "next[0][1]: entry 7 is '2', but the states are 0 to 1"),
        ("110100", "-10100", "next[0][0]: entry 0 is '-'"),
        ("{", "// mine\n{", "not a table in JSON: expected value at line 1"),
    ];
    for (old, new, expected) in cases {
        let message = refusal(&FORMAT_1.replacen(old, new, 1));
        assert!(message.contains(expected), "{message}");
    }
}
