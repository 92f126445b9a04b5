// Module lanes: Farrow resampler of degree 1 on 2 samples
//
// Ports
//   clk, rst               rising edge; rst is synchronous, active high, and needs one clock
//   in_x[5:0]              x[3k + 0], s6f5
//   in_x[11:6]             x[3k + 1], s6f5
//   in_x[17:12]            x[3k + 2], s6f5
//   out_y[5:0]             y[3k + 0], s6f5
//   out_y[11:6]            y[3k + 1], s6f5
//   out_y[17:12]           y[3k + 2], s6f5
//   sWfF is signed and uWfF unsigned, with W bits in all: value = code * 2^-F.
//
// Handshake     a sample moves on a clock edge at which valid and ready are both high
// Throughput    3 outputs per clock; the input waits as need be
// Latency       7 clocks, with no stall
// Signal delay  0 samples: an output is x at the instant t; it waits for x[m+1]
//
// Arithmetic
//   t   = k * 5 / 7 for output k, exactly
//   m   = floor(t); mu = t - m, floored to 3 bits
//   v0  = +1 x[m]
//   v1  = -1 x[m] +1 x[m+1]
//   acc = v1
//   y   = acc * mu + v0, to s6f5 by half-up, then sat
//
// Structure
//   It works on 3 outputs at a time.
//
// In names, _z1 is one sample earlier, and _s3 is the same sample carried to stage 3.
// Transfer k holds several samples. _lane0 is its oldest, and _z1 is a whole transfer earlier.
//
// Made by bittrue 0.2.0. To make it again, save the design below as lanes.toml and run
//   bittrue rtl lanes.toml -o .
//
//   version = 1
//   block = "resampler"
//   name = "lanes"
//   handshake = "ready"
//   target = "generic"
//   pipeline = "normal"
//   samples_per_clock = 3
//   channels = 1
//   input = "s6f5"
//   output = "s6f5"
//   round = "half-up"
//   overflow = "sat"
//   [resampler]
//   rate_in = 5
//   rate_out = 7
//   variable = false
//   [interpolator]
//   shape = "linear"
//   structure = "farrow"
//   mu_bits = 3
//   coef_bits = 16
//   guard_bits = 1
//   inner_round = "floor"

