// Module resampler: piecewise-parabolic resampler, alpha = 0.5
//
// Ports
//   clk, rst               rising edge; rst is synchronous, active high, and needs one clock
//   in_x                   u12f12
//   in_step                u12f8
//   out_y                  u10f10
//   sWfF is signed and uWfF unsigned, with W bits in all: value = code * 2^-F.
//
// Handshake     a sample moves on a clock edge at which valid and ready are both high
// Throughput    one input per clock, but an input waits a clock for each output after its first
// Latency       7 clocks, with no stall
// Signal delay  0 samples: an output is x at the instant t; it waits for x[m+2]
//
// Arithmetic
//   t   = 0 at first; after each output it grows by the newest input's step, or by 1 code if that is 0
//   m   = floor(t); mu = t - m, floored to 12 bits
//   v0  = +1 x[m]
//   v1  = -0.5 x[m-1] -0.5 x[m] +1.5 x[m+1] -0.5 x[m+2]
//   v2  = +0.5 x[m-1] -0.5 x[m] -0.5 x[m+1] +0.5 x[m+2]
//   acc = v2
//   acc = acc * mu + v1, to 13 fraction bits by floor
//   y   = acc * mu + v0, to u10f10 by floor, then wrap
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
//   input = "u12f12"
//   output = "u10f10"
//   round = "floor"
//   overflow = "wrap"
//   [resampler]
//   variable = true
//   step_format = "u12f8"
//   [interpolator]
//   shape = "parabolic"
//   alpha = 0.5
//   structure = "farrow"
//   mu_bits = 12
//   coef_bits = 16
//   guard_bits = 1
//   inner_round = "floor"

