// Module nco: NCO that strobes on underflow
//
// Ports
//   clk, rst               rising edge; rst is synchronous, active high, and needs one clock
//   in_w                   u24f24
//   out_strobe             u1f0
//   out_mu                 u12f12
//   sWfF is signed and uWfF unsigned, with W bits in all: value = code * 2^-F.
//
// Handshake     a sample moves on a clock edge at which valid and ready are both high
// Throughput    one sample per clock
// Latency       13 clocks, with no stall
// Signal delay  0 samples: a strobe with input n marks the instant n + mu
//
// Arithmetic
//   strobe = eta < w
//   mu     = eta / w, floored, on a strobe; else 0
//   eta    = (eta - w) mod 1, from 0
//
// In names, _z1 is one sample earlier, and _s3 is the same sample carried to stage 3.
//
// Made by bittrue 0.1.0. To make it again, save the design below as nco.toml and run
//   bittrue rtl nco.toml -o .
//
//   version = 1
//   block = "nco"
//   name = "nco"
//   handshake = "ready"
//   target = "generic"
//   pipeline = "normal"
//   channels = 1
//   [nco]
//   bits = 24
//   mu_bits = 12
//   mu = "exact"

`default_nettype none

module nco (
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire [23:0] in_w,   // u24f24
  output wire out_valid,
  input  wire out_ready,
  output wire out_strobe,    // u1f0
  output wire [11:0] out_mu  // u12f12
);

  // Flow control, defined at the end
  reg  valid0;   // validN: stage N holds a sample
  reg  valid1;
  reg  valid2;
  reg  valid3;
  reg  valid4;
  reg  valid5;
  reg  valid6;
  reg  valid7;
  reg  valid8;
  reg  valid9;
  reg  valid10;
  reg  valid11;
  reg  valid12;
  wire advance;  // the pipeline moves on this clock

  // Stage 0
  reg  [23:0] w;    // u24f24
  reg  [23:0] eta;  // u24f24, the phase, counting down
  wire signed [24:0] eta_next = {1'b0, eta} - {1'b0, w};      // s25f24
  wire strobe = eta_next[24];                                 // eta < w
  wire signed [25:0] trial1 = {1'b0, eta, 1'b0} - {2'd0, w};  // s26f24
  wire digit1 = !trial1[25];                                  // quotient bit of weight 2^-1
  wire quotient1 = digit1;
  always @(posedge clk) if (advance) begin
    w <= in_w;
  end
  always @(posedge clk)
    if (rst) begin
      eta <= 24'd0;
    end else if (advance && valid0) begin
      eta <= eta_next[23:0];
    end

  // Stage 1
  reg  [23:0] rest1;  // u24f24
  reg  [23:0] w_s1;   // u24f24
  reg  quotient1_s1;
  reg  strobe_s1;
  wire signed [25:0] trial2 = {1'b0, rest1, 1'b0} - {2'd0, w_s1};  // s26f24
  wire digit2 = !trial2[25];                                       // quotient bit of weight 2^-2
  wire [1:0] quotient2 = {quotient1_s1, digit2};                   // u2f0
  always @(posedge clk) if (advance) begin
    rest1 <= digit1 ? trial1[23:0] : {eta[22:0], 1'b0};
    w_s1 <= w;
    quotient1_s1 <= quotient1;
    strobe_s1 <= strobe;
  end

  // Stage 2
  reg  [23:0] rest2;        // u24f24
  reg  [23:0] w_s2;         // u24f24
  reg  [1:0] quotient2_s2;  // u2f0
  reg  strobe_s2;
  wire signed [25:0] trial3 = {1'b0, rest2, 1'b0} - {2'd0, w_s2};  // s26f24
  wire digit3 = !trial3[25];                                       // quotient bit of weight 2^-3
  wire [2:0] quotient3 = {quotient2_s2, digit3};                   // u3f0
  always @(posedge clk) if (advance) begin
    rest2 <= digit2 ? trial2[23:0] : {rest1[22:0], 1'b0};
    w_s2 <= w_s1;
    quotient2_s2 <= quotient2;
    strobe_s2 <= strobe_s1;
  end

  // Stage 3
  reg  [23:0] rest3;        // u24f24
  reg  [23:0] w_s3;         // u24f24
  reg  [2:0] quotient3_s3;  // u3f0
  reg  strobe_s3;
  wire signed [25:0] trial4 = {1'b0, rest3, 1'b0} - {2'd0, w_s3};  // s26f24
  wire digit4 = !trial4[25];                                       // quotient bit of weight 2^-4
  wire [3:0] quotient4 = {quotient3_s3, digit4};                   // u4f0
  always @(posedge clk) if (advance) begin
    rest3 <= digit3 ? trial3[23:0] : {rest2[22:0], 1'b0};
    w_s3 <= w_s2;
    quotient3_s3 <= quotient3;
    strobe_s3 <= strobe_s2;
  end

  // Stage 4
  reg  [23:0] rest4;        // u24f24
  reg  [23:0] w_s4;         // u24f24
  reg  [3:0] quotient4_s4;  // u4f0
  reg  strobe_s4;
  wire signed [25:0] trial5 = {1'b0, rest4, 1'b0} - {2'd0, w_s4};  // s26f24
  wire digit5 = !trial5[25];                                       // quotient bit of weight 2^-5
  wire [4:0] quotient5 = {quotient4_s4, digit5};                   // u5f0
  always @(posedge clk) if (advance) begin
    rest4 <= digit4 ? trial4[23:0] : {rest3[22:0], 1'b0};
    w_s4 <= w_s3;
    quotient4_s4 <= quotient4;
    strobe_s4 <= strobe_s3;
  end

  // Stage 5
  reg  [23:0] rest5;        // u24f24
  reg  [23:0] w_s5;         // u24f24
  reg  [4:0] quotient5_s5;  // u5f0
  reg  strobe_s5;
  wire signed [25:0] trial6 = {1'b0, rest5, 1'b0} - {2'd0, w_s5};  // s26f24
  wire digit6 = !trial6[25];                                       // quotient bit of weight 2^-6
  wire [5:0] quotient6 = {quotient5_s5, digit6};                   // u6f0
  always @(posedge clk) if (advance) begin
    rest5 <= digit5 ? trial5[23:0] : {rest4[22:0], 1'b0};
    w_s5 <= w_s4;
    quotient5_s5 <= quotient5;
    strobe_s5 <= strobe_s4;
  end

  // Stage 6
  reg  [23:0] rest6;        // u24f24
  reg  [23:0] w_s6;         // u24f24
  reg  [5:0] quotient6_s6;  // u6f0
  reg  strobe_s6;
  wire signed [25:0] trial7 = {1'b0, rest6, 1'b0} - {2'd0, w_s6};  // s26f24
  wire digit7 = !trial7[25];                                       // quotient bit of weight 2^-7
  wire [6:0] quotient7 = {quotient6_s6, digit7};                   // u7f0
  always @(posedge clk) if (advance) begin
    rest6 <= digit6 ? trial6[23:0] : {rest5[22:0], 1'b0};
    w_s6 <= w_s5;
    quotient6_s6 <= quotient6;
    strobe_s6 <= strobe_s5;
  end

  // Stage 7
  reg  [23:0] rest7;        // u24f24
  reg  [23:0] w_s7;         // u24f24
  reg  [6:0] quotient7_s7;  // u7f0
  reg  strobe_s7;
  wire signed [25:0] trial8 = {1'b0, rest7, 1'b0} - {2'd0, w_s7};  // s26f24
  wire digit8 = !trial8[25];                                       // quotient bit of weight 2^-8
  wire [7:0] quotient8 = {quotient7_s7, digit8};                   // u8f0
  always @(posedge clk) if (advance) begin
    rest7 <= digit7 ? trial7[23:0] : {rest6[22:0], 1'b0};
    w_s7 <= w_s6;
    quotient7_s7 <= quotient7;
    strobe_s7 <= strobe_s6;
  end

  // Stage 8
  reg  [23:0] rest8;        // u24f24
  reg  [23:0] w_s8;         // u24f24
  reg  [7:0] quotient8_s8;  // u8f0
  reg  strobe_s8;
  wire signed [25:0] trial9 = {1'b0, rest8, 1'b0} - {2'd0, w_s8};  // s26f24
  wire digit9 = !trial9[25];                                       // quotient bit of weight 2^-9
  wire [8:0] quotient9 = {quotient8_s8, digit9};                   // u9f0
  always @(posedge clk) if (advance) begin
    rest8 <= digit8 ? trial8[23:0] : {rest7[22:0], 1'b0};
    w_s8 <= w_s7;
    quotient8_s8 <= quotient8;
    strobe_s8 <= strobe_s7;
  end

  // Stage 9
  reg  [23:0] rest9;        // u24f24
  reg  [23:0] w_s9;         // u24f24
  reg  [8:0] quotient9_s9;  // u9f0
  reg  strobe_s9;
  wire signed [25:0] trial10 = {1'b0, rest9, 1'b0} - {2'd0, w_s9};  // s26f24
  wire digit10 = !trial10[25];                                      // quotient bit of weight 2^-10
  wire [9:0] quotient10 = {quotient9_s9, digit10};                  // u10f0
  always @(posedge clk) if (advance) begin
    rest9 <= digit9 ? trial9[23:0] : {rest8[22:0], 1'b0};
    w_s9 <= w_s8;
    quotient9_s9 <= quotient9;
    strobe_s9 <= strobe_s8;
  end

  // Stage 10
  reg  [23:0] rest10;         // u24f24
  reg  [23:0] w_s10;          // u24f24
  reg  [9:0] quotient10_s10;  // u10f0
  reg  strobe_s10;
  wire signed [25:0] trial11 = {1'b0, rest10, 1'b0} - {2'd0, w_s10};  // s26f24
  wire digit11 = !trial11[25];                         // quotient bit of weight 2^-11
  wire [10:0] quotient11 = {quotient10_s10, digit11};  // u11f0
  always @(posedge clk) if (advance) begin
    rest10 <= digit10 ? trial10[23:0] : {rest9[22:0], 1'b0};
    w_s10 <= w_s9;
    quotient10_s10 <= quotient10;
    strobe_s10 <= strobe_s9;
  end

  // Stage 11
  reg  [23:0] rest11;          // u24f24
  reg  [23:0] w_s11;           // u24f24
  reg  [10:0] quotient11_s11;  // u11f0
  reg  strobe_s11;
  wire signed [25:0] trial12 = {1'b0, rest11, 1'b0} - {2'd0, w_s11};  // s26f24
  wire digit12 = !trial12[25];                         // quotient bit of weight 2^-12
  wire [11:0] quotient12 = {quotient11_s11, digit12};  // u12f0
  always @(posedge clk) if (advance) begin
    rest11 <= digit11 ? trial11[23:0] : {rest10[22:0], 1'b0};
    w_s11 <= w_s10;
    quotient11_s11 <= quotient11;
    strobe_s11 <= strobe_s10;
  end

  // Stage 12
  reg  [11:0] mu;  // u12f12, zero between strobes
  reg  strobe_s12;
  always @(posedge clk) if (advance) begin
    mu <= strobe_s11 ? quotient12 : 12'd0;
    strobe_s12 <= strobe_s11;
  end

  // Flow control
  assign advance = !valid12 || out_ready;
  always @(posedge clk)
    if (rst) begin
      valid0 <= 1'b0;
      valid1 <= 1'b0;
      valid2 <= 1'b0;
      valid3 <= 1'b0;
      valid4 <= 1'b0;
      valid5 <= 1'b0;
      valid6 <= 1'b0;
      valid7 <= 1'b0;
      valid8 <= 1'b0;
      valid9 <= 1'b0;
      valid10 <= 1'b0;
      valid11 <= 1'b0;
      valid12 <= 1'b0;
    end else if (advance) begin
      valid0 <= in_valid;
      valid1 <= valid0;
      valid2 <= valid1;
      valid3 <= valid2;
      valid4 <= valid3;
      valid5 <= valid4;
      valid6 <= valid5;
      valid7 <= valid6;
      valid8 <= valid7;
      valid9 <= valid8;
      valid10 <= valid9;
      valid11 <= valid10;
      valid12 <= valid11;
    end

  assign in_ready = advance;
  assign out_valid = valid12;
  assign out_strobe = strobe_s12;
  assign out_mu = mu;

  // Bits that no result needs
`ifdef VERILATOR
  wire unused_bits = &{1'b0, trial1[24], trial2[24], trial3[24], trial4[24], trial5[24],
    trial6[24], trial7[24], trial8[24], trial9[24], trial10[24], trial11[24], trial12[24:0]};
`endif

endmodule

`default_nettype wire

// bittrue replaces this file only while the text above has the SHA-256
// bc571d9a7c815d777b250b82a3544d55bb93c42cbc4eefda1f87909928c4da9a
