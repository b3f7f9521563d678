//! The beats of free-running nodes, as they pull together.

use itertools::Itertools;

use super::canvas::{ACCENT, BAD, Canvas, FAINT, GOOD, INK, Point};
use crate::link::free::rule::{CYCLE, Time};
use crate::sim::free::{FreeTrace, NodeSignal, NodeTick, cycles_in, time_of};

const LEFT: f64 = 100.0;
const WIDTH: f64 = 760.0;
const TIMER_ROW: f64 = 44.0;
const LABEL_WIDTH: f64 = 14.0;
const WIRE_ROW: f64 = 20.0;

const ROUNDS_AFTER_RECOVERY: Time = 3;
const MOST_ROUNDS: Time = 150;
/// With more rounds than this, their counts would overlap.
const MOST_LABELLED_ROUNDS: Time = 36;

/// The cycles of the second close-up, of which half come before the round's last tick.
const CLOSE_UP: u64 = 48;
/// The first close-up ends soon after the first common beat, and is no longer than this.
const LONGEST_CLOSE_UP: u64 = 1200;

/// A stretch of time, and where it is drawn.
#[derive(Clone, Copy)]
struct TimeAxis {
    from: Time,
    until: Time,
    left: f64,
    width: f64,
}

impl TimeAxis {
    fn x(self, time: Time) -> f64 {
        let share = (time.clamp(self.from, self.until) - self.from) as f64
            / (self.until - self.from) as f64;
        self.left + share * self.width
    }
}

