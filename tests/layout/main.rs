//! The rules of `docs/development.md` on what may use what. Each also meets a crate that breaks it.

mod sources;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use sources::{Names, Sources};

/// Uses of a module that `lib.rs` lists later.
fn upward_uses(sources: &Sources) -> Vec<String> {
    let layers = &sources.0[&Names::new()].children;
    let layer = |module: &Names| layers.iter().position(|layer| Some(layer) == module.first());
    let mut found = Vec::new();
    for (module, source) in sources.0.iter().filter(|(module, _)| !module.is_empty()) {
        let upward = sources.used_by(module).into_iter().filter(|used| layer(used) > layer(module));
        found.extend(upward.map(|used| format!("{} uses {}", source.file, sources.0[&used].file)));
    }
    found
}

/// Each group of files that reach each other, with the uses within it.
fn circles(sources: &Sources) -> Vec<String> {
    let uses: BTreeMap<_, _> =
        sources.0.keys().map(|module| (module, sources.used_by(module))).collect();
    let reach_of = |start: &Names| {
        let (mut reached, mut open) = (BTreeSet::new(), Vec::from_iter(&uses[start]));
        while let Some(module) = open.pop() {
            open.extend(reached.insert(module).then(|| &uses[module]).into_iter().flatten());
        }
        reached
    };
    let reach: BTreeMap<_, _> = uses.keys().map(|&module| (module, reach_of(module))).collect();
    let describe = |module: &Names| {
        let back = uses[module].iter().filter(|used| reach[used].contains(module));
        let back: Vec<_> = back.map(|used| sources.0[used].file.as_str()).collect();
        (!back.is_empty()).then(|| format!("{} uses {}", sources.0[module].file, back.join(", ")))
    };
    sources.0.keys().filter_map(describe).collect()
}

/// Each command has its own `Args`, which is one meaning.
fn names_of_two_types(sources: &Sources) -> Vec<String> {
    let mut files = BTreeMap::<_, Vec<_>>::new();
    for source in sources.0.values() {
        source
            .types
            .iter()
            .for_each(|name| files.entry(name).or_default().push(source.file.as_str()));
    }
    let twice = files.into_iter().filter(|(name, files)| files.len() > 1 && *name != "Args");
    twice.map(|(name, files)| format!("{name} is in {}", files.join(", "))).collect()
}

/// Our flags are the fields in `cli`. A text may quote a whole command of ours, or be the arguments
/// of an outside tool, which are a single word or have flags that are not ours.
fn command_line_outside_cli(sources: &Sources) -> Vec<String> {
    let in_cli = sources.0.values().filter(|source| source.file.starts_with("cli"));
    let ours: BTreeSet<_> = in_cli.flat_map(|source| &source.fields).collect();
    let names_a_flag = |text: &&String| {
        let words = text.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
        let flags =
            words.filter_map(|word| word.strip_prefix("--")).filter(|name| !name.is_empty());
        let flags: Vec<_> = flags.map(|name| name.replace('-', "_")).collect();
        let all_ours = !flags.is_empty() && flags.iter().all(|flag| ours.contains(flag));
        all_ours && text.contains(' ') && !text.contains("byzcount ")
    };
    let mut found = Vec::new();
    for source in sources.0.values().filter(|source| !source.file.starts_with("cli")) {
        let crates = source
            .paths
            .iter()
            .map(|path| &path[0])
            .filter(|first| ["clap", "anyhow"].contains(&first.as_str()));
        let traces = crates.chain(source.strings.iter().filter(names_a_flag));
        found.extend(traces.map(|trace| format!("{} has {trace:?}", source.file)));
    }
    found
}

/// A small crate that breaks every rule.
fn careless_crate() -> Sources {
    let folder = tempfile::tempdir().unwrap();
    for (file, text) in [
        ("lib.rs", "mod low; mod high; mod cli; pub use high::Top;"),
        ("cli.rs", "struct Args { nodes: usize }"),
        ("low.rs", "use crate::Top; pub struct Twin; fn say() { println!(\"use --nodes 7\"); }"),
        ("high.rs", "pub struct Top(super::low::Twin); enum Twin {}"),
    ] {
        std::fs::write(folder.path().join(file), text).unwrap();
    }
    Sources::read(folder.path())
}

#[track_caller]
fn holds(rule: fn(&Sources) -> Vec<String>, planted: &[&str]) {
    assert_eq!(rule(&careless_crate()), planted);
    let broken = rule(&Sources::read(Path::new("src")));
    assert!(broken.is_empty(), "\n{}", broken.join("\n"));
}

#[test]
fn a_module_uses_only_those_listed_above_it() {
    holds(upward_uses, &["low.rs uses high.rs"]);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    holds(circles, &["high.rs uses low.rs", "low.rs uses high.rs"]);
}

#[test]
fn each_type_name_means_one_thing() {
    holds(names_of_two_types, &["Twin is in high.rs, low.rs"]);
}

#[test]
fn clap_anyhow_and_flag_names_stay_in_cli() {
    holds(command_line_outside_cli, &["low.rs has \"use --nodes 7\""]);
}
