// Module interpolator: piecewise-parabolic interpolator, alpha = 0.5
//
// Ports
//   clk, rst               rising edge; rst is synchronous, active high, and needs one clock
//   in_x                   s16f15
//   in_mu                  u12f12
//   out_y                  s16f15
//   sWfF is signed and uWfF unsigned, with W bits in all: value = code * 2^-F.
//
// Handshake     a sample moves on a clock edge at which valid and ready are both high
// Throughput    one sample per clock
// Latency       8 clocks, with no stall
// Signal delay  2 - mu samples: y[n] is x at the instant n - 2 + mu
//
// Arithmetic
//   v0  = +1 x[m]
//   v1  = -0.5 x[m-1] -0.5 x[m] +1.5 x[m+1] -0.5 x[m+2]
//   v2  = +0.5 x[m-1] -0.5 x[m] -0.5 x[m+1] +0.5 x[m+2]
//   acc = v2
//   acc = acc * mu + v1, to 16 fraction bits by floor
//   y   = acc * mu + v0, to s16f15 by half-up, then sat
//
// In names, _z1 is one sample earlier, and _s3 is the same sample carried to stage 3.
//
// Made by bittrue 0.1.0. To make it again, save the design below as interpolator.toml and run
//   bittrue rtl interpolator.toml -o .
//
//   version = 1
//   block = "interpolator"
//   name = "interpolator"
//   handshake = "ready"
//   target = "generic"
//   pipeline = "normal"
//   channels = 1
//   input = "s16f15"
//   output = "s16f15"
//   round = "half-up"
//   overflow = "sat"
//   [interpolator]
//   shape = "parabolic"
//   alpha = 0.5
//   structure = "farrow"
//   mu_bits = 12
//   coef_bits = 16
//   guard_bits = 1
//   inner_round = "floor"

`default_nettype none

module interpolator (
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire signed [15:0] in_x,  // s16f15
  input  wire [11:0] in_mu,        // u12f12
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
  reg  valid7;
  wire advance;  // the pipeline moves on this clock

  // Stage 0
  reg  signed [15:0] x;     // s16f15
  reg  [11:0] mu;           // u12f12
  reg  signed [15:0] x_z1;  // s16f15
  reg  signed [15:0] x_z2;  // s16f15, x[m], the basepoint
  always @(posedge clk) if (advance) begin
    x <= in_x;
    mu <= in_mu;
  end
  always @(posedge clk)
    if (rst) begin
      x_z1 <= 16'd0;
      x_z2 <= 16'd0;
    end else if (advance && valid0) begin
      x_z1 <= x;
      x_z2 <= x_z1;
    end

  // Stage 1
  reg  signed [16:0] diff;     // s17f15, x[m+2] - x[m+1]
  reg  signed [16:0] diff_z1;  // s17f15, x[m+1] - x[m]
  reg  signed [16:0] diff_z2;  // s17f15
  reg  [11:0] mu_s1;           // u12f12
  reg  signed [15:0] x_z2_s1;  // s16f15
  always @(posedge clk) if (advance) begin
    diff <= {x[15], x} - {x_z1[15], x_z1};
    mu_s1 <= mu;
    x_z2_s1 <= x_z2;
  end
  always @(posedge clk)
    if (rst) begin
      diff_z1 <= 17'd0;
      diff_z2 <= 17'd0;
    end else if (advance && valid1) begin
      diff_z1 <= diff;
      diff_z2 <= diff_z1;
    end

  // Stage 2
  reg  signed [17:0] curve;       // s18f15, x[m+2] - x[m+1] - x[m] + x[m-1]
  reg  [11:0] mu_s2;              // u12f12
  reg  signed [16:0] diff_z1_s2;  // s17f15
  reg  signed [15:0] x_z2_s2;     // s16f15
  always @(posedge clk) if (advance) begin
    curve <= {diff[16], diff} - {diff_z2[16], diff_z2};
    mu_s2 <= mu_s1;
    diff_z1_s2 <= diff_z1;
    x_z2_s2 <= x_z2_s1;
  end

  // Stage 3
  reg  signed [29:0] bend;        // s30f28, alpha * curve * (mu - 1)
  reg  signed [16:0] diff_z1_s3;  // s17f15
  reg  [11:0] mu_s3;              // u12f12
  reg  signed [15:0] x_z2_s3;     // s16f15
  always @(posedge clk) if (advance) begin
    bend <= curve * $signed({1'b1, mu_s2});
    diff_z1_s3 <= diff_z1_s2;
    mu_s3 <= mu_s2;
    x_z2_s3 <= x_z2_s2;
  end

  // Stage 4
  reg  signed [30:0] slope_sum;  // s31f28, x[m+1] - x[m] + bend
  reg  [11:0] mu_s4;             // u12f12
  reg  signed [15:0] x_z2_s4;    // s16f15
  wire signed [18:0] slope = slope_sum[30:12];  // s19f16, rounded floor
  always @(posedge clk) if (advance) begin
    slope_sum <= {diff_z1_s3[16], diff_z1_s3, 13'd0} + {bend[29], bend};
    mu_s4 <= mu_s3;
    x_z2_s4 <= x_z2_s3;
  end

  // Stage 5
  reg  signed [30:0] rise;     // s31f28, slope * mu
  reg  signed [15:0] x_z2_s5;  // s16f15
  always @(posedge clk) if (advance) begin
    rise <= slope * $signed({1'b0, mu_s4});
    x_z2_s5 <= x_z2_s4;
  end

  // Stage 6
  reg  signed [31:0] y_sum;  // s32f28, x[m] + rise
  wire signed [18:0] y_rounded = y_sum[31:13];  // s19f15, rounded half-up
  always @(posedge clk) if (advance) begin
    y_sum <= {{3{x_z2_s5[15]}}, x_z2_s5, 13'd0} + {rise[30], rise} + 32'd4096;
  end

  // Stage 7
  reg  signed [15:0] y;  // s16f15, saturated
  always @(posedge clk) if (advance) begin
    y <= (y_rounded > 19'sd32767) ? 16'd32767
       : (y_rounded < -19'sd32768) ? -16'd32768
       : y_rounded[15:0];
  end

  // Flow control
  assign advance = !valid7 || out_ready;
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
    end else if (advance) begin
      valid0 <= in_valid;
      valid1 <= valid0;
      valid2 <= valid1;
      valid3 <= valid2;
      valid4 <= valid3;
      valid5 <= valid4;
      valid6 <= valid5;
      valid7 <= valid6;
    end

  assign in_ready = advance;
  assign out_valid = valid7;
  assign out_y = y;

  // Bits that no result needs
`ifdef VERILATOR
  wire unused_bits = &{1'b0, slope_sum[11:0], y_sum[12:0]};
`endif

endmodule

`default_nettype wire

// bittrue replaces this file only while the text above has the SHA-256
// 45ce9953cb1c73f73b08460970ebc4f97f27ededc03da0270281f54945d633ff
