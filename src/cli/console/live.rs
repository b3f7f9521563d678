//! The live view. It outlasts an unplugged board, and carries on when the board is back.

use std::io::{self, Write, stdout};
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyModifiers};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, queue, style::Print};

use super::{heading, verdict};
use crate::board::console::{Command, Link, Reading};
use crate::{Error, ErrorKind, Result};

const REFRESH: Duration = Duration::from_millis(50);

const KEYS: [&str; 2] = [
    "0-9, or up/down and f: faulty or correct   l: next lie   s: scramble   a: automatic",
    "space: pause or resume   n: next round   +/-: speed   q: quit",
];

/// The lines of the view that are not a node's.
const FRAME_LINES: usize = 10;

struct View {
    reading: Reading,
    selected: usize,
    notice: String,
}

/// The terminal in raw mode. Dropping this gives it back as it was.
struct Screen;

impl Screen {
    fn enter() -> io::Result<Self> {
        terminal::enable_raw_mode()?;
        let screen = Self;
        execute!(stdout(), EnterAlternateScreen, terminal::DisableLineWrap, cursor::Hide)?;
        Ok(screen)
    }

    fn draw(&self, lines: &[String]) -> io::Result<()> {
        let mut out = stdout().lock();
        for (row, line) in (0..).zip(lines) {
            queue!(out, cursor::MoveTo(0, row), Print(line), Clear(ClearType::UntilNewLine))?;
        }
        queue!(out, Clear(ClearType::FromCursorDown))?;
        out.flush()
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        let _ = execute!(stdout(), cursor::Show, terminal::EnableLineWrap, LeaveAlternateScreen);
        let _ = terminal::disable_raw_mode();
    }
}

pub fn run(link: Link, port: &str, patience: Duration) -> Result<()> {
    show(link, port, patience)
        .map_err(|cause| Error::input(format!("cannot use the terminal: {cause}")))
}

fn show(link: Link, port: &str, patience: Duration) -> io::Result<()> {
    let screen = Screen::enter()?;
    let mut view = View { reading: link.latest().clone(), selected: 0, notice: String::new() };
    let mut link = Some(link);
    loop {
        let height =
            terminal::size().ok().map(|(_, rows)| rows).filter(|rows| *rows > 0).unwrap_or(24);
        screen.draw(&view.lines(height.into()))?;
        let command = match next_key()? {
            Some(key) if quits(key) => return Ok(()),
            Some(key) => view.command_for(key.code),
            None => Command::Read,
        };
        let Some(open) = &mut link else {
            link = Link::open(port, patience).ok();
            if link.is_some() {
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
                link = None;
            }
        }
    }
}

fn next_key() -> io::Result<Option<KeyEvent>> {
    Ok(match event::poll(REFRESH)?.then(event::read).transpose()? {
        Some(Event::Key(key)) if key.is_press() => Some(key),
        _ => None,
    })
}

fn quits(key: KeyEvent) -> bool {
    let interrupt = key.code == KeyCode::Char('c') && key.modifiers.contains(KeyModifiers::CONTROL);
    interrupt || matches!(key.code, KeyCode::Char('q') | KeyCode::Esc)
}

impl View {
    fn command_for(&mut self, key: KeyCode) -> Command {
        let reading = &self.reading;
        let nodes = reading.identity.nodes;
        let toggled = |node| {
            let others = reading.faulty.iter().copied().filter(|other| *other != node);
            Command::Faulty(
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
            KeyCode::Char('l') => Command::Lie(reading.lie.next()),
            KeyCode::Char('s') => Command::Scramble,
            KeyCode::Char('a') => Command::Automatic,
            KeyCode::Char(' ') if reading.paused => Command::Resume,
            KeyCode::Char(' ') => Command::Pause,
            KeyCode::Char('n') => Command::Step,
            KeyCode::Char('+' | '=') => Command::Speed(reading.speed.faster()),
            KeyCode::Char('-') => Command::Speed(reading.speed.slower()),
            _ => Command::Read,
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
            format!("{cursor} node {node:<2}  {count:>digits$}{lie}")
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