impl FreeTrace<'_> {
    /// The run as an SVG picture: each node's timer and counts, and two close-ups of the beat wires.
    pub fn svg(&self) -> String {
        let mut canvas = Canvas::default();
        let bottom = self.draw_overview(&mut canvas);
        let bottom = self.draw_close_ups(&mut canvas, bottom + 26.0);
        let description =
            "Free-running nodes start out of phase, and come to beat and count together";
        canvas.finish(LEFT + WIDTH + 16.0, bottom, description)
    }

    fn draw_overview(&self, canvas: &mut Canvas) -> f64 {
        let (run, period) = (&self.run, time_of(self.link.period_cycles));
        let episodes =
            run.episodes.iter().chain(run.outage.iter().map(|(_, episode)| episode)).collect_vec();
        let shown_until = episodes.iter().map(|episode| match episode.counting {
            Some(took) => {
                episode.until.min(episode.from + took + ROUNDS_AFTER_RECOVERY * period + period / 2)
            }
            None => episode.until,
        });
        let wanted = shown_until.max().unwrap_or(period);
        let until = wanted.min(MOST_ROUNDS.saturating_mul(period));
        let axis = TimeAxis { from: 0, until, left: LEFT, width: WIDTH };
        let title = "Each node's timer climbs until it waits, and falls at a beat. The numbers are its counts.";
        canvas.text(Point(LEFT, 18.0), "start", INK, title);

        let nodes = if run.outage.is_some() { (0..4).collect() } else { run.correct.clone() };
        let (top, mut bottom) = (26.0, 26.0);
        for node in nodes {
            bottom += TIMER_ROW;
            canvas.text(Point(LEFT - 8.0, bottom - 8.0), "end", INK, format_args!("node {node}"));
            self.draw_timer(canvas, node, axis, bottom);
        }
        let mut marks = Vec::new();
        for episode in &run.episodes {
            marks.extend((episode.from > 0).then(|| (episode.from, BAD, "upset".to_owned())));
            let label = |took| format!("in step after {:.0} cycles", cycles_in(took).ceil());
            marks.extend(episode.counting.map(|took| (episode.from + took, GOOD, label(took))));
        }
        if let Some((outage, episode)) = &run.outage {
            marks.extend([
                (outage.off, BAD, "off".to_owned()),
                (outage.on, ACCENT, "on".to_owned()),
            ]);
            marks.extend(
                episode.counting.map(|took| (outage.on + took, GOOD, "back in step".to_owned())),
            );
        }
        for (time, colour, label) in marks.into_iter().filter(|(time, ..)| *time <= until) {
            let x = axis.x(time);
            canvas.line(
                Point(x, top),
                Point(x, bottom + 20.0),
                colour,
                r#"stroke-dasharray="3 3""#,
            );
            let (anchor, gap) =
                if x > LEFT + 0.85 * WIDTH { ("end", -4.0) } else { ("start", 4.0) };
            canvas.text(Point(x + gap, bottom + 18.0), anchor, colour, label);
        }
        let cut = if wanted > until { " The rest of the run is left out." } else { "" };
        let scale = format!(
            "{:.1} periods of {} cycles.{cut}",
            until as f64 / period as f64,
            self.link.period_cycles
        );
        canvas.text(Point(LEFT + WIDTH, bottom + 36.0), "end", FAINT, scale);
        bottom + 40.0
    }

    /// A saw tooth for each round. An upset or an outage leaves a gap, as the timer is not logged.
    fn draw_timer(&self, canvas: &mut Canvas, node: usize, axis: TimeAxis, floor: f64) {
        let run = &self.run;
        let (cycle, timer) = run.clocks[node];
        let climb = self.link.times.wait() as Time * cycle;
        let outage =
            run.outage.as_ref().map(|(outage, _)| outage).filter(|outage| outage.node == node);
        let breaks = run
            .episodes
            .iter()
            .skip(1)
            .map(|episode| episode.from)
            .chain(outage.map(|outage| outage.off));
        let breaks = breaks.collect_vec();
        let labelled = axis.until / time_of(self.link.period_cycles) <= MOST_LABELLED_ROUNDS;

        let ticks = run
            .ticks
            .iter()
            .filter(|tick| tick.node == node && tick.time <= axis.until)
            .collect_vec();
        let starts = [-(timer as Time * cycle).min(climb)]
            .into_iter()
            .chain(ticks.iter().map(|tick| tick.time));
        let ends = ticks.iter().map(|tick| Some(tick.time)).chain([None]);
        let colour_at = |time: Time| {
            let rejoined =
                run.outage.as_ref().and_then(|(_, after)| Some(after.from + after.counting?));
            let is_away = outage.is_some_and(|outage| {
                time >= outage.off
                    && rejoined.is_none_or(|back| time + time_of(self.link.skew_cycles) < back)
            });
            if self.in_step(time + time_of(self.link.skew_cycles)) && !is_away {
                GOOD
            } else {
                ACCENT
            }
        };
        for (start, beat) in starts.zip(ends) {
            let end = beat.unwrap_or(axis.until);
            let cut = breaks.iter().copied().filter(|time| (start..end).contains(time)).min();
            let (begin, end) = (start.max(0), cut.unwrap_or(end));
            let height =
                |time: Time| floor - 24.0 * (time - start).min(climb) as f64 / climb as f64;
            let mut corners = [begin, (start + climb).clamp(begin, end), end]
                .map(|time| (axis.x(time), height(time)))
                .to_vec();
            corners.extend(beat.filter(|_| cut.is_none()).map(|time| (axis.x(time), floor)));
            polyline(canvas, &corners, colour_at(begin));
        }
        let crowded = |a: &&NodeTick, b: &&NodeTick| axis.x(a.time) - axis.x(b.time) < LABEL_WIDTH;
        for tick in ticks.into_iter().rev().dedup_by(crowded).filter(|_| labelled) {
            canvas.text(
                Point(axis.x(tick.time), floor - 28.0),
                "middle",
                colour_at(tick.time),
                tick.count % 100,
            );
        }
    }

    fn draw_close_ups(&self, canvas: &mut Canvas, top: f64) -> f64 {
        let (run, first) = (&self.run, &self.run.episodes[0]);
        let until = first.ticking.unwrap_or(first.until) + time_of(CLOSE_UP);
        let from = (until - time_of(LONGEST_CLOSE_UP)).max(0);
        let title =
            format!("The beat wires from cycle {:.0} to {:.0}", cycles_in(from), cycles_in(until));
        let mut panels = vec![(TimeAxis { from, until, left: LEFT, width: 0.6 * WIDTH }, title)];
        if let Some(took) = first.counting.or(first.ticking) {
            let from = (took - time_of(CLOSE_UP / 2)).max(0);
            let axis = TimeAxis {
                from,
                until: from + time_of(CLOSE_UP),
                left: LEFT + 0.64 * WIDTH,
                width: 0.36 * WIDTH,
            };
            panels.push((axis, format!("{CLOSE_UP} cycles around a common beat")));
        }
        let own = run
            .correct
            .iter()
            .map(|&node| (format!("node {node}"), INK, node, NodeSignal::BeatOut, 0));
        let lies = run.faulty.iter().cartesian_product(&run.correct).filter_map(|(liar, &node)| {
            let side = self.design.listens_to(node).iter().position(|sender| sender == liar)?;
            Some((format!("faulty {liar} to {node}"), BAD, node, NodeSignal::BeatIn, side))
        });
        let mut bottom = top + 6.0;
        for (label, colour, node, probe, bit) in own.chain(lies) {
            bottom += WIRE_ROW;
            canvas.text(Point(LEFT - 8.0, bottom - 2.0), "end", colour, label);
            for (axis, _) in &panels {
                self.draw_wire(canvas, (node, probe, bit), *axis, bottom, colour);
            }
        }
        for (axis, title) in panels {
            canvas.text(Point(axis.left, top), "start", INK, title);
        }
        let key = "A dot is a tick. A wire is high while its node waits, and for a moment after each beat.";
        canvas.text(Point(LEFT, bottom + 22.0), "start", FAINT, key);
        bottom + 32.0
    }

    fn draw_wire(
        &self,
        canvas: &mut Canvas,
        (node, probe, bit): (usize, NodeSignal, usize),
        axis: TimeAxis,
        floor: f64,
        colour: &str,
    ) {
        let changes = self.run.log.as_ref().and_then(|log| log.changes.get(&(node, probe)));
        let changes = changes.map_or(&[][..], Vec::as_slice);
        let first = changes.partition_point(|(time, _)| *time <= axis.from).saturating_sub(1);
        let levels = changes[first..].iter().take_while(|(time, _)| *time <= axis.until);
        let levels =
            levels.map(|(time, value)| (*time, value >> bit & 1)).dedup_by(|a, b| a.1 == b.1);
        let mut corners = Vec::new();
        for ((from, level), (until, _)) in levels.chain([(axis.until, 0)]).tuple_windows() {
            let y = floor - 12.0 * level as f64;
            corners.extend([(axis.x(from), y), (axis.x(until), y)]);
        }
        polyline(canvas, &corners, colour);
        let ticks =
            self.run.ticks.iter().filter(|tick| tick.node == node && probe == NodeSignal::BeatOut);
        for tick in ticks.filter(|tick| (axis.from..=axis.until).contains(&tick.time)) {
            let (x, y) = (axis.x(tick.time - CYCLE), floor - 12.0);
            canvas.add(format_args!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{ACCENT}"/>"#));
        }
    }
}

fn polyline(canvas: &mut Canvas, corners: &[(f64, f64)], colour: &str) {
    let points = corners.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).join(" ");
    canvas.add(format_args!(
        r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="1.5"/>"#
    ));
}