`default_nettype none

// The module has no delays, so it suits any timescale, or none.
// verilator lint_off TIMESCALEMOD
module lanes (
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire [17:0] in_x,
  output wire out_valid,
  input  wire out_ready,
  output wire [17:0] out_y
);

  // Flow control, defined at the end
  reg  [6:0] valid;  // bit N says that stage N holds a sample
  wire advance;      // the pipeline moves on this clock
  wire accept;       // stages up to 1 move on this clock

  // Stage 0
  reg  signed [5:0] x_lane0;     // s6f5
  reg  signed [5:0] x_lane1;     // s6f5
  reg  signed [5:0] x_lane2;     // s6f5
  reg  signed [5:0] x_lane2_z1;  // s6f5
  reg  signed [5:0] x_lane1_z1;  // s6f5
  reg  signed [5:0] x_lane0_z1;  // s6f5
  always @(posedge clk) if (accept) begin
    x_lane0 <= in_x[5:0];
    x_lane1 <= in_x[11:6];
    x_lane2 <= in_x[17:12];
  end
  always @(posedge clk)
    if (rst) begin
      x_lane2_z1 <= 6'd0;
      x_lane1_z1 <= 6'd0;
      x_lane0_z1 <= 6'd0;
    end else if (accept && valid[0]) begin
      x_lane2_z1 <= x_lane2;
      x_lane1_z1 <= x_lane1;
      x_lane0_z1 <= x_lane0;
    end

  // Stage 1
  reg  signed [3:0] phase;          // s4f0, counts in steps of 1 modulo 7, less 6
  reg  [1:0] place;                 // u2f0, from this transfer's oldest input to that of the last lane, in steps of 1
  reg  signed [3:0] rest;           // s4f0, counts in steps of 1 modulo 7, less 6
  reg  signed [6:0] v1_lane2;       // s7f5, coefficient of mu^1
  reg  signed [6:0] v1_lane2_z1;    // s7f5
  reg  signed [6:0] v1_lane0;       // s7f5, coefficient of mu^1
  reg  signed [6:0] v1_lane1;       // s7f5, coefficient of mu^1
  reg  signed [6:0] v1_lane1_z1;    // s7f5
  reg  signed [5:0] x_lane1_z1_s1;  // s6f5
  reg  signed [5:0] x_lane2_z1_s1;  // s6f5
  reg  signed [5:0] x_lane0_s1;     // s6f5
  reg  signed [5:0] x_lane0_z1_s1;  // s6f5
  reg  signed [5:0] x_lane1_s1;     // s6f5
  wire phase_wraps = !phase[3];
  wire again = !phase_wraps && (place < 2'd1);                  // it completes the next ones too
  wire signed [2:0] place_change = (again && phase_wraps) ? 3'd3
                                 : again ? 3'd2
                                 : phase_wraps ? 3'd0
                                 : -3'd1;  // s3f0
  wire signed [3:0] place_next = {2'd0, place} + {place_change[2], place_change};  // s4f0
  wire signed [3:0] phase_change = phase_wraps ? -4'd6 : 4'd1;  // s4f0
  wire signed [4:0] phase_next = {phase[3], phase} + {phase_change[3], phase_change};  // s5f0
  wire rest_wraps = !rest[3];
  wire signed [3:0] rest_change = rest_wraps ? -4'd6 : 4'd1;    // s4f0
  wire signed [4:0] rest_next = {rest[3], rest} + {rest_change[3], rest_change};  // s5f0
  wire further0 = phase < -4'sd3;                               // lane 0 reads one sample further back
  wire further1 = phase < -4'sd1;                               // lane 1 reads one sample further back
  always @(posedge clk)
    if (rst) begin
      phase <= -4'd3;
      place <= 2'd2;
      rest <= -4'd6;
    end else if (advance && valid[1]) begin
      phase <= phase_next[3:0];
      place <= place_next[1:0];
      rest <= rest_next[3:0];
    end
  always @(posedge clk) if (accept) begin
    v1_lane2 <= {x_lane2[5], x_lane2} - {x_lane1[5], x_lane1};
    v1_lane0 <= {x_lane0[5], x_lane0} - {x_lane2_z1[5], x_lane2_z1};
    v1_lane1 <= {x_lane1[5], x_lane1} - {x_lane0[5], x_lane0};
    x_lane1_z1_s1 <= x_lane1_z1;
    x_lane2_z1_s1 <= x_lane2_z1;
    x_lane0_s1 <= x_lane0;
    x_lane0_z1_s1 <= x_lane0_z1;
    x_lane1_s1 <= x_lane1;
  end
  always @(posedge clk)
    if (rst) begin
      v1_lane2_z1 <= 7'd0;
      v1_lane1_z1 <= 7'd0;
    end else if (accept && valid[1]) begin
      v1_lane2_z1 <= v1_lane2;
      v1_lane1_z1 <= v1_lane1;
    end

  // Stage 2
  reg  [2:0] tau;                 // u3f3, from x[m] to the output of lane 0
  reg  [1:0] tau_step;            // u2f3
  reg  [2:0] tau_offset1;         // u3f3
  reg  [2:0] tau_offset2;         // u3f3
  reg  signed [6:0] v1_aligned1;  // s7f5
  reg  signed [6:0] v1_aligned2;  // s7f5
  reg  signed [5:0] x_aligned2;   // s6f5
  reg  signed [5:0] x_aligned3;   // s6f5
  reg  signed [6:0] v1_aligned0;  // s7f5
  reg  signed [5:0] x_aligned1;   // s6f5
  reg  further0_s2;
  reg  further1_s2;
  wire [3:0] tau_next = {1'b0, tau} + {2'd0, tau_step};  // u4f3
  always @(posedge clk)
    if (rst) begin
      tau <= 3'd0;
    end else if (advance && valid[2]) begin
      tau <= tau_next[2:0];
    end
  always @(posedge clk) if (advance) begin
    tau_step <= rest_wraps ? 2'd2 : 2'd1;  // 2 is 0.25, 1 is 0.125
    tau_offset1 <= !(rest < -4'sd4) ? 3'd6 : 3'd5;  // 6 is 0.75, 5 is 0.625
    tau_offset2 <= !(rest < -4'sd2) ? 3'd4 : 3'd3;  // 4 is 0.5, 3 is 0.375
    case (place)
      2'd0: v1_aligned1 <= v1_lane2_z1;
      2'd1: v1_aligned1 <= v1_lane0;
      default: v1_aligned1 <= v1_lane1;
    endcase
    case (place)
      2'd0: v1_aligned2 <= v1_lane1_z1;
      2'd1: v1_aligned2 <= v1_lane2_z1;
      default: v1_aligned2 <= v1_lane0;
    endcase
    case (place)
      2'd0: x_aligned2 <= x_lane1_z1_s1;
      2'd1: x_aligned2 <= x_lane2_z1_s1;
      default: x_aligned2 <= x_lane0_s1;
    endcase
    case (place)
      2'd0: x_aligned3 <= x_lane0_z1_s1;
      2'd1: x_aligned3 <= x_lane1_z1_s1;
      default: x_aligned3 <= x_lane2_z1_s1;
    endcase
    case (place)
      2'd0: v1_aligned0 <= v1_lane0;
      2'd1: v1_aligned0 <= v1_lane1;
      default: v1_aligned0 <= v1_lane2;
    endcase
    case (place)
      2'd0: x_aligned1 <= x_lane2_z1_s1;
      2'd1: x_aligned1 <= x_lane0_s1;
      default: x_aligned1 <= x_lane1_s1;
    endcase
    further0_s2 <= further0;
    further1_s2 <= further1;
  end

  // Stage 3
  reg  [3:0] tau1;                   // u4f3
  reg  [3:0] tau2;                   // u4f3
  reg  signed [6:0] v1_back0_for0;   // s7f5
  reg  signed [5:0] x_back1_for0;    // s6f5
  reg  signed [6:0] v1_back0_for1;   // s7f5
  reg  signed [5:0] x_back1_for1;    // s6f5
  reg  [2:0] tau_s3;                 // u3f3
  reg  signed [6:0] v1_aligned0_s3;  // s7f5
  reg  signed [5:0] x_aligned1_s3;   // s6f5
  wire [2:0] mu_lane1 = tau1[2:0];  // u3f3
  wire [2:0] mu_lane2 = tau2[2:0];  // u3f3
  always @(posedge clk) if (advance) begin
    tau1 <= {1'b0, tau} + {1'b0, tau_offset1};
    tau2 <= {1'b0, tau} + {1'b0, tau_offset2};
    v1_back0_for0 <= further0_s2 ? v1_aligned2 : v1_aligned1;
    x_back1_for0 <= further0_s2 ? x_aligned3 : x_aligned2;
    v1_back0_for1 <= further1_s2 ? v1_aligned1 : v1_aligned0;
    x_back1_for1 <= further1_s2 ? x_aligned2 : x_aligned1;
    tau_s3 <= tau;
    v1_aligned0_s3 <= v1_aligned0;
    x_aligned1_s3 <= x_aligned1;
  end

  // Stage 4
  reg  signed [9:0] product0_lane0;   // s10f8
  reg  signed [9:0] product0_lane1;   // s10f8
  reg  signed [9:0] product0_lane2;   // s10f8
  reg  signed [5:0] x_back1_for0_s4;  // s6f5
  reg  signed [5:0] x_back1_for1_s4;  // s6f5
  reg  signed [5:0] x_aligned1_s4;    // s6f5
  always @(posedge clk) if (advance) begin
    product0_lane0 <= v1_back0_for0 * $signed({1'b0, tau_s3});
    product0_lane1 <= v1_back0_for1 * $signed({1'b0, mu_lane1});
    product0_lane2 <= v1_aligned0_s3 * $signed({1'b0, mu_lane2});
    x_back1_for0_s4 <= x_back1_for0;
    x_back1_for1_s4 <= x_back1_for1;
    x_aligned1_s4 <= x_aligned1_s3;
  end

  // Stage 5
  reg  signed [10:0] y_sum_lane0;  // s11f8
  reg  signed [10:0] y_sum_lane1;  // s11f8
  reg  signed [10:0] y_sum_lane2;  // s11f8
  wire signed [7:0] y_rounded_lane0 = y_sum_lane0[10:3];  // s8f5, rounded half-up
  wire signed [7:0] y_rounded_lane1 = y_sum_lane1[10:3];  // s8f5, rounded half-up
  wire signed [7:0] y_rounded_lane2 = y_sum_lane2[10:3];  // s8f5, rounded half-up
  always @(posedge clk) if (advance) begin
    y_sum_lane0 <= {{2{x_back1_for0_s4[5]}}, x_back1_for0_s4, 3'd0} + {product0_lane0[9], product0_lane0} + 11'd4;  // 4 is 2^-6
    y_sum_lane1 <= {{2{x_back1_for1_s4[5]}}, x_back1_for1_s4, 3'd0} + {product0_lane1[9], product0_lane1} + 11'd4;  // 4 is 2^-6
    y_sum_lane2 <= {{2{x_aligned1_s4[5]}}, x_aligned1_s4, 3'd0} + {product0_lane2[9], product0_lane2} + 11'd4;  // 4 is 2^-6
  end

  // Stage 6
  reg  signed [5:0] y_lane0;  // s6f5, saturated
  reg  signed [5:0] y_lane1;  // s6f5, saturated
  reg  signed [5:0] y_lane2;  // s6f5, saturated
  always @(posedge clk) if (advance) begin
    y_lane0 <= (y_rounded_lane0 > 8'sd31) ? 6'd31
             : (y_rounded_lane0 < -8'sd32) ? -6'd32
             : y_rounded_lane0[5:0];  // 31 is 0.9688, -32 is -1
    y_lane1 <= (y_rounded_lane1 > 8'sd31) ? 6'd31
             : (y_rounded_lane1 < -8'sd32) ? -6'd32
             : y_rounded_lane1[5:0];  // 31 is 0.9688, -32 is -1
    y_lane2 <= (y_rounded_lane2 > 8'sd31) ? 6'd31
             : (y_rounded_lane2 < -8'sd32) ? -6'd32
             : y_rounded_lane2[5:0];  // 31 is 0.9688, -32 is -1
  end

  // Flow control
  assign advance = !valid[6] || out_ready;
  assign accept = advance && !(valid[1] && again);
  always @(posedge clk)
    if (rst) begin
      valid[1:0] <= 2'd0;
    end else if (accept) begin
      valid[0] <= in_valid;
      valid[1] <= valid[0];
    end
  always @(posedge clk)
    if (rst) begin
      valid[6:2] <= 5'd0;
    end else if (advance) begin
      valid[6:2] <= valid[5:1];
    end

  assign in_ready = accept;
  assign out_valid = valid[6];
  assign out_y = {y_lane2, y_lane1, y_lane0};

  // Bits that no result needs
`ifdef VERILATOR
  wire unused_bits = &{1'b0, place_next[3:2], phase_next[4], rest_next[4], tau_next[3], tau1[3],
    tau2[3], y_sum_lane0[2:0], y_sum_lane1[2:0], y_sum_lane2[2:0]};
`endif

endmodule
// verilator lint_on TIMESCALEMOD

`default_nettype wire

// bittrue replaces this file only while the text above has the SHA-256
// d85b3a32ff35cda96483c5d1ab0df68e7ffb0c4b7ab4fc958468a48a71589aef
