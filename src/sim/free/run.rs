//! One run: the edges of four clocks, in order of time.

use rand::Rng;

use super::liar::FreeLiar;
use super::node::RunningNode;
use super::testbed::{NODES, Testbed, WireDelays};
use super::timing::LiarTiming;
use super::trace::{FreeRun, NodeSignal, Outage, WireLog};
use super::verdict::{FreeEpisode, NodeTick, time_of};
use crate::counters::{Lies, Lineup, Random};
use crate::link::free::rule::{CYCLE, Time};
use crate::sim::adversaries::by_name;
use crate::sim::meter::Meter;

/// The cycles at both ends of an idle stretch that are still run, to flush the synchronisers.
const IDLE_MARGIN: u64 = 8;

struct RunState<'r, 'd> {
    bed: &'r Testbed<'r, 'd>,
    nodes: Vec<RunningNode<'r>>,
    /// The nodes whose circuits run. The liar drives the others' wires.
    running: Vec<usize>,
    delays: WireDelays,
    liar: FreeLiar<'r>,
    random: Random,
    ticks: Vec<NodeTick>,
    log: Option<WireLog>,
    /// The end of the period that the meter has been told of.
    metered: Time,
}

impl<'d> Testbed<'_, 'd> {
    /// `None` if it was stopped.
    pub fn run(&self, seed: u64, logged: bool, meter: &Meter) -> Option<FreeRun> {
        let (scenario, link) = (self.scenario, self.link);
        let mut random = Random::new(seed);
        let lineup = scenario.lineup(scenario.pick_faulty(&mut random));
        let mut state = self.start(&lineup, random, logged);
        let clocks = state.nodes.iter().map(|node| (node.cycle, node.timer())).collect();

        let period = time_of(link.period_cycles);
        let mut spans = Vec::new();
        for (from, until) in scenario.episodes() {
            spans.push((from as Time * period, until as Time * period));
            state.advance(until as Time * period, meter)?;
            for upset in scenario.upsets_at(until) {
                let hit = upset.nodes.clone().unwrap_or_else(|| state.running.clone());
                hit.into_iter().for_each(|node| state.scramble(node, until as Time * period));
            }
        }
        let (last_from, length) = spans.pop()?;
        let outage = match lineup.faulty[..] {
            [node] if self.timing == LiarTiming::PowerCycle => {
                Some(state.power_cycle(node, length, meter)?)
            }
            _ => None,
        };
        let end = outage.map_or(length, |outage| outage.on + length - last_from);
        state.advance(end, meter)?;
        spans.push((last_from, end));

        let RunState { ticks, log, .. } = state;
        let modulus = scenario.design.counting();
        let judge = |nodes: &[usize], span| FreeEpisode::judge(&ticks, nodes, span, link, modulus);
        let episodes = spans.into_iter().map(|span| judge(&lineup.correct, span)).collect();
        let outage = outage.map(|outage| (outage, judge(&[0, 1, 2, 3], (outage.on, end))));
        let (faulty, correct) = (lineup.faulty.clone(), lineup.correct.clone());
        Some(FreeRun { faulty, correct, clocks, ticks, episodes, outage, log })
    }

    fn start<'r>(
        &'r self,
        lineup: &'r Lineup,
        mut random: Random,
        logged: bool,
    ) -> RunState<'r, 'd> {
        let (scenario, design) = (self.scenario, self.scenario.design);
        let (mut nodes, delays) = self.wire_up(lineup, &mut random);
        let mut words = match &scenario.own_adversary {
            Some(make) => make(lineup),
            None => by_name(design, &scenario.adversary, lineup),
        };
        let mut states = design.random_states(&mut random);
        words.start(&mut states, &mut random);
        let states = scenario.given_start().unwrap_or(states);
        for (index, node) in nodes.iter_mut().enumerate() {
            node.scramble(&mut random);
            node.set_counter(states.of(index));
        }
        match self.replayed {
            Some(run) => self.load_replay(run, &mut nodes, lineup),
            None => self.set_phases(&mut nodes, &mut random),
        }

        let lies = Lies::silence(&lineup.faulty, NODES, design.state_bits());
        let (how, replayed) = ((self.timing, self.link.times), self.replayed);
        let mut liar = FreeLiar::new(how, lineup, replayed, (words, lies, states), &mut random);
        liar.choose(&nodes, 0, &mut random);
        let all_run = self.timing == LiarTiming::PowerCycle;
        let running = if all_run { (0..NODES).collect() } else { lineup.correct.clone() };
        let (ticks, log) = (Vec::new(), logged.then(WireLog::default));
        let mut state =
            RunState { bed: self, nodes, running, delays, liar, random, ticks, log, metered: 0 };
        state.running.clone().into_iter().for_each(|node| state.resume(node, -CYCLE));
        state
    }
}

