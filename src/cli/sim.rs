//! `byzcount sim`

use std::path::PathBuf;

use itertools::Itertools;
use serde_json::{Value, json};

use super::Answer;
use super::design_args::DesignArgs;
use super::output::Output;
use crate::circuit::bits;
use crate::counters::States;
use crate::design::Design;
use crate::sim::{self, Campaign, EngineKind, Faulty, Scenario, Trace, Upset};
use crate::{Error, Result, files, limits, report};

pub const EXAMPLES: &str = "\
Examples:
  byzcount sim                                   one recovery, round by round
  byzcount sim --bits 1 --adversary worst        the slowest recovery that the table allows
  byzcount sim --runs 1000 --upset 150           a histogram, with an upset in each run
  byzcount sim --faulty 0,1 --vcd failure.vcd    one fault too many";

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, value_name = "NAME", default_value = "two-faced", help = adversary_help())]
    adversary: String,

    /// One run prints a trace, and more print a histogram
    #[arg(long, value_name = "R", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    runs: u64,

    /// Run i is fixed by the seed K + i
    #[arg(long, value_name = "K", default_value_t = 1)]
    seed: u64,

    /// Write a waveform of the first failing run, or else of the slowest
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,

    /// Draw that run as an SVG picture
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,

    /// The length of a run [default: a little more than the bound after the last upset]
    #[arg(long, value_name = "ROUNDS", value_parser = clap::value_parser!(u64).range(1..1 << 62))]
    rounds: Option<u64>,

    /// Make exactly these nodes faulty; more than f show the failure
    #[arg(long, value_name = "NODE,...", value_delimiter = ',', conflicts_with = "faulty_count")]
    faulty: Option<Vec<usize>>,

    /// Make this many nodes faulty, others in each run [default: f]
    #[arg(long, value_name = "COUNT")]
    faulty_count: Option<usize>,

    /// Start from these flip-flop contents, a number for each node (0x and 0b work) [default: random]
    #[arg(long, value_name = "STATE,...", value_delimiter = ',')]
    start: Option<Vec<String>>,

    /// Scramble the flip-flops of all nodes, or of some, at this round; may be repeated
    #[arg(long = "upset", value_name = "ROUND[:NODE,...]", value_parser = upset)]
    upsets: Vec<Upset>,

    /// What to run
    #[arg(long, value_enum, default_value_t)]
    engine: EngineKind,

    /// Threads, which do not change the result [default: all cores]
    #[arg(long, value_name = "J", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,

    #[command(flatten)]
    design: DesignArgs,
}

pub fn run(args: Args, out: &Output) -> Result<Answer> {
    let design = args.design.design(out)?;
    let scenario = args.scenario(&design)?;
    args.vcd.iter().chain(&args.svg).try_for_each(|path| files::check_writable(path))?;
    let jobs = args.jobs.map_or_else(limits::cores, usize::from);
    let campaign = Campaign::run(&design, &scenario, args.seed, args.runs, jobs);

    let (mut text, mut object) = (report::campaign_text(&design, &campaign), json!(campaign));
    if args.runs == 1 || args.vcd.is_some() || args.svg.is_some() {
        let seed = campaign.telling_seed();
        let trace = Trace::record(&design, &scenario, seed);
        if trace.moments.len() as u64 <= scenario.rounds {
            out.warning(format_args!(
                "the trace holds only the first {} rounds",
                trace.moments.len()
            ));
        }
        if let Some(path) = &args.vcd {
            files::write_atomic(path, sim::vcd(&design, &trace))?;
            text += &format!("waveform   {} (seed {seed})\n", path.display());
        }
        if let Some(path) = &args.svg {
            files::write_atomic(path, report::recovery_picture(&design, &trace))?;
            text += &format!("picture    {} (seed {seed})\n", path.display());
        }
        if args.runs == 1 {
            text = report::trace_text(&design, &trace) + "\n" + &text;
            object["faulty"] = json!(trace.faulty);
            object["counts"] =
                trace.moments.iter().map(|moment| json!(moment.counts)).collect::<Value>();
        }
    }
    out.result(text, &object);
    Ok(match (campaign.failed, campaign.undecided_runs) {
        (0, 0) => Answer::Yes,
        (0, _) => Answer::Undecided,
        _ => Answer::No,
    })
}

impl Args {
    fn scenario(&self, design: &Design) -> Result<Scenario> {
        let plain = Scenario::new(design, &self.adversary);
        let upsets = self.upsets.iter().cloned().sorted_by_key(|upset| upset.round).collect_vec();
        let scenario = Scenario {
            faulty: self
                .faulty
                .clone()
                .map(Faulty::These)
                .or(self.faulty_count.map(Faulty::Any))
                .unwrap_or(plain.faulty),
            start: self.start.as_deref().map(|words| start(design, words)).transpose()?,
            rounds: self.rounds.unwrap_or(
                plain.rounds.saturating_add(upsets.last().map_or(0, |upset| upset.round)),
            ),
            upsets,
            engine: self.engine,
            ..plain
        };
        scenario.check(design).map(|()| scenario)
    }
}

fn adversary_help() -> String {
    let general = sim::GENERAL_ADVERSARIES.iter().map(|(name, _)| name).join(", ");
    format!(
        "What the faulty nodes do: {general}, worst, or one of the counter's own (a wrong name lists them)"
    )
}

fn upset(text: &str) -> std::result::Result<Upset, String> {
    let parsed = || {
        let (round, nodes) =
            text.split_once(':').map_or((text, None), |(round, nodes)| (round, Some(nodes)));
        let nodes =
            nodes.map(|nodes| nodes.split(',').map(str::parse).collect()).transpose().ok()?;
        Some(Upset { round: round.parse().ok()?, nodes })
    };
    parsed()
        .ok_or_else(|| "expected a round, as in 50, or a round and nodes, as in 50:1,2".to_owned())
}

fn start(design: &Design, words: &[String]) -> Result<States> {
    if words.len() != design.nodes() {
        return Err(Error::input(format!(
            "--start has {} states, and there are {} nodes",
            words.len(),
            design.nodes()
        )));
    }
    let mut states = States::zeros(design.nodes(), design.state_bits());
    for (node, word) in words.iter().enumerate() {
        let refused =
            |cause: &str| Error::input(format!("--start: {word:?}, for node {node}, {cause}"));
        let (digits, radix) = match word.trim().split_at_checked(2) {
            Some(("0x", digits)) => (digits, 16),
            Some(("0b", digits)) => (digits, 2),
            _ => (word.trim(), 10),
        };
        let number = num_bigint::BigUint::parse_bytes(digits.as_bytes(), radix)
            .ok_or_else(|| refused("is not a number"))?;
        let registers = design.registers(node);
        for bit in (0..number.bits()).filter(|&bit| number.bit(bit)).map(|bit| bit as usize) {
            if !registers
                .iter()
                .any(|register| (register.offset..register.offset + register.width).contains(&bit))
            {
                let layout = registers.iter().map(|register| {
                    format!("{} ({} from bit {})", register.name, register.width, register.offset)
                });
                let error =
                    refused(&format!("sets bit {bit}, for which that node has no flip-flop"));
                return Err(error.with_help(format!("its registers are {}", { layout }.join(", "))));
            }
            bits::set(states.of_mut(node), bit, 1, 1);
        }
    }
    Ok(states)
}
