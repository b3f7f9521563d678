//! The serial link's proof holds for each kind of counter, and fails on each planted fault.

use std::time::Duration;

use crate::design::{Design, Request};
use crate::evidence::{Evidence, Status};
use crate::link::serial::SerialLink;
use crate::link::{Link, Wiring};
use crate::prove::context::Prover;
use crate::tools::Toolbox;
use crate::{ErrorKind, Result};

fn design(request: Request) -> Design {
    Design::new(&request.link(Link::Serial)).unwrap()
}

fn link_of(design: &Design) -> SerialLink {
    let Wiring::Serial(link) = design.wiring() else { panic!("the link is serial") };
    link.clone()
}

fn prove(design: &Design, link: &SerialLink, verilog: &str) -> Result<Status> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("byzcount.v"), verilog).unwrap();
    let toolbox = Toolbox::new(false, &|_| ());
    let prover = Prover::new(design, folder.path(), &toolbox, Duration::from_secs(3600))?;
    let mut modules = prover.verilog_modules()?;
    let nodes = prover.read_nodes(&mut modules)?;
    let mut level = Evidence::default().verilog;
    super::check(&prover, link, &modules, &nodes, &mut level).map(|()| level.status)
}

#[test]
fn the_link_is_proved_for_each_kind_of_counter() {
    for request in [
        Request::default().counter("random").bits(1),
        Request::default().counter("wide").modulus(5).status(),
        Request::default().counter("quick").nodes(2).faults(0).bits(64),
    ] {
        let design = design(request);
        assert_eq!(prove(&design, &link_of(&design), &design.verilog()), Ok(Status::Proved));
    }
}

#[test]
fn each_planted_fault_is_refuted_and_named() {
    let design = design(Request::default().counter("random").bits(3));
    let (link, verilog) = (link_of(&design), design.verilog());
    let (before, node) = verilog.split_at(verilog.find("module byzcount_serial_node_2").unwrap());
    for (old, new, cause) in [
        ("== 4'd10", "== 4'd2", "Node 2 may mishear node 3: bit 0"),
        ("== 4'd10", "== 4'd12", "Node 2 may mishear node 3: bit 2"),
        ("wire rise = ", "wire rise = data_settled[1] | ", "depends on more than the pulse"),
        ("wire rise = ", "wire rise = ~sending & ", "depends on more than the pulse"),
        ("wire sample = ", "wire sample = pulse_settled & ", "more of the pulse than its rise"),
        ("{data_settled[0]", "{data_caught[0]", "before it has passed two flip-flops"),
        ("{data_settled[0]", "{data_settled[0] ^ data_settled[1]", "word 0 of rx"),
        ("sending | complete)", "sending)", "does not rest"),
        ("timer[4] ?", "~timer[4] ?", "may mishear node 2"),
        ("assign count = ", "assign count = ~", "count is not the counter's"),
    ] {
        assert!(node.contains(old), "no {old:?} in {node}");
        let planted = before.to_owned() + &node.replacen(old, new, 1);
        let error = prove(&design, &link, &planted).unwrap_err();
        assert!(error.kind() == ErrorKind::Refuted && error.message().contains(cause), "{error}");
    }
}

#[test]
fn a_promise_beyond_what_the_verilog_does_is_refuted() {
    let design = design(Request::default().counter("random").bits(3));
    type Overstatement = fn(&mut SerialLink);
    let overstatements: [(Overstatement, &str); 3] = [
        (|link| link.frame.drift_ppm *= 2, "may mishear"),
        (|link| link.frame.skew_cycles -= 1, "Ticks may be more than"),
        (|link| link.frame.round_cycles -= 2, "A frame may last longer"),
    ];
    for (overstate, cause) in overstatements {
        let mut link = link_of(&design);
        overstate(&mut link);
        let error = prove(&design, &link, &design.verilog()).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}
