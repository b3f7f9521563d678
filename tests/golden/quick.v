// byzcount: 4 nodes that count modulo 12. Written by byzcount, as the quick counter.
//
// There is no reset. From any content of the flip-flops, and whatever up to 1 faulty node sends, the
// others agree on the count within 5 rounds.
// A round is a rising edge of clk while tick is high. All nodes must get the same clk and tick.
// Once the nodes have had that long, in_step and suspect are right. Before that they may be wrong.
//
// This file has no delays, and sets neither a timescale nor a default_nettype, which would outlast it.
// verilator lint_off TIMESCALEMOD

// Counts the ones at each bit position of 3 words. The outputs are the binary digits.
module byzcount_tally_0 (
    input  wire word_0,
    input  wire word_1,
    input  wire word_2,
    output wire digit_1,
    output wire digit_2
);
    wire sum_1_0 = word_0 ^ word_1 ^ word_2;
    wire carry_1_0 = (word_0 & word_1) | (word_0 & word_2) | (word_1 & word_2);
    assign digit_1 = sum_1_0;
    assign digit_2 = carry_1_0;
endmodule

// Counts the ones at each bit position of 4 words. The outputs are the binary digits.
module byzcount_tally_1 (
    input  wire word_0,
    input  wire word_1,
    input  wire word_2,
    input  wire word_3,
    output wire digit_1,
    output wire digit_2,
    output wire digit_4
);
    wire sum_1_0 = word_0 ^ word_1 ^ word_2;
    wire carry_1_0 = (word_0 & word_1) | (word_0 & word_2) | (word_1 & word_2);
    wire sum_1_1 = word_3 ^ sum_1_0;
    wire carry_1_1 = word_3 & sum_1_0;
    assign digit_1 = sum_1_1;
    wire sum_2_0 = carry_1_0 ^ carry_1_1;
    wire carry_2_0 = carry_1_0 & carry_1_1;
    assign digit_2 = sum_2_0;
    assign digit_4 = carry_2_0;
endmodule

// Counts the ones at each bit position of 3 words. The outputs are the binary digits.
module byzcount_tally_2 (
    input  wire [3:0] word_0,
    input  wire [3:0] word_1,
    input  wire [3:0] word_2,
    output wire [3:0] digit_1,
    output wire [3:0] digit_2
);
    wire [3:0] sum_1_0 = word_0 ^ word_1 ^ word_2;
    wire [3:0] carry_1_0 = (word_0 & word_1) | (word_0 & word_2) | (word_1 & word_2);
    assign digit_1 = sum_1_0;
    assign digit_2 = carry_1_0;
endmodule

// A table.
// Written by rust-hdl.
// verilator lint_off UNOPTFLAT
// v-- Setting output parameters to net type for wrapped code.
module byzcount_lookup_0(key,value);
    // Module arguments
    input wire  [3:0] key;
    output wire  [7:0] value;
    // Update code (wrapper)
    function [7:0] value_of(input [3:0] row);
        (* rom_style = "logic" *)
        case (row)
            4'b0001, 4'b0100, 4'b0111, 4'b1010, 4'b1101:
                value_of = 8'd1;
            4'b0010, 4'b0101, 4'b1000, 4'b1011, 4'b1110:
                value_of = 8'd2;
            default:
                value_of = 8'd0;
        endcase
    endfunction
    assign value = value_of(key);
endmodule // byzcount_lookup_0
// verilator lint_on UNOPTFLAT

