//! The adversaries of free-running nodes. Each is a way to drive the beat wires, and one of the
//! adversaries of rounds to choose the words on the data wires.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LiarTiming {
    Low,
    High,
    /// Random pulses, the same for all.
    Babble,
    /// High for one node, which therefore beats early, and low for the others.
    OneEarly,
    /// High for some nodes, chosen anew in each round.
    SomeEarly,
    Glitch,
    Echo,
    /// The exhaustive check's worst run, and after it as `OneEarly`.
    Replay,
    /// No lie, but a real node that loses its power.
    PowerCycle,
}

/// Each one's name, timing, words and description.
const ADVERSARIES: [(&str, LiarTiming, &str, &str); 12] = [
    ("silent", LiarTiming::Low, "silent", "keeps its wires low"),
    ("stuck", LiarTiming::High, "stuck", "keeps its beat wires high, and repeats one word"),
    ("random", LiarTiming::Babble, "random", "sends random pulses and words, the same to everyone"),
    (
        "two-faced",
        LiarTiming::SomeEarly,
        "two-faced",
        "hurries other nodes in each round, and sends each other bits",
    ),
    ("early", LiarTiming::High, "two-faced", "hurries every beat"),
    ("late", LiarTiming::Low, "two-faced", "helps with no beat, but still sends words"),
    (
        "early-late",
        LiarTiming::OneEarly,
        "two-faced",
        "beats early for one node and late for the others",
    ),
    (
        "glitch",
        LiarTiming::Glitch,
        "silent",
        "sends bursts of spikes, a cycle long, on all its wires",
    ),
    ("echo", LiarTiming::Echo, "silent", "sends each node that node's own wires back"),
    (
        "replay",
        LiarTiming::Replay,
        "two-faced",
        "replays the worst run of the beat's exhaustive check",
    ),
    (
        "worst",
        LiarTiming::Replay,
        "worst",
        "does the same, with the words that hurt the counter most",
    ),
    (
        "power-cycle",
        LiarTiming::PowerCycle,
        "silent",
        "is a correct node that is switched off and on in mid-run",
    ),
];

/// The name and a description of each adversary that knows the timing.
pub fn timing_adversaries<'a>() -> impl Iterator<Item = (&'a str, &'a str)> {
    ADVERSARIES.into_iter().map(|(name, _, _, does)| (name, does))
}

/// An adversary's timing, and the name of the one that chooses its words. Any other name is that
/// of an adversary of rounds, which gets the timing that pulls the nodes furthest apart.
pub fn split(name: &str) -> (LiarTiming, &str) {
    let known = ADVERSARIES.iter().find(|(known, ..)| *known == name);
    known.map_or((LiarTiming::OneEarly, name), |(_, timing, words, _)| (*timing, words))
}
