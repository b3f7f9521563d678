//! Binary consensus from a 2-counter (the first lemma of Dolev et al.).
//!
//! Each node starts in step at its input and runs for the counter's bound, t rounds. The correct
//! nodes then show the same count, whatever their inputs were. If all inputs were equal, they were
//! in step all along, and that count is the input plus t.

use byzcount::{Design, Node, Request};
use rust_hdl::prelude::*;

const NODES: usize = 4;
/// The three states of a node take two wires.
const WIRES: usize = 2;

type Voter = Node<{ (NODES - 1) * WIRES }, WIRES, 1>;

/// What the correct nodes decide. `lie(round, receiver)` is what node `liar` sends.
fn consensus(
    design: &Design,
    inputs: [bool; NODES],
    liar: usize,
    mut lie: impl FnMut(u128, usize) -> u64,
) -> byzcount::Result<Vec<bool>> {
    let rounds = design.bound().expect("a table has a bound");
    let voter = |node: usize| Voter::new(design, node, inputs[node].into());
    let mut voters = (0..NODES).map(voter).collect::<byzcount::Result<Vec<_>>>()?;
    let set_clock = |voters: &mut Vec<Voter>, level: bool| {
        voters
            .iter_mut()
            .for_each(|voter| (voter.tick.next, voter.clk.next) = (true, level.into()));
        assert!(simulate(voters, 20), "the circuit settles");
    };
    set_clock(&mut voters, false);
    for round in 0..rounds {
        for receiver in 0..NODES {
            let mut heard = |sender: usize| {
                if sender == liar { lie(round, receiver) } else { voters[sender].tx.val().to_u64() }
            };
            let rx = design
                .listens_to(receiver)
                .iter()
                .rfold(0, |rx, &sender| rx << WIRES | heard(sender));
            voters[receiver].rx.next = rx.into();
        }
        set_clock(&mut voters, false);
        set_clock(&mut voters, true);
    }
    let correct = voters.iter().enumerate().filter(|(node, _)| *node != liar);
    Ok(correct.map(|(_, voter)| voter.count.val().get_bit(0) ^ (rounds % 2 == 1)).collect())
}

fn two_counter() -> byzcount::Result<Design> {
    Design::new(&Request::default().nodes(NODES).bits(1))
}

fn main() -> anyhow::Result<()> {
    let design = two_counter()?;
    for inputs in [[false; NODES], [true; NODES], [true, false, true, false]] {
        let decisions =
            consensus(&design, inputs, 3, |round, receiver| (round as u64 + receiver as u64) % 3)?;
        println!("inputs {:?} and a two-faced node 3: decisions {decisions:?}", &inputs[..3]);
    }
    Ok(())
}

#[test]
fn the_correct_nodes_agree_and_keep_a_common_input() {
    use rand::{Rng, SeedableRng};

    let design = two_counter().unwrap();
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for trial in 0..256 {
        let (inputs, liar) =
            (std::array::from_fn(|node| trial >> node & 1 == 1), trial / 16 % NODES);
        let decisions =
            consensus(&design, inputs, liar, |_, _| random.random_range(0..1 << WIRES)).unwrap();
        assert_eq!(decisions, [decisions[0]; NODES - 1]);
        assert!((0..NODES).any(|node| node != liar && inputs[node] == decisions[0]));
    }
}
