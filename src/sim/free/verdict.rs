//! Holding the ticks of a run against the free link's promise.

use itertools::Itertools;

use crate::counters::Modulus;
use crate::link::free::FreeLink;
use crate::link::free::rule::{CYCLE, Time};

/// The end of a cycle in which a node's `tick` was high, and the count that it gave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeTick {
    pub time: Time,
    pub node: usize,
    pub count: u64,
}

/// The ticks that come within the promised skew of the first of them.
#[derive(Clone, Debug)]
pub struct TickGroup(pub Vec<NodeTick>);

impl TickGroup {
    pub fn first(&self) -> Time {
        self.0[0].time
    }

    pub fn last(&self) -> Time {
        self.0[self.0.len() - 1].time
    }
}

/// `ticks` must be in order of time.
pub fn tick_groups(ticks: impl Iterator<Item = NodeTick>, link: &FreeLink) -> Vec<TickGroup> {
    let mut groups: Vec<TickGroup> = Vec::new();
    for tick in ticks {
        match groups.last_mut() {
            Some(group) if tick.time - group.first() <= time_of(link.skew_cycles) => {
                group.0.push(tick)
            }
            _ => groups.push(TickGroup(vec![tick])),
        }
    }
    groups
}

pub fn time_of(cycles: u64) -> Time {
    cycles as Time * CYCLE
}

/// What some nodes did from a start, an upset or a switching on, until the next upset or the end.
#[derive(Clone, Debug, PartialEq)]
pub struct FreeEpisode {
    pub from: Time,
    pub until: Time,
    /// From `from` to the last tick of the first round from which they ticked together to the end.
    pub ticking: Option<Time>,
    /// The same for ticking together and giving the same count, one up each round.
    pub counting: Option<Time>,
    /// The widest spread of a round's ticks, while they ticked together.
    pub skew: Time,
    /// The mean length of those rounds, if there were several.
    pub round: Option<Time>,
}

impl FreeEpisode {
    pub fn judge(
        ticks: &[NodeTick],
        nodes: &[usize],
        (from, until): (Time, Time),
        link: &FreeLink,
        modulus: Modulus,
    ) -> Self {
        let own = ticks
            .iter()
            .filter(|tick| nodes.contains(&tick.node) && (from..until).contains(&tick.time));
        let mut groups = tick_groups(own.copied(), link);
        // The end may have cut the last group short.
        let cut = until - time_of(link.skew_cycles);
        groups.pop_if(|group| group.first() >= cut);

        let longest = time_of(link.longest_round_cycles);
        let is_whole = |group: &TickGroup| {
            group.0.iter().map(|tick| tick.node).sorted().eq(nodes.iter().copied())
        };
        let keeps_pace = |before: &TickGroup, after: &TickGroup| {
            after.first() - before.first() >= time_of(link.shortest_round_cycles)
                && after.last() - before.last() <= longest
        };
        let alive = groups.last().is_some_and(|last| cut - last.last() <= longest);
        let ticking = final_streak(if alive { &groups } else { &[] }, is_whole, keeps_pace);
        let agrees = |group: &TickGroup| {
            group.0.iter().all(|tick| tick.count == group.0[0].count && tick.count <= modulus.last)
        };
        let counts_on = |before: &TickGroup, after: &TickGroup| {
            after.0[0].count == modulus.after(before.0[0].count)
        };
        let counting = final_streak(ticking, agrees, counts_on);

        let took = |streak: &[TickGroup]| Some(streak.first()?.last() - from);
        let rounds = ticking.len().saturating_sub(1);
        Self {
            from,
            until,
            ticking: took(ticking),
            counting: took(counting),
            skew: ticking.iter().map(|group| group.last() - group.first()).max().unwrap_or(0),
            round: (rounds > 0)
                .then(|| (ticking[rounds].first() - ticking[0].first()) / rounds as Time),
        }
    }

    /// Whether the nodes were apart after a bound of the link.
    pub fn breaks(&self, link: &FreeLink) -> bool {
        // A round that began within the skew of the end was not judged.
        let judged = self.until - self.from - time_of(link.skew_cycles);
        let is_late = |took: Option<Time>, bound: u128| {
            took.unwrap_or(judged).max(0) as u128 > bound.saturating_mul(CYCLE as u128)
        };
        is_late(self.ticking, link.beat_bound_cycles)
            || link.bound_cycles.is_some_and(|bound| is_late(self.counting, bound))
    }
}

/// The longest end of `groups` in which each is `good`, and `follows` the one before.
fn final_streak(
    groups: &[TickGroup],
    good: impl Fn(&TickGroup) -> bool,
    follows: impl Fn(&TickGroup, &TickGroup) -> bool,
) -> &[TickGroup] {
    let breaks = |&at: &usize| {
        !good(&groups[at]) || groups.get(at + 1).is_some_and(|next| !follows(&groups[at], next))
    };
    &groups[(0..groups.len()).rfind(breaks).map_or(0, |at| at + 1)..]
}

pub fn cycles_in(time: Time) -> f64 {
    time as f64 / CYCLE as f64
}
