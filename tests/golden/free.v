// byzcount: 4 nodes that count modulo 4. Written by byzcount, as the quick counter.
//
// There is no reset. From any content of the flip-flops, and whatever up to 1 faulty node sends, the
// others agree on the count within 5 rounds.
// A round is a rising edge of clk while tick is high. All nodes must get the same clk and tick.
// The modules byzcount_free_node_<i> need neither: each has its own clock, and they make their own tick.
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
    input  wire [1:0] word_0,
    input  wire [1:0] word_1,
    input  wire [1:0] word_2,
    output wire [1:0] digit_1,
    output wire [1:0] digit_2
);
    wire [1:0] sum_1_0 = word_0 ^ word_1 ^ word_2;
    wire [1:0] carry_1_0 = (word_0 & word_1) | (word_0 & word_2) | (word_1 & word_2);
    assign digit_1 = sum_1_0;
    assign digit_2 = carry_1_0;
endmodule

// Node 0, in the core.
// From its lowest bits up, rx carries what these nodes send: 1, 2, 3.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_0 (
    input  wire clk,
    input  wire tick,
    input  wire [17:0] rx,
    output wire [5:0] tx,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [1:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_2;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_3;

    // What the other nodes send.
    wire [5:0] from_1 = rx[5:0];
    wire [5:0] from_2 = rx[11:6];
    wire [5:0] from_3 = rx[17:12];

    // Relay the others' flags. said_a_b is what node b said that node a's flag was.
    always @(posedge clk) if (tick) said_1 <= from_1[2];
    always @(posedge clk) if (tick) said_2 <= from_2[2];
    always @(posedge clk) if (tick) said_3 <= from_3[2];

    // Majorities of the relays give all correct nodes the same view of the flags.
    wire ayes_0_digit_1;
    wire ayes_0_digit_2;
    byzcount_tally_0 count_ayes_0_digit (.word_0(from_1[5]), .word_1(from_2[4]), .word_2(from_3[3]),
        .digit_1(ayes_0_digit_1), .digit_2(ayes_0_digit_2));
    wire agreed_0 = ayes_0_digit_2;
    wire ayes_1_digit_1;
    wire ayes_1_digit_2;
    byzcount_tally_0 count_ayes_1_digit (.word_0(said_1), .word_1(from_2[5]), .word_2(from_3[4]),
        .digit_1(ayes_1_digit_1), .digit_2(ayes_1_digit_2));
    wire agreed_1 = ayes_1_digit_2;
    wire ayes_2_digit_1;
    wire ayes_2_digit_2;
    byzcount_tally_0 count_ayes_2_digit (.word_0(said_2), .word_1(from_1[3]), .word_2(from_3[5]),
        .digit_1(ayes_2_digit_1), .digit_2(ayes_2_digit_2));
    wire agreed_2 = ayes_2_digit_2;
    wire ayes_3_digit_1;
    wire ayes_3_digit_2;
    byzcount_tally_0 count_ayes_3_digit (.word_0(said_3), .word_1(from_1[4]), .word_2(from_2[3]),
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
    wire [1:0] ones_1;
    wire [1:0] ones_2;
    byzcount_tally_2 count_ones (.word_0(from_1[1:0]), .word_1(from_2[1:0]), .word_2(from_3[1:0]),
        .digit_1(ones_1), .digit_2(ones_2));
    (* keep *) wire [1:0] differs;
    assign differs = ones_2 ^ value;
    wire quorum = differs == 2'd0;
    wire [1:0] kept = sure ? value : (value ^ differs);
    always @(posedge clk) if (tick) value <= restart ? 2'd0 : (kept + 2'd1);
    always @(posedge clk) if (tick) sure <= quorum | restart;

    // Both outputs come straight from flip-flops.
    assign tx = {said_3, said_2, said_1, sure, value};
    assign count = value;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, ayes_0_digit_1, ayes_1_digit_1, ayes_2_digit_1, ayes_3_digit_1, ones_1};
endmodule

