//! The instances that the benchmark times.

use std::path::Path;
use std::process::Command;

#[derive(Clone, Copy)]
pub struct Row {
    kind: &'static str,
    class: &'static str,
    nodes: usize,
    states: usize,
    faults: usize,
    time: Option<usize>,
    /// The seconds that a run may take.
    pub cap: u64,
}

pub fn rows() -> Vec<Row> {
    let row = |class, nodes, states, time, cap| Row {
        kind: "paper",
        class,
        nodes,
        states,
        faults: 1,
        time: Some(time),
        cap,
    };
    let timed_in_paper = [
        row("cyclic", 4, 3, 7, 60),
        row("cyclic", 5, 3, 6, 600),
        row("cyclic", 6, 3, 3, 60),
        row("cyclic", 7, 2, 8, 60),
        row("cyclic", 8, 2, 4, 60),
        row("general", 4, 3, 7, 60),
        row("general", 5, 3, 4, 60),
        row("general", 6, 2, 6, 60),
        row("general", 7, 2, 8, 60),
    ];
    let mut rows = timed_in_paper.to_vec();
    rows.extend([
        row("general", 4, 4, 5, 60),
        Row { kind: "new", ..row("general", 7, 2, 5, 60) },
        Row { kind: "new", faults: 2, ..row("general", 15, 2, 6, 60) },
        Row { kind: "new", faults: 2, ..row("general", 13, 2, 12, 60) },
        Row { kind: "new", faults: 3, ..row("general", 24, 2, 16, 600) },
        Row { kind: "none", ..row("cyclic", 4, 3, 6, 60) },
        Row { kind: "none", ..row("cyclic", 8, 2, 3, 600) },
        Row { kind: "none", time: None, ..row("general", 5, 2, 0, 600) },
    ]);
    for tight in timed_in_paper {
        let relaxed =
            [(tight.time.map(|t| t + 1), tight.cap), (tight.time.map(|t| 2 * t), 60), (None, 60)];
        rows.extend(relaxed.map(|(time, cap)| Row { kind: "relaxed", time, cap, ..tight }));
    }
    rows
}

impl Row {
    pub fn name(&self) -> String {
        let time = self.time.map_or("any".into(), |time| time.to_string());
        let faults = if self.faults == 1 { String::new() } else { format!(" f={}", self.faults) };
        format!("{}: {} ({},{},{time}){faults}", self.kind, self.class, self.nodes, self.states)
    }

    pub fn synth(&self, binary: &Path) -> Command {
        let mut command = Command::new(binary);
        command.args(["synth", "--class", self.class]);
        let numbers =
            [("--nodes", self.nodes), ("--states", self.states), ("--faults", self.faults)];
        for (flag, value) in numbers.into_iter().chain(self.time.map(|time| ("--time", time))) {
            command.arg(flag).arg(value.to_string());
        }
        command
    }

    pub fn is_solvable(&self) -> bool {
        self.kind != "none"
    }
}
