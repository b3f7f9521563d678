//! A counter inside your own rust-hdl circuit: a lamp that is lit when three of four nodes say so.
//!
//! `cargo run --example embed` simulates it, and `cargo run --example embed -- --verilog` prints it.

use byzcount::{Counter, Design, Request};
use rust_hdl::prelude::*;

const NODES: usize = 4;
const BITS: usize = 3;

#[derive(LogicBlock)]
struct Beacon {
    pub clock: Signal<In, Clock>,
    /// On for four rounds and off for four, even if one node is wrong.
    pub lamp: Signal<Out, Bit>,
    counter: Counter<{ NODES * BITS }>,
    a: Signal<Local, Bit>,
    b: Signal<Local, Bit>,
    c: Signal<Local, Bit>,
    d: Signal<Local, Bit>,
}

impl Beacon {
    fn new() -> byzcount::Result<Self> {
        let design = Design::new(&Request::default().nodes(NODES).bits(BITS).name("beacon_time"))?;
        let (clock, lamp, a, b, c, d) = Default::default();
        Ok(Self { clock, lamp, counter: Counter::new(&design)?, a, b, c, d })
    }
}

impl Logic for Beacon {
    #[hdl_gen]
    fn update(&mut self) {
        self.counter.clk.next = self.clock.val();
        self.counter.tick.next = true;
        // The top bit of each node's count.
        self.a.next = self.counter.count.val().get_bit(2);
        self.b.next = self.counter.count.val().get_bit(5);
        self.c.next = self.counter.count.val().get_bit(8);
        self.d.next = self.counter.count.val().get_bit(11);
        self.lamp.next = (self.a.val() & self.b.val() & (self.c.val() | self.d.val()))
            | (self.c.val() & self.d.val() & (self.a.val() | self.b.val()));
    }
}

/// The lamp after each of so many clock cycles.
fn lamp_pattern(beacon: &mut Beacon, cycles: usize) -> String {
    let cycle = |_| {
        for level in [false, true] {
            beacon.clock.next = level.into();
            assert!(simulate(beacon, 20), "the circuit settles");
        }
        if beacon.lamp.val() { '#' } else { '.' }
    };
    (0..cycles).map(cycle).collect()
}

fn verilog(mut beacon: Beacon) -> String {
    beacon.connect_all();
    generate_verilog(&beacon)
}

fn main() -> anyhow::Result<()> {
    let mut beacon = Beacon::new()?;
    if std::env::args().any(|word| word == "--verilog") {
        print!("{}", verilog(beacon));
    } else {
        println!("{}", lamp_pattern(&mut beacon, 32));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    const PATTERN: &str = "...####....####.";

    #[test]
    fn the_lamp_blinks_in_rust_hdl() {
        assert_eq!(lamp_pattern(&mut Beacon::new().unwrap(), PATTERN.len()), PATTERN);
    }

    #[test]
    fn the_lamp_blinks_in_the_verilog_that_rust_hdl_writes() {
        let folder = tempfile::tempdir().unwrap();
        let layers = (0..NODES * BITS).map(|k| {
            format!("dut.counter.node_{}.chain.layers${}.register.stored = 0;", k / BITS, k % BITS)
        });
        let bench = format!(
            "module bench; reg clock = 0; wire lamp; top dut (.clock(clock), .lamp(lamp));
             initial begin #1 {}
             repeat (16) begin #1 clock = 1; #1 clock = 0; $write(\"%s\", lamp ? \"#\" : \".\"); end end endmodule",
            layers.collect::<String>()
        );
        std::fs::write(folder.path().join("all.v"), verilog(Beacon::new().unwrap()) + &bench)
            .unwrap();
        let run = |program: &str, file: &str| {
            Command::new(program).arg(file).current_dir(&folder).output().unwrap()
        };
        assert_eq!(String::from_utf8_lossy(&run("iverilog", "all.v").stderr), "");
        assert_eq!(String::from_utf8_lossy(&run("vvp", "a.out").stdout), PATTERN);
    }

    #[test]
    fn a_wrong_width_is_an_error_that_gives_the_right_one() {
        let error = Counter::<8>::new(&Design::new(&Request::default()).unwrap()).err().unwrap();
        assert_eq!(error.message(), "COUNTS is 8, but this design needs 16");
    }
}