// Node 1, in the core.
// From its lowest bits up, rx carries what these nodes send: 2, 3, 0.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_1 (
    input  wire clk,
    input  wire tick,
    input  wire [17:0] rx,
    output wire [5:0] tx,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [1:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_2;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_3;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_0;

    // What the other nodes send.
    wire [5:0] from_2 = rx[5:0];
    wire [5:0] from_3 = rx[11:6];
    wire [5:0] from_0 = rx[17:12];

    // Relay the others' flags. said_a_b is what node b said that node a's flag was.
    always @(posedge clk) if (tick) said_2 <= from_2[2];
    always @(posedge clk) if (tick) said_3 <= from_3[2];
    always @(posedge clk) if (tick) said_0 <= from_0[2];

    // Majorities of the relays give all correct nodes the same view of the flags.
    wire ayes_0_digit_1;
    wire ayes_0_digit_2;
    byzcount_tally_0 count_ayes_0_digit (.word_0(said_0), .word_1(from_2[4]), .word_2(from_3[3]),
        .digit_1(ayes_0_digit_1), .digit_2(ayes_0_digit_2));
    wire agreed_0 = ayes_0_digit_2;
    wire ayes_1_digit_1;
    wire ayes_1_digit_2;
    byzcount_tally_0 count_ayes_1_digit (.word_0(from_0[3]), .word_1(from_2[5]), .word_2(from_3[4]),
        .digit_1(ayes_1_digit_1), .digit_2(ayes_1_digit_2));
    wire agreed_1 = ayes_1_digit_2;
    wire ayes_2_digit_1;
    wire ayes_2_digit_2;
    byzcount_tally_0 count_ayes_2_digit (.word_0(from_0[4]), .word_1(said_2), .word_2(from_3[5]),
        .digit_1(ayes_2_digit_1), .digit_2(ayes_2_digit_2));
    wire agreed_2 = ayes_2_digit_2;
    wire ayes_3_digit_1;
    wire ayes_3_digit_2;
    byzcount_tally_0 count_ayes_3_digit (.word_0(from_0[5]), .word_1(said_3), .word_2(from_2[3]),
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
    wire [1:0] ones_1;
    wire [1:0] ones_2;
    byzcount_tally_2 count_ones (.word_0(from_2[1:0]), .word_1(from_3[1:0]), .word_2(from_0[1:0]),
        .digit_1(ones_1), .digit_2(ones_2));
    (* keep *) wire [1:0] differs;
    assign differs = ones_2 ^ value;
    wire quorum = differs == 2'd0;
    wire [1:0] kept = sure ? value : (value ^ differs);
    always @(posedge clk) if (tick) value <= restart ? 2'd0 : (kept + 2'd1);
    always @(posedge clk) if (tick) sure <= quorum | restart;

    // Both outputs come straight from flip-flops.
    assign tx = {said_0, said_3, said_2, sure, value};
    assign count = value;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, ayes_0_digit_1, ayes_1_digit_1, ayes_2_digit_1, ayes_3_digit_1, ones_1};
endmodule

