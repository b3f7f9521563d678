//! What the boards say of one round.

use itertools::Itertools;
use serde::Serialize;

use super::line::BoardReport;

/// Of four nodes, this many must agree.
const QUORUM: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Survey {
    pub boards: Vec<SurveyedBoard>,
    /// The honest nodes that say they are in step and show one count: three or more, or all that
    /// answer. Empty if there are no such.
    pub together: Vec<usize>,
    pub count: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct SurveyedBoard {
    pub port: String,
    /// `None` if the port has never answered.
    pub node: Option<usize>,
    /// `None` if it does not answer now.
    pub report: Option<BoardReport>,
}

/// A port, the node last heard on it, and its latest reports, the newest last.
pub type PortHistory<'a> = (&'a str, Option<usize>, Vec<&'a BoardReport>);

impl Survey {
    /// Of the latest round that the most boards have reported.
    pub fn of(ports: &[PortHistory]) -> Self {
        let about = |reports: &[&BoardReport], count| {
            reports.iter().rposition(|report| Some(report.count) == count)
        };
        let candidates = ports.iter().flat_map(|(_, _, reports)| reports.iter().enumerate());
        let support = |(age, report): &(usize, &&BoardReport)| {
            let sharing = ports.iter().filter_map(|port| about(&port.2, Some(report.count)));
            (sharing.count(), *age)
        };
        let count = candidates.max_by_key(support).map(|(_, report)| report.count);
        let board = |(port, node, reports): &PortHistory| {
            let report = about(reports, count).map(|at| &reports[at]).or(reports.last());
            let report = report.map(|report| (*report).clone());
            SurveyedBoard { port: (*port).to_owned(), node: *node, report }
        };
        let boards =
            ports.iter().map(board).sorted_by_key(|board| board.node.unwrap_or(usize::MAX));
        let mut survey = Self { boards: boards.collect(), together: Vec::new(), count: None };

        let agrees = |report: &&BoardReport| report.in_step && Some(report.count) == count;
        let together = survey.honest().filter(agrees).map(|report| report.node).collect_vec();
        if !together.is_empty() && together.len() >= QUORUM.min(survey.honest().count()) {
            (survey.together, survey.count) = (together, count);
        }
        survey
    }

    fn honest(&self) -> impl Iterator<Item = &BoardReport> {
        let reports = self.boards.iter().filter_map(|board| board.report.as_ref());
        reports.filter(|report| report.lie.is_none())
    }

    /// Whether no honest board that answers is left out.
    pub fn is_settled(&self) -> bool {
        self.count.is_some() && self.together.len() == self.honest().count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Board i has reported these counts, and says that it is in step unless it is `astray`.
    fn survey(counts: [&[u64]; 4], astray: &[usize]) -> (Vec<usize>, Option<u64>) {
        let of_node = |(node, counts): (usize, &&[u64])| {
            let in_step = !astray.contains(&node);
            let report = |&count| BoardReport { node, count, in_step, suspects: vec![], lie: None };
            counts.iter().map(report).collect_vec()
        };
        let reports = counts.iter().enumerate().map(of_node).collect_vec();
        let ports =
            reports.iter().enumerate().map(|(node, own)| ("", Some(node), own.iter().collect()));
        let survey = Survey::of(&ports.collect_vec());
        (survey.together, survey.count)
    }

    #[test]
    fn boards_are_together_only_on_one_count_and_their_own_word() {
        assert_eq!(
            survey([&[5, 6, 7], &[4, 5, 6], &[5, 6, 7], &[5, 6]], &[]),
            (vec![0, 1, 2, 3], Some(6))
        );
        assert_eq!(survey([&[5, 6], &[], &[5, 6], &[5, 6]], &[]), (vec![0, 2, 3], Some(6)));
        assert_eq!(survey([&[5, 6], &[90, 91], &[5, 6], &[5, 6]], &[]), (vec![0, 2, 3], Some(6)));
        assert_eq!(survey([&[5, 6], &[5, 6], &[8, 9], &[8, 9]], &[]), (vec![], None));
        assert_eq!(survey([&[5, 6]; 4], &[0, 3]), (vec![], None));
        assert_eq!(survey([&[]; 4], &[]), (vec![], None));
    }
}
