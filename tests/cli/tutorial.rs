//! The tutorial's commands run, and print what it shows.

use crate::support::{Scratch, finish};

#[test]
fn each_command_of_the_tutorial_prints_the_lines_that_follow_it() {
    let scratch = Scratch::new();
    let binary = std::path::Path::new(env!("CARGO_BIN_EXE_byzcount"));
    let path = format!("{}:{}", binary.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let blocks = include_str!("../../docs/tutorial.md").split("```console").skip(1);
    let steps: Vec<_> =
        blocks.flat_map(|block| block.split("```").next().unwrap().split("\n$ ").skip(1)).collect();
    assert!(steps.len() >= 8);
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let ended = finish(scratch.command("sh").env("PATH", &path).args(["-c", command]));
        let ended = ended.exits(if command.ends_with("# exits with 1") { 1 } else { 0 });
        // `…` stands for what is left out, or depends on the tools' versions.
        let pieces = shown.lines().flat_map(|line| line.split('…')).map(str::trim);
        pieces.fold(ended, |ended, piece| ended.says(piece));
    }
}
