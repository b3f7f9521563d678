//! `byzcount sim`

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use itertools::Itertools;
use serde_json::{Value, json};

use super::Answer;
use super::design_args::DesignArgs;
use super::output::Output;
use super::signals::stop_on_signal;
use crate::link::Wiring;
use crate::link::serial::SerialLink;
use crate::sim::{self, Engine, GateTarget, Scenario};
use crate::vectors::Vectors;
use crate::{Design, Error, files};

/// A long job reports after a second, and then ever less often, down to once in this many.
const LONGEST_SILENCE: u64 = 30;

pub const EXAMPLES: &str = "\
Examples:
  byzcount sim                                   one recovery, round by round
  byzcount sim --bits 1 --adversary worst        the slowest recovery that the table allows
  byzcount sim --runs 1000 --upset 150           a histogram, with an upset in each run
  byzcount sim --link free --bits 32             nodes on clocks of their own
  byzcount sim --faulty 0,1 --vcd failure.vcd    one fault too many";

#[derive(clap::Args)]
pub struct SimArgs {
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
    upsets: Vec<UpsetArg>,

    /// What to run; all give the same result
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineName,

    /// Threads, which do not change the result [default: all cores]
    #[arg(long, value_name = "J", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,

    #[command(flatten)]
    free: super::sim_free::FreeArgs,

    #[command(flatten)]
    design: DesignArgs,
}

/// A round, and the nodes if not all.
type UpsetArg = (u64, Option<Vec<usize>>);

#[derive(clap::ValueEnum, Clone, Copy)]
enum EngineName {
    /// circuit for a small job, and the fastest that can do it for a large one
    Auto,
    /// The rust-hdl modules themselves
    Circuit,
    /// A much faster model, which tests hold equal to the modules
    Model,
    /// The gates on wide vectors, a run in each bit; for silent, stuck, random and two-faced
    Sliced,
}

pub fn run(args: SimArgs, out: &Output) -> anyhow::Result<Answer> {
    let design = args.design.design(out)?;
    let note = matches!(design.wiring(), Wiring::Serial(_)).then_some(SerialLink::NOT_SIMULATED);
    note.iter().for_each(|note| out.warning(note));
    args.vcd.iter().chain(&args.svg).try_for_each(|path| files::check_writable(path))?;
    let scenario = args.scenario(&design)?.stopped_by(&stop_on_signal(out));
    let scenario = scenario.on_progress(progress(out));
    let (vcd, svg) = (args.vcd.as_deref(), args.svg.as_deref());
    if let Some(answer) = args.free.run(&design, &scenario, vcd, svg, out)? {
        return Ok(answer);
    }
    let engine = scenario.chosen_engine();
    if matches!(args.engine, EngineName::Auto) && engine != Engine::Circuit {
        let lanes = match engine {
            Engine::Sliced => format!(" ({})", GateTarget::fastest(Vectors::chosen()?)),
            _ => String::new(),
        };
        out.progress(format_args!("engine    {engine}{lanes}, the fastest for this job"));
    }
    if engine == Engine::Model && scenario.suits_slicing() {
        out.progress("note      --engine sliced gives the same result sooner");
    }
    let scenario = scenario.engine(engine);

    let is_one_trace = args.runs == 1 && engine != Engine::Sliced;
    let mut trace = is_one_trace.then(|| scenario.trace()).transpose()?;
    let campaign = match &trace {
        Some(trace) => trace.summary().clone(),
        None => scenario.campaign()?,
    };
    let seed = campaign.telling_seed();
    if trace.is_none() && (args.runs == 1 || args.vcd.is_some() || args.svg.is_some()) {
        match campaign.was_stopped() {
            true => out.warning("no waveform or picture is written of a campaign that was stopped"),
            false => trace = Some(scenario.seed(seed).trace()?),
        }
    }

    let (mut text, mut object) = (campaign.to_string(), json!(campaign));
    if let Some(trace) = trace {
        let kept = trace.moments().len();
        if kept as u64 <= campaign.rounds() {
            out.warning(format_args!("the trace holds only the first {kept} rounds"));
        }
        if let Some(path) = &args.vcd {
            files::write_atomic(path, trace.vcd())?;
            text += &format!("waveform   {} (seed {seed})\n", path.display());
        }
        if let Some(path) = &args.svg {
            files::write_atomic(path, trace.svg())?;
            text += &format!("picture    {} (seed {seed})\n", path.display());
        }
        if args.runs == 1 {
            text = format!("{trace}\n{text}");
        }
        if args.runs == 1 && out.is_json() {
            object["faulty"] = json!(trace.faulty());
            object["counts"] =
                trace.moments().iter().map(|moment| json!(moment.counts())).collect::<Value>();
        }
    }
    if let Some(note) = note {
        object["note"] = json!(note);
    }
    out.result(text, &object);
    Ok(match campaign.failed() {
        0 if campaign.undecided_runs() > 0 || campaign.was_stopped() => Answer::Undecided,
        0 => Answer::Yes,
        _ => Answer::No,
    })
}

