//! `byzcount completions`

use clap::CommandFactory;
use clap_complete::Shell;
use serde_json::json;

use super::output::Output;
use super::{Answer, Cli};
use crate::Result;

/// Print a script that completes byzcount's commands and flags in your shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  byzcount completions bash > ~/.local/share/bash-completion/completions/byzcount
  byzcount completions fish > ~/.config/fish/completions/byzcount.fish")]
pub struct Args {
    /// The shell to write it for
    shell: Shell,
}

pub fn run(args: Args, out: &Output) -> Result<Answer> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "byzcount", &mut script);
    let script = String::from_utf8_lossy(&script);
    out.result(&script, &json!({ "script": script }));
    Ok(Answer::Yes)
}
