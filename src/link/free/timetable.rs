//! When things happen in a round, and the promises that follow. `docs/beat.md` has the derivation.

use super::rule::{
    BeatBounds, BeatRule, CYCLE, MEAN_LATENCY, SYNCHRONISER_DEPTH, Time, whole_cycles,
};
use crate::{Error, Result};

/// The period where none is asked for, unless the word needs a longer one.
const USUAL_PERIOD: u64 = 4096;

/// A day at 12 MHz. Every time in the derivation then fits 64 bits.
const LONGEST_PERIOD: u64 = 1 << 40;

/// The lengths of a bit to choose from. Past the last, drift takes nearly all that length adds.
const BIT_CYCLES: [u64; 3] = [32, 64, 128];

/// The edge after a beat at which `data_out` shows the new word: one for the round, one for itself.
const FIRST_BIT_EDGE: u64 = 2;

/// Times are in cycles of a node's own clock, counted from the edge at which it beats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timetable {
    pub rule: BeatRule,
    pub bounds: BeatBounds,
    /// The mean length of a round.
    pub period: u64,
    /// The bits of a word.
    pub bits: usize,
    /// Bit k goes out at the edge k times this. A power of two.
    pub bit_cycles: u64,
    /// A receiver takes a bit from its synchroniser this long after it put out its own.
    pub sample_at: u64,
}

/// How much room the worst sample of a word leaves. It is sound while all three are positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Margins {
    /// Between a bit's arrival and its sample.
    pub setup: Time,
    /// Between a sample and the departure of the next bit.
    pub hold: Time,
    /// Between the end of the last word and the first beat of the next round.
    pub rest: Time,
}

impl Margins {
    pub fn are_positive(&self) -> bool {
        self.setup > 0 && self.hold > 0 && self.rest > 0
    }
}

impl Timetable {
    /// The one with the shortest bits that are sampled rightly.
    pub fn new(bits: usize, period: Option<u64>) -> Result<Self> {
        let Some(fitting) = Self::for_word(bits) else {
            let most = (1..bits).rfind(|&fewer| Self::for_word(fewer).is_some()).unwrap_or(0);
            let cause = format!(
                "this counter sends {bits} bits a round, and `.link(Link::Free)` carries at most \
                 {most}: over a longer word the clocks drift too far apart"
            );
            return Err(Error::input(cause).with_help("`.counter(\"quick\")` sends few bits"));
        };
        let least = fitting.least_period();
        let period = period.unwrap_or(USUAL_PERIOD.max(least.next_power_of_two()));
        if period < least {
            let cause = format!(
                "a period of {period} cycles is too short: the beat and a word of {bits} bits need \
                 at least {least}"
            );
            let help =
                format!("take `.period({least})` or more, or on a board a lower `.tick_hz()`");
            return Err(Error::input(cause).with_help(help));
        }
        if period > LONGEST_PERIOD {
            let cause =
                format!("a period of {period} cycles is past the limit of {LONGEST_PERIOD}");
            return Err(Error::input(cause));
        }
        Ok(Self { period, ..fitting })
    }

    fn for_word(bits: usize) -> Option<Self> {
        let with = |bit_cycles| Self {
            rule: BeatRule::SHIPPED,
            bounds: BeatBounds::SHIPPED,
            period: LONGEST_PERIOD,
            bits,
            bit_cycles,
            sample_at: bit_cycles / 2 + SYNCHRONISER_DEPTH,
        };
        BIT_CYCLES.map(with).into_iter().find(|table| table.margins().are_positive())
    }

    /// The edge at which a node starts to wait. Its neighbours beat a latency later.
    pub fn wait(&self) -> u64 {
        self.period - MEAN_LATENCY
    }

    /// The edge at which the word has gone out.
    pub fn word_end(&self) -> u64 {
        self.bits as u64 * self.bit_cycles
    }

    pub fn least_period(&self) -> u64 {
        let word = whole_cycles(self.rule.span(self.word_end()).most) + self.bounds.skew;
        word.max(self.rule.least_wait) + MEAN_LATENCY
    }

    /// Takes the sender and the receiver the whole skew and the whole drift apart, either way.
    pub fn margins(&self) -> Margins {
        let (rule, skew) = (&self.rule, self.bounds.skew as Time * CYCLE);
        let wire = rule.span(1).most;
        let sample = |bit: u64| {
            let taken = rule.span(bit * self.bit_cycles + self.sample_at);
            let synchroniser = rule.span(SYNCHRONISER_DEPTH);
            (taken.least - synchroniser.least, taken.most - synchroniser.most)
        };
        let leaves = |bit: u64| rule.span((bit * self.bit_cycles).max(FIRST_BIT_EDGE));
        let setup = |bit| sample(bit).0 - skew - leaves(bit).most - wire;
        let hold = |bit| leaves(bit + 1).least - skew - sample(bit).1;
        let next_beat = rule.span(self.wait()).least + rule.latency().least;
        let bits = 0..self.bits as u64;
        Margins {
            setup: bits.clone().map(setup).min().unwrap_or(0),
            hold: bits.map(hold).min().unwrap_or(0),
            rest: next_beat - skew - rule.span(self.word_end()).most,
        }
    }

    /// From a round's first beat to the next round's first, in cycles of the fastest correct clock.
    pub fn shortest_round(&self) -> u64 {
        self.wait() + (self.rule.latency().least / CYCLE) as u64
    }

    /// From a round's last beat to the next round's last.
    pub fn longest_round(&self) -> u64 {
        whole_cycles(self.rule.span(self.wait()).most + self.rule.latency().most)
    }

    /// How far a liar and the wires can move the rate beyond those of the correct clocks: the
    /// latency is within one cycle of its mean.
    pub fn rate_error_ppm(&self) -> f64 {
        (1e9 / (self.period - 1) as f64).ceil() / 1e3
    }

    /// From power-up until the model applies: the first edge makes a node's flip-flops agree with
    /// its timer, and a latency later its neighbours hear only what it has sent since.
    pub fn flush(&self) -> u64 {
        whole_cycles(self.rule.span(1).most + self.rule.latency().most)
    }

    /// From power-up until the nodes are in step, if the counter takes `rounds` to recover.
    /// The first common beat finds no word received, so its round does not count.
    pub fn bound(&self, rounds: u128) -> u128 {
        let last_tick = whole_cycles(self.rule.span(1).most);
        let once = u128::from(self.flush() + self.bounds.settle + last_tick);
        (rounds + 1).saturating_mul(self.longest_round().into()).saturating_add(once)
    }
}
