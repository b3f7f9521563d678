//! A construction of one's own: the majority-voted counter that engineers use today. It masks a node
//! that fails while the others agree, but the conformance kit shows that it does not recover.
//!
//! `cargo run --example voted_counter` (needs Icarus Verilog)

use anyhow::{Context, Result};
use byzcount::circuit::Expr;
use byzcount::counters::{
    Construction, CountBits, Field, Guarantee, Modulus, NodeBuilder, NodeLogic, StateLayout, States,
};
use byzcount::{Design, Request, conformance};

/// Each node takes the majority of all nodes' counts, bit by bit, and adds one.
#[derive(Clone)]
struct Voted {
    voters: Vec<usize>,
    modulus: Modulus,
}

impl Voted {
    fn count(&self) -> Field {
        Field::new(0, self.modulus.bits())
    }

    fn majority(&self) -> usize {
        self.voters.len() / 2 + 1
    }
}

impl Construction for Voted {
    fn state_layout(&self) -> StateLayout {
        StateLayout::new(self.voters.len(), CountBits::packed(self.count()))
    }

    /// One vote should do, so ten rounds seem generous.
    fn guarantee(&self) -> Guarantee {
        Guarantee::Within(10)
    }

    fn explanation(&self) -> String {
        "Each node takes the majority of all counts, and adds one.".to_owned()
    }

    fn logic(&self, _node: usize, core: &[usize]) -> Box<dyn NodeLogic> {
        Box::new(Voted { voters: core.to_vec(), modulus: self.modulus })
    }
}

impl NodeLogic for Voted {
    fn step(&self, seen: &States, _coin: bool, next: &mut [u64]) {
        let has_majority = |bit: &usize| {
            let ayes = self.voters.iter().filter(|&&voter| seen.get(voter, Field::bit(*bit)) == 1);
            ayes.count() >= self.majority()
        };
        let voted = (0..self.modulus.bits()).filter(has_majority).map(|bit| 1 << bit).sum();
        self.count().set(next, self.modulus.after(voted));
    }

    fn build(&self, node: &mut NodeBuilder) -> Expr {
        let value = node.register("value", self.count());
        let ones = node.tally("ones", node.heard_from_all(&self.voters, self.count(), &value));
        let voted = node.wire("voted", ones.at_least(self.majority()));
        node.each_round(&value, self.modulus.build_after(&voted));
        value
    }
}

/// What was asked for, built by voting.
pub fn voted(request: Request) -> byzcount::Result<Design> {
    Design::new(&request.construction("voted", |needs| {
        Ok(Voted { voters: (0..needs.room()).collect(), modulus: needs.modulus() })
    }))
}

fn main() -> Result<()> {
    let design = voted(Request::default().nodes(4).faults(1).bits(2))?;
    let verdict = conformance::check(&design)?;
    println!("{verdict}");

    let run = verdict.counterexample().context("voting was not refuted")?;
    anyhow::ensure!(run.episodes()[0].recovery().is_none(), "the nodes did recover");
    println!("Node {} alone keeps the others apart to the end of the run.", run.faulty()[0]);
    Ok(())
}

#[test]
fn voting_is_refuted() -> Result<()> {
    main()
}