// Node 0, in the core.
// From its lowest bits up, rx carries what these nodes send: 1, 2, 3.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_0 (
    input  wire clk,
    input  wire tick,
    input  wire [23:0] rx,
    output wire [7:0] tx,
    output wire [3:0] count,
    output wire enable,
    output wire grant,
    output wire in_step,
    output wire [2:0] suspect
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [3:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_2;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_3;

    // What the other nodes send.
    wire [7:0] from_1 = rx[7:0];
    wire [7:0] from_2 = rx[15:8];
    wire [7:0] from_3 = rx[23:16];

    // Relay the others' flags. said_a_b is what node b said that node a's flag was.
    always @(posedge clk) if (tick) said_1 <= from_1[4];
    always @(posedge clk) if (tick) said_2 <= from_2[4];
    always @(posedge clk) if (tick) said_3 <= from_3[4];

    // Majorities of the relays give all correct nodes the same view of the flags.
    wire ayes_0_digit_1;
    wire ayes_0_digit_2;
    byzcount_tally_0 count_ayes_0_digit (.word_0(from_1[7]), .word_1(from_2[6]), .word_2(from_3[5]),
        .digit_1(ayes_0_digit_1), .digit_2(ayes_0_digit_2));
    wire agreed_0 = ayes_0_digit_2;
    wire ayes_1_digit_1;
    wire ayes_1_digit_2;
    byzcount_tally_0 count_ayes_1_digit (.word_0(said_1), .word_1(from_2[7]), .word_2(from_3[6]),
        .digit_1(ayes_1_digit_1), .digit_2(ayes_1_digit_2));
    wire agreed_1 = ayes_1_digit_2;
    wire ayes_2_digit_1;
    wire ayes_2_digit_2;
    byzcount_tally_0 count_ayes_2_digit (.word_0(said_2), .word_1(from_1[5]), .word_2(from_3[7]),
        .digit_1(ayes_2_digit_1), .digit_2(ayes_2_digit_2));
    wire agreed_2 = ayes_2_digit_2;
    wire ayes_3_digit_1;
    wire ayes_3_digit_2;
    byzcount_tally_0 count_ayes_3_digit (.word_0(said_3), .word_1(from_1[6]), .word_2(from_2[5]),
        .digit_1(ayes_3_digit_1), .digit_2(ayes_3_digit_2));
    wire agreed_3 = ayes_3_digit_2;
    wire ayes_digit_1;
    wire ayes_digit_2;
    wire ayes_digit_4;
    byzcount_tally_1 count_ayes_digit (.word_0(agreed_0), .word_1(agreed_1), .word_2(agreed_2),
        .word_3(agreed_3), .digit_1(ayes_digit_1), .digit_2(ayes_digit_2), .digit_4(ayes_digit_4));
    wire agreed = (ayes_digit_1 & ayes_digit_2) | ayes_digit_4;
    wire restart = ~agreed;

    // A quorum is the majority's value, bit by bit. A node that is not sure takes it.
    wire [3:0] ones_1;
    wire [3:0] ones_2;
    byzcount_tally_2 count_ones (.word_0(from_1[3:0]), .word_1(from_2[3:0]), .word_2(from_3[3:0]),
        .digit_1(ones_1), .digit_2(ones_2));
    (* keep *) wire [3:0] differs;
    assign differs = ones_2 ^ value;
    wire quorum = differs == 4'd0;
    wire [3:0] kept = sure ? value : (value ^ differs);
    always @(posedge clk) if (tick) value <= (restart | (kept >= 4'd11)) ? 4'd0 : (kept + 4'd1);
    always @(posedge clk) if (tick) sure <= quorum | restart;

    // Both outputs come straight from flip-flops.
    assign tx = {said_3, said_2, said_1, sure, value};
    assign count = value;

    // Outputs derived from the count.
    wire [3:0] now = value;
    wire [7:0] enable_0_share_0;
    byzcount_lookup_0 find_enable_0_share_0 (.key(now), .value(enable_0_share_0));
    assign enable = (enable_0_share_0[1:0] == 2'd2) & tick;
    assign grant = now[1:0] == 2'd0;

    // Suspect each node whose count differs. With at most f of them, this node is in step.
    wire suspects_1 = ~(from_1[3:0] == value);
    wire suspects_2 = ~(from_2[3:0] == value);
    wire suspects_3 = ~(from_3[3:0] == value);
    wire suspected_1;
    wire suspected_2;
    byzcount_tally_0 count_suspected (.word_0(suspects_1), .word_1(suspects_2), .word_2(suspects_3),
        .digit_1(suspected_1), .digit_2(suspected_2));
    assign in_step = ~suspected_2;
    assign suspect = {suspects_3, suspects_2, suspects_1};

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, ayes_0_digit_1, ayes_1_digit_1, ayes_2_digit_1, ayes_3_digit_1, ones_1,
        enable_0_share_0[7:2], suspected_1};
endmodule

// Node 1, in the core.
// From its lowest bits up, rx carries what these nodes send: 2, 3, 0.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_1 (
    input  wire clk,
    input  wire tick,
    input  wire [23:0] rx,
    output wire [7:0] tx,
    output wire [3:0] count,
    output wire enable,
    output wire grant,
    output wire in_step,
    output wire [2:0] suspect
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [3:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_2;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_3;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_0;

    // What the other nodes send.
    wire [7:0] from_2 = rx[7:0];
    wire [7:0] from_3 = rx[15:8];
    wire [7:0] from_0 = rx[23:16];

    // Relay the others' flags. said_a_b is what node b said that node a's flag was.
    always @(posedge clk) if (tick) said_2 <= from_2[4];
    always @(posedge clk) if (tick) said_3 <= from_3[4];
    always @(posedge clk) if (tick) said_0 <= from_0[4];

    // Majorities of the relays give all correct nodes the same view of the flags.
    wire ayes_0_digit_1;
    wire ayes_0_digit_2;
    byzcount_tally_0 count_ayes_0_digit (.word_0(said_0), .word_1(from_2[6]), .word_2(from_3[5]),
        .digit_1(ayes_0_digit_1), .digit_2(ayes_0_digit_2));
    wire agreed_0 = ayes_0_digit_2;
    wire ayes_1_digit_1;
    wire ayes_1_digit_2;
    byzcount_tally_0 count_ayes_1_digit (.word_0(from_0[5]), .word_1(from_2[7]), .word_2(from_3[6]),
        .digit_1(ayes_1_digit_1), .digit_2(ayes_1_digit_2));
    wire agreed_1 = ayes_1_digit_2;
    wire ayes_2_digit_1;
    wire ayes_2_digit_2;
    byzcount_tally_0 count_ayes_2_digit (.word_0(from_0[6]), .word_1(said_2), .word_2(from_3[7]),
        .digit_1(ayes_2_digit_1), .digit_2(ayes_2_digit_2));
    wire agreed_2 = ayes_2_digit_2;
    wire ayes_3_digit_1;
    wire ayes_3_digit_2;
    byzcount_tally_0 count_ayes_3_digit (.word_0(from_0[7]), .word_1(said_3), .word_2(from_2[5]),
        .digit_1(ayes_3_digit_1), .digit_2(ayes_3_digit_2));
    wire agreed_3 = ayes_3_digit_2;
    wire ayes_digit_1;
    wire ayes_digit_2;
    wire ayes_digit_4;
    byzcount_tally_1 count_ayes_digit (.word_0(agreed_0), .word_1(agreed_1), .word_2(agreed_2),
        .word_3(agreed_3), .digit_1(ayes_digit_1), .digit_2(ayes_digit_2), .digit_4(ayes_digit_4));
    wire agreed = (ayes_digit_1 & ayes_digit_2) | ayes_digit_4;
    wire restart = ~agreed;

    // A quorum is the majority's value, bit by bit. A node that is not sure takes it.
    wire [3:0] ones_1;
    wire [3:0] ones_2;
    byzcount_tally_2 count_ones (.word_0(from_2[3:0]), .word_1(from_3[3:0]), .word_2(from_0[3:0]),
        .digit_1(ones_1), .digit_2(ones_2));
    (* keep *) wire [3:0] differs;
    assign differs = ones_2 ^ value;
    wire quorum = differs == 4'd0;
    wire [3:0] kept = sure ? value : (value ^ differs);
    always @(posedge clk) if (tick) value <= (restart | (kept >= 4'd11)) ? 4'd0 : (kept + 4'd1);
    always @(posedge clk) if (tick) sure <= quorum | restart;

    // Both outputs come straight from flip-flops.
    assign tx = {said_0, said_3, said_2, sure, value};
    assign count = value;

    // Outputs derived from the count.
    wire [3:0] now = value;
    wire [7:0] enable_0_share_0;
    byzcount_lookup_0 find_enable_0_share_0 (.key(now), .value(enable_0_share_0));
    assign enable = (enable_0_share_0[1:0] == 2'd2) & tick;
    assign grant = now[1:0] == 2'd1;

    // Suspect each node whose count differs. With at most f of them, this node is in step.
    wire suspects_2 = ~(from_2[3:0] == value);
    wire suspects_3 = ~(from_3[3:0] == value);
    wire suspects_0 = ~(from_0[3:0] == value);
    wire suspected_1;
    wire suspected_2;
    byzcount_tally_0 count_suspected (.word_0(suspects_2), .word_1(suspects_3), .word_2(suspects_0),
        .digit_1(suspected_1), .digit_2(suspected_2));
    assign in_step = ~suspected_2;
    assign suspect = {suspects_0, suspects_3, suspects_2};

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, ayes_0_digit_1, ayes_1_digit_1, ayes_2_digit_1, ayes_3_digit_1, ones_1,
        enable_0_share_0[7:2], suspected_1};
endmodule

// Node 2, in the core.
// From its lowest bits up, rx carries what these nodes send: 3, 0, 1.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_2 (
    input  wire clk,
    input  wire tick,
    input  wire [23:0] rx,
    output wire [7:0] tx,
    output wire [3:0] count,
    output wire enable,
    output wire grant,
    output wire in_step,
    output wire [2:0] suspect
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [3:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_3;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_1;

    // What the other nodes send.
    wire [7:0] from_3 = rx[7:0];
    wire [7:0] from_0 = rx[15:8];
    wire [7:0] from_1 = rx[23:16];

    // Relay the others' flags. said_a_b is what node b said that node a's flag was.
    always @(posedge clk) if (tick) said_3 <= from_3[4];
    always @(posedge clk) if (tick) said_0 <= from_0[4];
    always @(posedge clk) if (tick) said_1 <= from_1[4];

    // Majorities of the relays give all correct nodes the same view of the flags.
    wire ayes_0_digit_1;
    wire ayes_0_digit_2;
    byzcount_tally_0 count_ayes_0_digit (.word_0(from_1[7]), .word_1(said_0), .word_2(from_3[5]),
        .digit_1(ayes_0_digit_1), .digit_2(ayes_0_digit_2));
    wire agreed_0 = ayes_0_digit_2;
    wire ayes_1_digit_1;
    wire ayes_1_digit_2;
    byzcount_tally_0 count_ayes_1_digit (.word_0(from_0[5]), .word_1(said_1), .word_2(from_3[6]),
        .digit_1(ayes_1_digit_1), .digit_2(ayes_1_digit_2));
    wire agreed_1 = ayes_1_digit_2;
    wire ayes_2_digit_1;
    wire ayes_2_digit_2;
    byzcount_tally_0 count_ayes_2_digit (.word_0(from_0[6]), .word_1(from_1[5]), .word_2(from_3[7]),
        .digit_1(ayes_2_digit_1), .digit_2(ayes_2_digit_2));
    wire agreed_2 = ayes_2_digit_2;
    wire ayes_3_digit_1;
    wire ayes_3_digit_2;
    byzcount_tally_0 count_ayes_3_digit (.word_0(from_0[7]), .word_1(from_1[6]), .word_2(said_3),
        .digit_1(ayes_3_digit_1), .digit_2(ayes_3_digit_2));
    wire agreed_3 = ayes_3_digit_2;
    wire ayes_digit_1;
    wire ayes_digit_2;
    wire ayes_digit_4;
    byzcount_tally_1 count_ayes_digit (.word_0(agreed_0), .word_1(agreed_1), .word_2(agreed_2),
        .word_3(agreed_3), .digit_1(ayes_digit_1), .digit_2(ayes_digit_2), .digit_4(ayes_digit_4));
    wire agreed = (ayes_digit_1 & ayes_digit_2) | ayes_digit_4;
    wire restart = ~agreed;

    // A quorum is the majority's value, bit by bit. A node that is not sure takes it.
    wire [3:0] ones_1;
    wire [3:0] ones_2;
    byzcount_tally_2 count_ones (.word_0(from_3[3:0]), .word_1(from_0[3:0]), .word_2(from_1[3:0]),
        .digit_1(ones_1), .digit_2(ones_2));
    (* keep *) wire [3:0] differs;
    assign differs = ones_2 ^ value;
    wire quorum = differs == 4'd0;
    wire [3:0] kept = sure ? value : (value ^ differs);
    always @(posedge clk) if (tick) value <= (restart | (kept >= 4'd11)) ? 4'd0 : (kept + 4'd1);
    always @(posedge clk) if (tick) sure <= quorum | restart;

    // Both outputs come straight from flip-flops.
    assign tx = {said_1, said_0, said_3, sure, value};
    assign count = value;

    // Outputs derived from the count.
    wire [3:0] now = value;
    wire [7:0] enable_0_share_0;
    byzcount_lookup_0 find_enable_0_share_0 (.key(now), .value(enable_0_share_0));
    assign enable = (enable_0_share_0[1:0] == 2'd2) & tick;
    assign grant = now[1:0] == 2'd2;

    // Suspect each node whose count differs. With at most f of them, this node is in step.
    wire suspects_3 = ~(from_3[3:0] == value);
    wire suspects_0 = ~(from_0[3:0] == value);
    wire suspects_1 = ~(from_1[3:0] == value);
    wire suspected_1;
    wire suspected_2;
    byzcount_tally_0 count_suspected (.word_0(suspects_3), .word_1(suspects_0), .word_2(suspects_1),
        .digit_1(suspected_1), .digit_2(suspected_2));
    assign in_step = ~suspected_2;
    assign suspect = {suspects_1, suspects_0, suspects_3};

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, ayes_0_digit_1, ayes_1_digit_1, ayes_2_digit_1, ayes_3_digit_1, ones_1,
        enable_0_share_0[7:2], suspected_1};
endmodule

// Node 3, in the core.
// From its lowest bits up, rx carries what these nodes send: 0, 1, 2.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_3 (
    input  wire clk,
    input  wire tick,
    input  wire [23:0] rx,
    output wire [7:0] tx,
    output wire [3:0] count,
    output wire enable,
    output wire grant,
    output wire in_step,
    output wire [2:0] suspect
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [3:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_2;

    // What the other nodes send.
    wire [7:0] from_0 = rx[7:0];
    wire [7:0] from_1 = rx[15:8];
    wire [7:0] from_2 = rx[23:16];

    // Relay the others' flags. said_a_b is what node b said that node a's flag was.
    always @(posedge clk) if (tick) said_0 <= from_0[4];
    always @(posedge clk) if (tick) said_1 <= from_1[4];
    always @(posedge clk) if (tick) said_2 <= from_2[4];

    // Majorities of the relays give all correct nodes the same view of the flags.
    wire ayes_0_digit_1;
    wire ayes_0_digit_2;
    byzcount_tally_0 count_ayes_0_digit (.word_0(from_1[7]), .word_1(from_2[6]), .word_2(said_0),
        .digit_1(ayes_0_digit_1), .digit_2(ayes_0_digit_2));
    wire agreed_0 = ayes_0_digit_2;
    wire ayes_1_digit_1;
    wire ayes_1_digit_2;
    byzcount_tally_0 count_ayes_1_digit (.word_0(from_0[5]), .word_1(from_2[7]), .word_2(said_1),
        .digit_1(ayes_1_digit_1), .digit_2(ayes_1_digit_2));
    wire agreed_1 = ayes_1_digit_2;
    wire ayes_2_digit_1;
    wire ayes_2_digit_2;
    byzcount_tally_0 count_ayes_2_digit (.word_0(from_0[6]), .word_1(from_1[5]), .word_2(said_2),
        .digit_1(ayes_2_digit_1), .digit_2(ayes_2_digit_2));
    wire agreed_2 = ayes_2_digit_2;
    wire ayes_3_digit_1;
    wire ayes_3_digit_2;
    byzcount_tally_0 count_ayes_3_digit (.word_0(from_0[7]), .word_1(from_1[6]), .word_2(from_2[5]),
        .digit_1(ayes_3_digit_1), .digit_2(ayes_3_digit_2));
    wire agreed_3 = ayes_3_digit_2;
    wire ayes_digit_1;
    wire ayes_digit_2;
    wire ayes_digit_4;
    byzcount_tally_1 count_ayes_digit (.word_0(agreed_0), .word_1(agreed_1), .word_2(agreed_2),
        .word_3(agreed_3), .digit_1(ayes_digit_1), .digit_2(ayes_digit_2), .digit_4(ayes_digit_4));
    wire agreed = (ayes_digit_1 & ayes_digit_2) | ayes_digit_4;
    wire restart = ~agreed;

    // A quorum is the majority's value, bit by bit. A node that is not sure takes it.
    wire [3:0] ones_1;
    wire [3:0] ones_2;
    byzcount_tally_2 count_ones (.word_0(from_0[3:0]), .word_1(from_1[3:0]), .word_2(from_2[3:0]),
        .digit_1(ones_1), .digit_2(ones_2));
    (* keep *) wire [3:0] differs;
    assign differs = ones_2 ^ value;
    wire quorum = differs == 4'd0;
    wire [3:0] kept = sure ? value : (value ^ differs);
    always @(posedge clk) if (tick) value <= (restart | (kept >= 4'd11)) ? 4'd0 : (kept + 4'd1);
    always @(posedge clk) if (tick) sure <= quorum | restart;

    // Both outputs come straight from flip-flops.
    assign tx = {said_2, said_1, said_0, sure, value};
    assign count = value;

    // Outputs derived from the count.
    wire [3:0] now = value;
    wire [7:0] enable_0_share_0;
    byzcount_lookup_0 find_enable_0_share_0 (.key(now), .value(enable_0_share_0));
    assign enable = (enable_0_share_0[1:0] == 2'd2) & tick;
    assign grant = now[1:0] == 2'd3;

    // Suspect each node whose count differs. With at most f of them, this node is in step.
    wire suspects_0 = ~(from_0[3:0] == value);
    wire suspects_1 = ~(from_1[3:0] == value);
    wire suspects_2 = ~(from_2[3:0] == value);
    wire suspected_1;
    wire suspected_2;
    byzcount_tally_0 count_suspected (.word_0(suspects_0), .word_1(suspects_1), .word_2(suspects_2),
        .digit_1(suspected_1), .digit_2(suspected_2));
    assign in_step = ~suspected_2;
    assign suspect = {suspects_2, suspects_1, suspects_0};

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, ayes_0_digit_1, ayes_1_digit_1, ayes_2_digit_1, ayes_3_digit_1, ones_1,
        enable_0_share_0[7:2], suspected_1};
endmodule

// All nodes, wired together. Each port but clk and tick has a part for each node, node 0 lowest.
module byzcount (
    input  wire clk,
    input  wire tick,
    output wire [15:0] count,
    output wire [3:0] enable,
    output wire [3:0] grant,
    output wire [3:0] in_step,
    output wire [11:0] suspect
);
    wire [7:0] tx_0;
    wire [3:0] count_0;
    wire enable_0;
    wire grant_0;
    wire in_step_0;
    wire [2:0] suspect_0;
    wire [7:0] tx_1;
    wire [3:0] count_1;
    wire enable_1;
    wire grant_1;
    wire in_step_1;
    wire [2:0] suspect_1;
    wire [7:0] tx_2;
    wire [3:0] count_2;
    wire enable_2;
    wire grant_2;
    wire in_step_2;
    wire [2:0] suspect_2;
    wire [7:0] tx_3;
    wire [3:0] count_3;
    wire enable_3;
    wire grant_3;
    wire in_step_3;
    wire [2:0] suspect_3;

    // Nodes share nothing but clk and tick.
    byzcount_node_0 node_0 (.clk(clk), .tick(tick), .rx({tx_3, tx_2, tx_1}), .tx(tx_0),
        .count(count_0), .enable(enable_0), .grant(grant_0), .in_step(in_step_0),
        .suspect(suspect_0));
    byzcount_node_1 node_1 (.clk(clk), .tick(tick), .rx({tx_0, tx_3, tx_2}), .tx(tx_1),
        .count(count_1), .enable(enable_1), .grant(grant_1), .in_step(in_step_1),
        .suspect(suspect_1));
    byzcount_node_2 node_2 (.clk(clk), .tick(tick), .rx({tx_1, tx_0, tx_3}), .tx(tx_2),
        .count(count_2), .enable(enable_2), .grant(grant_2), .in_step(in_step_2),
        .suspect(suspect_2));
    byzcount_node_3 node_3 (.clk(clk), .tick(tick), .rx({tx_2, tx_1, tx_0}), .tx(tx_3),
        .count(count_3), .enable(enable_3), .grant(grant_3), .in_step(in_step_3),
        .suspect(suspect_3));
    assign count = {count_3, count_2, count_1, count_0};
    assign enable = {enable_3, enable_2, enable_1, enable_0};
    assign grant = {grant_3, grant_2, grant_1, grant_0};
    assign in_step = {in_step_3, in_step_2, in_step_1, in_step_0};
    assign suspect = {suspect_3, suspect_2, suspect_1, suspect_0};
endmodule

// verilator lint_on TIMESCALEMOD
