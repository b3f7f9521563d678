// byzcount: 4 nodes that count modulo 4. Written by byzcount, as the quick counter.
//
// There is no reset. From any content of the flip-flops, and whatever up to 1 faulty node sends, the
// others agree on the count within 5 rounds.
// A round is a rising edge of clk while tick is high. All nodes must get the same clk and tick.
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

// Node 0 on a clock of its own. From bit 0 up, data_in is the data_out of these nodes: 1, 2, 3.
// After each rise of the common pulse it sends 6 bits of 16 cycles, samples its neighbours' in
// mid-bit, and takes a round. No input but the pulse moves its timer.
// In cycles of the slowest clock, the pulse must rise at most once in 102, and stay high and low
// for 2. Clocks may differ by 52083 ppm, and a wire must take less than a cycle.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_serial_node_0 (
    input  wire clk,
    input  wire pulse,
    input  wire [2:0] data_in,
    output wire data_out,
    output wire tick,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg pulse_caught;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg pulse_settled;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg pulse_before;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [6:0] timer;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_caught;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_settled;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] heard_1_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] heard_2_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] heard_3_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sent;

    // Each rise of the pulse restarts the timer, whatever it holds.
    always @(posedge clk) pulse_caught <= pulse;
    always @(posedge clk) pulse_settled <= pulse_caught;
    always @(posedge clk) pulse_before <= pulse_settled;
    wire rise = pulse_settled & ~pulse_before;
    wire sending = ~(timer >= 7'd96);
    wire complete = timer == 7'd96;
    always @(posedge clk) if (rise | sending | complete) timer <= rise ? 7'd0 : (timer + 7'd1);
    wire sample = sending & (timer[3:0] == 4'd10);

    // However a liar's wire moves, all logic sees one sample of each bit.
    always @(posedge clk) data_caught <= data_in;
    always @(posedge clk) data_settled <= data_caught;
    always @(posedge clk) if (sample) heard_1_0 <= {data_settled[0], heard_1_0[5:1]};
    always @(posedge clk) if (sample) heard_2_0 <= {data_settled[1], heard_2_0[5:1]};
    always @(posedge clk) if (sample) heard_3_0 <= {data_settled[2], heard_3_0[5:1]};

    // The counter takes one round, once all bits are in.
    wire [5:0] counter_tx;
    wire [1:0] counter_count;
    byzcount_node_0 counter (.clk(clk), .tick(complete), .rx({heard_3_0, heard_2_0, heard_1_0}),
        .tx(counter_tx), .count(counter_count));

    // Each bit of the timer halves the choice. The wire rests low.
    wire [2:0] choices_0 = {timer[4] ? counter_tx[5] : counter_tx[4], timer[4] ? counter_tx[3] :
        counter_tx[2], timer[4] ? counter_tx[1] : counter_tx[0]};
    wire [1:0] choices_1 = {choices_0[2], timer[5] ? choices_0[1] : choices_0[0]};
    wire choices_2 = timer[6] ? choices_1[1] : choices_1[0];
    always @(posedge clk) sent <= sending & choices_2;
    assign data_out = sent;
    assign tick = complete;
    assign count = counter_count;
endmodule

// Node 1 on a clock of its own. From bit 0 up, data_in is the data_out of these nodes: 2, 3, 0.
// After each rise of the common pulse it sends 6 bits of 16 cycles, samples its neighbours' in
// mid-bit, and takes a round. No input but the pulse moves its timer.
// In cycles of the slowest clock, the pulse must rise at most once in 102, and stay high and low
// for 2. Clocks may differ by 52083 ppm, and a wire must take less than a cycle.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_serial_node_1 (
    input  wire clk,
    input  wire pulse,
    input  wire [2:0] data_in,
    output wire data_out,
    output wire tick,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg pulse_caught;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg pulse_settled;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg pulse_before;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [6:0] timer;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_caught;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_settled;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] heard_2_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] heard_3_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] heard_0_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sent;

    // Each rise of the pulse restarts the timer, whatever it holds.
    always @(posedge clk) pulse_caught <= pulse;
    always @(posedge clk) pulse_settled <= pulse_caught;
    always @(posedge clk) pulse_before <= pulse_settled;
    wire rise = pulse_settled & ~pulse_before;
    wire sending = ~(timer >= 7'd96);
    wire complete = timer == 7'd96;
    always @(posedge clk) if (rise | sending | complete) timer <= rise ? 7'd0 : (timer + 7'd1);
    wire sample = sending & (timer[3:0] == 4'd10);

    // However a liar's wire moves, all logic sees one sample of each bit.
    always @(posedge clk) data_caught <= data_in;
    always @(posedge clk) data_settled <= data_caught;
    always @(posedge clk) if (sample) heard_2_0 <= {data_settled[0], heard_2_0[5:1]};
    always @(posedge clk) if (sample) heard_3_0 <= {data_settled[1], heard_3_0[5:1]};
    always @(posedge clk) if (sample) heard_0_0 <= {data_settled[2], heard_0_0[5:1]};

    // The counter takes one round, once all bits are in.
    wire [5:0] counter_tx;
    wire [1:0] counter_count;
    byzcount_node_1 counter (.clk(clk), .tick(complete), .rx({heard_0_0, heard_3_0, heard_2_0}),
        .tx(counter_tx), .count(counter_count));

    // Each bit of the timer halves the choice. The wire rests low.
    wire [2:0] choices_0 = {timer[4] ? counter_tx[5] : counter_tx[4], timer[4] ? counter_tx[3] :
        counter_tx[2], timer[4] ? counter_tx[1] : counter_tx[0]};
    wire [1:0] choices_1 = {choices_0[2], timer[5] ? choices_0[1] : choices_0[0]};
    wire choices_2 = timer[6] ? choices_1[1] : choices_1[0];
    always @(posedge clk) sent <= sending & choices_2;
    assign data_out = sent;
    assign tick = complete;
    assign count = counter_count;
endmodule

// Node 2 on a clock of its own. From bit 0 up, data_in is the data_out of these nodes: 3, 0, 1.
// After each rise of the common pulse it sends 6 bits of 16 cycles, samples its neighbours' in
// mid-bit, and takes a round. No input but the pulse moves its timer.
// In cycles of the slowest clock, the pulse must rise at most once in 102, and stay high and low
// for 2. Clocks may differ by 52083 ppm, and a wire must take less than a cycle.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_serial_node_2 (
    input  wire clk,
    input  wire pulse,
    input  wire [2:0] data_in,
    output wire data_out,
    output wire tick,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg pulse_caught;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg pulse_settled;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg pulse_before;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [6:0] timer;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_caught;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_settled;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] heard_3_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] heard_0_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] heard_1_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sent;

    // Each rise of the pulse restarts the timer, whatever it holds.
    always @(posedge clk) pulse_caught <= pulse;
    always @(posedge clk) pulse_settled <= pulse_caught;
    always @(posedge clk) pulse_before <= pulse_settled;
    wire rise = pulse_settled & ~pulse_before;
    wire sending = ~(timer >= 7'd96);
    wire complete = timer == 7'd96;
    always @(posedge clk) if (rise | sending | complete) timer <= rise ? 7'd0 : (timer + 7'd1);
    wire sample = sending & (timer[3:0] == 4'd10);

    // However a liar's wire moves, all logic sees one sample of each bit.
    always @(posedge clk) data_caught <= data_in;
    always @(posedge clk) data_settled <= data_caught;
    always @(posedge clk) if (sample) heard_3_0 <= {data_settled[0], heard_3_0[5:1]};
    always @(posedge clk) if (sample) heard_0_0 <= {data_settled[1], heard_0_0[5:1]};
    always @(posedge clk) if (sample) heard_1_0 <= {data_settled[2], heard_1_0[5:1]};

    // The counter takes one round, once all bits are in.
    wire [5:0] counter_tx;
    wire [1:0] counter_count;
    byzcount_node_2 counter (.clk(clk), .tick(complete), .rx({heard_1_0, heard_0_0, heard_3_0}),
        .tx(counter_tx), .count(counter_count));

    // Each bit of the timer halves the choice. The wire rests low.
    wire [2:0] choices_0 = {timer[4] ? counter_tx[5] : counter_tx[4], timer[4] ? counter_tx[3] :
        counter_tx[2], timer[4] ? counter_tx[1] : counter_tx[0]};
    wire [1:0] choices_1 = {choices_0[2], timer[5] ? choices_0[1] : choices_0[0]};
    wire choices_2 = timer[6] ? choices_1[1] : choices_1[0];
    always @(posedge clk) sent <= sending & choices_2;
    assign data_out = sent;
    assign tick = complete;
    assign count = counter_count;
endmodule

// Node 3 on a clock of its own. From bit 0 up, data_in is the data_out of these nodes: 0, 1, 2.
// After each rise of the common pulse it sends 6 bits of 16 cycles, samples its neighbours' in
// mid-bit, and takes a round. No input but the pulse moves its timer.
// In cycles of the slowest clock, the pulse must rise at most once in 102, and stay high and low
// for 2. Clocks may differ by 52083 ppm, and a wire must take less than a cycle.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_serial_node_3 (
    input  wire clk,
    input  wire pulse,
    input  wire [2:0] data_in,
    output wire data_out,
    output wire tick,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg pulse_caught;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg pulse_settled;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg pulse_before;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [6:0] timer;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_caught;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] data_settled;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] heard_0_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] heard_1_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [5:0] heard_2_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sent;

    // Each rise of the pulse restarts the timer, whatever it holds.
    always @(posedge clk) pulse_caught <= pulse;
    always @(posedge clk) pulse_settled <= pulse_caught;
    always @(posedge clk) pulse_before <= pulse_settled;
    wire rise = pulse_settled & ~pulse_before;
    wire sending = ~(timer >= 7'd96);
    wire complete = timer == 7'd96;
    always @(posedge clk) if (rise | sending | complete) timer <= rise ? 7'd0 : (timer + 7'd1);
    wire sample = sending & (timer[3:0] == 4'd10);

    // However a liar's wire moves, all logic sees one sample of each bit.
    always @(posedge clk) data_caught <= data_in;
    always @(posedge clk) data_settled <= data_caught;
    always @(posedge clk) if (sample) heard_0_0 <= {data_settled[0], heard_0_0[5:1]};
    always @(posedge clk) if (sample) heard_1_0 <= {data_settled[1], heard_1_0[5:1]};
    always @(posedge clk) if (sample) heard_2_0 <= {data_settled[2], heard_2_0[5:1]};

    // The counter takes one round, once all bits are in.
    wire [5:0] counter_tx;
    wire [1:0] counter_count;
    byzcount_node_3 counter (.clk(clk), .tick(complete), .rx({heard_2_0, heard_1_0, heard_0_0}),
        .tx(counter_tx), .count(counter_count));

    // Each bit of the timer halves the choice. The wire rests low.
    wire [2:0] choices_0 = {timer[4] ? counter_tx[5] : counter_tx[4], timer[4] ? counter_tx[3] :
        counter_tx[2], timer[4] ? counter_tx[1] : counter_tx[0]};
    wire [1:0] choices_1 = {choices_0[2], timer[5] ? choices_0[1] : choices_0[0]};
    wire choices_2 = timer[6] ? choices_1[1] : choices_1[0];
    always @(posedge clk) sent <= sending & choices_2;
    assign data_out = sent;
    assign tick = complete;
    assign count = counter_count;
endmodule

// verilator lint_on TIMESCALEMOD
