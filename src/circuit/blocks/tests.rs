use rust_hdl::prelude::*;

use super::{Chain, FaultInjector, Lookup, verilog_of};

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
