//! The flags of `byzcount synth`, and the search that they ask for.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::cli::seconds;
use crate::limits;
use crate::synth::{Class, Encoding, Method, Problem, Refinement, Search, Shard, Symmetry};
use crate::table::Table;

/// The values that a flag can have, each with its word and its help.
type Words<T> = &'static [(T, &'static str, &'static str)];

const CLASSES: Words<Class> = &[
    (Class::General, "general", "Every node may have a rule of its own"),
    (Class::Cyclic, "cyclic", "All nodes share one rule, each reading the ring from its own place"),
];

const METHODS: Words<Method> = &[
    (
        Method::Auto,
        "auto",
        "Many symmetries, SAT and local search, with growing budgets on all cores",
    ),
    (Method::Direct, "direct", "One formula for the whole class, on one core"),
    (Method::Cegar, "cegar", "Guess a table, verify it, forbid its counterexamples, on one core"),
    (Method::Local, "local", "Local search alone, on one core. It never ends in a no"),
    (
        Method::Descent,
        "descent",
        "Take nodes and rounds from a larger table, on one core. It never ends in a no",
    ),
];

const REFINEMENTS: Words<Refinement> = &[
    (Refinement::Basic, "basic", "Runs that miss the deadline"),
    (
        Refinement::ShortLoops,
        "short-loops",
        "The shortest loops first, and slow runs only once no short loop is left",
    ),
    (
        Refinement::Overshoot,
        "overshoot",
        "First any correct table, looking deeper only on demand; then ever faster ones",
    ),
];

const ENCODINGS: Words<Encoding> = &[
    (
        Encoding::Compact,
        "compact",
        "The formula that --method direct solves, with symmetry breaking",
    ),
    (Encoding::Plain, "plain", "The formula of Dolev et al., with no reduction"),
];

/// Search for a 2-counter's table, or show that there is none
#[derive(clap::Args)]
#[command(after_help = "Examples:
  byzcount synth --nodes 4 --states 3 --time 7 --class cyclic --out table.json
  byzcount synth --nodes 15 --states 2 --faults 2 --time 6 --out table.json
  byzcount synth --nodes 7 --states 2 --minimise --timeout 60 --out table.txt
  byzcount synth --nodes 14 --states 2 --faults 2 --from table.json --out smaller.json
  byzcount synth --nodes 4 --states 2 --dimacs formula.cnf")]
pub struct SynthArgs {
    /// Nodes in all
    #[arg(long, value_name = "N")]
    pub nodes: usize,

    /// States of each node
    #[arg(long, value_name = "S")]
    pub states: usize,

    /// Faulty nodes to tolerate
    #[arg(long, value_name = "F", default_value_t = 1)]
    pub faults: usize,

    /// Stabilise within this many rounds [default: any]
    #[arg(long, value_name = "T")]
    pub time: Option<usize>,

    /// With no faulty node, stabilise within this many rounds
    #[arg(long, value_name = "T0")]
    pub fault_free_time: Option<usize>,

    /// Which tables to search among
    #[arg(long, value_parser = one_of(CLASSES), default_value = "general")]
    pub class: Class,

    /// How to search
    #[arg(long, value_parser = one_of(METHODS), default_value = "auto")]
    method: Method,

    /// What --method cegar learns from [default: short-loops]
    #[arg(long, value_parser = one_of(REFINEMENTS))]
    refinement: Option<Refinement>,

    /// Search only under this symmetry: 3,2,1,1 is four blocks of interchangeable nodes, and 5x3 is
    /// three blocks of five that also rotate
    #[arg(long, value_name = "BLOCKS")]
    symmetry: Option<Symmetry>,

    /// With two states, let a node read each block's count only as one of so many bands
    #[arg(long, value_name = "K", requires = "symmetry")]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=limits::NODES as i64))]
    bands: Option<u8>,

    /// Let the descent start from this table, which may have more nodes or take more rounds
    #[arg(long, value_name = "FILE", conflicts_with_all = ["outside", "check"])]
    from: Option<PathBuf>,

    /// After each table look for a faster one, and say whether the last is proved optimal
    #[arg(long, alias = "minimize")]
    minimise: bool,

    /// Choose for small hardware: find so many tables, shrink each, and keep the smallest
    #[arg(long, value_name = "TABLES", num_args = 0..=1, default_missing_value = "8")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..), conflicts_with_all = ["minimise", "outside"])]
    small: Option<u32>,

    /// Do only part I of N independent parts, counted from 0
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,

    /// Give up after this long, as undecided
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,

    /// With --jobs 1, the same seed gives the same table
    #[arg(long, value_name = "K", default_value_t = 0)]
    seed: u64,

