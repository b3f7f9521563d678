// byzcount: 5 nodes that count modulo 3. Written by byzcount, as the wide counter.
//
// There is no reset. From any content of the flip-flops, and whatever up to 1 faulty node sends, the
// others agree on the count within 60 rounds.
// A round is a rising edge of clk while tick is high. All nodes must get the same clk and tick.
//
// This file has no delays, and sets neither a timescale nor a default_nettype, which would outlast it.
// verilator lint_off TIMESCALEMOD

// A 2-counter for each bit. A view starts at the node's own block and goes round.
// Written by rust-hdl.
// verilator lint_off UNOPTFLAT
module byzcount_chain_0(clk,tick,views$0,views$1,views$2,states$0,states$1,states$2,count$0,count$1,count$2,carry);
    // Module arguments
    input wire  clk;
    input wire  tick;
    input wire  [7:0] views$0;
    input wire  [7:0] views$1;
    input wire  [7:0] views$2;
    output reg  [1:0] states$0;
    output reg  [1:0] states$1;
    output reg  [1:0] states$2;
    output reg  count$0;
    output reg  count$1;
    output reg  count$2;
    output reg  carry;
    // Stub signals
    reg  layers$0$clk;
    reg  layers$0$step;
    reg  [7:0] layers$0$view;
    wire  [1:0] layers$0$state;
    wire  layers$0$shows;
    wire  layers$0$carry;
    reg  layers$1$clk;
    reg  layers$1$step;
    reg  [7:0] layers$1$view;
    wire  [1:0] layers$1$state;
    wire  layers$1$shows;
    wire  layers$1$carry;
    reg  layers$2$clk;
    reg  layers$2$step;
    reg  [7:0] layers$2$view;
    wire  [1:0] layers$2$state;
    wire  layers$2$shows;
    wire  layers$2$carry;
    // Sub module instances
    byzcount_chain_0$layers$0 layers$0(
        .clk(layers$0$clk),
        .step(layers$0$step),
        .view(layers$0$view),
        .state(layers$0$state),
        .shows(layers$0$shows),
        .carry(layers$0$carry)
    );
    byzcount_chain_0$layers$0 layers$1(
        .clk(layers$1$clk),
        .step(layers$1$step),
        .view(layers$1$view),
        .state(layers$1$state),
        .shows(layers$1$shows),
        .carry(layers$1$carry)
    );
    byzcount_chain_0$layers$0 layers$2(
        .clk(layers$2$clk),
        .step(layers$2$step),
        .view(layers$2$view),
        .state(layers$2$state),
        .shows(layers$2$shows),
        .carry(layers$2$carry)
    );
    // Update code
    always @(*) begin
        layers$0$step = tick;
        layers$1$step = layers$0$carry;
        layers$2$step = layers$1$carry;
        layers$0$clk = clk;
        layers$0$view = views$0;
        states$0 = layers$0$state;
        count$0 = layers$0$shows;
        carry = layers$0$carry;
        layers$1$clk = clk;
        layers$1$view = views$1;
        states$1 = layers$1$state;
        count$1 = layers$1$shows;
        carry = layers$1$carry;
        layers$2$clk = clk;
        layers$2$view = views$2;
        states$2 = layers$2$state;
        count$2 = layers$2$shows;
        carry = layers$2$carry;
    end
