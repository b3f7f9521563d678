//! `byzcount gen` under its own name.

fn main() -> std::process::ExitCode {
    byzcount::main_of_gen()
}
