// byzcount: 4 nodes that count modulo 2. Written by byzcount, as the random counter.
//
// There is no reset. From any content of the flip-flops, and whatever up to 1 faulty node sends, the
// others agree on the count within 5.0 rounds on average, given fair and private coins.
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

// Each layer leaves a state that a quorum of nodes is in. Without one, it takes the coin.
// Written by rust-hdl.
// verilator lint_off UNOPTFLAT
module byzcount_chain_0(clk,tick,views$0,states$0,count$0,carry);
    // Module arguments
    input wire  clk;
    input wire  tick;
    input wire  [3:0] views$0;
    output reg  states$0;
    output reg  count$0;
    output reg  carry;
    // Stub signals
    reg  layers$0$clk;
    reg  layers$0$step;
    reg  [3:0] layers$0$view;
    wire  layers$0$state;
    wire  layers$0$shows;
    wire  layers$0$carry;
    // Sub module instances
    byzcount_chain_0$layers$0 layers$0(
        .clk(layers$0$clk),
        .step(layers$0$step),
        .view(layers$0$view),
        .state(layers$0$state),
        .shows(layers$0$shows),
        .carry(layers$0$carry)
    );
    // Update code
    always @(*) begin
        layers$0$step = tick;
        layers$0$clk = clk;
        layers$0$view = views$0;
        states$0 = layers$0$state;
        count$0 = layers$0$shows;
        carry = layers$0$carry;
    end
endmodule // byzcount_chain_0
module byzcount_chain_0$layers$0(clk,step,view,state,shows,carry);
    // Module arguments
    input wire  clk;
    input wire  step;
    input wire  [3:0] view;
    output reg  state;
    output reg  shows;
    output reg  carry;
    // Constant declarations
    localparam  low_bit = 1'b1;
    // Stub signals
    reg  [3:0] lookup$key;
    wire  lookup$value;
    reg  register$clk;
    reg  register$enable;
    reg  register$d;
    wire  register$q;
    // Sub module instances
    byzcount_chain_0$layers$0$lookup lookup(
        .key(lookup$key),
        .value(lookup$value)
    );
    byzcount_chain_0$layers$0$register register(
        .clk(register$clk),
        .enable(register$enable),
        .d(register$d),
        .q(register$q)
    );
    // Update code
    always @(*) begin
        register$clk = clk;
        register$enable = step;
        lookup$key = view;
        register$d = lookup$value;
        state = register$q;
        shows = |(register$q & low_bit);
        carry = step & shows;
    end