impl SimArgs {
    fn scenario<'d>(&self, design: &'d Design) -> anyhow::Result<Scenario<'d>> {
        let mut scenario =
            Scenario::new(design).adversary(&self.adversary).runs(self.runs).seed(self.seed);
        if let Some(nodes) = &self.faulty {
            scenario = scenario.faulty(nodes.iter().copied());
        }
        if let Some(count) = self.faulty_count {
            scenario = scenario.faulty_count(count);
        }
        if let Some(states) = &self.start {
            scenario = scenario
                .start(states.iter().enumerate().map(state).collect::<Result<Vec<_>, _>>()?);
        }
        if let Some(rounds) = self.rounds {
            scenario = scenario.rounds(rounds);
        }
        if let Some(jobs) = self.jobs {
            scenario = scenario.jobs(jobs.into());
        }
        for (round, nodes) in &self.upsets {
            scenario = match nodes {
                Some(nodes) => scenario.upset_nodes(*round, nodes.iter().copied()),
                None => scenario.upset(*round),
            };
        }
        Ok(match self.engine {
            EngineName::Auto => scenario,
            EngineName::Circuit => scenario.engine(Engine::Circuit),
            EngineName::Model => scenario.engine(Engine::Model),
            EngineName::Sliced => scenario.engine(Engine::Sliced),
        })
    }
}

fn progress(out: &Output) -> impl Fn(f64) + Send + Sync + '_ {
    let (started, due) = (Instant::now(), AtomicU64::new(1));
    move |done| {
        let seconds = started.elapsed().as_secs();
        if seconds >= due.load(Ordering::Relaxed) && done < 1.0 {
            due.store(seconds + (1 + seconds / 4).min(LONGEST_SILENCE), Ordering::Relaxed);
            out.progress(format_args!("progress  {:.1}% after {seconds} s", 100.0 * done));
        }
    }
}

fn adversary_help() -> String {
    let general = sim::adversaries::GENERAL.iter().map(|(name, _)| name).join(", ");
    format!(
        "What the faulty nodes do: {general}, worst, or one of the counter's own (a wrong name lists them). With --link free also early, late, early-late, glitch, echo, replay and power-cycle"
    )
}

fn upset(text: &str) -> Result<UpsetArg, String> {
    let parsed = || {
        let (round, nodes) =
            text.split_once(':').map_or((text, None), |(round, nodes)| (round, Some(nodes)));
        let nodes =
            nodes.map(|nodes| nodes.split(',').map(str::parse).collect()).transpose().ok()?;
        Some((round.parse().ok()?, nodes))
    };
    parsed()
        .ok_or_else(|| "expected a round, as in 50, or a round and nodes, as in 50:1,2".to_owned())
}

/// A node's state as words, the lowest first.
fn state((node, word): (usize, &String)) -> Result<Vec<u64>, Error> {
    let (digits, radix) = match word.trim().split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0b", digits)) => (digits, 2),
        _ => (word.trim(), 10),
    };
    let number = num_bigint::BigUint::parse_bytes(digits.as_bytes(), radix);
    let refusal = || Error::input(format!("--start: {word:?}, for node {node}, is not a number"));
    Ok(number.ok_or_else(refusal)?.to_u64_digits())
}
