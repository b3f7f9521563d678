//! The stated limits. Each is checked before the work that it guards begins.

/// Nodes in a table or a design.
pub const NODES: usize = 64;

/// Bits of a count.
pub const BITS: usize = 64;

/// States of a node in a table. The text format spends one decimal digit on a state.
pub const STATES: usize = 10;

/// Bytes of any input file.
pub const FILE_BYTES: u64 = 64 << 20;

/// Entries of a table in memory. Every text table within [`FILE_BYTES`] has fewer.
pub const TABLE_ENTRIES: u128 = 1 << 25;

/// Steps of one verification, as `verify::check_work` counts them.
pub const VERIFIER_STEPS: u128 = 1 << 32;

/// Configurations that `graph` draws one by one.
pub const DRAWN_VERTICES: i64 = 1024;

/// Fault sets that `prove` lists, before symmetry. Past this it ends as undecided.
pub const PROVED_FAULT_SETS: usize = 100_000;

/// Gates in one question of `prove`. Past this it ends as undecided.
pub const PROOF_GATES: u128 = 2_000_000;

/// Clauses of a formula, as estimated before it is built. A solver takes about 150 bytes for each.
pub const FORMULA_CLAUSES: usize = 12_000_000;

/// Parts into which a search can be split.
pub const SHARDS: usize = 4096;

/// Threads of a search.
pub const JOBS: usize = 1024;

/// Divided clock enables of one design.
pub const ENABLES: usize = 64;

/// Inputs of one lookup table in a circuit.
pub const LOOKUP_INPUTS: usize = 20;

/// The threads that run at once, unless `--jobs` says otherwise.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
