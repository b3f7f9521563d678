//! A reading of the boards, in words.

use itertools::Itertools;

use crate::board::console::boards::{Survey, SurveyedBoard};

/// One line for a board, in columns that are as wide as this survey needs.
pub fn board_line(board: &SurveyedBoard, survey: &Survey) -> String {
    let node = board.node.map_or("?".to_owned(), |node| node.to_string());
    let Some(report) = &board.report else {
        return format!("node {node}  silent  ({})", board.port);
    };
    let reports = survey.boards.iter().filter_map(|board| board.report.as_ref());
    let digits = reports.map(|report| report.count.to_string().len()).max().unwrap_or(1);
    let state = if report.in_step { "in step    " } else { "out of step" };
    let suspects = match &report.suspects[..] {
        [] => "nobody".to_owned(),
        nodes => nodes.iter().join(","),
    };
    let lie = report.lie.map(|lie| format!("  faulty: {lie}")).unwrap_or_default();
    format!("node {node}  {:>digits$}  {state}  suspects {suspects}{lie}", report.count)
}

pub fn verdict(survey: &Survey) -> String {
    match (survey.count, &survey.together[..]) {
        (Some(count), [node]) => format!("node {node} is in step at {count}"),
        (Some(count), nodes) => format!("nodes {} are in step at {count}", nodes.iter().join(", ")),
        (None, _) => "the boards are not in step".to_owned(),
    }
}