// Node 2, in the core.
// From its lowest bits up, rx carries what these nodes send: 3, 0, 1.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_2 (
    input  wire clk,
    input  wire tick,
    input  wire [17:0] rx,
    output wire [5:0] tx,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [1:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_3;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_1;

    // What the other nodes send.
    wire [5:0] from_3 = rx[5:0];
    wire [5:0] from_0 = rx[11:6];
    wire [5:0] from_1 = rx[17:12];

    // Relay the others' flags. said_a_b is what node b said that node a's flag was.
    always @(posedge clk) if (tick) said_3 <= from_3[2];
    always @(posedge clk) if (tick) said_0 <= from_0[2];
    always @(posedge clk) if (tick) said_1 <= from_1[2];

    // Majorities of the relays give all correct nodes the same view of the flags.
    wire ayes_0_digit_1;
    wire ayes_0_digit_2;
    byzcount_tally_0 count_ayes_0_digit (.word_0(from_1[5]), .word_1(said_0), .word_2(from_3[3]),
        .digit_1(ayes_0_digit_1), .digit_2(ayes_0_digit_2));
    wire agreed_0 = ayes_0_digit_2;
    wire ayes_1_digit_1;
    wire ayes_1_digit_2;
    byzcount_tally_0 count_ayes_1_digit (.word_0(from_0[3]), .word_1(said_1), .word_2(from_3[4]),
        .digit_1(ayes_1_digit_1), .digit_2(ayes_1_digit_2));
    wire agreed_1 = ayes_1_digit_2;
    wire ayes_2_digit_1;
    wire ayes_2_digit_2;
    byzcount_tally_0 count_ayes_2_digit (.word_0(from_0[4]), .word_1(from_1[3]), .word_2(from_3[5]),
        .digit_1(ayes_2_digit_1), .digit_2(ayes_2_digit_2));
    wire agreed_2 = ayes_2_digit_2;
    wire ayes_3_digit_1;
    wire ayes_3_digit_2;
    byzcount_tally_0 count_ayes_3_digit (.word_0(from_0[5]), .word_1(from_1[4]), .word_2(said_3),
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
    wire [1:0] ones_1;
    wire [1:0] ones_2;
    byzcount_tally_2 count_ones (.word_0(from_3[1:0]), .word_1(from_0[1:0]), .word_2(from_1[1:0]),
        .digit_1(ones_1), .digit_2(ones_2));
    (* keep *) wire [1:0] differs;
    assign differs = ones_2 ^ value;
    wire quorum = differs == 2'd0;
    wire [1:0] kept = sure ? value : (value ^ differs);
    always @(posedge clk) if (tick) value <= restart ? 2'd0 : (kept + 2'd1);
    always @(posedge clk) if (tick) sure <= quorum | restart;

    // Both outputs come straight from flip-flops.
    assign tx = {said_1, said_0, said_3, sure, value};
    assign count = value;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, ayes_0_digit_1, ayes_1_digit_1, ayes_2_digit_1, ayes_3_digit_1, ones_1};
endmodule

// Node 3, in the core.
// From its lowest bits up, rx carries what these nodes send: 0, 1, 2.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_3 (
    input  wire clk,
    input  wire tick,
    input  wire [17:0] rx,
    output wire [5:0] tx,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [1:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg said_2;

    // What the other nodes send.
    wire [5:0] from_0 = rx[5:0];
    wire [5:0] from_1 = rx[11:6];
    wire [5:0] from_2 = rx[17:12];

    // Relay the others' flags. said_a_b is what node b said that node a's flag was.
    always @(posedge clk) if (tick) said_0 <= from_0[2];
    always @(posedge clk) if (tick) said_1 <= from_1[2];
    always @(posedge clk) if (tick) said_2 <= from_2[2];

    // Majorities of the relays give all correct nodes the same view of the flags.
    wire ayes_0_digit_1;
    wire ayes_0_digit_2;
    byzcount_tally_0 count_ayes_0_digit (.word_0(from_1[5]), .word_1(from_2[4]), .word_2(said_0),
        .digit_1(ayes_0_digit_1), .digit_2(ayes_0_digit_2));
    wire agreed_0 = ayes_0_digit_2;
    wire ayes_1_digit_1;
    wire ayes_1_digit_2;
    byzcount_tally_0 count_ayes_1_digit (.word_0(from_0[3]), .word_1(from_2[5]), .word_2(said_1),
        .digit_1(ayes_1_digit_1), .digit_2(ayes_1_digit_2));
    wire agreed_1 = ayes_1_digit_2;
    wire ayes_2_digit_1;
    wire ayes_2_digit_2;
    byzcount_tally_0 count_ayes_2_digit (.word_0(from_0[4]), .word_1(from_1[3]), .word_2(said_2),
        .digit_1(ayes_2_digit_1), .digit_2(ayes_2_digit_2));
    wire agreed_2 = ayes_2_digit_2;
    wire ayes_3_digit_1;
    wire ayes_3_digit_2;
    byzcount_tally_0 count_ayes_3_digit (.word_0(from_0[5]), .word_1(from_1[4]), .word_2(from_2[3]),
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
    wire [1:0] ones_1;
    wire [1:0] ones_2;
    byzcount_tally_2 count_ones (.word_0(from_0[1:0]), .word_1(from_1[1:0]), .word_2(from_2[1:0]),
        .digit_1(ones_1), .digit_2(ones_2));
    (* keep *) wire [1:0] differs;
    assign differs = ones_2 ^ value;
    wire quorum = differs == 2'd0;
    wire [1:0] kept = sure ? value : (value ^ differs);
    always @(posedge clk) if (tick) value <= restart ? 2'd0 : (kept + 2'd1);
    always @(posedge clk) if (tick) sure <= quorum | restart;

    // Both outputs come straight from flip-flops.
    assign tx = {said_2, said_1, said_0, sure, value};
    assign count = value;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, ayes_0_digit_1, ayes_1_digit_1, ayes_2_digit_1, ayes_3_digit_1, ones_1};
