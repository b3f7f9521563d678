//! The model, the rust-hdl modules and the Verilog, side by side.

use itertools::Itertools;
use rand::Rng;
use rand::seq::index;

use crate::circuit::bits;
use crate::circuit::replay::Replay;
use crate::counters::{Lies, Lineup, Random};
use crate::design::Design;
use crate::evidence::{Finding, Status};
use crate::files::write_atomic;
use crate::sim::adversaries;
use crate::sim::nodes::{CircuitNodes, ModelNodes, RunningNodes};
use crate::tools::{IVERILOG, Toolbox, VVP};
use crate::{Error, Result};

/// Clock cycles times nodes, in all.
const EFFORT: usize = 1_500;

/// Runs are short, because most of the logic matters only while the nodes disagree.
const CYCLES_A_RUN: usize = 15;

const ADVERSARIES: [&str; 4] = ["worst", "two-faced", "look-ahead", "stuck"];

/// `verilog` is the design's, unless a test has planted a fault in it.
pub fn check(design: &Design, verilog: &str) -> Result<Finding> {
    let mut replay = Replay::default();
    (0..design.nodes()).for_each(|node| replay.add(&unit(node), design.node_module(node)));
    let runs = (EFFORT / CYCLES_A_RUN / design.nodes()).max(ADVERSARIES.len());
    let mut circuit = CircuitNodes::new(design);
    let difference =
        (0..runs).find_map(|run| model_differs(design, run, &mut circuit, &mut replay));
    let difference = match difference {
        None => icarus_differs(&replay, verilog)?,
        found => found,
    };
    Ok(match difference {
        Some(text) => Finding { status: Status::Failed, text },
        None => Finding {
            status: Status::Simulated,
            text: format!(
                "The model, the rust-hdl modules and the Verilog in Icarus agree in {runs} runs of {CYCLES_A_RUN} clock cycles."
            ),
        },
    })
}

fn unit(node: usize) -> String {
    format!("node_{node}")
}

/// Plays one run on both, and records it for Icarus.
fn model_differs(
    design: &Design,
    run: usize,
    circuit: &mut CircuitNodes,
    replay: &mut Replay,
) -> Option<String> {
    let (nodes, random) = (design.nodes(), &mut Random::new(run as u64));
    let faulty = index::sample(random, nodes, design.faults()).into_vec();
    let (faulty, correct) = (0..nodes).partition(|node| faulty.contains(node));
    let lineup = Lineup { core: design.layout().core.clone(), faulty, correct };
    let mut adversary = adversaries::by_name(design, ADVERSARIES[run % ADVERSARIES.len()], &lineup);
    let mut lies = Lies::silence(&lineup.faulty, nodes, design.state_bits());
    let mut states = design.random_states(random);
    adversary.start(&mut states, random);
    // Random counts seldom come near the wrap, so some runs start most nodes in step just before it.
    let last = design.counting().last;
    let before_wrap = design.steady_state(last - random.below(4).min(last));
    for node in 0..nodes {
        if run % 3 == 2 && random.below(4) > 0 {
            states.of_mut(node).copy_from_slice(&before_wrap);
        }
        design.trim(node, states.of_mut(node));
        replay.set_state(
            &unit(node),
            design.node_module(node),
            &mut circuit.nodes[node],
            states.of(node),
        );
    }
    let mut model = ModelNodes::new(design);
    model.set_states(&states);
    circuit.set_states(&states);
    for cycle in 0..CYCLES_A_RUN {
        let (tick, coins) = (random.random_bool(0.85), random.bits());
        adversary.attack(model.states(), &mut lies, random);
        lineup.correct.iter().for_each(|&node| circuit.drive(node, &lies, coins, tick));
        if tick {
            model.round(&lineup.correct, &lies, coins);
        }
        for &node in &lineup.correct {
            let before = states.of(node).to_vec();
            replay.cycle(&unit(node), design.node_module(node), &mut circuit.nodes[node]);
            circuit.nodes[node].read_state(states.of_mut(node));
            let (built, modelled) = (states.of(node), model.states().of(node));
            if (built, circuit.count(node)) != (modelled, model.count(node)) {
                let rx = circuit.nodes[node].inputs[1].value();
                let heard = design.listens_to(node).iter().enumerate().map(|(position, sender)| {
                    let mut message = vec![0; rx.len()];
                    bits::copy(
                        rx,
                        position * design.wire_bits(),
                        &mut message,
                        0,
                        design.wire_bits(),
                    );
                    format!("{} from node {sender}", bits::binary(&message, design.wire_bits()))
                });
                let show = |state: &[u64]| bits::binary(state, design.state_bits());
                return Some(format!(
                    "The model and the circuit differ in cycle {cycle} of run {run}. Node {node}, in state {}, hears {}. \
                     The model moves to {} and shows {}, but the circuit moves to {} and shows {}.",
                    show(&before),
                    { heard }.join(", "),
                    show(modelled),
                    model.count(node),
                    show(built),
                    circuit.count(node),
                ));
            }
        }
    }
    None
}

fn icarus_differs(replay: &Replay, verilog: &str) -> Result<Option<String>> {
    let toolbox = Toolbox::default();
    let folder =
        tempfile::tempdir().map_err(|cause| Error::io("write", &std::env::temp_dir(), cause))?;
    write_atomic(&folder.path().join("replay.v"), format!("{verilog}\n{}", replay.testbench()))?;
    let compile = toolbox.find(&IVERILOG)?.job(folder.path(), "iverilog.log");
    compile.args(["-g2005", "-s", Replay::TOP, "-o", "replay.vvp", "replay.v"]).run()?;
    let printed = toolbox.find(&VVP)?.job(folder.path(), "vvp.log").args(["replay.vvp"]).run()?;
    let difference = replay.difference_from(&printed);
    Ok(difference.map(|place| format!("The Verilog and the rust-hdl modules differ, in {place}.")))
}
