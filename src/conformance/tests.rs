//! The kit on every construction of ours, and on planted faults.

use std::sync::Arc;

use super::{check, equality, search};
use crate::circuit::Expr;
use crate::counters::{
    Construction, CountBits, Field, Guarantee, NodeBuilder, NodeLogic, Preference, RECIPES,
    StateLayout, States,
};
use crate::evidence::Status;
use crate::{Design, Request};

fn conforms(requests: impl IntoIterator<Item = Request>) {
    for request in requests {
        let design = Design::new(&request).unwrap();
        let verdict = check(&design).unwrap();
        assert!(verdict.holds() && verdict.findings().len() == 4, "{request:?}\n{verdict}");
    }
}

fn on_a_ring(request: Request, nodes: usize) -> (Request, tempfile::NamedTempFile) {
    let links = itertools::iproduct!(0..nodes, 1..=3)
        .map(|(node, step)| format!("{node} {}\n", (node + step) % nodes));
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, links.collect::<String>()).unwrap();
    (request.topology(file.path()), file)
}

#[test]
fn chains_conform() {
    let chain = || Request::default().counter("chain");
    let (ring, _file) = on_a_ring(chain().bits(2).status(), 10);
    conforms([
        chain(),
        chain().states(4).bits(2),
        chain().states(3).nodes(5).bits(5),
        chain().nodes(8).bits(3).tdma(),
        chain().nodes(16).faults(2).bits(2),
        ring,
    ]);
}

#[test]
fn votes_conform() {
    let counter = |name| Request::default().counter(name);
    conforms([
        counter("wide").modulus(u64::MAX.into()).enable(15),
        counter("wide").nodes(7).modulus(60).status(),
        counter("wide").nodes(2).faults(0).modulus(5),
        counter("consensus").modulus(3),
        counter("consensus").nodes(8).faults(2).bits(16),
        counter("random").bits(1),
        counter("random").nodes(8).faults(2).bits(3),
    ]);
}

#[test]
fn quick_counters_conform() {
    let quick = || Request::default().counter("quick");
    let (ring, _file) = on_a_ring(quick().modulus(10).status(), 9);
    conforms([
        quick().modulus(2),
        quick().modulus(u64::MAX.into()),
        Request::default().bits(64).status(),
        quick().nodes(3).faults(0).modulus(5),
        quick().nodes(7).faults(2).modulus(60).prefer(Preference::Speed),
        Request::default().nodes(8).faults(2).bits(9).prefer(Preference::Speed),
        quick().nodes(10).faults(3).modulus(6),
        ring,
    ]);
}

/// The quick counter with one thing changed.
#[derive(Clone)]
struct Tampered {
    quick: Arc<dyn Construction>,
    bound: u128,
    /// What the model then does to a node's next state.
    slip: fn(&mut [u64]),
    forgets_to_be_steady: bool,
}

struct TamperedNode(Box<dyn NodeLogic>, fn(&mut [u64]));

impl Construction for Tampered {
    fn state_layout(&self) -> StateLayout {
        self.quick.state_layout()
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::Within(self.bound)
    }

    fn explanation(&self) -> String {
        String::new()
    }

    fn logic(&self, node: usize, core: &[usize]) -> Box<dyn NodeLogic> {
        Box::new(TamperedNode(self.quick.logic(node, core), self.slip))
    }

    fn make_steady(&self, state: &mut [u64]) {
        if !self.forgets_to_be_steady {
            self.quick.make_steady(state);
        }
    }
}

impl NodeLogic for TamperedNode {
    fn step(&self, seen: &States, coin: bool, next: &mut [u64]) {
        self.0.step(seen, coin, next);
        self.1(next);
    }

    fn build(&self, node: &mut NodeBuilder) -> Expr {
        self.0.build(node)
    }
}

