//! The live view of the boards. It outlasts any that are unplugged.

use std::io;

use crossterm::event::KeyCode;

use super::words::{board_line, verdict};
use crate::board::console::boards::{BoardsCommand, FreeBoards, Survey};
use crate::cli::console::screen::{Screen, next_key, quits};
use crate::{Error, Result};

const KEYS: &str = "0-3: faulty or correct   l: next lie   q: quit";
const POWER_KEYS: &str = "a-d: switch board 0-3 off or on";

pub fn run(mut boards: FreeBoards) -> Result<()> {
    let unusable = |cause: io::Error| {
        Error::input(format!("cannot use the terminal: {cause}")).caused_by(cause)
    };
    let screen = Screen::enter().map_err(unusable)?;
    let mut notice = String::new();
    loop {
        boards.attend()?;
        let survey = boards.survey();
        screen.draw(&lines(&boards, &survey, &notice)).map_err(unusable)?;
        let Some(key) = next_key().map_err(unusable)? else { continue };
        if quits(key) {
            return Ok(());
        }
        let refusal = boards.order(&command_for(key.code, &boards)).err();
        notice = refusal.map(|error| error.message().to_owned()).unwrap_or_default();
    }
}

fn command_for(key: KeyCode, boards: &FreeBoards) -> BoardsCommand {
    match key {
        KeyCode::Char(digit @ '0'..='3') => {
            let node = digit as usize - '0' as usize;
            let mut faulty = boards.faulty.clone();
            match faulty.iter().position(|other| *other == node) {
                Some(position) => drop(faulty.remove(position)),
                None => faulty.push(node),
            }
            BoardsCommand::Faulty(faulty)
        }
        KeyCode::Char(letter @ 'a'..='d') => {
            let node = letter as usize - 'a' as usize;
            BoardsCommand::Power { node, on: boards.is_off(node) }
        }
        KeyCode::Char('l') => BoardsCommand::Lie(boards.lie.next()),
        _ => BoardsCommand::Read,
    }
}

fn lines(boards: &FreeBoards, survey: &Survey, notice: &str) -> Vec<String> {
    let mut lines = vec![verdict(survey), String::new()];
    lines.extend(survey.boards.iter().map(|board| board_line(board, survey)));
    lines.extend([String::new(), format!("lies are {}", boards.lie), notice.into(), KEYS.into()]);
    lines.extend(boards.can_switch().then(|| POWER_KEYS.to_owned()));
    lines
}
