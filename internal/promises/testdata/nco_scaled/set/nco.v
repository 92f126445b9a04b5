// Module nco: NCO that strobes on underflow
//
// Ports
//   clk, rst               rising edge; rst is synchronous, active high, and needs one clock
//   in_w                   u16f16
//   out_strobe             u1f0
//   out_mu                 u8f8
//   sWfF is signed and uWfF unsigned, with W bits in all: value = code * 2^-F.
//
// Handshake     a sample moves on each clock edge at which valid is high; nothing can stall
// Throughput    one sample per clock
// Latency       4 clocks, with no stall
// Signal delay  0 samples: a strobe with input n marks the instant n + mu
//
// Arithmetic
//   strobe = eta < w
//   mu     = eta * 2.5, floored and saturated, on a strobe; else 0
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
//   handshake = "valid"
//   target = "generic"
//   pipeline = "normal"
//   channels = 1
//   [nco]
//   bits = 16
//   mu_bits = 8
//   mu = "scaled"
//   nominal = 0.4

`default_nettype none

module nco (
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  input  wire [15:0] in_w,  // u16f16
  output wire out_valid,
  output wire out_strobe,   // u1f0
  output wire [7:0] out_mu  // u8f8
);

  // Flow control, defined at the end
  reg  valid0;  // validN: stage N holds a sample
  reg  valid1;
  reg  valid2;
  reg  valid3;

  // Stage 0
  reg  [15:0] w;    // u16f16
  reg  [15:0] eta;  // u16f16, the phase, counting down
  wire signed [16:0] eta_next = {1'b0, eta} - {1'b0, w};  // s17f16
  wire strobe = eta_next[16];                             // eta < w
  always @(posedge clk) begin
    w <= in_w;
  end
  always @(posedge clk)
    if (rst) begin
      eta <= 16'd0;
    end else if (valid0) begin
      eta <= eta_next[15:0];
    end

  // Stage 1
  reg  [18:0] scaled;  // u19f17, eta / nominal, 5 stands for 2.5
  reg  strobe_s1;
  always @(posedge clk) begin
    scaled <= eta * 3'd5;
    strobe_s1 <= strobe;
  end

  // Stage 2
  reg  [7:0] interval;  // u8f8, saturated
  reg  strobe_s2;
  always @(posedge clk) begin
    interval <= (scaled[18:9] > 10'd255) ? 8'd255 : scaled[16:9];
    strobe_s2 <= strobe_s1;
  end

  // Stage 3
  reg  [7:0] mu;  // u8f8, zero between strobes
  reg  strobe_s3;
  always @(posedge clk) begin
    mu <= strobe_s2 ? interval : 8'd0;
    strobe_s3 <= strobe_s2;
  end

  // Flow control
  always @(posedge clk)
    if (rst) begin
      valid0 <= 1'b0;
      valid1 <= 1'b0;
      valid2 <= 1'b0;
      valid3 <= 1'b0;
    end else begin
      valid0 <= in_valid;
      valid1 <= valid0;
      valid2 <= valid1;
      valid3 <= valid2;
    end

  assign out_valid = valid3;
  assign out_strobe = strobe_s3;
  assign out_mu = mu;

  // Bits that no result needs
`ifdef VERILATOR
  wire unused_bits = &{1'b0, scaled[8:0]};
`endif

endmodule

`default_nettype wire

// bittrue replaces this file only while the text above has the SHA-256
// 7ece2b35d12c747f702a89af5d27da0b629a9664ce59d61e0c050d2a626f2798