`default_nettype none

module resampler (
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire [11:0] in_x,     // u12f12
  input  wire [11:0] in_step,  // u12f8
  output wire out_valid,
  input  wire out_ready,
  output wire [9:0] out_y      // u10f10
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
  wire accept;   // stages up to 2 move on this clock

  // Stage 0
  reg  [11:0] x;     // u12f12
  reg  [11:0] step;  // u12f8
  reg  [11:0] x_z1;  // u12f12
  reg  [11:0] x_z2;  // u12f12, x[m], the basepoint
  always @(posedge clk) if (accept) begin
    x <= in_x;
    step <= in_step;
  end
  always @(posedge clk)
    if (rst) begin
      x_z1 <= 12'd0;
      x_z2 <= 12'd0;
    end else if (accept && valid0) begin
      x_z1 <= x;
      x_z2 <= x_z1;
    end

  // Stage 1
  reg  signed [12:0] diff;     // s13f12, x[m+2] - x[m+1]
  reg  signed [12:0] diff_z1;  // s13f12, x[m+1] - x[m]
  reg  signed [12:0] diff_z2;  // s13f12
  reg  [11:0] stride;          // u12f8, never zero
  reg  [11:0] x_z2_s1;         // u12f12
  always @(posedge clk) if (accept) begin
    diff <= {1'b0, x} - {1'b0, x_z1};
    stride <= (step < 12'd1) ? 12'd1 : step;
    x_z2_s1 <= x_z2;
  end
  always @(posedge clk)
    if (rst) begin
      diff_z1 <= 13'd0;
      diff_z2 <= 13'd0;
    end else if (accept && valid1) begin
      diff_z1 <= diff;
      diff_z2 <= diff_z1;
    end

  // Stage 2
  reg  signed [13:0] curve;       // s14f12, x[m+2] - x[m+1] - x[m] + x[m-1]
  reg  [11:0] tau;                // u12f8, from x[m] to the next output
  reg  [11:0] stride_s2;          // u12f8
  reg  signed [12:0] diff_z1_s2;  // s13f12
  reg  [11:0] x_z2_s2;            // u12f12
  wire due = tau < 12'd256;                                      // an output lies before x[m+1]
  wire [7:0] phase = tau[7:0];                                   // u8f8, tau, when due
  wire [12:0] ahead = {5'd0, phase} + {1'b0, stride_s2};         // u13f8, the output after it
  wire again = due && (ahead < 13'd256);                         // that one is due as well
  wire [12:0] tau_left = due ? ahead : {1'b0, tau};              // u13f8, before moving to the next input
  wire signed [12:0] tau_moved = tau_left - 13'd256;             // s13f8
  wire [11:0] tau_next = again ? ahead[11:0] : tau_moved[11:0];  // u12f8
  always @(posedge clk) if (accept) begin
    curve <= {diff[12], diff} - {diff_z2[12], diff_z2};
    stride_s2 <= stride;
    diff_z1_s2 <= diff_z1;
    x_z2_s2 <= x_z2_s1;
  end
  always @(posedge clk)
    if (rst) begin
      tau <= 12'd512;
    end else if (advance && valid2) begin
      tau <= tau_next;
    end

  // Stage 3
  reg  signed [21:0] bend;        // s22f21, alpha * curve * (mu - 1)
  reg  signed [12:0] diff_z1_s3;  // s13f12
  reg  [7:0] phase_s3;            // u8f8
  reg  [11:0] x_z2_s3;            // u12f12
  always @(posedge clk) if (advance) begin
    bend <= curve * $signed({1'b1, phase});
    diff_z1_s3 <= diff_z1_s2;
    phase_s3 <= phase;
    x_z2_s3 <= x_z2_s2;
  end

  // Stage 4
  reg  signed [22:0] slope_sum;  // s23f21, x[m+1] - x[m] + bend
  reg  [7:0] phase_s4;           // u8f8
  reg  [11:0] x_z2_s4;           // u12f12
  wire signed [14:0] slope = slope_sum[22:8];  // s15f13, rounded floor
  always @(posedge clk) if (advance) begin
    slope_sum <= {diff_z1_s3[12], diff_z1_s3, 9'd0} + {bend[21], bend};
    phase_s4 <= phase_s3;
    x_z2_s4 <= x_z2_s3;
  end

  // Stage 5
  reg  signed [22:0] rise;  // s23f21, slope * mu
  reg  [11:0] x_z2_s5;      // u12f12
  always @(posedge clk) if (advance) begin
    rise <= slope * $signed({1'b0, phase_s4});
    x_z2_s5 <= x_z2_s4;
  end

  // Stage 6
  reg  signed [23:0] y_sum;  // s24f21, x[m] + rise
  wire signed [12:0] y_rounded = y_sum[23:11];  // s13f10, rounded floor
  wire [9:0] y = y_rounded[9:0];                // u10f10, wrapped
  always @(posedge clk) if (advance) begin
    y_sum <= {3'd0, x_z2_s5, 9'd0} + {rise[22], rise};
  end

  // Flow control
  assign advance = !valid6 || out_ready;
  assign accept = advance && !(valid2 && again);
  always @(posedge clk)
    if (rst) begin
      valid0 <= 1'b0;
      valid1 <= 1'b0;
      valid2 <= 1'b0;
    end else if (accept) begin
      valid0 <= in_valid;
      valid1 <= valid0;
      valid2 <= valid1;
    end
  always @(posedge clk)
    if (rst) begin
      valid3 <= 1'b0;
      valid4 <= 1'b0;
      valid5 <= 1'b0;
      valid6 <= 1'b0;
    end else if (advance) begin
      valid3 <= valid2 && due;
      valid4 <= valid3;
      valid5 <= valid4;
      valid6 <= valid5;
    end

  assign in_ready = accept;
  assign out_valid = valid6;
  assign out_y = y;

  // Bits that no result needs
`ifdef VERILATOR
  wire unused_bits = &{1'b0, tau_moved[12], slope_sum[7:0], y_sum[10:0], y_rounded[12:10]};
`endif

endmodule

`default_nettype wire

// bittrue replaces this file only while the text above has the SHA-256
// be5219d97a09d5c699c9d10afea7b58f3fe5c2b45f0cf741f10427724a6d4fde