impl RunState<'_, '_> {
    /// Runs every edge before `end`.
    fn advance(&mut self, end: Time, meter: &Meter) -> Option<()> {
        loop {
            let next = self.running.iter().map(|&node| (self.nodes[node].next_edge, node)).min();
            let Some((now, node)) = next.filter(|(now, _)| *now < end) else { return Some(()) };
            self.edge(node, now);
            if self.nodes[node].edges.is_multiple_of(32) {
                if self.bed.skips_idle {
                    self.skip_idle(end);
                }
                let rounds = (now - self.metered) / time_of(self.bed.link.period_cycles);
                self.metered += rounds * time_of(self.bed.link.period_cycles);
                meter.begin(rounds as u64)?;
            }
        }
    }

    fn edge(&mut self, index: usize, now: Time) {
        if self.liar.is_due(&self.nodes[index], now) {
            self.liar.choose(&self.nodes, now, &mut self.random);
        }
        let mut heard = [0, 0];
        for (side, &sender) in self.bed.scenario.design.listens_to(index).iter().enumerate() {
            let wires = if self.running.contains(&sender) {
                self.nodes[sender].wires_after(self.delays[index][sender], now)
            } else {
                self.liar.wires(sender, index, &self.nodes[index])
            };
            self.nodes[index].hear(side, wires);
            heard =
                [heard[0] | u64::from(wires[0]) << side, heard[1] | u64::from(wires[1]) << side];
        }
        let node = &mut self.nodes[index];
        let ticking = node.is_ticking();
        if ticking {
            node.toss(&mut self.random);
        }
        node.edge();
        if ticking {
            self.ticks.push(NodeTick { time: now, node: index, count: node.count() });
        }
        if let Some(log) = &mut self.log {
            log.note(now, index, NodeSignal::BeatIn, heard[0]);
            log.note(now, index, NodeSignal::DataIn, heard[1]);
            self.log_outputs(index, now);
        }
    }

    fn log_outputs(&mut self, index: usize, now: Time) {
        let (Some(log), node) = (&mut self.log, &self.nodes[index]) else { return };
        let [beat, data] = node.wires();
        for (probe, level) in [
            (NodeSignal::BeatOut, beat),
            (NodeSignal::DataOut, data),
            (NodeSignal::Tick, node.is_ticking()),
        ] {
            log.note(now, index, probe, level.into());
        }
        log.note(now, index, NodeSignal::Count, node.count());
    }

    /// Between the end of the words and the first node's wait, no correct wire is high. One liar
    /// cannot make a node beat then, and no bit is sampled, so only the timers move.
    fn skip_idle(&mut self, end: Time) {
        let times = &self.bed.link.times;
        let idle = times.word_end().max(times.rule.deaf) + IDLE_MARGIN..times.wait() - IDLE_MARGIN;
        let idle_until = |&node: &usize| {
            let node = &self.nodes[node];
            let is_idle = idle.contains(&node.age) && !node.wires()[0] && node.age == node.timer();
            is_idle.then(|| node.next_edge + (idle.end - node.age) as Time * node.cycle)
        };
        // `None` is the least, so one busy node is enough.
        let Some(until) = self.running.iter().map(idle_until).min().flatten() else { return };
        if self.running.len() + 1 >= NODES {
            let until = until.min(end - time_of(IDLE_MARGIN));
            self.running.iter().for_each(|&node| self.nodes[node].idle_until(until));
        }
    }

    fn scramble(&mut self, node: usize, now: Time) {
        if self.running.contains(&node) {
            self.nodes[node].scramble(&mut self.random);
            self.resume(node, now);
        }
    }

    fn resume(&mut self, node: usize, now: Time) {
        self.nodes[node].resume(now);
        self.log.iter_mut().for_each(|log| log.note(now.max(0), node, NodeSignal::Powered, 1));
        self.log_outputs(node, now.max(0));
    }

    /// Takes a node's power away at any phase of the period after `from`, for one to three periods.
    fn power_cycle(&mut self, node: usize, from: Time, meter: &Meter) -> Option<Outage> {
        let period = time_of(self.bed.link.period_cycles);
        let off = from + self.random.random_range(0..period);
        let on = off + self.random.random_range(period..3 * period);
        self.advance(off, meter)?;
        self.running.retain(|other| *other != node);
        for probe in
            [NodeSignal::Powered, NodeSignal::BeatOut, NodeSignal::DataOut, NodeSignal::Tick]
        {
            self.log.iter_mut().for_each(|log| log.note(off, node, probe, 0));
        }
        self.advance(on, meter)?;
        self.running.push(node);
        self.nodes[node].next_edge = on + self.random.random_range(1..=CYCLE);
        self.scramble(node, on);
        Some(Outage { node, off, on })
    }
}
