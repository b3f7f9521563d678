//! `byzcount completions`

use anyhow::Result;
use clap_complete::Shell;
use serde_json::json;

use super::Answer;
use super::output::Output;

/// Print a script that completes byzcount's commands and flags in your shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  byzcount completions bash > ~/.local/share/bash-completion/completions/byzcount
  byzcount completions fish > ~/.config/fish/completions/byzcount.fish")]
pub struct CompletionsArgs {
    /// The shell to write it for
    shell: Shell,
}

pub fn run(args: CompletionsArgs, mut commands: clap::Command, out: &Output) -> Result<Answer> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut commands, "byzcount", &mut script);
    let script = String::from_utf8_lossy(&script);
    out.result(&script, &json!({ "script": script }));
    Ok(Answer::Yes)
}