    /// Threads for --method auto [default: one for each core]
    #[arg(long, value_name = "J", value_parser = clap::value_parser!(u64).range(1..=limits::JOBS as u64))]
    jobs: Option<u64>,

    /// Write the table as FILE.txt or FILE.json [default: print it]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,

    /// Write the formula for an outside solver, and do not search
    #[arg(long, value_name = "FILE", group = "outside", conflicts_with_all = ["out", "minimise"])]
    pub dimacs: Option<PathBuf>,

    /// Read an outside solver's answer to the formula that the same options give
    #[arg(long, value_name = "FILE", group = "outside", conflicts_with = "minimise")]
    pub answer: Option<PathBuf>,

    /// Verify that this table solves the instance, and do not search
    #[arg(long, value_name = "FILE", conflicts_with_all = ["outside", "out"])]
    pub check: Option<PathBuf>,

    /// The formula for --dimacs and --answer [default: compact]
    #[arg(long, value_parser = one_of(ENCODINGS), requires = "outside")]
    pub encoding: Option<Encoding>,
}

impl SynthArgs {
    pub fn problem(&self) -> Problem {
        let size = Problem::new().nodes(self.nodes).states(self.states).faults(self.faults);
        size.time(self.time).fault_free_time(self.fault_free_time).class(self.class)
    }

    pub fn search(&self) -> crate::Result<Search> {
        fn with<T>(search: Search, set: fn(Search, T) -> Search, value: Option<T>) -> Search {
            value.into_iter().fold(search, set)
        }
        let mut search = Search::new(self.problem()).method(self.method).seed(self.seed);
        search = with(search, Search::refinement, self.refinement);
        search = with(search, Search::symmetry, self.symmetry.clone());
        search = with(search, Search::bands, self.bands.map(usize::from));
        let start = self.from.as_deref().map(Table::read).transpose()?;
        search = with(search, Search::from, start.map(|(table, _)| table));
        search = with(search, Search::shard, self.shard);
        search = with(search, Search::timeout, self.timeout);
        search = with(search, Search::small, self.small);
        search = if self.minimise { search.minimise() } else { search };
        Ok(search.jobs(self.jobs()))
    }

    fn jobs(&self) -> usize {
        self.jobs.map_or_else(limits::cores, |jobs| jobs as usize)
    }

    /// The flags that decide which table is found. No word needs quoting.
    pub fn command_line(&self) -> String {
        let number = |value: usize| Some(value.to_string());
        let refinement = word(REFINEMENTS, self.refinement.unwrap_or_default());
        let flags = [
            ("nodes", number(self.nodes)),
            ("states", number(self.states)),
            ("faults", number(self.faults).filter(|_| self.faults != 1)),
            ("time", self.time.and_then(number)),
            ("fault-free-time", self.fault_free_time.and_then(number)),
            ("class", word(CLASSES, self.class).filter(|_| self.class != Class::General)),
            ("method", word(METHODS, self.method).filter(|_| self.method != Method::Auto)),
            ("refinement", refinement.filter(|_| self.method == Method::Cegar)),
            ("symmetry", self.symmetry.as_ref().map(Symmetry::to_string)),
            ("bands", self.bands.map(|bands| bands.to_string())),
            ("from", self.from.as_deref().map(plain_name)),
            ("minimise", self.minimise.then(String::new)),
            ("small", self.small.map(|tables| tables.to_string())),
            ("shard", self.shard.map(|shard| shard.to_string()).filter(|shard| shard != "0/1")),
            ("seed", Some(self.seed.to_string())),
            ("jobs", number(self.jobs()).filter(|_| self.method == Method::Auto)),
        ];
        let given =
            flags.into_iter().filter_map(|(flag, value)| Some(format!(" --{flag} {}", value?)));
        given.fold("byzcount synth".to_owned(), |line, flag| line + flag.trim_end())
    }
}

/// A file's name without its folder, and with `_` for whatever a shell could take for more than text.
fn plain_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_plain = |(place, letter): (usize, char)| {
        letter.is_ascii_alphanumeric() || letter == '.' || letter == '-' && place > 0
    };
    name.char_indices().map(|it| if is_plain(it) { it.1 } else { '_' }).collect()
}

fn one_of<T: Copy + Send + Sync>(words: Words<T>) -> impl TypedValueParser<Value = T> {
    let possible = words.iter().map(|&(_, word, help)| PossibleValue::new(word).help(help));
    PossibleValuesParser::new(possible).try_map(move |given| {
        words.iter().find(|(_, word, _)| *word == given).map(|(value, ..)| *value).ok_or("unknown")
    })
}

fn word<T: PartialEq>(words: Words<T>, value: T) -> Option<String> {
    words.iter().find(|(known, ..)| *known == value).map(|(_, word, _)| (*word).to_owned())
}
