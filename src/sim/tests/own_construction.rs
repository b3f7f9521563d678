use crate::circuit::Expr;
use crate::counters::{
    Construction, CountBits, Field, Guarantee, NodeBuilder, NodeLogic, StateLayout, States,
};
use crate::sim::{Campaign, Engine, Scenario};
use crate::{Design, Request};

/// Four nodes with one bit each, which flip the majority's bit, or their own on a tie. A liar that
/// backs each node keeps two camps apart for ever, and random lies soon fail to.
struct Flipping {
    node: usize,
}

impl Construction for Flipping {
    fn state_layout(&self) -> StateLayout {
        StateLayout::new(4, CountBits::packed(Field::bit(0)))
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::Within(40)
    }

    fn explanation(&self) -> String {
        "A wrong claim.".to_owned()
    }

    fn logic(&self, node: usize, _: &[usize]) -> Box<dyn NodeLogic> {
        Box::new(Self { node })
    }
}

impl NodeLogic for Flipping {
    fn step(&self, seen: &States, _: bool, next: &mut [u64]) {
        let ones: u64 = (0..4).chain([self.node]).map(|node| seen.get(node, Field::bit(0))).sum();
        next[0] = (ones < 3).into();
    }

    fn build(&self, node: &mut NodeBuilder) -> Expr {
        let bit = node.register("flipped", Field::bit(0));
        let votes = node.heard_from_all(&[0, 1, 2, 3, self.node], Field::bit(0), &bit);
        let ones = node.tally("ones", votes);
        node.each_round(&bit, !&ones.at_least(3));
        bit
    }
}

fn flipping() -> Design {
    let request = Request::default().bits(1);
    Design::new(&request.construction("flipping", |_| Ok(Flipping { node: 0 }))).unwrap()
}

#[test]
fn looking_ahead_refutes_a_bound_that_random_lies_keep() {
    let design = flipping();
    let scenario = Scenario::new(&design).runs(30);
    assert_eq!(scenario.campaign().unwrap().failed, 0);
    assert!(scenario.adversary("worst").campaign().unwrap().failed > 15);
}

#[test]
fn a_large_campaign_takes_the_sliced_engine_by_itself_and_agrees_with_the_model() {
    let design = flipping();
    let scenario = Scenario::new(&design).runs(600);
    let on_model = scenario.clone().engine(Engine::Model).campaign().unwrap();
    assert_eq!(scenario.campaign().unwrap(), Campaign { engine: Engine::Sliced, ..on_model });
    assert_eq!(scenario.clone().adversary("worst").chosen_engine(), Engine::Model);
    // Either may win the race.
    assert_ne!(scenario.runs(2).rounds(1 << 40).chosen_engine(), Engine::Circuit);
}