endmodule // byzcount_chain_0
module byzcount_chain_0$layers$0(clk,step,view,state,shows,carry);
    // Module arguments
    input wire  clk;
    input wire  step;
    input wire  [7:0] view;
    output reg  [1:0] state;
    output reg  shows;
    output reg  carry;
    // Constant declarations
    localparam  low_bit = 2'b1;
    // Stub signals
    reg  [7:0] lookup$key;
    wire  [1:0] lookup$value;
    reg  register$clk;
    reg  register$enable;
    reg  [1:0] register$d;
    wire  [1:0] register$q;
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
    input wire  [7:0] key;
    output wire  [1:0] value;
    // Update code (wrapper)
    function [1:0] value_of(input [7:0] row);
        (* rom_style = "logic" *)
        case (row)
            8'b01010000, 8'b01010100, 8'b01011100, 8'b01110000, 8'b01110100, 8'b01111100, 8'b11010000,
            8'b11010100, 8'b11011100, 8'b11110000, 8'b11110100, 8'b11111100:
                value_of = 2'd2;
            8'b00000000, 8'b00000001, 8'b00000010, 8'b00000011, 8'b00000100, 8'b00000110, 8'b00001000,
            8'b00001001, 8'b00001010, 8'b00001011, 8'b00001100, 8'b00001110, 8'b00010000, 8'b00010001,
            8'b00010010, 8'b00010011, 8'b00010110, 8'b00011000, 8'b00011001, 8'b00011010, 8'b00011011,
            8'b00011110, 8'b00100000, 8'b00100001, 8'b00100010, 8'b00100011, 8'b00100100, 8'b00100110,
            8'b00101000, 8'b00101001, 8'b00101010, 8'b00101011, 8'b00101100, 8'b00101110, 8'b00110000,
            8'b00110001, 8'b00110010, 8'b00110011, 8'b00110110, 8'b00111000, 8'b00111001, 8'b00111010,
            8'b00111011, 8'b00111110, 8'b01000000, 8'b01000010, 8'b01000100, 8'b01000110, 8'b01001000,
            8'b01001010, 8'b01001100, 8'b01001110, 8'b01010010, 8'b01010110, 8'b01011010, 8'b01011110,
            8'b01100000, 8'b01100010, 8'b01100100, 8'b01100110, 8'b01101000, 8'b01101010, 8'b01101100,
            8'b01101110, 8'b01110010, 8'b01110110, 8'b01111010, 8'b01111110, 8'b10000000, 8'b10000010,
            8'b10000100, 8'b10000110, 8'b10001000, 8'b10001010, 8'b10001100, 8'b10001110, 8'b10010000,
            8'b10010010, 8'b10010110, 8'b10011000, 8'b10011010, 8'b10011110, 8'b10100000, 8'b10100010,
            8'b10100100, 8'b10100110, 8'b10101000, 8'b10101010, 8'b10101100, 8'b10101110, 8'b10110000,
            8'b10110010, 8'b10110110, 8'b10111000, 8'b10111010, 8'b10111110, 8'b11000000, 8'b11000010,
            8'b11000100, 8'b11000110, 8'b11001000, 8'b11001010, 8'b11001100, 8'b11001110, 8'b11010010,
            8'b11010110, 8'b11011010, 8'b11011110, 8'b11100000, 8'b11100010, 8'b11100100, 8'b11100110,
            8'b11101000, 8'b11101010, 8'b11101100, 8'b11101110, 8'b11110010, 8'b11110110, 8'b11111010,
            8'b11111110:
                value_of = 2'd1;
            default:
                value_of = 2'd0;
        endcase
    endfunction
    assign value = value_of(key);
endmodule // byzcount_chain_0$layers$0$lookup
// v-- Setting output parameters to net type for wrapped code.
module byzcount_chain_0$layers$0$register(clk,enable,d,q);
    // Module arguments
    input wire  clk;
    input wire  enable;
    input wire  [1:0] d;
    output wire  [1:0] q;
    // Update code (wrapper)
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [1:0] stored;
    always @(posedge clk) if (enable) stored <= d;
    assign q = stored;
