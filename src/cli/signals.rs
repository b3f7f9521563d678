//! The thread that watches over a command: it answers the signals that end a job, and gives a sign
//! of life for a tool that runs long.

use std::collections::HashMap;
use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::signal::*;
use signal_hook::{flag, low_level};

use super::crash::restore_terminal;
use super::output::Output;
use crate::Stop;
use crate::tools::running;

/// Ctrl-C, `kill`, a closed terminal, Ctrl-\, and what schedulers send at a job's limit or as a
/// warning of it.
#[cfg(unix)]
const ENDING: &[c_int] =
    &[SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM];
#[cfg(not(unix))]
const ENDING: &[c_int] = &[SIGINT, SIGTERM, SIGBREAK];

const LOOK_EVERY: Duration = Duration::from_millis(25);

/// A tool's first sign of life is due after this. The gaps then grow, up to the longest.
const FIRST_SIGN: Duration = Duration::from_secs(5);
const LONGEST_GAP: Duration = Duration::from_secs(60);

/// A command that ends in its own way has this long before a further Ctrl-C cuts it off.
const PATIENCE: Duration = Duration::from_secs(5);

/// Set once the command has said that it ends in its own way.
static GENTLE_END: OnceLock<Stop> = OnceLock::new();

/// A flag that an ending signal raises from now on, in place of ending the process.
pub fn stop_on_signal(_: &Output) -> Stop {
    GENTLE_END.get_or_init(Stop::default).clone()
}

/// Starts the watch. Where that fails the signals keep their plain effect, and the tools' guards
/// still end the tools.
pub fn watch(out: &Output) {
    let (ending, pause) = (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicBool::new(false)));
    let watcher = Watcher {
        out: out.clone(),
        ending: ending.clone(),
        pause: pause.clone(),
        signs_due: HashMap::new(),
        asked_to_stop: None,
    };
    if let Err(cause) = thread::Builder::new().spawn(|| watcher.run()) {
        return out
            .warning(format_args!("a signal will end the command without a report: {cause}"));
    }
    for &signal in ENDING.iter().filter(|signal| !is_meant_to_be_ignored(**signal)) {
        let _ = flag::register_usize(signal, ending.clone(), signal as usize);
    }
    #[cfg(unix)]
    {
        if !is_meant_to_be_ignored(SIGTSTP) {
            let _ = flag::register(SIGTSTP, pause);
        }
        // With this caught, a write past `ulimit -f` fails as one to a full disk does.
        let _ = flag::register(SIGXFSZ, Arc::default());
    }
}

/// `nohup` and `trap ''` ask for this. SIGINT and SIGQUIT do not count, because a shell sets those
/// aside for every command that it runs in the background.
#[cfg(unix)]
fn is_meant_to_be_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    let ignored = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    };
    ignored && ![SIGINT, SIGQUIT].contains(&signal)
}

#[cfg(not(unix))]
fn is_meant_to_be_ignored(_: c_int) -> bool {
    false
}

struct Watcher {
    out: Output,
    /// The signal that has come, or 0.
    ending: Arc<AtomicUsize>,
    pause: Arc<AtomicBool>,
    /// By the tool's process number.
    signs_due: HashMap<u32, Duration>,
    asked_to_stop: Option<Instant>,
}

impl Watcher {
    fn run(mut self) {
        loop {
            thread::sleep(LOOK_EVERY);
            let overdue = self.asked_to_stop.is_some_and(|asked| asked.elapsed() > PATIENCE);
            match (self.ending.swap(0, Ordering::SeqCst) as c_int, GENTLE_END.get()) {
                (0, _) => self.give_signs_of_life(),
                (SIGINT, _) if overdue => self.end(SIGINT),
                (_, Some(stop)) => {
                    self.asked_to_stop.get_or_insert_with(Instant::now);
                    stop.raise();
                    drop(running::end_all());
                }
                (signal, None) => self.end(signal),
            }
            // Ctrl-Z reaches only our own process group.
            if self.pause.swap(false, Ordering::SeqCst) {
                #[cfg(unix)]
                running::paused_while(|| drop(low_level::emulate_default_handler(SIGTSTP)));
            }
        }
    }

    fn give_signs_of_life(&mut self) {
        let tools = running::tools();
        self.signs_due.retain(|id, _| tools.iter().any(|tool| tool.id == *id));
        for tool in tools {
            let (due, age) =
                (self.signs_due.entry(tool.id).or_insert(FIRST_SIGN), tool.started.elapsed());
            if age >= *due {
                *due = age + age.min(LONGEST_GAP);
                let (name, seconds, log) = (tool.name, age.as_secs(), tool.log.display());
                self.out.progress(format_args!(
                    "          {name} is still running after {seconds} s; its log is {log}"
                ));
            }
        }
    }

    fn end(&self, signal: c_int) -> ! {
        let ended = running::end_all();
        restore_terminal();
        let name = low_level::signal_name(signal).unwrap_or("a signal");
        for tool in ended.iter() {
            let log = tool.log.display();
            self.out.progress(format_args!("{name} ended {}; its log is {log}", tool.name));
        }
        // A shell leaves a loop only if its command died of the signal. Of the others, some would
        // dump core.
        if [SIGINT, SIGTERM].contains(&signal) {
            let _ = low_level::emulate_default_handler(signal);
        }
        low_level::exit(128 + signal)
    }
}