endmodule // byzcount_chain_0$layers$0
// v-- Setting output parameters to net type for wrapped code.
module byzcount_chain_0$layers$0$lookup(key,value);
    // Module arguments
    input wire  [3:0] key;
    output wire  value;
    // Update code (wrapper)
    function [0:0] value_of(input [2:0] row);
        (* rom_style = "logic" *)
        case (row)
            3'b000, 3'b010, 3'b110:
                value_of = 1'd0;
            default:
                value_of = 1'd1;
        endcase
    endfunction
    assign value = value_of(key[2:0]);
    wire unused = &{1'b0, key[3:3]};
endmodule // byzcount_chain_0$layers$0$lookup
// v-- Setting output parameters to net type for wrapped code.
module byzcount_chain_0$layers$0$register(clk,enable,d,q);
    // Module arguments
    input wire  clk;
    input wire  enable;
    input wire  d;
    output wire  q;
    // Update code (wrapper)
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg stored;
    always @(posedge clk) if (enable) stored <= d;
    assign q = stored;
endmodule // byzcount_chain_0$layers$0$register
// verilator lint_on UNOPTFLAT

// Node 0, in the core.
// From its lowest bits up, rx carries what these nodes send: 1, 2, 3.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_0 (
    input  wire clk,
    input  wire tick,
    input  wire [2:0] rx,
    input  wire coin,
    output wire tx,
    output wire count
);

    // What the other nodes send.
    wire from_1 = rx[0];
    wire from_2 = rx[1];
    wire from_3 = rx[2];

    // Each layer's state, and what it sees of that layer at all nodes.
    wire layer_0;
    wire ones_0_1;
    wire ones_0_2;
    wire ones_0_4;
    byzcount_tally_0 count_ones_0 (.word_0(layer_0), .word_1(from_1), .word_2(from_2),
        .word_3(from_3), .digit_1(ones_0_1), .digit_2(ones_0_2), .digit_4(ones_0_4));
    wire [2:0] view_0 = {coin, (ones_0_1 & ones_0_2) | ones_0_4, ~(ones_0_2 | ones_0_4)};
    wire shows_0;
    wire chain_carry;
    byzcount_chain_0 chain (.clk(clk), .tick(tick), .views$0({1'b0, view_0}), .states$0(layer_0),
        .count$0(shows_0), .carry(chain_carry));

    // Both outputs come straight from flip-flops.
    assign tx = layer_0;
    assign count = layer_0;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, shows_0, chain_carry};
endmodule

// Node 1, in the core.
// From its lowest bits up, rx carries what these nodes send: 2, 3, 0.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_1 (
    input  wire clk,
    input  wire tick,
    input  wire [2:0] rx,
    input  wire coin,
    output wire tx,
    output wire count
);

    // What the other nodes send.
    wire from_2 = rx[0];
    wire from_3 = rx[1];
    wire from_0 = rx[2];

    // Each layer's state, and what it sees of that layer at all nodes.
    wire layer_0;
    wire ones_0_1;
    wire ones_0_2;
    wire ones_0_4;
    byzcount_tally_0 count_ones_0 (.word_0(from_0), .word_1(layer_0), .word_2(from_2),
        .word_3(from_3), .digit_1(ones_0_1), .digit_2(ones_0_2), .digit_4(ones_0_4));
    wire [2:0] view_0 = {coin, (ones_0_1 & ones_0_2) | ones_0_4, ~(ones_0_2 | ones_0_4)};
    wire shows_0;
    wire chain_carry;
    byzcount_chain_0 chain (.clk(clk), .tick(tick), .views$0({1'b0, view_0}), .states$0(layer_0),
        .count$0(shows_0), .carry(chain_carry));

    // Both outputs come straight from flip-flops.
    assign tx = layer_0;
    assign count = layer_0;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, shows_0, chain_carry};
endmodule

// Node 2, in the core.
// From its lowest bits up, rx carries what these nodes send: 3, 0, 1.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_2 (
    input  wire clk,
    input  wire tick,
    input  wire [2:0] rx,
    input  wire coin,
    output wire tx,
    output wire count
);

    // What the other nodes send.
    wire from_3 = rx[0];
    wire from_0 = rx[1];
    wire from_1 = rx[2];

    // Each layer's state, and what it sees of that layer at all nodes.
    wire layer_0;
    wire ones_0_1;
    wire ones_0_2;
    wire ones_0_4;
    byzcount_tally_0 count_ones_0 (.word_0(from_0), .word_1(from_1), .word_2(layer_0),
        .word_3(from_3), .digit_1(ones_0_1), .digit_2(ones_0_2), .digit_4(ones_0_4));
    wire [2:0] view_0 = {coin, (ones_0_1 & ones_0_2) | ones_0_4, ~(ones_0_2 | ones_0_4)};
    wire shows_0;
    wire chain_carry;
    byzcount_chain_0 chain (.clk(clk), .tick(tick), .views$0({1'b0, view_0}), .states$0(layer_0),
        .count$0(shows_0), .carry(chain_carry));

    // Both outputs come straight from flip-flops.
    assign tx = layer_0;
    assign count = layer_0;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, shows_0, chain_carry};
endmodule

// Node 3, in the core.
// From its lowest bits up, rx carries what these nodes send: 0, 1, 2.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_3 (
    input  wire clk,
    input  wire tick,
    input  wire [2:0] rx,
    input  wire coin,
    output wire tx,
    output wire count
);

    // What the other nodes send.
    wire from_0 = rx[0];
    wire from_1 = rx[1];
    wire from_2 = rx[2];

    // Each layer's state, and what it sees of that layer at all nodes.
    wire layer_0;
    wire ones_0_1;
    wire ones_0_2;
    wire ones_0_4;
    byzcount_tally_0 count_ones_0 (.word_0(from_0), .word_1(from_1), .word_2(from_2),
        .word_3(layer_0), .digit_1(ones_0_1), .digit_2(ones_0_2), .digit_4(ones_0_4));
    wire [2:0] view_0 = {coin, (ones_0_1 & ones_0_2) | ones_0_4, ~(ones_0_2 | ones_0_4)};
    wire shows_0;
    wire chain_carry;
    byzcount_chain_0 chain (.clk(clk), .tick(tick), .views$0({1'b0, view_0}), .states$0(layer_0),
        .count$0(shows_0), .carry(chain_carry));

    // Both outputs come straight from flip-flops.
    assign tx = layer_0;
    assign count = layer_0;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, shows_0, chain_carry};
endmodule

// All nodes, wired together. Each port but clk and tick has a part for each node, node 0 lowest.
module byzcount (
    input  wire clk,
    input  wire tick,
    input  wire [3:0] coin,
    output wire [3:0] count
);
    wire tx_0;
    wire count_0;
    wire tx_1;
    wire count_1;
    wire tx_2;
    wire count_2;
    wire tx_3;
    wire count_3;

    // Nodes share nothing but clk and tick.
    byzcount_node_0 node_0 (.clk(clk), .tick(tick), .rx({tx_3, tx_2, tx_1}), .coin(coin[0]),
        .tx(tx_0), .count(count_0));
    byzcount_node_1 node_1 (.clk(clk), .tick(tick), .rx({tx_0, tx_3, tx_2}), .coin(coin[1]),
        .tx(tx_1), .count(count_1));
    byzcount_node_2 node_2 (.clk(clk), .tick(tick), .rx({tx_1, tx_0, tx_3}), .coin(coin[2]),
        .tx(tx_2), .count(count_2));
    byzcount_node_3 node_3 (.clk(clk), .tick(tick), .rx({tx_2, tx_1, tx_0}), .coin(coin[3]),
        .tx(tx_3), .count(count_3));
    assign count = {count_3, count_2, count_1, count_0};
endmodule

// verilator lint_on TIMESCALEMOD
