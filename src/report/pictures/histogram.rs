//! Recovery times against the bound.

use super::canvas::{ACCENT, BAD, Canvas, FAINT, INK, Point};
use crate::sim::Campaign;

const WIDTH: f64 = 440.0;
const HEIGHT: f64 = 220.0;
const LEFT: f64 = 46.0;
const RIGHT: f64 = WIDTH - 16.0;
const TOP: f64 = 30.0;
const BOTTOM: f64 = HEIGHT - 40.0;
const MOST_BARS: u64 = 64;

pub fn histogram(campaign: &Campaign) -> String {
    let limit = match (campaign.bound, campaign.mean_bound) {
        (Some(bound), _) => (bound as f64, format!("bound {bound}")),
        (None, mean) => {
            (mean.unwrap_or(0.0), format!("bound on the mean {:.1}", mean.unwrap_or(0.0)))
        }
    };
    // A bound past the end of the runs would squeeze all bars into one.
    let in_reach = limit.0 <= campaign.rounds as f64;
    let last = campaign.worst.unwrap_or(0).max(if in_reach {
        limit.0.ceil() as u64
    } else {
        campaign.rounds
    });
    let (width, counts) = campaign.bins(last, MOST_BARS);
    let bar = (RIGHT - LEFT) / counts.len() as f64;
    let x_of = |rounds: f64| LEFT + (rounds + 0.5) / width as f64 * bar;
    let tallest = counts.iter().copied().max().unwrap_or(0).max(1);

    let mut canvas = Canvas::default();
    for (position, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
        let height = (count as f64 / tallest as f64 * (BOTTOM - TOP)).max(1.5);
        canvas.rectangle(
            Point(LEFT + position as f64 * bar, BOTTOM - height),
            (bar - 1.0).max(1.0),
            height,
            ACCENT,
        );
    }
    canvas.line(Point(LEFT, BOTTOM), Point(RIGHT, BOTTOM), INK, "");
    canvas.text(Point(LEFT - 6.0, TOP + 4.0), "end", FAINT, tallest);
    canvas.text(Point(LEFT - 6.0, BOTTOM + 4.0), "end", FAINT, 0);
    canvas.text(Point(LEFT - 6.0, TOP - 12.0), "end", FAINT, "runs");
    let mut round_steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    let step = round_steps.find(|step| last / step < 8).unwrap_or(last);
    for rounds in (0..=last).step_by(step as usize) {
        canvas.text(Point(x_of(rounds as f64), BOTTOM + 15.0), "middle", FAINT, rounds);
    }
    canvas.text(Point((LEFT + RIGHT) / 2.0, BOTTOM + 32.0), "middle", FAINT, "rounds to recover");
    if in_reach {
        let x = x_of(limit.0);
        canvas.line(
            Point(x, TOP - 8.0),
            Point(x, BOTTOM),
            BAD,
            r#"stroke-width="2" stroke-dasharray="5 3""#,
        );
        canvas.text(
            Point(x, TOP - 12.0),
            if x > WIDTH / 2.0 { "end" } else { "start" },
            BAD,
            limit.1,
        );
    } else {
        canvas.text(
            Point(RIGHT, TOP - 12.0),
            "end",
            BAD,
            format_args!("{}, off the scale", limit.1),
        );
    }
    canvas.finish(WIDTH, HEIGHT, "A histogram of recovery times, with the bound marked")
}
