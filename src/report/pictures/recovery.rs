//! A run as a waveform: a row for each node, a cell for each round.

use itertools::Itertools;

use super::canvas::{BAD, Canvas, FAINT, GOOD, INK, Point};
use crate::design::Design;
use crate::report::units::plural;
use crate::sim::Trace;

const CELL: f64 = 23.0;
const ROW: f64 = 21.0;
const MARGIN: f64 = 106.0;
const ROUNDS_A_BAND: usize = 34;
/// A longer run shows its first band and its last ones.
const MOST_BANDS: usize = 3;
const ROUNDS_AFTER_RECOVERY: u64 = 7;
const MOST_NODE_ROWS: usize = 12;
const MOST_LIE_ROWS: usize = 4;

const IN_STEP: &str = "#bfe8cf";
const LIE: &str = "#fbd9d5";
const BETWEEN: &str = "#e4e7eb";
/// For the camps of nodes that agree with each other in a round, the largest first.
const CAMPS: [&str; 4] = ["#cfe1f7", "#fde8b0", "#e3d4f5", "#c8ecee"];

impl Trace<'_> {
    /// The run as an SVG picture, with a row for each node and a cell for each round.
    pub fn svg(&self) -> String {
        recovery(self.design, self)
    }
}

pub fn recovery(design: &Design, trace: &Trace) -> String {
    let correct = (0..design.nodes()).filter(|node| !trace.faulty.contains(node)).collect_vec();
    let wires = trace.faulty.iter().copied().cartesian_product(correct.iter().copied());
    let wires =
        wires.filter(|(liar, receiver)| design.listens_to(*receiver).contains(liar)).collect_vec();
    let last = trace.episodes.last().and_then(|episode| Some(episode.from + episode.recovery?));
    let rounds = last
        .map_or(usize::MAX, |round| (round + ROUNDS_AFTER_RECOVERY) as usize)
        .min(trace.moments.len());
    let mut bands = (0..rounds)
        .step_by(ROUNDS_A_BAND)
        .map(|first| first..rounds.min(first + ROUNDS_A_BAND))
        .collect_vec();
    let skipped = bands.len() > MOST_BANDS;
    if skipped {
        bands.drain(1..=bands.len() - MOST_BANDS);
    }

    let mut canvas = Canvas::default();
    let shown =
        |state: &[u64]| (!design.is_transient(state)).then(|| design.count_in_state().get(state));
    let mut top = 8.0;
    for band in bands {
        let left_of = |round: usize| MARGIN + (round - band.start) as f64 * CELL;
        canvas.text(Point(MARGIN - 8.0, top + 14.0), "end", FAINT, "round");
        for round in band.clone().step_by(if rounds > 100 { 2 } else { 1 }) {
            canvas.text(
                Point(left_of(round) + CELL / 2.0 - 1.0, top + 14.0),
                "middle",
                FAINT,
                round,
            );
        }
        let band_top = top;
        let mut row =
            |label: String, colour: &str, cell: &dyn Fn(usize) -> (Option<u64>, &'static str)| {
                top += ROW;
                canvas.text(Point(MARGIN - 8.0, top + 14.0), "end", colour, label);
                for round in band.clone() {
                    let (count, fill) = cell(round);
                    canvas.rectangle(Point(left_of(round), top), CELL - 2.0, ROW - 2.0, fill);
                    let label = count.map_or("?".to_owned(), |count| (count % 100).to_string());
                    canvas.text(
                        Point(left_of(round) + CELL / 2.0 - 1.0, top + 14.0),
                        "middle",
                        INK,
                        label,
                    );
                }
            };
        for &node in correct.iter().take(MOST_NODE_ROWS) {
            row(format!("node {node}"), INK, &|round| {
                let count_of = |node: usize| shown(trace.moments[round].states.of(node));
                let camps = correct.iter().filter_map(|&other| count_of(other)).collect_vec();
                let size = |count: &u64| {
                    std::cmp::Reverse(camps.iter().filter(|other| *other == count).count())
                };
                let camp = camps
                    .iter()
                    .copied()
                    .unique()
                    .sorted_by_key(size)
                    .position(|count| Some(count) == count_of(node));
                let fill = camp.map_or(BETWEEN, |camp| CAMPS[camp.min(CAMPS.len() - 1)]);
                (count_of(node), if trace.in_step(round as u64) { IN_STEP } else { fill })
            });
        }
        for &(liar, receiver) in wires.iter().take(MOST_LIE_ROWS) {
            row(format!("liar {liar} tells {receiver}"), BAD, &|round| {
                (
                    trace.moments[round]
                        .lies
                        .told(liar, receiver)
                        .map(|lie| design.count_in_state().get(lie)),
                    LIE,
                )
            });
        }
        top += ROW;
        for episode in &trace.episodes {
            let upset = (episode.from > 0).then(|| (episode.from, BAD, "upset".to_owned()));
            let recovered = episode.recovery.map(|took| {
                (episode.from + took, GOOD, format!("in step after {}", plural(took, "round")))
            });
            for (round, colour, label) in upset
                .into_iter()
                .chain(recovered)
                .filter(|(round, ..)| band.contains(&(*round as usize)))
            {
                let x = left_of(round as usize) - 1.0;
                canvas.line(
                    Point(x, band_top),
                    Point(x, top + 16.0),
                    colour,
                    r#"stroke-width="2""#,
                );
                let (anchor, gap) = if round as usize - band.start > ROUNDS_A_BAND / 2 {
                    ("end", -5.0)
                } else {
                    ("start", 5.0)
                };
                canvas.text(Point(x + gap, top + 14.0), anchor, colour, label);
            }
        }
        top += 24.0;
    }

    let omissions = [
        (design.modulus() > 100, "Each cell has a count's last two digits."),
        (skipped, "The middle of the run is left out."),
        (
            correct.len() > MOST_NODE_ROWS || wires.len() > MOST_LIE_ROWS,
            "Only the first nodes and lies are drawn.",
        ),
    ];
    let notes = omissions.iter().filter(|(applies, _)| *applies).map(|(_, note)| note).join(" ");
    for note in ["Nodes of one colour agree in that round. ? is a state between counts.", &notes] {
        if !note.is_empty() {
            canvas.text(Point(MARGIN, top + 10.0), "start", FAINT, note);
            top += 17.0;
        }
    }
    let width = MARGIN + rounds.clamp(ROUNDS_A_BAND * 3 / 4, ROUNDS_A_BAND) as f64 * CELL + 8.0;
    canvas.finish(width, top + 4.0, "Each node's count, round by round, while faulty nodes lie")
}
