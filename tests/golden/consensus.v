// byzcount: 4 nodes that count modulo 4. Written by byzcount, as the consensus counter.
//
// There is no reset. From any content of the flip-flops, and whatever up to 1 faulty node sends, the
// others agree on the count within 28 rounds.
// A round is a rising edge of clk while tick is high. All nodes must get the same clk and tick.
//
// This file has no delays, and sets neither a timescale nor a default_nettype, which would outlast it.
// verilator lint_off TIMESCALEMOD

// Counts the ones at each bit position of 4 words. The outputs are the binary digits.
module byzcount_tally_0 (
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
module byzcount_tally_1 (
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
module byzcount_tally_2 (
    input  wire [1:0] word_0,
    input  wire [1:0] word_1,
    input  wire [1:0] word_2,
    input  wire [1:0] word_3,
    output wire [1:0] digit_1,
    output wire [1:0] digit_2,
    output wire [1:0] digit_4
);
    wire [1:0] sum_1_0 = word_0 ^ word_1 ^ word_2;
    wire [1:0] carry_1_0 = (word_0 & word_1) | (word_0 & word_2) | (word_1 & word_2);
    wire [1:0] sum_1_1 = word_3 ^ sum_1_0;
    wire [1:0] carry_1_1 = word_3 & sum_1_0;
    assign digit_1 = sum_1_1;
    wire [1:0] sum_2_0 = carry_1_0 ^ carry_1_1;
    wire [1:0] carry_2_0 = carry_1_0 & carry_1_1;
    assign digit_2 = sum_2_0;
    assign digit_4 = carry_2_0;
endmodule

// Node 0, in the core.
// From its lowest bits up, rx carries what these nodes send: 1, 2, 3.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_0 (
    input  wire clk,
    input  wire tick,
    input  wire [23:0] rx,
    output wire [7:0] tx,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [1:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg opinion_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_strong_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg vote_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg opinion_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_strong_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg vote_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_void_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_firm_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] timer;

    // What the other nodes send.
    wire [7:0] from_1 = rx[7:0];
    wire [7:0] from_2 = rx[15:8];
    wire [7:0] from_3 = rx[23:16];

    // Three stages of the consensus pipeline, with node 0 as king.
    wire opinions_0_1;
    wire opinions_0_2;
    wire opinions_0_4;
    byzcount_tally_0 count_opinions_0 (.word_0(opinion_0), .word_1(from_1[2]), .word_2(from_2[2]),
        .word_3(from_3[2]), .digit_1(opinions_0_1), .digit_2(opinions_0_2), .digit_4(opinions_0_4));
    wire strong_nodes_0_1;
    wire strong_nodes_0_2;
    wire strong_nodes_0_4;
    byzcount_tally_0 count_strong_nodes_0 (.word_0(is_strong_0), .word_1(from_1[3]),
        .word_2(from_2[3]), .word_3(from_3[3]), .digit_1(strong_nodes_0_1),
        .digit_2(strong_nodes_0_2), .digit_4(strong_nodes_0_4));
    always @(posedge clk) if (tick) is_strong_0 <= (opinions_0_1 & opinions_0_2) | opinions_0_4;
    always @(posedge clk) if (tick) vote_0 <= strong_nodes_0_2 | strong_nodes_0_4;

    // Three stages of the consensus pipeline, with node 1 as king.
    always @(posedge clk) if (tick) opinion_1 <= vote_0;
    wire opinions_1_1;
    wire opinions_1_2;
    wire opinions_1_4;
    byzcount_tally_0 count_opinions_1 (.word_0(opinion_1), .word_1(from_1[5]), .word_2(from_2[5]),
        .word_3(from_3[5]), .digit_1(opinions_1_1), .digit_2(opinions_1_2), .digit_4(opinions_1_4));
    wire strong_nodes_1_1;
    wire strong_nodes_1_2;
    wire strong_nodes_1_4;
    byzcount_tally_0 count_strong_nodes_1 (.word_0(is_strong_1), .word_1(from_1[6]),
        .word_2(from_2[6]), .word_3(from_3[6]), .digit_1(strong_nodes_1_1),
        .digit_2(strong_nodes_1_2), .digit_4(strong_nodes_1_4));
    always @(posedge clk) if (tick) is_strong_1 <= (opinions_1_1 & opinions_1_2) | opinions_1_4;
    always @(posedge clk) if (tick) vote_1 <= strong_nodes_1_2 | strong_nodes_1_4;
    always @(posedge clk) if (tick) is_void_1 <= ~(opinions_1_2 | opinions_1_4);
    always @(posedge clk) if (tick) is_firm_1 <= is_void_1 | ((strong_nodes_1_1 & strong_nodes_1_2)
        | strong_nodes_1_4);

    // A decided 1 clears the timer. It stops at 6, and the node then proposes 1.
    wire decided = is_firm_1 ? vote_1 : from_1[7];
    wire stops = timer >= 3'd5;
    always @(posedge clk) if (tick) timer <= decided ? 3'd0 : stops ? 3'd6 : (timer + 3'd1);
    always @(posedge clk) if (tick) opinion_0 <= ~decided & stops;

    // The schedule's count says which step of which king's turn this is.
    wire [2:0] slot = timer;
    wire checking = (slot == 3'd0) | (slot == 3'd3);
    wire confirming = (slot == 3'd1) | (slot == 3'd4);
    wire following = (slot == 3'd2) | (slot == 3'd5);

    // A quorum is 3 nodes, this one included, with this node's value.
    wire matching_1;
    wire matching_2;
    byzcount_tally_1 count_matching (.word_0(from_1[1:0] == value), .word_1(from_2[1:0] == value),
        .word_2(from_3[1:0] == value), .digit_1(matching_1), .digit_2(matching_2));
    wire quorum = matching_2;

    // A king votes on each bit in its own turn. A node that is not sure follows the king.
    wire follows_1 = (slot == 3'd5) & ~sure;
    wire [1:0] ones_1;
    wire [1:0] ones_2;
    wire [1:0] ones_4;
    byzcount_tally_2 count_ones (.word_0(value), .word_1(from_1[1:0]), .word_2(from_2[1:0]),
        .word_3(from_3[1:0]), .digit_1(ones_1), .digit_2(ones_2), .digit_4(ones_4));
    wire [1:0] voted = ones_2 | ones_4;
    wire [1:0] kept = (slot == 3'd1) ? voted : follows_1 ? from_1[1:0] : value;
    wire drops = checking & ~quorum;
    always @(posedge clk) if (tick) value <= drops ? 2'd0 : (kept + 2'd1);
    always @(posedge clk) if (tick) sure <= checking ? quorum : confirming ? (sure & quorum) :
        following ? 1'b1 : sure;

    // Both outputs come straight from flip-flops.
    assign tx = {vote_1, is_strong_1, opinion_1, vote_0, is_strong_0, opinion_0, value};
    assign count = value;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, from_1[4], from_2[4], from_2[7], from_3[4], from_3[7], strong_nodes_0_1,
        matching_1, ones_1};
endmodule

// Node 1, in the core.
// From its lowest bits up, rx carries what these nodes send: 2, 3, 0.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_1 (
    input  wire clk,
    input  wire tick,
    input  wire [23:0] rx,
    output wire [7:0] tx,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [1:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg opinion_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_strong_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg vote_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_void_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_firm_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg opinion_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_strong_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg vote_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] timer;

    // What the other nodes send.
    wire [7:0] from_2 = rx[7:0];
    wire [7:0] from_3 = rx[15:8];
    wire [7:0] from_0 = rx[23:16];

    // Three stages of the consensus pipeline, with node 0 as king.
    wire opinions_0_1;
    wire opinions_0_2;
    wire opinions_0_4;
    byzcount_tally_0 count_opinions_0 (.word_0(from_0[2]), .word_1(opinion_0), .word_2(from_2[2]),
        .word_3(from_3[2]), .digit_1(opinions_0_1), .digit_2(opinions_0_2), .digit_4(opinions_0_4));
    wire strong_nodes_0_1;
    wire strong_nodes_0_2;
    wire strong_nodes_0_4;
    byzcount_tally_0 count_strong_nodes_0 (.word_0(from_0[3]), .word_1(is_strong_0),
        .word_2(from_2[3]), .word_3(from_3[3]), .digit_1(strong_nodes_0_1),
        .digit_2(strong_nodes_0_2), .digit_4(strong_nodes_0_4));
    always @(posedge clk) if (tick) is_strong_0 <= (opinions_0_1 & opinions_0_2) | opinions_0_4;
    always @(posedge clk) if (tick) vote_0 <= strong_nodes_0_2 | strong_nodes_0_4;
    always @(posedge clk) if (tick) is_void_0 <= ~(opinions_0_2 | opinions_0_4);
    always @(posedge clk) if (tick) is_firm_0 <= is_void_0 | ((strong_nodes_0_1 & strong_nodes_0_2)
        | strong_nodes_0_4);

    // Three stages of the consensus pipeline, with node 1 as king.
    always @(posedge clk) if (tick) opinion_1 <= is_firm_0 ? vote_0 : from_0[4];
    wire opinions_1_1;
    wire opinions_1_2;
    wire opinions_1_4;
    byzcount_tally_0 count_opinions_1 (.word_0(from_0[5]), .word_1(opinion_1), .word_2(from_2[5]),
        .word_3(from_3[5]), .digit_1(opinions_1_1), .digit_2(opinions_1_2), .digit_4(opinions_1_4));
    wire strong_nodes_1_1;
    wire strong_nodes_1_2;
    wire strong_nodes_1_4;
    byzcount_tally_0 count_strong_nodes_1 (.word_0(from_0[6]), .word_1(is_strong_1),
        .word_2(from_2[6]), .word_3(from_3[6]), .digit_1(strong_nodes_1_1),
        .digit_2(strong_nodes_1_2), .digit_4(strong_nodes_1_4));
    always @(posedge clk) if (tick) is_strong_1 <= (opinions_1_1 & opinions_1_2) | opinions_1_4;
    always @(posedge clk) if (tick) vote_1 <= strong_nodes_1_2 | strong_nodes_1_4;

    // A decided 1 clears the timer. It stops at 6, and the node then proposes 1.
    wire decided = vote_1;
    wire stops = timer >= 3'd5;
    always @(posedge clk) if (tick) timer <= decided ? 3'd0 : stops ? 3'd6 : (timer + 3'd1);
    always @(posedge clk) if (tick) opinion_0 <= ~decided & stops;

    // The schedule's count says which step of which king's turn this is.
    wire [2:0] slot = timer;
    wire checking = (slot == 3'd0) | (slot == 3'd3);
    wire confirming = (slot == 3'd1) | (slot == 3'd4);
    wire following = (slot == 3'd2) | (slot == 3'd5);

    // A quorum is 3 nodes, this one included, with this node's value.
    wire matching_1;
    wire matching_2;
    byzcount_tally_1 count_matching (.word_0(from_0[1:0] == value), .word_1(from_2[1:0] == value),
        .word_2(from_3[1:0] == value), .digit_1(matching_1), .digit_2(matching_2));
    wire quorum = matching_2;

    // A king votes on each bit in its own turn. A node that is not sure follows the king.
    wire [1:0] ones_1;
    wire [1:0] ones_2;
    wire [1:0] ones_4;
    byzcount_tally_2 count_ones (.word_0(from_0[1:0]), .word_1(value), .word_2(from_2[1:0]),
        .word_3(from_3[1:0]), .digit_1(ones_1), .digit_2(ones_2), .digit_4(ones_4));
    wire [1:0] voted = ones_2 | ones_4;
    wire follows_0 = (slot == 3'd2) & ~sure;
    wire [1:0] kept = follows_0 ? from_0[1:0] : (slot == 3'd4) ? voted : value;
    wire drops = checking & ~quorum;
    always @(posedge clk) if (tick) value <= drops ? 2'd0 : (kept + 2'd1);
    always @(posedge clk) if (tick) sure <= checking ? quorum : confirming ? (sure & quorum) :
        following ? 1'b1 : sure;

    // Both outputs come straight from flip-flops.
    assign tx = {vote_1, is_strong_1, opinion_1, vote_0, is_strong_0, opinion_0, value};
    assign count = value;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, from_2[4], from_2[7], from_3[4], from_3[7], from_0[7], strong_nodes_1_1,
        matching_1, ones_1};
endmodule

// Node 2, in the core.
// From its lowest bits up, rx carries what these nodes send: 3, 0, 1.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_2 (
    input  wire clk,
    input  wire tick,
    input  wire [23:0] rx,
    output wire [7:0] tx,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [1:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg opinion_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_strong_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg vote_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_void_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_firm_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg opinion_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_strong_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg vote_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_void_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_firm_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] timer;

    // What the other nodes send.
    wire [7:0] from_3 = rx[7:0];
    wire [7:0] from_0 = rx[15:8];
    wire [7:0] from_1 = rx[23:16];

    // Three stages of the consensus pipeline, with node 0 as king.
    wire opinions_0_1;
    wire opinions_0_2;
    wire opinions_0_4;
    byzcount_tally_0 count_opinions_0 (.word_0(from_0[2]), .word_1(from_1[2]), .word_2(opinion_0),
        .word_3(from_3[2]), .digit_1(opinions_0_1), .digit_2(opinions_0_2), .digit_4(opinions_0_4));
    wire strong_nodes_0_1;
    wire strong_nodes_0_2;
    wire strong_nodes_0_4;
    byzcount_tally_0 count_strong_nodes_0 (.word_0(from_0[3]), .word_1(from_1[3]),
        .word_2(is_strong_0), .word_3(from_3[3]), .digit_1(strong_nodes_0_1),
        .digit_2(strong_nodes_0_2), .digit_4(strong_nodes_0_4));
    always @(posedge clk) if (tick) is_strong_0 <= (opinions_0_1 & opinions_0_2) | opinions_0_4;
    always @(posedge clk) if (tick) vote_0 <= strong_nodes_0_2 | strong_nodes_0_4;
    always @(posedge clk) if (tick) is_void_0 <= ~(opinions_0_2 | opinions_0_4);
    always @(posedge clk) if (tick) is_firm_0 <= is_void_0 | ((strong_nodes_0_1 & strong_nodes_0_2)
        | strong_nodes_0_4);

    // Three stages of the consensus pipeline, with node 1 as king.
    always @(posedge clk) if (tick) opinion_1 <= is_firm_0 ? vote_0 : from_0[4];
    wire opinions_1_1;
    wire opinions_1_2;
    wire opinions_1_4;
    byzcount_tally_0 count_opinions_1 (.word_0(from_0[5]), .word_1(from_1[5]), .word_2(opinion_1),
        .word_3(from_3[5]), .digit_1(opinions_1_1), .digit_2(opinions_1_2), .digit_4(opinions_1_4));
    wire strong_nodes_1_1;
    wire strong_nodes_1_2;
    wire strong_nodes_1_4;
    byzcount_tally_0 count_strong_nodes_1 (.word_0(from_0[6]), .word_1(from_1[6]),
        .word_2(is_strong_1), .word_3(from_3[6]), .digit_1(strong_nodes_1_1),
        .digit_2(strong_nodes_1_2), .digit_4(strong_nodes_1_4));
    always @(posedge clk) if (tick) is_strong_1 <= (opinions_1_1 & opinions_1_2) | opinions_1_4;
    always @(posedge clk) if (tick) vote_1 <= strong_nodes_1_2 | strong_nodes_1_4;
    always @(posedge clk) if (tick) is_void_1 <= ~(opinions_1_2 | opinions_1_4);
    always @(posedge clk) if (tick) is_firm_1 <= is_void_1 | ((strong_nodes_1_1 & strong_nodes_1_2)
        | strong_nodes_1_4);

    // A decided 1 clears the timer. It stops at 6, and the node then proposes 1.
    wire decided = is_firm_1 ? vote_1 : from_1[7];
    wire stops = timer >= 3'd5;
    always @(posedge clk) if (tick) timer <= decided ? 3'd0 : stops ? 3'd6 : (timer + 3'd1);
    always @(posedge clk) if (tick) opinion_0 <= ~decided & stops;

    // The schedule's count says which step of which king's turn this is.
    wire [2:0] slot = timer;
    wire checking = (slot == 3'd0) | (slot == 3'd3);
    wire confirming = (slot == 3'd1) | (slot == 3'd4);
    wire following = (slot == 3'd2) | (slot == 3'd5);

    // A quorum is 3 nodes, this one included, with this node's value.
    wire matching_1;
    wire matching_2;
    byzcount_tally_1 count_matching (.word_0(from_0[1:0] == value), .word_1(from_1[1:0] == value),
        .word_2(from_3[1:0] == value), .digit_1(matching_1), .digit_2(matching_2));
    wire quorum = matching_2;

    // A king votes on each bit in its own turn. A node that is not sure follows the king.
    wire follows_1 = (slot == 3'd5) & ~sure;
    wire follows_0 = (slot == 3'd2) & ~sure;
    wire [1:0] kept = follows_0 ? from_0[1:0] : follows_1 ? from_1[1:0] : value;
    wire drops = checking & ~quorum;
    always @(posedge clk) if (tick) value <= drops ? 2'd0 : (kept + 2'd1);
    always @(posedge clk) if (tick) sure <= checking ? quorum : confirming ? (sure & quorum) :
        following ? 1'b1 : sure;

    // Both outputs come straight from flip-flops.
    assign tx = {vote_1, is_strong_1, opinion_1, vote_0, is_strong_0, opinion_0, value};
    assign count = value;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, from_3[4], from_3[7], from_0[7], from_1[4], matching_1};
endmodule

// Node 3, in the core.
// From its lowest bits up, rx carries what these nodes send: 0, 1, 2.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_3 (
    input  wire clk,
    input  wire tick,
    input  wire [23:0] rx,
    output wire [7:0] tx,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [1:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg opinion_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_strong_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg vote_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_void_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_firm_0;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg opinion_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_strong_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg vote_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_void_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg is_firm_1;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [2:0] timer;

    // What the other nodes send.
    wire [7:0] from_0 = rx[7:0];
    wire [7:0] from_1 = rx[15:8];
    wire [7:0] from_2 = rx[23:16];

    // Three stages of the consensus pipeline, with node 0 as king.
    wire opinions_0_1;
    wire opinions_0_2;
    wire opinions_0_4;
    byzcount_tally_0 count_opinions_0 (.word_0(from_0[2]), .word_1(from_1[2]), .word_2(from_2[2]),
        .word_3(opinion_0), .digit_1(opinions_0_1), .digit_2(opinions_0_2), .digit_4(opinions_0_4));
    wire strong_nodes_0_1;
    wire strong_nodes_0_2;
    wire strong_nodes_0_4;
    byzcount_tally_0 count_strong_nodes_0 (.word_0(from_0[3]), .word_1(from_1[3]),
        .word_2(from_2[3]), .word_3(is_strong_0), .digit_1(strong_nodes_0_1),
        .digit_2(strong_nodes_0_2), .digit_4(strong_nodes_0_4));
    always @(posedge clk) if (tick) is_strong_0 <= (opinions_0_1 & opinions_0_2) | opinions_0_4;
    always @(posedge clk) if (tick) vote_0 <= strong_nodes_0_2 | strong_nodes_0_4;
    always @(posedge clk) if (tick) is_void_0 <= ~(opinions_0_2 | opinions_0_4);
    always @(posedge clk) if (tick) is_firm_0 <= is_void_0 | ((strong_nodes_0_1 & strong_nodes_0_2)
        | strong_nodes_0_4);

    // Three stages of the consensus pipeline, with node 1 as king.
    always @(posedge clk) if (tick) opinion_1 <= is_firm_0 ? vote_0 : from_0[4];
    wire opinions_1_1;
    wire opinions_1_2;
    wire opinions_1_4;
    byzcount_tally_0 count_opinions_1 (.word_0(from_0[5]), .word_1(from_1[5]), .word_2(from_2[5]),
        .word_3(opinion_1), .digit_1(opinions_1_1), .digit_2(opinions_1_2), .digit_4(opinions_1_4));
    wire strong_nodes_1_1;
    wire strong_nodes_1_2;
    wire strong_nodes_1_4;
    byzcount_tally_0 count_strong_nodes_1 (.word_0(from_0[6]), .word_1(from_1[6]),
        .word_2(from_2[6]), .word_3(is_strong_1), .digit_1(strong_nodes_1_1),
        .digit_2(strong_nodes_1_2), .digit_4(strong_nodes_1_4));
    always @(posedge clk) if (tick) is_strong_1 <= (opinions_1_1 & opinions_1_2) | opinions_1_4;
    always @(posedge clk) if (tick) vote_1 <= strong_nodes_1_2 | strong_nodes_1_4;
    always @(posedge clk) if (tick) is_void_1 <= ~(opinions_1_2 | opinions_1_4);
    always @(posedge clk) if (tick) is_firm_1 <= is_void_1 | ((strong_nodes_1_1 & strong_nodes_1_2)
        | strong_nodes_1_4);

    // A decided 1 clears the timer. It stops at 6, and the node then proposes 1.
    wire decided = is_firm_1 ? vote_1 : from_1[7];
    wire stops = timer >= 3'd5;
    always @(posedge clk) if (tick) timer <= decided ? 3'd0 : stops ? 3'd6 : (timer + 3'd1);
    always @(posedge clk) if (tick) opinion_0 <= ~decided & stops;

    // The schedule's count says which step of which king's turn this is.
    wire [2:0] slot = timer;
    wire checking = (slot == 3'd0) | (slot == 3'd3);
    wire confirming = (slot == 3'd1) | (slot == 3'd4);
    wire following = (slot == 3'd2) | (slot == 3'd5);

    // A quorum is 3 nodes, this one included, with this node's value.
    wire matching_1;
    wire matching_2;
    byzcount_tally_1 count_matching (.word_0(from_0[1:0] == value), .word_1(from_1[1:0] == value),
        .word_2(from_2[1:0] == value), .digit_1(matching_1), .digit_2(matching_2));
    wire quorum = matching_2;

    // A king votes on each bit in its own turn. A node that is not sure follows the king.
    wire follows_1 = (slot == 3'd5) & ~sure;
    wire follows_0 = (slot == 3'd2) & ~sure;
    wire [1:0] kept = follows_0 ? from_0[1:0] : follows_1 ? from_1[1:0] : value;
    wire drops = checking & ~quorum;
    always @(posedge clk) if (tick) value <= drops ? 2'd0 : (kept + 2'd1);
    always @(posedge clk) if (tick) sure <= checking ? quorum : confirming ? (sure & quorum) :
        following ? 1'b1 : sure;

    // Both outputs come straight from flip-flops.
    assign tx = {vote_1, is_strong_1, opinion_1, vote_0, is_strong_0, opinion_0, value};
    assign count = value;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, from_0[7], from_1[4], from_2[4], from_2[7], matching_1};
endmodule

// All nodes, wired together. Each port but clk and tick has a part for each node, node 0 lowest.
module byzcount (
    input  wire clk,
    input  wire tick,
    output wire [7:0] count
);
    wire [7:0] tx_0;
    wire [1:0] count_0;
    wire [7:0] tx_1;
    wire [1:0] count_1;
    wire [7:0] tx_2;
    wire [1:0] count_2;
    wire [7:0] tx_3;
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

// verilator lint_on TIMESCALEMOD
