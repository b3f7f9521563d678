use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rust_hdl::prelude::*;

use super::{Chain, FaultInjector, Lookup, verilog_of};
use crate::circuit::replay::{Replay, printed_by_icarus};

#[test]
fn rust_hdls_own_checks_accept_the_blocks() {
    let mut chain = Chain::<2, 3>::new(&Lookup::new(&[1, 0, 3, 2]).unwrap(), 3).unwrap();
    chain.connect_all();
    assert!(!generate_verilog(&chain).contains("initial"));
    let mut injector = FaultInjector::<Bits<5>>::default();
    injector.connect_all();
    assert!(generate_verilog(&injector).contains("heard = lie"));
}

#[test]
fn the_layers_of_a_chain_share_their_modules() {
    let modules = |layers| {
        let chain = Chain::<1, 2>::new(&Lookup::new(&[1, 0, 0, 1]).unwrap(), layers).unwrap();
        verilog_of(&chain, "mine").matches("endmodule").count()
    };
    assert_eq!((modules(1), modules(12)), (4, 4));
}

#[test]
fn rows_that_do_not_fit_are_refused() {
    for rows in [&[0][..], &[0, 1, 0], &[0, 2], &[0; 8]] {
        assert!(Lookup::<2, 1>::new(rows).is_err(), "{rows:?}");
    }
    assert!(Chain::<1, 1>::new(&Lookup::new(&[1, 0]).unwrap(), 0).is_err());
}

#[test]
fn a_lookups_verilog_has_every_row_both_as_a_case_and_as_a_diagram() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let random = (0..1 << 11).map(|_| rng.random()).collect_vec();
    let sparse = (0..1 << 12).map(|_| u8::from(rng.random_ratio(1, 50)) << 3 | 2).collect_vec();
    let ones = (0..1_u32 << 12).map(|key| (key >> 1).count_ones() as u8).collect_vec();
    for rows in [&random[..1 << 10], &random, &sparse, &ones, &[0; 1 << 11]] {
        let verilog = verilog_of(&Lookup::<12, 9>::new(rows).unwrap(), "lookup");
        assert_eq!(verilog.contains("case"), rows.len() <= 1 << 10);
        let printed = printed_by_icarus(&format!(
            r#"{verilog} module {}; integer key; wire [8:0] value; lookup unit(key[11:0], value);
            initial for (key = 0; key < 4096; key = key + 1) #1 $display("%0d", value); endmodule"#,
            Replay::TOP
        ));
        let values = printed.lines().map(|line| line.parse::<u8>().unwrap());
        itertools::assert_equal(values, rows.iter().copied().cycle().take(1 << 12));
    }
}