endmodule

// All nodes, wired together. Each port but clk and tick has a part for each node, node 0 lowest.
module byzcount (
    input  wire clk,
    input  wire tick,
    output wire [7:0] count
);
    wire [5:0] tx_0;
    wire [1:0] count_0;
    wire [5:0] tx_1;
    wire [1:0] count_1;
    wire [5:0] tx_2;
    wire [1:0] count_2;
    wire [5:0] tx_3;
    wire [1:0] count_3;

    // Nodes share nothing but clk and tick.
    byzcount_node_0 node_0 (.clk(clk), .tick(tick), .rx({tx_3, tx_2, tx_1}), .tx(tx_0),
        .count(count_0));
    byzcount_node_1 node_1 (.clk(clk), .tick(tick), .rx({tx_0, tx_3, tx_2}), .tx(tx_1),
        .count(count_1));
    byzcount_node_2 node_2 (.clk(clk), .tick(tick), .rx({tx_1, tx_0, tx_3}), .tx(tx_2),
        .count(count_2));
    byzcount_node_3 node_3 (.clk(clk), .tick(tick), .rx({tx_2, tx_1, tx_0}), .tx(tx_3),
        .count(count_3));
    assign count = {count_3, count_2, count_1, count_0};
endmodule

// Node 0 on a clock of its own, with a round about every 3000 cycles.
// From their lowest bits up, beat_in and data_in come from these nodes, at any moment: 1, 2, 3.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_free_node_0 (
    input  wire clk,
    input  wire [2:0] beat_in,
    input  wire [2:0] data_in,
    output wire beat_out,
    output wire data_out,
    output wire tick,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] beat_raw;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] beat_heard;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [11:0] timer;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg waiting;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] memory;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg beat_high;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg round_due;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_raw;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_heard;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] word_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] word_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] word_2;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg data_high;

    // The synchroniser of beat_in.
    always @(posedge clk) beat_raw <= beat_in;
    always @(posedge clk) beat_heard <= beat_raw;

    // timer >= 16
    wire hold_over = ~(timer[11:5] == 7'd0) | timer[4];

    // timer >= 64
    wire deaf_over = ~(timer[11:7] == 5'd0) | timer[6];

    // timer >= 2997
    wire period_over = timer[11] & (timer[10] | ((timer[9:7] == 3'd7) & (timer[6] | ((timer[5:4] ==
        2'd3) & (timer[3] | (timer[2] & (timer[1] | timer[0])))))));

    // Unless it has just beaten, the node beats when it sees two neighbours.
    wire [2:0] seen = beat_heard | memory;
    wire beat = (waiting | deaf_over) & ((seen[0] & seen[1]) | (seen[2] & (seen[0] | seen[1])));
    wire waits = ~beat & (waiting | period_over);
    wire forget = timer[5:0] == 6'd53;

    // The timer counts the cycles since the beat. It may wrap while the node waits.
    always @(posedge clk) timer <= beat ? 12'd1 : (timer + 12'd1);
    always @(posedge clk) waiting <= waits;
    always @(posedge clk) memory <= waits ? (forget ? beat_heard : seen) : 3'd0;
    always @(posedge clk) beat_high <= beat | waits | ~hold_over;
    always @(posedge clk) round_due <= beat;

    // timer >= 192
    wire word_over = ~(timer[11:8] == 4'd0) | (timer[7:6] == 2'd3);

    // Each word goes out after the beat, lowest bit first.
    wire sending = ~waiting & ~word_over;

    // The synchroniser of data_in.
    always @(posedge clk) data_raw <= data_in;
    always @(posedge clk) data_heard <= data_raw;
    wire sample = sending & (timer[4:0] == 5'd18);
    always @(posedge clk) if (sample) word_0 <= {data_heard[0], word_0[5:1]};
    always @(posedge clk) if (sample) word_1 <= {data_heard[1], word_1[5:1]};
    always @(posedge clk) if (sample) word_2 <= {data_heard[2], word_2[5:1]};

    // The round runs just after the beat, on the words of the round before.
    wire [5:0] node_tx;
    wire [1:0] node_count;
    byzcount_node_0 node (.clk(clk), .tick(round_due), .rx({word_2, word_1, word_0}), .tx(node_tx),
        .count(node_count));

    // The timer picks the bit to send, halving the choice at each step.
    wire [2:0] pick_by_5 = {timer[5] ? node_tx[5] : node_tx[4], timer[5] ? node_tx[3] : node_tx[2],
        timer[5] ? node_tx[1] : node_tx[0]};
    wire [1:0] pick_by_6 = {pick_by_5[2], timer[6] ? pick_by_5[1] : pick_by_5[0]};
    wire pick_by_7 = timer[7] ? pick_by_6[1] : pick_by_6[0];
    always @(posedge clk) data_high <= sending & pick_by_7;
    assign beat_out = beat_high;
    assign data_out = data_high;
    assign tick = round_due;
    assign count = node_count;
endmodule

// Node 1 on a clock of its own, with a round about every 3000 cycles.
// From their lowest bits up, beat_in and data_in come from these nodes, at any moment: 2, 3, 0.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_free_node_1 (
    input  wire clk,
    input  wire [2:0] beat_in,
    input  wire [2:0] data_in,
    output wire beat_out,
    output wire data_out,
    output wire tick,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] beat_raw;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] beat_heard;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [11:0] timer;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg waiting;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] memory;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg beat_high;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg round_due;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_raw;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_heard;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] word_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] word_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] word_2;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg data_high;

    // The synchroniser of beat_in.
    always @(posedge clk) beat_raw <= beat_in;
    always @(posedge clk) beat_heard <= beat_raw;

    // timer >= 16
    wire hold_over = ~(timer[11:5] == 7'd0) | timer[4];

    // timer >= 64
    wire deaf_over = ~(timer[11:7] == 5'd0) | timer[6];

    // timer >= 2997
    wire period_over = timer[11] & (timer[10] | ((timer[9:7] == 3'd7) & (timer[6] | ((timer[5:4] ==
        2'd3) & (timer[3] | (timer[2] & (timer[1] | timer[0])))))));

    // Unless it has just beaten, the node beats when it sees two neighbours.
    wire [2:0] seen = beat_heard | memory;
    wire beat = (waiting | deaf_over) & ((seen[0] & seen[1]) | (seen[2] & (seen[0] | seen[1])));
    wire waits = ~beat & (waiting | period_over);
    wire forget = timer[5:0] == 6'd53;

    // The timer counts the cycles since the beat. It may wrap while the node waits.
    always @(posedge clk) timer <= beat ? 12'd1 : (timer + 12'd1);
    always @(posedge clk) waiting <= waits;
    always @(posedge clk) memory <= waits ? (forget ? beat_heard : seen) : 3'd0;
    always @(posedge clk) beat_high <= beat | waits | ~hold_over;
    always @(posedge clk) round_due <= beat;

    // timer >= 192
    wire word_over = ~(timer[11:8] == 4'd0) | (timer[7:6] == 2'd3);

    // Each word goes out after the beat, lowest bit first.
    wire sending = ~waiting & ~word_over;

    // The synchroniser of data_in.
    always @(posedge clk) data_raw <= data_in;
    always @(posedge clk) data_heard <= data_raw;
    wire sample = sending & (timer[4:0] == 5'd18);
    always @(posedge clk) if (sample) word_0 <= {data_heard[0], word_0[5:1]};
    always @(posedge clk) if (sample) word_1 <= {data_heard[1], word_1[5:1]};
    always @(posedge clk) if (sample) word_2 <= {data_heard[2], word_2[5:1]};

    // The round runs just after the beat, on the words of the round before.
    wire [5:0] node_tx;
    wire [1:0] node_count;
    byzcount_node_1 node (.clk(clk), .tick(round_due), .rx({word_2, word_1, word_0}), .tx(node_tx),
        .count(node_count));

    // The timer picks the bit to send, halving the choice at each step.
    wire [2:0] pick_by_5 = {timer[5] ? node_tx[5] : node_tx[4], timer[5] ? node_tx[3] : node_tx[2],
        timer[5] ? node_tx[1] : node_tx[0]};
    wire [1:0] pick_by_6 = {pick_by_5[2], timer[6] ? pick_by_5[1] : pick_by_5[0]};
    wire pick_by_7 = timer[7] ? pick_by_6[1] : pick_by_6[0];
    always @(posedge clk) data_high <= sending & pick_by_7;
    assign beat_out = beat_high;
    assign data_out = data_high;
    assign tick = round_due;
    assign count = node_count;
endmodule

// Node 2 on a clock of its own, with a round about every 3000 cycles.
// From their lowest bits up, beat_in and data_in come from these nodes, at any moment: 3, 0, 1.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_free_node_2 (
    input  wire clk,
    input  wire [2:0] beat_in,
    input  wire [2:0] data_in,
    output wire beat_out,
    output wire data_out,
    output wire tick,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] beat_raw;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] beat_heard;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [11:0] timer;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg waiting;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] memory;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg beat_high;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg round_due;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_raw;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_heard;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] word_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] word_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] word_2;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg data_high;

    // The synchroniser of beat_in.
    always @(posedge clk) beat_raw <= beat_in;
    always @(posedge clk) beat_heard <= beat_raw;

    // timer >= 16
    wire hold_over = ~(timer[11:5] == 7'd0) | timer[4];

    // timer >= 64
    wire deaf_over = ~(timer[11:7] == 5'd0) | timer[6];

    // timer >= 2997
    wire period_over = timer[11] & (timer[10] | ((timer[9:7] == 3'd7) & (timer[6] | ((timer[5:4] ==
        2'd3) & (timer[3] | (timer[2] & (timer[1] | timer[0])))))));

    // Unless it has just beaten, the node beats when it sees two neighbours.
    wire [2:0] seen = beat_heard | memory;
    wire beat = (waiting | deaf_over) & ((seen[0] & seen[1]) | (seen[2] & (seen[0] | seen[1])));
    wire waits = ~beat & (waiting | period_over);
    wire forget = timer[5:0] == 6'd53;

    // The timer counts the cycles since the beat. It may wrap while the node waits.
    always @(posedge clk) timer <= beat ? 12'd1 : (timer + 12'd1);
    always @(posedge clk) waiting <= waits;
    always @(posedge clk) memory <= waits ? (forget ? beat_heard : seen) : 3'd0;
    always @(posedge clk) beat_high <= beat | waits | ~hold_over;
    always @(posedge clk) round_due <= beat;

    // timer >= 192
    wire word_over = ~(timer[11:8] == 4'd0) | (timer[7:6] == 2'd3);

    // Each word goes out after the beat, lowest bit first.
    wire sending = ~waiting & ~word_over;

    // The synchroniser of data_in.
    always @(posedge clk) data_raw <= data_in;
    always @(posedge clk) data_heard <= data_raw;
    wire sample = sending & (timer[4:0] == 5'd18);
    always @(posedge clk) if (sample) word_0 <= {data_heard[0], word_0[5:1]};
    always @(posedge clk) if (sample) word_1 <= {data_heard[1], word_1[5:1]};
    always @(posedge clk) if (sample) word_2 <= {data_heard[2], word_2[5:1]};

    // The round runs just after the beat, on the words of the round before.
    wire [5:0] node_tx;
    wire [1:0] node_count;
    byzcount_node_2 node (.clk(clk), .tick(round_due), .rx({word_2, word_1, word_0}), .tx(node_tx),
        .count(node_count));

    // The timer picks the bit to send, halving the choice at each step.
    wire [2:0] pick_by_5 = {timer[5] ? node_tx[5] : node_tx[4], timer[5] ? node_tx[3] : node_tx[2],
        timer[5] ? node_tx[1] : node_tx[0]};
    wire [1:0] pick_by_6 = {pick_by_5[2], timer[6] ? pick_by_5[1] : pick_by_5[0]};
    wire pick_by_7 = timer[7] ? pick_by_6[1] : pick_by_6[0];
    always @(posedge clk) data_high <= sending & pick_by_7;
    assign beat_out = beat_high;
    assign data_out = data_high;
    assign tick = round_due;
    assign count = node_count;
endmodule

// Node 3 on a clock of its own, with a round about every 3000 cycles.
// From their lowest bits up, beat_in and data_in come from these nodes, at any moment: 0, 1, 2.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_free_node_3 (
    input  wire clk,
    input  wire [2:0] beat_in,
    input  wire [2:0] data_in,
    output wire beat_out,
    output wire data_out,
    output wire tick,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] beat_raw;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] beat_heard;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [11:0] timer;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg waiting;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] memory;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg beat_high;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg round_due;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_raw;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_heard;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] word_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] word_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] word_2;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg data_high;

    // The synchroniser of beat_in.
    always @(posedge clk) beat_raw <= beat_in;
    always @(posedge clk) beat_heard <= beat_raw;

    // timer >= 16
    wire hold_over = ~(timer[11:5] == 7'd0) | timer[4];

    // timer >= 64
    wire deaf_over = ~(timer[11:7] == 5'd0) | timer[6];

    // timer >= 2997
    wire period_over = timer[11] & (timer[10] | ((timer[9:7] == 3'd7) & (timer[6] | ((timer[5:4] ==
        2'd3) & (timer[3] | (timer[2] & (timer[1] | timer[0])))))));

    // Unless it has just beaten, the node beats when it sees two neighbours.
    wire [2:0] seen = beat_heard | memory;
    wire beat = (waiting | deaf_over) & ((seen[0] & seen[1]) | (seen[2] & (seen[0] | seen[1])));
    wire waits = ~beat & (waiting | period_over);
    wire forget = timer[5:0] == 6'd53;

    // The timer counts the cycles since the beat. It may wrap while the node waits.
    always @(posedge clk) timer <= beat ? 12'd1 : (timer + 12'd1);
    always @(posedge clk) waiting <= waits;
    always @(posedge clk) memory <= waits ? (forget ? beat_heard : seen) : 3'd0;
    always @(posedge clk) beat_high <= beat | waits | ~hold_over;
    always @(posedge clk) round_due <= beat;

    // timer >= 192
    wire word_over = ~(timer[11:8] == 4'd0) | (timer[7:6] == 2'd3);

    // Each word goes out after the beat, lowest bit first.
    wire sending = ~waiting & ~word_over;

    // The synchroniser of data_in.
    always @(posedge clk) data_raw <= data_in;
    always @(posedge clk) data_heard <= data_raw;
    wire sample = sending & (timer[4:0] == 5'd18);
    always @(posedge clk) if (sample) word_0 <= {data_heard[0], word_0[5:1]};
    always @(posedge clk) if (sample) word_1 <= {data_heard[1], word_1[5:1]};
    always @(posedge clk) if (sample) word_2 <= {data_heard[2], word_2[5:1]};

    // The round runs just after the beat, on the words of the round before.
    wire [5:0] node_tx;
    wire [1:0] node_count;
    byzcount_node_3 node (.clk(clk), .tick(round_due), .rx({word_2, word_1, word_0}), .tx(node_tx),
        .count(node_count));

    // The timer picks the bit to send, halving the choice at each step.
    wire [2:0] pick_by_5 = {timer[5] ? node_tx[5] : node_tx[4], timer[5] ? node_tx[3] : node_tx[2],
        timer[5] ? node_tx[1] : node_tx[0]};
    wire [1:0] pick_by_6 = {pick_by_5[2], timer[6] ? pick_by_5[1] : pick_by_5[0]};
    wire pick_by_7 = timer[7] ? pick_by_6[1] : pick_by_6[0];
    always @(posedge clk) data_high <= sending & pick_by_7;
    assign beat_out = beat_high;
    assign data_out = data_high;
    assign tick = round_due;
    assign count = node_count;
endmodule

// verilator lint_on TIMESCALEMOD