endmodule // byzcount_chain_0$layers$0$register
// verilator lint_on UNOPTFLAT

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
// From its lowest bits up, rx carries what these nodes send: 1, 2, 3, 4.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_0 (
    input  wire clk,
    input  wire tick,
    input  wire [31:0] rx,
    output wire [7:0] tx,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [1:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;

    // What the other nodes send.
    wire [7:0] from_1 = rx[7:0];
    wire [7:0] from_2 = rx[15:8];
    wire [7:0] from_3 = rx[23:16];

    // Each layer's state, and what it sees of that layer at all nodes.
    wire [1:0] layer_0;
    wire [7:0] view_0 = {from_3[3:2], from_2[3:2], from_1[3:2], layer_0};
    wire [1:0] layer_1;
    wire [7:0] view_1 = {from_3[5:4], from_2[5:4], from_1[5:4], layer_1};
    wire [1:0] layer_2;
    wire [7:0] view_2 = {from_3[7:6], from_2[7:6], from_1[7:6], layer_2};
    wire shows_0;
    wire shows_1;
    wire shows_2;
    wire chain_carry;
    byzcount_chain_0 chain (.clk(clk), .tick(tick), .views$0(view_0), .views$1(view_1),
        .views$2(view_2), .states$0(layer_0), .states$1(layer_1), .states$2(layer_2),
        .count$0(shows_0), .count$1(shows_1), .count$2(shows_2), .carry(chain_carry));

    // The schedule's count says which step of which king's turn this is.
    wire [2:0] slot = {layer_2[0], layer_1[0], layer_0[0]};
    wire checking = (slot == 3'd0) | (slot == 3'd3);
    wire confirming = (slot == 3'd1) | (slot == 3'd4);
    wire following = (slot == 3'd2) | (slot == 3'd5);

    // A quorum is 3 nodes, this one included, with this node's value.
    wire matching_1;
    wire matching_2;
    byzcount_tally_0 count_matching (.word_0(from_1[1:0] == value), .word_1(from_2[1:0] == value),
        .word_2(from_3[1:0] == value), .digit_1(matching_1), .digit_2(matching_2));
    wire quorum = matching_2;

    // A king votes on each bit in its own turn. A node that is not sure follows the king.
    wire follows_1 = (slot == 3'd5) & ~sure;
    wire [1:0] ones_1;
    wire [1:0] ones_2;
    wire [1:0] ones_4;
    byzcount_tally_1 count_ones (.word_0(value), .word_1(from_1[1:0]), .word_2(from_2[1:0]),
        .word_3(from_3[1:0]), .digit_1(ones_1), .digit_2(ones_2), .digit_4(ones_4));
    wire [1:0] voted = ones_2 | ones_4;
    wire [1:0] kept = (slot == 3'd1) ? voted : follows_1 ? from_1[1:0] : value;
    wire drops = checking & ~quorum;
    always @(posedge clk) if (tick) value <= (drops | (kept >= 2'd2)) ? 2'd0 : (kept + 2'd1);
    always @(posedge clk) if (tick) sure <= checking ? quorum : confirming ? (sure & quorum) :
        following ? 1'b1 : sure;

    // Both outputs come straight from flip-flops.
    assign tx = {layer_2, layer_1, layer_0, value};
    assign count = value;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, rx[31:24], shows_0, shows_1, shows_2, chain_carry, matching_1, ones_1};
endmodule

// Node 1, in the core.
// From its lowest bits up, rx carries what these nodes send: 2, 3, 4, 0.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_1 (
    input  wire clk,
    input  wire tick,
    input  wire [31:0] rx,
    output wire [7:0] tx,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [1:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;

    // What the other nodes send.
    wire [7:0] from_2 = rx[7:0];
    wire [7:0] from_3 = rx[15:8];
    wire [7:0] from_0 = rx[31:24];

    // Each layer's state, and what it sees of that layer at all nodes.
    wire [1:0] layer_0;
    wire [7:0] view_0 = {from_0[3:2], from_3[3:2], from_2[3:2], layer_0};
    wire [1:0] layer_1;
    wire [7:0] view_1 = {from_0[5:4], from_3[5:4], from_2[5:4], layer_1};
    wire [1:0] layer_2;
    wire [7:0] view_2 = {from_0[7:6], from_3[7:6], from_2[7:6], layer_2};
    wire shows_0;
    wire shows_1;
    wire shows_2;
    wire chain_carry;
    byzcount_chain_0 chain (.clk(clk), .tick(tick), .views$0(view_0), .views$1(view_1),
        .views$2(view_2), .states$0(layer_0), .states$1(layer_1), .states$2(layer_2),
        .count$0(shows_0), .count$1(shows_1), .count$2(shows_2), .carry(chain_carry));

    // The schedule's count says which step of which king's turn this is.
    wire [2:0] slot = {layer_2[0], layer_1[0], layer_0[0]};
    wire checking = (slot == 3'd0) | (slot == 3'd3);
    wire confirming = (slot == 3'd1) | (slot == 3'd4);
    wire following = (slot == 3'd2) | (slot == 3'd5);

    // A quorum is 3 nodes, this one included, with this node's value.
    wire matching_1;
    wire matching_2;
    byzcount_tally_0 count_matching (.word_0(from_0[1:0] == value), .word_1(from_2[1:0] == value),
        .word_2(from_3[1:0] == value), .digit_1(matching_1), .digit_2(matching_2));
    wire quorum = matching_2;

    // A king votes on each bit in its own turn. A node that is not sure follows the king.
    wire [1:0] ones_1;
    wire [1:0] ones_2;
    wire [1:0] ones_4;
    byzcount_tally_1 count_ones (.word_0(from_0[1:0]), .word_1(value), .word_2(from_2[1:0]),
        .word_3(from_3[1:0]), .digit_1(ones_1), .digit_2(ones_2), .digit_4(ones_4));
    wire [1:0] voted = ones_2 | ones_4;
    wire follows_0 = (slot == 3'd2) & ~sure;
    wire [1:0] kept = follows_0 ? from_0[1:0] : (slot == 3'd4) ? voted : value;
    wire drops = checking & ~quorum;
    always @(posedge clk) if (tick) value <= (drops | (kept >= 2'd2)) ? 2'd0 : (kept + 2'd1);
    always @(posedge clk) if (tick) sure <= checking ? quorum : confirming ? (sure & quorum) :
        following ? 1'b1 : sure;

    // Both outputs come straight from flip-flops.
    assign tx = {layer_2, layer_1, layer_0, value};
    assign count = value;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, rx[23:16], shows_0, shows_1, shows_2, chain_carry, matching_1, ones_1};
endmodule

// Node 2, in the core.
// From its lowest bits up, rx carries what these nodes send: 3, 4, 0, 1.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_2 (
    input  wire clk,
    input  wire tick,
    input  wire [31:0] rx,
    output wire [7:0] tx,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [1:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;

    // What the other nodes send.
    wire [7:0] from_3 = rx[7:0];
    wire [7:0] from_0 = rx[23:16];
    wire [7:0] from_1 = rx[31:24];

    // Each layer's state, and what it sees of that layer at all nodes.
    wire [1:0] layer_0;
    wire [7:0] view_0 = {from_1[3:2], from_0[3:2], from_3[3:2], layer_0};
    wire [1:0] layer_1;
    wire [7:0] view_1 = {from_1[5:4], from_0[5:4], from_3[5:4], layer_1};
    wire [1:0] layer_2;
    wire [7:0] view_2 = {from_1[7:6], from_0[7:6], from_3[7:6], layer_2};
    wire shows_0;
    wire shows_1;
    wire shows_2;
    wire chain_carry;
    byzcount_chain_0 chain (.clk(clk), .tick(tick), .views$0(view_0), .views$1(view_1),
        .views$2(view_2), .states$0(layer_0), .states$1(layer_1), .states$2(layer_2),
        .count$0(shows_0), .count$1(shows_1), .count$2(shows_2), .carry(chain_carry));

    // The schedule's count says which step of which king's turn this is.
    wire [2:0] slot = {layer_2[0], layer_1[0], layer_0[0]};
    wire checking = (slot == 3'd0) | (slot == 3'd3);
    wire confirming = (slot == 3'd1) | (slot == 3'd4);
    wire following = (slot == 3'd2) | (slot == 3'd5);

    // A quorum is 3 nodes, this one included, with this node's value.
    wire matching_1;
    wire matching_2;
    byzcount_tally_0 count_matching (.word_0(from_0[1:0] == value), .word_1(from_1[1:0] == value),
        .word_2(from_3[1:0] == value), .digit_1(matching_1), .digit_2(matching_2));
    wire quorum = matching_2;

    // A king votes on each bit in its own turn. A node that is not sure follows the king.
    wire follows_1 = (slot == 3'd5) & ~sure;
    wire follows_0 = (slot == 3'd2) & ~sure;
    wire [1:0] kept = follows_0 ? from_0[1:0] : follows_1 ? from_1[1:0] : value;
    wire drops = checking & ~quorum;
    always @(posedge clk) if (tick) value <= (drops | (kept >= 2'd2)) ? 2'd0 : (kept + 2'd1);
    always @(posedge clk) if (tick) sure <= checking ? quorum : confirming ? (sure & quorum) :
        following ? 1'b1 : sure;

    // Both outputs come straight from flip-flops.
    assign tx = {layer_2, layer_1, layer_0, value};
    assign count = value;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, rx[15:8], shows_0, shows_1, shows_2, chain_carry, matching_1};
endmodule

// Node 3, in the core.
// From its lowest bits up, rx carries what these nodes send: 4, 0, 1, 2.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_3 (
    input  wire clk,
    input  wire tick,
    input  wire [31:0] rx,
    output wire [7:0] tx,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [1:0] value;
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg sure;

    // What the other nodes send.
    wire [7:0] from_0 = rx[15:8];
    wire [7:0] from_1 = rx[23:16];
    wire [7:0] from_2 = rx[31:24];

    // Each layer's state, and what it sees of that layer at all nodes.
    wire [1:0] layer_0;
    wire [7:0] view_0 = {from_2[3:2], from_1[3:2], from_0[3:2], layer_0};
    wire [1:0] layer_1;
    wire [7:0] view_1 = {from_2[5:4], from_1[5:4], from_0[5:4], layer_1};
    wire [1:0] layer_2;
    wire [7:0] view_2 = {from_2[7:6], from_1[7:6], from_0[7:6], layer_2};
    wire shows_0;
    wire shows_1;
    wire shows_2;
    wire chain_carry;
    byzcount_chain_0 chain (.clk(clk), .tick(tick), .views$0(view_0), .views$1(view_1),
        .views$2(view_2), .states$0(layer_0), .states$1(layer_1), .states$2(layer_2),
        .count$0(shows_0), .count$1(shows_1), .count$2(shows_2), .carry(chain_carry));

    // The schedule's count says which step of which king's turn this is.
    wire [2:0] slot = {layer_2[0], layer_1[0], layer_0[0]};
    wire checking = (slot == 3'd0) | (slot == 3'd3);
    wire confirming = (slot == 3'd1) | (slot == 3'd4);
    wire following = (slot == 3'd2) | (slot == 3'd5);

    // A quorum is 3 nodes, this one included, with this node's value.
    wire matching_1;
    wire matching_2;
    byzcount_tally_0 count_matching (.word_0(from_0[1:0] == value), .word_1(from_1[1:0] == value),
        .word_2(from_2[1:0] == value), .digit_1(matching_1), .digit_2(matching_2));
    wire quorum = matching_2;

    // A king votes on each bit in its own turn. A node that is not sure follows the king.
    wire follows_1 = (slot == 3'd5) & ~sure;
    wire follows_0 = (slot == 3'd2) & ~sure;
    wire [1:0] kept = follows_0 ? from_0[1:0] : follows_1 ? from_1[1:0] : value;
    wire drops = checking & ~quorum;
    always @(posedge clk) if (tick) value <= (drops | (kept >= 2'd2)) ? 2'd0 : (kept + 2'd1);
    always @(posedge clk) if (tick) sure <= checking ? quorum : confirming ? (sure & quorum) :
        following ? 1'b1 : sure;

    // Both outputs come straight from flip-flops.
    assign tx = {layer_2, layer_1, layer_0, value};
    assign count = value;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, rx[7:0], shows_0, shows_1, shows_2, chain_carry, matching_1};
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

// Node 4, which follows nodes 0, 1, 2.
// From its lowest bits up, rx carries what these nodes send: 0, 1, 2, 3.
(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)
module byzcount_node_4 (
    input  wire clk,
    input  wire tick,
    input  wire [31:0] rx,
    output wire [7:0] tx,
    output wire [1:0] count
);
    (* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)
    reg [1:0] value;

    // What the other nodes send.
    wire [7:0] from_0 = rx[7:0];
    wire [7:0] from_1 = rx[15:8];
    wire [7:0] from_2 = rx[23:16];

    // Take the majority of the sources' counts, bit by bit, and add one.
    wire [1:0] ones_1;
    wire [1:0] ones_2;
    byzcount_tally_2 count_ones (.word_0(from_0[1:0]), .word_1(from_1[1:0]), .word_2(from_2[1:0]),
        .digit_1(ones_1), .digit_2(ones_2));
    wire [1:0] majority = ones_2;
    wire [1:0] next = (majority >= 2'd2) ? 2'd0 : (majority + 2'd1);
    always @(posedge clk) if (tick) value <= next;

    // Both outputs come straight from flip-flops.
    assign tx = {6'd0, value};
    assign count = value;

    // Bits that this module has no use for, named so that lint tools know.
    wire unused = &{1'b0, rx[31:24], from_0[7:2], from_1[7:2], from_2[7:2], ones_1};
endmodule

// All nodes, wired together. Each port but clk and tick has a part for each node, node 0 lowest.
module byzcount (
    input  wire clk,
    input  wire tick,
    output wire [9:0] count
);
    wire [7:0] tx_0;
    wire [1:0] count_0;
    wire [7:0] tx_1;
    wire [1:0] count_1;
    wire [7:0] tx_2;
    wire [1:0] count_2;
    wire [7:0] tx_3;
    wire [1:0] count_3;
    wire [7:0] tx_4;
    wire [1:0] count_4;

    // Nodes share nothing but clk and tick.
    byzcount_node_0 node_0 (.clk(clk), .tick(tick), .rx({tx_4, tx_3, tx_2, tx_1}), .tx(tx_0),
        .count(count_0));
    byzcount_node_1 node_1 (.clk(clk), .tick(tick), .rx({tx_0, tx_4, tx_3, tx_2}), .tx(tx_1),
        .count(count_1));
    byzcount_node_2 node_2 (.clk(clk), .tick(tick), .rx({tx_1, tx_0, tx_4, tx_3}), .tx(tx_2),
        .count(count_2));
    byzcount_node_3 node_3 (.clk(clk), .tick(tick), .rx({tx_2, tx_1, tx_0, tx_4}), .tx(tx_3),
        .count(count_3));
    byzcount_node_4 node_4 (.clk(clk), .tick(tick), .rx({tx_3, tx_2, tx_1, tx_0}), .tx(tx_4),
        .count(count_4));
    assign count = {count_4, count_3, count_2, count_1, count_0};
endmodule

// verilator lint_on TIMESCALEMOD
