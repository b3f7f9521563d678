//! A rust-hdl testbench: four nodes of a 2-counter, with a `FaultInjector` on each wire from node 3.
//!
//! `cargo run --example testbench [FILE]` writes the waveform, by default to `testbench.vcd`.

use std::path::Path;

use anyhow::{Result, anyhow};
use byzcount::catalogue;
use byzcount::circuit::blocks::{FaultInjector, Lookup, TwoCounter};
use byzcount::counters::Random;
use rust_hdl::prelude::*;

#[derive(LogicBlock)]
struct Network {
    clk: Signal<In, Clock>,
    faulty: Signal<In, Bit>,
    /// What node 3 tells each of the others while it is faulty.
    lies: [Signal<In, Bits<2>>; 3],
    nodes: Vec<TwoCounter<2, 8>>,
    injectors: [FaultInjector<Bits<2>>; 3],
    /// The states of nodes 0 to 2, side by side.
    honest: Signal<Local, Bits<8>>,
    heard: Signal<Local, Bits<2>>,
}

impl Logic for Network {
    #[hdl_gen]
    fn update(&mut self) {
        self.honest.next = bit_cast::<8, 2>(self.nodes[0].state.val())
            | (bit_cast::<8, 2>(self.nodes[1].state.val()) << 2)
            | (bit_cast::<8, 2>(self.nodes[2].state.val()) << 4);
        for i in 0..4 {
            self.nodes[i].clk.next = self.clk.val();
            self.nodes[i].step.next = true;
        }
        for i in 0..3 {
            self.injectors[i].sent.next = self.nodes[3].state.val();
            self.injectors[i].faulty.next = self.faulty.val();
            self.injectors[i].lie.next = self.lies[i].val();
            self.heard.next = self.injectors[i].heard.val();
            self.nodes[i].view.next = self.honest.val() | (bit_cast::<8, 2>(self.heard.val()) << 6);
        }
        self.nodes[3].view.next =
            self.honest.val() | (bit_cast::<8, 2>(self.nodes[3].state.val()) << 6);
    }
}

fn run(waveform: &Path) -> Result<()> {
    let entry = catalogue::find("n4-f1-s3-t7-cyclic")?;
    let (table, bound) = (entry.table()?, entry.time());
    let mut nodes = Vec::new();
    for (node, state) in [0, 1, 2, 1].into_iter().enumerate() {
        nodes.push(TwoCounter::new(Lookup::of_table(&table, node)?));
        nodes[node].set_state(bits(state));
    }
    let (clk, faulty, lies, injectors, honest, heard) = Default::default();
    let mut network = Network { clk, faulty, lies, nodes, injectors, honest, heard };
    network.connect_all();

    let mut simulation = Simulation::new();
    simulation.add_clock(5, |network: &mut Box<Network>| network.clk.next = !network.clk.val());
    simulation.add_testbench(move |mut sim: Sim<Network>| {
        let (mut network, mut random) = (sim.init()?, Random::new(1));
        network.faulty.next = true;
        let mut shown_before = false;
        for round in 1..=bound + 20 {
            network.lies.iter_mut().for_each(|lie| lie.next = bits(random.below(4)));
            wait_clock_cycle!(sim, clk, network);
            let shown = [0, 1, 2].map(|node| network.nodes[node].shows.val());
            sim_assert!(sim, round <= bound || shown == [!shown_before; 3], network);
            shown_before = shown[0];
        }
        sim.done(network)
    });
    let mut vcd = Vec::new();
    let outcome = simulation.run_traced(Box::new(network), 10_000, &mut vcd);
    std::fs::write(waveform, vcd)?;
    outcome
        .map_err(|error| anyhow!("the nodes were out of step after round {bound}: {error:?}"))?;
    println!("In step from round {bound} on, whatever node 3 said. See {}.", waveform.display());
    Ok(())
}

fn main() -> Result<()> {
    run(std::env::args_os().nth(1).unwrap_or("testbench.vcd".into()).as_ref())
}

#[test]
fn the_nodes_recover_and_the_waveform_shows_the_lies() -> Result<()> {
    let waveform = tempfile::NamedTempFile::new()?;
    run(waveform.path())?;
    anyhow::ensure!(std::fs::read_to_string(&waveform)?.contains("injectors$2"));
    Ok(())
}
