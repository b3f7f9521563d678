//! The live view. It outlasts an unplugged board, and carries on when the board is back.

use std::io;

use crossterm::event::KeyCode;

use super::screen::{Screen, next_key, quits};
use super::words::{heading, opinion, verdict};
use crate::board::console::{Conversation, DemoCommand, DemoReading};
use crate::{Error, ErrorKind, Result};

const KEYS: [&str; 2] = [
    "0-9, or up/down and f: faulty or correct   l: next lie   s: scramble   a: automatic",
    "space: pause or resume   n: next round   +/-: speed   q: quit",
];

/// The lines of the view that are not a node's.
const FRAME_LINES: usize = 10;

struct LiveView {
    reading: DemoReading,
    selected: usize,
    notice: String,
}

pub fn run(chip: Conversation, reopen: &dyn Fn() -> Result<Conversation>) -> Result<()> {
    show(chip, reopen).map_err(|cause| Error::input(format!("cannot use the terminal: {cause}")))
}

fn show(chip: Conversation, reopen: &dyn Fn() -> Result<Conversation>) -> io::Result<()> {
    let screen = Screen::enter()?;
    let mut view = LiveView { reading: chip.latest().clone(), selected: 0, notice: String::new() };
    let mut chip = Some(chip);
    loop {
        screen.draw(&view.lines(screen.height()))?;
        let command = match next_key()? {
            Some(key) if quits(key) => return Ok(()),
            Some(key) => view.command_for(key.code),
            None => DemoCommand::Read,
        };
        let Some(open) = &mut chip else {
            chip = reopen().ok();
            if chip.is_some() {
                view.notice = "the board is back".to_owned();
            }
            continue;
        };
        match open.perform(&command) {
            Ok(reading) => view.reading = reading.clone(),
            Err(error) if error.kind() == ErrorKind::Input => {
                view.notice = error.message().to_owned()
            }
            Err(error) => {
                view.notice = format!("{}; waiting for the board", error.message());
                chip = None;
            }
        }
    }
}

impl LiveView {
    fn command_for(&mut self, key: KeyCode) -> DemoCommand {
        let reading = &self.reading;
        let nodes = reading.identity.nodes;
        let toggled = |node| {
            let others = reading.faulty.iter().copied().filter(|other| *other != node);
            DemoCommand::Faulty(
                others.chain((!reading.faulty.contains(&node)).then_some(node)).collect(),
            )
        };
        self.selected = match key {
            KeyCode::Up => self.selected + nodes - 1,
            KeyCode::Down => self.selected + 1,
            _ => self.selected,
        } % nodes;
        if !self.notice.ends_with("waiting for the board") {
            self.notice.clear();
        }
        match key {
            KeyCode::Char(digit @ '0'..='9') => toggled(digit as usize - '0' as usize),
            KeyCode::Char('f') => toggled(self.selected),
            KeyCode::Char('l') => DemoCommand::Lie(reading.lie.next()),
            KeyCode::Char('s') => DemoCommand::Scramble,
            KeyCode::Char('a') => DemoCommand::Automatic,
            KeyCode::Char(' ') if reading.paused => DemoCommand::Resume,
            KeyCode::Char(' ') => DemoCommand::Pause,
            KeyCode::Char('n') => DemoCommand::Step,
            KeyCode::Char('+' | '=') => DemoCommand::Speed(reading.speed.faster()),
            KeyCode::Char('-') => DemoCommand::Speed(reading.speed.slower()),
            _ => DemoCommand::Read,
        }
    }

    fn lines(&self, height: usize) -> Vec<String> {
        let reading = &self.reading;
        let digits = (reading.identity.modulus - 1).to_string().len();
        let node_line = |(node, count): (usize, &u64)| {
            let cursor = if node == self.selected { '>' } else { ' ' };
            let lie = if reading.faulty.contains(&node) {
                format!("  faulty: {}", reading.lie)
            } else {
                String::new()
            };
            let opinion = opinion(reading, node)
                .map(|opinion| format!("  {opinion:<28}"))
                .unwrap_or_default();
            format!("{cursor} node {node:<2}  {count:>digits$}{opinion}{lie}")
        };
        let rows = height.saturating_sub(FRAME_LINES).max(1);
        let nodes =
            reading.counts.iter().enumerate().skip((self.selected + 1).saturating_sub(rows));
        let excess = reading.faulty.len() > reading.identity.faults;

        let mut lines = vec![heading(reading), String::new()];
        lines.extend(nodes.take(rows).map(node_line));
        lines.extend([
            String::new(),
            verdict(reading)
                + if excess { " (more than f nodes lie, so the bound does not hold)" } else { "" },
            format!(
                "{}, speed {}, {}, lies are {}",
                if reading.paused { "paused" } else { "running" },
                reading.speed,
                if reading.automatic { "automatic" } else { "manual" },
                reading.lie
            ),
            self.notice.clone(),
        ]);
        lines.extend(KEYS.map(str::to_owned));
        lines
    }
}
