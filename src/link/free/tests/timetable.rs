//! The limits of the period and of the word, and the promises within them.

use proptest::prelude::*;

use crate::link::free::timetable::Timetable;

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::with_cases(100)
    })]

    #[test]
    fn every_period_from_the_least_one_up_is_sound(bits in 1usize..400, more in 0u32..39) {
        let least = Timetable::new(bits, None).unwrap().least_period();
        let refusal = Timetable::new(bits, Some(least - 1)).unwrap_err();
        prop_assert!(refusal.message().ends_with(&least.to_string()));
        for period in [least, least + (1 << more)] {
            let times = Timetable::new(bits, Some(period)).unwrap();
            prop_assert!(times.margins().are_positive() && times.wait() >= times.rule.least_wait);
            prop_assert!(times.shortest_round() < period && period < times.longest_round());
            prop_assert!(times.bound(5) < 7 * u128::from(period));
        }
    }
}

#[test]
fn what_is_past_a_limit_is_refused() {
    assert!(Timetable::new(1000, None).unwrap_err().message().contains("carries at most"));
    assert!(Timetable::new(8, Some(u64::MAX)).unwrap_err().message().contains("past the limit"));
    assert!(Timetable::new(8, Some(0)).unwrap_err().message().contains("too short"));
    assert_eq!(Timetable::new(8, Some(1 << 40)).unwrap().bound(u128::MAX - 1), u128::MAX);
}
