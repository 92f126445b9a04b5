// Module resampler: polyphase resampler with 16 phases of 8 taps
//
// Ports
//   clk, rst               rising edge; rst is synchronous, active high, and needs one clock
//   in_x                   s16f15
//   out_y                  s16f15
//   sWfF is signed and uWfF unsigned, with W bits in all: value = code * 2^-F.
//
// Handshake     a sample moves on a clock edge at which valid and ready are both high
// Throughput    one input per clock
// Latency       7 clocks, with no stall
// Signal delay  0 samples: an output is x at the instant t; it waits for x[m+4]
//
// Arithmetic
//   t   = k * 8 / 5 for output k, exactly
//   m   = floor(t); mu = t - m, floored to 4 bits
//   w0 ... w7 = the tables' entries for mu, with 16 fraction bits
//   y   = w0 x[m-3] + ... + w7 x[m+4], to s16f15 by half-up, then sat
//
// In names, _z1 is one sample earlier, and _s3 is the same sample carried to stage 3.
//
// Made by bittrue 0.1.0. To make it again, save the design below as resampler.toml and run
//   bittrue rtl resampler.toml -o .
//
//   version = 1
//   block = "resampler"
//   name = "resampler"
//   handshake = "ready"
//   target = "generic"
//   pipeline = "normal"
//   channels = 1
//   input = "s16f15"
//   output = "s16f15"
//   round = "half-up"
//   overflow = "sat"
//   [resampler]
//   rate_in = 48000
//   rate_out = 30000
//   variable = false
//   [interpolator]
//   shape = "sinc"
//   taps = 8
//   cutoff = 0.26
//   window = "kaiser"
//   beta = 6
//   structure = "stored"
//   mu_bits = 4
//   coef_bits = 16

