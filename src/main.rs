//! The `byzcount` command.

fn main() -> std::process::ExitCode {
    byzcount::main_of_byzcount()
}
