//! Level 1.

use super::planted::{Specimen, assert_fails};
use crate::design::Request;
use crate::evidence::Status;
use crate::prove::waveform::WAVEFORM;

const NODE: &str = "module byzcount_node_2";
const TOP: &str = "module byzcount (";

fn quick() -> Request {
    Request::default().counter("quick").modulus(6)
}

#[test]
fn a_flipped_table_entry_is_caught_for_a_spare_code_too() {
    let chain = Specimen::chain(1);
    for key in ["00_00_01_00", "00_00_11_00"] {
        let level =
            chain.level_1_with("", "case (row)", &format!("case (row) 8'b{key}: value_of = 0;"));
        assert_fails(&level, "agree within 7 rounds");
        assert!(chain.folder.path().join(level.waveform.unwrap()).exists());
    }
    assert_eq!(chain.level_1_with("", "", "").status, Status::Proved);
    assert!(!chain.folder.path().join(WAVEFORM).exists());
}

/// With the table's symmetry taken on trust, node 0 would always be the faulty one, and never be read.
#[test]
fn a_slip_in_one_node_of_a_symmetric_design_is_caught() {
    let slip = "view_0 = 1 ? {4{from_1}} : ";
    let level = Specimen::chain(1).level_1_with("module byzcount_node_0", "view_0 = ", slip);
    assert_fails(&level, "agree within 7 rounds");
}

#[test]
fn a_start_value_hides_no_state() {
    let trapped = "initial value = 0; always @(posedge clk) if (tick) value <= &value ? value : ";
    let load = "always @(posedge clk) if (tick) value <= ";
    assert_fails(&Specimen::new(quick()).level_1_with(NODE, load, trapped), "agree");
}

#[test]
fn what_is_not_one_round_of_the_described_circuit_is_caught() {
    let specimen = Specimen::new(quick());
    let plants = [
        (NODE, "if (tick)", "if (tick || &rx)", "while tick is low"),
        (NODE, "posedge clk", "negedge clk", "rising clock edge"),
        (NODE, "posedge clk", "posedge rx[0]", "not clocked by clk"),
        (NODE, "assign count = ", "assign count = rx[0] ^ ", "straight from"),
        (NODE, "value <= ", "value <= &from_3 ? 3'bx : ", "agree"),
        (TOP, "tx_3, tx_2, tx_1", "tx_3, tx_1, tx_1", "rx of node 0 is wired wrongly"),
    ];
    for (place, old, new, saying) in plants {
        assert_fails(&specimen.level_1_with(place, old, new), saying);
    }
}

/// Each `rx` still gets what is on its senders' `tx`, so comparing those alone would pass.
#[test]
fn a_wire_with_a_second_driver_is_caught() {
    let specimen = Specimen::new(quick());
    for second in ["tx_3 = tx_2", "tx_3[0] = tick", "count_3 = count_0"] {
        let level = specimen.level_1_with(TOP, "endmodule", &format!("assign {second}; endmodule"));
        assert_fails(&level, "of node 3 has no wire of its own");
    }
}

#[test]
fn a_slip_in_an_output_beside_the_count_is_caught() {
    let specimen = Specimen::new(quick().enable(3).enable(2).tdma().status());
    let plants = [
        (NODE, "== 2'd2) & tick", "== 2'd1) & tick", "each bit of `enable`"),
        (NODE, "== 2'd2) & tick", "== 2'd2)", "each bit of `enable`"),
        (NODE, "grant = ", "grant = now == 5 || ", "`grant` is high exactly"),
        (NODE, "suspects_0 = ", "suspects_0 = sure & ", "suspects exactly"),
        (NODE, "in_step = ", "in_step = &suspect | ", "suspects exactly"),
        (TOP, "grant_3, grant_2", "grant_2, grant_3", "grant of node 2 is wired wrongly"),
    ];
    for (place, old, new, saying) in plants {
        assert_fails(&specimen.level_1_with(place, old, new), saying);
    }
    let level = specimen.level_1_with("", "", "");
    assert_eq!((level.status, level.findings.len()), (Status::Proved, 6));
}
