//! The Verilog of a few small designs is checked in, so that a review shows what changes in it.
//!
//! `BYZCOUNT_BLESS=1 scripts/test golden` writes the files anew.

use std::fs;
use std::path::Path;

use byzcount::{Design, Link, Request};

#[test]
fn the_verilog_is_what_is_checked_in() {
    let plain = Request::default;
    for (name, request) in [
        ("chain", plain()),
        ("quick", plain().modulus(12).counter("quick").enable(3).tdma().status()),
        ("wide", plain().nodes(5).modulus(3).counter("wide")),
        ("consensus", plain().bits(2).counter("consensus")),
        ("random", plain().bits(1).counter("random")),
        ("serial", plain().bits(2).counter("quick").link(Link::Serial)),
        ("free", plain().bits(2).counter("quick").link(Link::Free).period(3000)),
    ] {
        let verilog = Design::new(&request).unwrap().verilog();
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/golden/{name}.v"));
        if std::env::var_os("BYZCOUNT_BLESS").is_some() {
            fs::write(&file, &verilog).unwrap();
        }
        assert!(
            fs::read_to_string(&file).unwrap() == verilog,
            "{} is out of date. If the change is meant, run `BYZCOUNT_BLESS=1 scripts/test golden`",
            file.display()
        );
    }
}
