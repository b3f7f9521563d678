//! Writing a design's files, and building it for a board.

use std::cell::RefCell;
use std::fs;

use byzcount::board::{Plan, Target};
use byzcount::{Design, ErrorKind, Link, Request, Stop, Toolbox};

fn two_counter() -> Design {
    Design::new(&Request::default().bits(1)).unwrap()
}

#[test]
fn a_build_writes_what_its_plan_says_and_returns_its_bitstream() {
    let (design, folder) = (two_counter(), tempfile::tempdir().unwrap());
    let plan = Plan::new(&design, &Target::new("icestick").unwrap()).unwrap();
    let lines = RefCell::new(String::new());
    let note = |line: &str| lines.borrow_mut().extend([line, "\n"]);
    let toolbox = Toolbox::default().no_install().progress(&note);
    let report = byzcount::build(&plan, &folder, &toolbox).unwrap();

    for (name, text) in plan.files() {
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), text);
    }
    let [bitstream] = report.bitstreams() else { panic!("{report:?}") };
    assert_eq!(bitstream.path(), folder.path().join(&plan.bitstream_names()[0]));
    assert_eq!(bitstream.bytes(), fs::read(bitstream.path()).unwrap());
    assert_eq!((bitstream.luts_per_node().len(), bitstream.cells_available()), (4, 1280));
    assert!(report.files().iter().all(|file| file.is_file()));
    assert!(lines.borrow().contains("with nextpnr-ice40"), "{lines:?}");
    let stored = fs::read_to_string(folder.path().join("report.json")).unwrap();
    assert_eq!(stored.trim_end(), serde_json::to_string_pretty(&report).unwrap());

    assert!(byzcount::generate(&design, &folder, &toolbox).unwrap().bitstreams().is_empty());
    assert!(!bitstream.path().exists());
}

#[test]
fn a_stopped_build_ends_its_tool_and_leaves_no_result() {
    let (design, folder) = (two_counter(), tempfile::tempdir().unwrap());
    let plan = Plan::new(&design, &Target::new("icestick").unwrap()).unwrap();
    let stop = Stop::default();
    let stop_at_yosys = |line: &str| {
        if line.starts_with("map") {
            stop.raise();
        }
    };
    let toolbox = Toolbox::default().no_install().progress(&stop_at_yosys).stop(&stop);
    let error = byzcount::build(&plan, &folder, &toolbox).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Undecided);
    assert!(error.message().starts_with("yosys was stopped"), "{error}");
    for name in ["byzcount.bin", "report.json", "byzcount-work/mapped.json"] {
        assert!(!folder.path().join(name).exists(), "{name}");
    }
}

#[test]
fn a_links_testbench_goes_with_its_link_and_another_core_stays() {
    let folder = tempfile::tempdir().unwrap();
    let write = |request: Request| {
        let design = Design::new(&request.bits(1)).unwrap();
        byzcount::generate(&design, &folder, &Toolbox::default()).unwrap();
    };
    let exists = |name: &str| folder.path().join(name).exists();
    write(Request::default().name("other"));
    write(Request::default().link(Link::Serial));
    assert!(exists("byzcount_serial_tb.v"));
    write(Request::default());
    assert!(!exists("byzcount_serial_tb.v") && exists("other.v"));
}

#[test]
fn a_rate_that_is_none_is_refused() {
    let design = two_counter();
    for rate in [0.0, -8.0, 1e-300, 1e300, f64::NAN, f64::INFINITY] {
        let target = Target::new("icestick").unwrap().tick_hz(rate);
        for target in [target.clone(), target.split()] {
            assert_eq!(Plan::new(&design, &target).unwrap_err().kind(), ErrorKind::Input, "{rate}");
        }
    }
}

#[test]
fn a_round_of_free_nodes_is_set_by_the_period_or_the_rate_and_never_by_two_that_disagree() {
    let boards = Target::new("icestick").unwrap().split();
    let round = |request: Request, target: &Target| {
        let design = Design::new(&target.adapt(request.link(Link::Free)))?;
        Plan::new(&design, target).map(|plan| plan.seconds_per_round())
    };
    let (plain, timed) = (Request::default(), Request::default().period(12_000));
    assert_eq!(round(plain.clone(), &boards), Ok(0.125));
    assert_eq!(round(plain.clone(), &boards.clone().tick_hz(100.0)), Ok(0.01));
    assert_eq!(round(timed.clone(), &boards), Ok(0.001));
    assert_eq!(round(timed.clone(), &boards.clone().tick_hz(1000.0)), Ok(0.001));
    assert!(round(timed, &boards.clone().tick_hz(8.0)).unwrap_err().message().contains("disagree"));
    let design = Design::new(&boards.adapt(plain.clone().link(Link::Free))).unwrap();
    let rounds_alone = design.bound().unwrap() as f64 * 0.125;
    assert!(Plan::new(&design, &boards).unwrap().bound_seconds() > Some(rounds_alone));
    let one_chip = round(plain, &Target::new("icestick").unwrap()).unwrap_err();
    assert!(one_chip.help().unwrap().contains("split"), "{one_chip}");
}