fn tampered(bound: u128, slip: fn(&mut [u64]), forgets_to_be_steady: bool) -> Design {
    let plan = RECIPES.iter().find(|recipe| recipe.name == "quick").unwrap().plan;
    let make = move |needs: &_| {
        Ok(Tampered { quick: plan(needs)?.into(), bound, slip, forgets_to_be_steady })
    };
    Design::new(&Request::default().modulus(200).construction("tampered", make)).unwrap()
}

#[track_caller]
fn fails(design: &Design, why: &str) {
    let verdict = check(design).unwrap();
    assert!(
        !verdict.holds() && verdict.findings().last().unwrap().text().contains(why),
        "{verdict}"
    );
}

#[test]
fn each_check_fails_on_its_planted_fault() {
    let skips_the_last_count = |next: &mut [u64]| {
        if next[0] & 0xff == 199 {
            next[0] &= !0xff;
        }
    };
    fails(&tampered(5, skips_the_last_count, false), "The model and the circuit differ");
    fails(&tampered(5, |_| (), true), "that start in step");
    fails(&tampered(2, |_| (), false), "breaks the bound in");

    let design = Design::new(&Request::default().modulus(200)).unwrap();
    let finding = equality::check(&design, &design.verilog().replace("8'd199", "8'd198")).unwrap();
    assert!(finding.text().contains("The Verilog and the rust-hdl modules differ"), "{finding:?}");
}

#[test]
fn the_search_proves_the_true_bound_and_replays_a_run_that_breaks_a_shorter_one() {
    assert_eq!(
        search::for_a_break(&tampered(5, |_| (), false)).unwrap().0.status(),
        Status::Proved
    );
    let too_short = tampered(4, |_| (), false);
    let (finding, trace) = search::for_a_break(&too_short).unwrap();
    assert_eq!((finding.status(), trace.unwrap().summary().failed()), (Status::Failed, 1));
}

/// A construction whose node is built by a function.
#[derive(Clone, Copy)]
struct Careless(StateLayout, fn(&mut NodeBuilder) -> Expr);

impl Construction for Careless {
    fn state_layout(&self) -> StateLayout {
        self.0
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::Within(1)
    }

    fn explanation(&self) -> String {
        String::new()
    }

    fn logic(&self, _: usize, _: &[usize]) -> Box<dyn NodeLogic> {
        Box::new(*self)
    }
}

impl NodeLogic for Careless {
    fn step(&self, _: &States, _: bool, _: &mut [u64]) {}

    fn build(&self, node: &mut NodeBuilder) -> Expr {
        self.1(node)
    }
}

#[test]
fn a_malformed_construction_is_refused_with_the_cause() {
    const COUNT: Field = Field::new(0, 4);
    fn held(node: &mut NodeBuilder, name: &str, field: Field) -> Expr {
        let register = node.register(name, field);
        node.each_round(&register, register.clone());
        register
    }
    let layout = |core, field| StateLayout::new(core, CountBits::packed(field));
    let sound = layout(4, COUNT);
    let plain: fn(&mut NodeBuilder) -> Expr = |node| held(node, "x", COUNT);
    for (careless, cause) in [
        (Careless(layout(3, COUNT), plain), "its core has 3 nodes"),
        (Careless(layout(4, Field::new(0, 5)), plain), "the modulus takes 4"),
        (Careless(sound.sending(2), plain), "less than its count"),
        (Careless(sound, |node| node.register("x", COUNT)), "loaded exactly once"),
        (Careless(sound, |node| held(node, "x", Field::new(1, 4))), "ends past"),
        (Careless(sound, |node| held(node, "x", COUNT) & &held(node, "y", COUNT)), "overlap"),
        (Careless(sound, |node| held(node, "x; endmodule", COUNT)), "a name is a letter"),
        (Careless(sound, |node| held(node, "wire", COUNT)), "keyword"),
        (Careless(sound, |node| held(node, "count", COUNT)), "used twice"),
    ] {
        let request = Request::default().construction("careless", move |_| Ok(careless));
        let message = Design::new(&request).err().unwrap().to_string();
        assert!(message.contains(cause) && message.contains("\"careless\""), "{message}");
    }
}
