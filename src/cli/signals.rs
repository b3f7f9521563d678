//! The signals that end a job.

use super::output::Output;
use crate::stop::Stop;

/// A flag that such a signal raises, for a command that then ends in its own way.
pub fn stop_on_signal(out: &Output) -> Stop {
    let stop = Stop::default();
    let flag = stop.clone();
    if let Err(cause) = ctrlc::set_handler(move || flag.raise()) {
        out.warning(format_args!("Ctrl-C will end the command without a report: {cause}"));
    }
    stop
}
