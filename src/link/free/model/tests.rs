use super::automaton::Automaton;
use super::check::check;
use crate::link::free::rule::{BeatBounds, BeatRule};

#[test]
fn the_shipped_bounds_are_those_of_the_exhaustive_check() {
    let proof = check(&Automaton::of(&BeatRule::SHIPPED)).unwrap();
    assert_eq!(proof.bounds, BeatBounds::SHIPPED);
}