`default_nettype none

module resampler (
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire signed [15:0] in_x,  // s16f15
  output wire out_valid,
  input  wire out_ready,
  output wire signed [15:0] out_y  // s16f15
);

  // Flow control, defined at the end
  reg  valid0;   // validN: stage N holds a sample
  reg  valid1;
  reg  valid2;
  reg  valid3;
  reg  valid4;
  reg  valid5;
  reg  valid6;
  wire advance;  // the pipeline moves on this clock

  // Stage 0
  reg  signed [15:0] x;     // s16f15
  reg  signed [15:0] x_z1;  // s16f15, x[m+3]
  reg  signed [15:0] x_z2;  // s16f15, x[m+2]
  reg  signed [15:0] x_z3;  // s16f15, x[m+1]
  reg  signed [15:0] x_z4;  // s16f15, x[m]
  reg  signed [15:0] x_z5;  // s16f15, x[m-1]
  reg  signed [15:0] x_z6;  // s16f15, x[m-2]
  reg  signed [15:0] x_z7;  // s16f15, x[m-3]
  reg  [6:0] tau;           // u7f4, from x[m] to the next output
  reg  [2:0] rest;          // u3f0, what tau omits, in 1/5 of its last bit
  wire due = tau < 7'd16;                                    // an output lies before x[m+1]
  wire [3:0] phase = tau[3:0];                               // u4f4, tau, when due
  wire signed [3:0] rest_spilled = {1'b0, rest} - 4'd2;      // s4f0
  wire carry = !rest_spilled[3];
  wire [3:0] rest_grown = {1'b0, rest} + 4'd3;               // u4f0
  wire [2:0] rest_next = !due ? rest : carry ? rest_spilled[2:0] : rest_grown[2:0];  // u3f0
  wire [5:0] ahead = {2'd0, phase} + {5'd0, carry} + 6'd25;  // u6f4, the output after it
  wire [6:0] tau_left = due ? {1'b0, ahead} : tau;           // u7f4, before moving to the next input
  wire signed [7:0] tau_moved = {1'b0, tau_left} - 8'd16;    // s8f4
  always @(posedge clk) if (advance) begin
    x <= in_x;
  end
  always @(posedge clk)
    if (rst) begin
      x_z1 <= 16'd0;
      x_z2 <= 16'd0;
      x_z3 <= 16'd0;
      x_z4 <= 16'd0;
      x_z5 <= 16'd0;
      x_z6 <= 16'd0;
      x_z7 <= 16'd0;
      tau <= 7'd64;
      rest <= 3'd0;
    end else if (advance && valid0) begin
      x_z1 <= x;
      x_z2 <= x_z1;
      x_z3 <= x_z2;
      x_z4 <= x_z3;
      x_z5 <= x_z4;
      x_z6 <= x_z5;
      x_z7 <= x_z6;
      tau <= tau_moved[6:0];
      rest <= rest_next;
    end

  // Stage 1
  reg  signed [11:0] w0;       // s12f16, weight of x[m-3]
  reg  signed [12:0] w1;       // s13f16, weight of x[m-2]
  reg  signed [15:0] w2;       // s16f16, weight of x[m-1]
  reg  [15:0] w3;              // u16f16, weight of x[m]
  reg  [15:0] w4;              // u16f16, weight of x[m+1]
  reg  signed [14:0] w5;       // s15f16, weight of x[m+2]
  reg  signed [12:0] w6;       // s13f16, weight of x[m+3]
  reg  signed [10:0] w7;       // s11f16, weight of x[m+4]
  reg  signed [15:0] x_z7_s1;  // s16f15
  reg  signed [15:0] x_z6_s1;  // s16f15
  reg  signed [15:0] x_z5_s1;  // s16f15
  reg  signed [15:0] x_z4_s1;  // s16f15
  reg  signed [15:0] x_z3_s1;  // s16f15
  reg  signed [15:0] x_z2_s1;  // s16f15
  reg  signed [15:0] x_z1_s1;  // s16f15
  reg  signed [15:0] x_s1;     // s16f15
  reg  signed [11:0] w0_rom [0:15];  // s12f16
  reg  signed [12:0] w1_rom [0:15];  // s13f16
  reg  signed [15:0] w2_rom [0:15];  // s16f16
  reg  [15:0] w3_rom [0:15];         // u16f16
  reg  [15:0] w4_rom [0:15];         // u16f16
  reg  signed [14:0] w5_rom [0:15];  // s15f16
  reg  signed [12:0] w6_rom [0:15];  // s13f16
  reg  signed [10:0] w7_rom [0:15];  // s11f16
  always @(posedge clk) if (advance) begin
    w0 <= w0_rom[phase];
    w1 <= w1_rom[phase];
    w2 <= w2_rom[phase];
    w3 <= w3_rom[phase];
    w4 <= w4_rom[phase];
    w5 <= w5_rom[phase];
    w6 <= w6_rom[phase];
    w7 <= w7_rom[phase];
    x_z7_s1 <= x_z7;
    x_z6_s1 <= x_z6;
    x_z5_s1 <= x_z5;
    x_z4_s1 <= x_z4;
    x_z3_s1 <= x_z3;
    x_z2_s1 <= x_z2;
    x_z1_s1 <= x_z1;
    x_s1 <= x;
  end

  // Stage 2
  reg  signed [26:0] product0;  // s27f31, w0 * x[m-3]
  reg  signed [27:0] product1;  // s28f31, w1 * x[m-2]
  reg  signed [30:0] product2;  // s31f31, w2 * x[m-1]
  reg  signed [31:0] product3;  // s32f31, w3 * x[m]
  reg  signed [31:0] product4;  // s32f31, w4 * x[m+1]
  reg  signed [29:0] product5;  // s30f31, w5 * x[m+2]
  reg  signed [27:0] product6;  // s28f31, w6 * x[m+3]
  reg  signed [25:0] product7;  // s26f31, w7 * x[m+4]
  always @(posedge clk) if (advance) begin
    product0 <= x_z7_s1 * w0;
    product1 <= x_z6_s1 * w1;
    product2 <= x_z5_s1 * w2;
    product3 <= x_z4_s1 * $signed({1'b0, w3});
    product4 <= x_z3_s1 * $signed({1'b0, w4});
    product5 <= x_z2_s1 * w5;
    product6 <= x_z1_s1 * w6;
    product7 <= x_s1 * w7;
  end

  // Stage 3
  reg  signed [27:0] y_sum_part;    // s28f31
  reg  signed [31:0] y_sum_part_2;  // s32f31
  reg  signed [31:0] y_sum_part_3;  // s32f31
  reg  signed [27:0] y_sum_part_4;  // s28f31
  always @(posedge clk) if (advance) begin
    y_sum_part <= {product0[26], product0} + product1;
    y_sum_part_2 <= {product2[30], product2} + product3;
    y_sum_part_3 <= product4 + {{2{product5[29]}}, product5};
    y_sum_part_4 <= product6 + {{2{product7[25]}}, product7};
  end

  // Stage 4
  reg  signed [31:0] y_sum_part_5;  // s32f31
  reg  signed [31:0] y_sum_part_6;  // s32f31
  always @(posedge clk) if (advance) begin
    y_sum_part_5 <= {{4{y_sum_part[27]}}, y_sum_part} + y_sum_part_2;
    y_sum_part_6 <= y_sum_part_3 + {{4{y_sum_part_4[27]}}, y_sum_part_4};
  end

  // Stage 5
  reg  signed [32:0] y_sum;  // s33f31
  wire signed [16:0] y_rounded = y_sum[32:16];  // s17f15, rounded half-up
  always @(posedge clk) if (advance) begin
    y_sum <= {y_sum_part_5[31], y_sum_part_5} + {y_sum_part_6[31], y_sum_part_6} + 33'd32768;
  end

  // Stage 6
  reg  signed [15:0] y;  // s16f15, saturated
  always @(posedge clk) if (advance) begin
    y <= (y_rounded > 17'sd32767) ? 16'd32767
       : (y_rounded < -17'sd32768) ? -16'd32768
       : y_rounded[15:0];
  end

  // Flow control
  assign advance = !valid6 || out_ready;
  always @(posedge clk)
    if (rst) begin
      valid0 <= 1'b0;
      valid1 <= 1'b0;
      valid2 <= 1'b0;
      valid3 <= 1'b0;
      valid4 <= 1'b0;
      valid5 <= 1'b0;
      valid6 <= 1'b0;
    end else if (advance) begin
      valid0 <= in_valid;
      valid1 <= valid0 && due;
      valid2 <= valid1;
      valid3 <= valid2;
      valid4 <= valid3;
      valid5 <= valid4;
      valid6 <= valid5;
    end

  assign in_ready = advance;
  assign out_valid = valid6;
  assign out_y = y;

  // Tables
  initial begin
    w0_rom[0] = -12'd1116; w0_rom[1] = -12'd971; w0_rom[2] = -12'd832; w0_rom[3] = -12'd701;
    w0_rom[4] = -12'd581; w0_rom[5] = -12'd471; w0_rom[6] = -12'd373; w0_rom[7] = -12'd288;
    w0_rom[8] = -12'd214; w0_rom[9] = -12'd153; w0_rom[10] = -12'd102; w0_rom[11] = -12'd62;
    w0_rom[12] = -12'd31; w0_rom[13] = -12'd9; w0_rom[14] = 12'd6; w0_rom[15] = 12'd15;
  end
  initial begin
    w1_rom[0] = -13'd631; w1_rom[1] = -13'd1049; w1_rom[2] = -13'd1386; w1_rom[3] = -13'd1650;
    w1_rom[4] = -13'd1844; w1_rom[5] = -13'd1976; w1_rom[6] = -13'd2052; w1_rom[7] = -13'd2078;
    w1_rom[8] = -13'd2062; w1_rom[9] = -13'd2009; w1_rom[10] = -13'd1927; w1_rom[11] = -13'd1820;
    w1_rom[12] = -13'd1696; w1_rom[13] = -13'd1559; w1_rom[14] = -13'd1414; w1_rom[15] = -13'd1265;
  end
  initial begin
    w2_rom[0] = 16'd17484; w2_rom[1] = 16'd15899; w2_rom[2] = 16'd14331; w2_rom[3] = 16'd12794;
    w2_rom[4] = 16'd11299; w2_rom[5] = 16'd9858; w2_rom[6] = 16'd8480; w2_rom[7] = 16'd7174;
    w2_rom[8] = 16'd5947; w2_rom[9] = 16'd4804; w2_rom[10] = 16'd3750; w2_rom[11] = 16'd2788;
    w2_rom[12] = 16'd1919; w2_rom[13] = 16'd1144; w2_rom[14] = 16'd462; w2_rom[15] = -16'd128;
  end
  initial begin
    w3_rom[0] = 16'd34043; w3_rom[1] = 16'd33961; w3_rom[2] = 16'd33716; w3_rom[3] = 16'd33309;
    w3_rom[4] = 16'd32747; w3_rom[5] = 16'd32036; w3_rom[6] = 16'd31185; w3_rom[7] = 16'd30202;
    w3_rom[8] = 16'd29097; w3_rom[9] = 16'd27884; w3_rom[10] = 16'd26575; w3_rom[11] = 16'd25183;
    w3_rom[12] = 16'd23723; w3_rom[13] = 16'd22208; w3_rom[14] = 16'd20653; w3_rom[15] = 16'd19074;
  end
  initial begin
    w4_rom[0] = 16'd17484; w4_rom[1] = 16'd19074; w4_rom[2] = 16'd20653; w4_rom[3] = 16'd22208;
    w4_rom[4] = 16'd23723; w4_rom[5] = 16'd25183; w4_rom[6] = 16'd26575; w4_rom[7] = 16'd27884;
    w4_rom[8] = 16'd29097; w4_rom[9] = 16'd30202; w4_rom[10] = 16'd31185; w4_rom[11] = 16'd32036;
    w4_rom[12] = 16'd32747; w4_rom[13] = 16'd33309; w4_rom[14] = 16'd33716; w4_rom[15] = 16'd33961;
  end
  initial begin
    w5_rom[0] = -15'd631; w5_rom[1] = -15'd128; w5_rom[2] = 15'd462; w5_rom[3] = 15'd1144;
    w5_rom[4] = 15'd1919; w5_rom[5] = 15'd2788; w5_rom[6] = 15'd3750; w5_rom[7] = 15'd4804;
    w5_rom[8] = 15'd5947; w5_rom[9] = 15'd7174; w5_rom[10] = 15'd8480; w5_rom[11] = 15'd9858;
    w5_rom[12] = 15'd11299; w5_rom[13] = 15'd12794; w5_rom[14] = 15'd14331; w5_rom[15] = 15'd15899;
  end
  initial begin
    w6_rom[0] = -13'd1116; w6_rom[1] = -13'd1265; w6_rom[2] = -13'd1414; w6_rom[3] = -13'd1559;
    w6_rom[4] = -13'd1696; w6_rom[5] = -13'd1820; w6_rom[6] = -13'd1927; w6_rom[7] = -13'd2009;
    w6_rom[8] = -13'd2062; w6_rom[9] = -13'd2078; w6_rom[10] = -13'd2052; w6_rom[11] = -13'd1976;
    w6_rom[12] = -13'd1844; w6_rom[13] = -13'd1650; w6_rom[14] = -13'd1386; w6_rom[15] = -13'd1049;
  end
  initial begin
    w7_rom[0] = 11'd19; w7_rom[1] = 11'd15; w7_rom[2] = 11'd6; w7_rom[3] = -11'd9;
    w7_rom[4] = -11'd31; w7_rom[5] = -11'd62; w7_rom[6] = -11'd102; w7_rom[7] = -11'd153;
    w7_rom[8] = -11'd214; w7_rom[9] = -11'd288; w7_rom[10] = -11'd373; w7_rom[11] = -11'd471;
    w7_rom[12] = -11'd581; w7_rom[13] = -11'd701; w7_rom[14] = -11'd832; w7_rom[15] = -11'd971;
  end

  // Bits that no result needs
`ifdef VERILATOR
  wire unused_bits = &{1'b0, rest_grown[3], tau_moved[7], y_sum[15:0]};
`endif

endmodule

`default_nettype wire

// bittrue replaces this file only while the text above has the SHA-256
// ef599925706fd9afe1ec5b4434eedde0fa851d28824c3c17aec78ab87c7b91e3
