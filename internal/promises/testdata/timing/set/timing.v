// Module timing: symbol synchroniser, gardner detector, 2 samples to 1 symbols, 2 channels
//
// Ports
//   clk, rst               rising edge; rst is synchronous, active high, and needs one clock
//   in_x0                  s12f11
//   in_x1                  s12f11
//   out_y0                 s12f11
//   out_y1                 s12f11
//   out_mu                 u12f12
//   out_error              s18f18
//   out_locked             u1f0
//   sWfF is signed and uWfF unsigned, with W bits in all: value = code * 2^-F.
//
// Handshake     a sample moves on a clock edge at which valid and ready are both high
// Throughput    0.923 inputs per clock: the loop takes 13 clocks, and has 6 symbols
// Latency       15 clocks, with no stall
// Signal delay  0 samples: y is x at the instant t; it waits for x[m+2]
//
// Arithmetic
//   x is interpolated at t = 0 for symbol 0, and then twice for each symbol: mid[k], then y[k].
//   error = mid[k] * (y[k] - y[k-1]) over all channels, floored and saturated into s18f18
//   I     = I + 2651 * error's code, clamped to +-2748779069
//   v[k]  = floor((237632 * error's code + I) / 2^14), clamped to +-4194304
//   both steps after symbol k are 2 / 2 - v[k-6] / 2^24 samples
//   locked is judged every 32 symbols, from how far the magnitudes of y exceed those of mid
//   The interpolator, with m = floor(t) and mu = t - m:
//   v0  = +1 x[m]
//   v1  = -0.5 x[m-1] -0.5 x[m] +1.5 x[m+1] -0.5 x[m+2]
//   v2  = +0.5 x[m-1] -0.5 x[m] -0.5 x[m+1] +0.5 x[m+2]
//   acc = v2
//   acc = acc * mu + v1, to 12 fraction bits by floor
//   y   = acc * mu + v0, to s12f11 by half-up, then sat
//
// In names, _z1 is one sample earlier, and _s3 is the same sample carried to stage 3.
//
// Made by bittrue 0.1.0. To make it again, save the design below as timing.toml and run
//   bittrue rtl timing.toml -o .
//
//   version = 1
//   block = "timing"
//   name = "timing"
//   handshake = "ready"
//   target = "generic"
//   pipeline = "normal"
//   channels = 2
//   input = "s12f11"
//   output = "s12f11"
//   round = "half-up"
//   overflow = "sat"
//   [timing]
//   samples_per_symbol = 2
//   detector = "gardner"
//   modulation = "qpsk"
//   bandwidth = 0.01
//   damping = 0.707
//   rolloff = 0.5
//   level = 0.25
//   max_ppm = 10000
//   loop_delay = 6
//   lock_symbols = 32
//   receive_filter = false
//   [stimulus]
//   ppm = 100
//   offset = 0.3
//   ebn0 = 20
//   events = true
//   [interpolator]
//   shape = "parabolic"
//   alpha = 0.5
//   structure = "farrow"
//   mu_bits = 12
//   coef_bits = 16
//   guard_bits = 1
//   inner_round = "floor"

`default_nettype none

module timing (
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire signed [11:0] in_x0,      // s12f11
  input  wire signed [11:0] in_x1,      // s12f11
  output wire out_valid,
  input  wire out_ready,
  output wire signed [11:0] out_y0,     // s12f11
  output wire signed [11:0] out_y1,     // s12f11
  output wire [11:0] out_mu,            // u12f12
  output wire signed [17:0] out_error,  // s18f18
  output wire out_locked                // u1f0
);

  // Flow control, defined at the end
  wire [2:0] finished;     // u3f0, symbols that have been round the loop
  wire [24:0] step_back1;  // u25f24
  wire [24:0] step_back2;  // u25f24
  wire [24:0] step_back3;  // u25f24
  wire [24:0] step_back4;  // u25f24
  wire [24:0] step_back5;  // u25f24
  wire [24:0] step_back6;  // u25f24
  wire [24:0] step_back7;  // u25f24
  reg  valid0;             // validN: stage N holds a sample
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
  reg  valid13;
  reg  valid14;
  wire advance;            // the pipeline moves on this clock
  wire accept;             // stages up to 2 move on this clock

  // Stage 0
  reg  signed [11:0] x0;     // s12f11
  reg  signed [11:0] x1;     // s12f11
  reg  signed [11:0] x0_z1;  // s12f11
  reg  signed [11:0] x0_z2;  // s12f11, x[m], the basepoint
  reg  signed [11:0] x1_z1;  // s12f11
  reg  signed [11:0] x1_z2;  // s12f11, x[m], the basepoint
  always @(posedge clk) if (accept) begin
    x0 <= in_x0;
    x1 <= in_x1;
  end
  always @(posedge clk)
    if (rst) begin
      x0_z1 <= 12'd0;
      x0_z2 <= 12'd0;
      x1_z1 <= 12'd0;
      x1_z2 <= 12'd0;
    end else if (accept && valid0) begin
      x0_z1 <= x0;
      x0_z2 <= x0_z1;
      x1_z1 <= x1;
      x1_z2 <= x1_z1;
    end

  // Stage 1
  reg  signed [12:0] diff_ch0;     // s13f11, x[m+2] - x[m+1]
  reg  signed [12:0] diff_ch0_z1;  // s13f11, x[m+1] - x[m]
  reg  signed [12:0] diff_ch0_z2;  // s13f11
  reg  signed [12:0] diff_ch1;     // s13f11, x[m+2] - x[m+1]
  reg  signed [12:0] diff_ch1_z1;  // s13f11, x[m+1] - x[m]
  reg  signed [12:0] diff_ch1_z2;  // s13f11
  reg  signed [11:0] x0_z2_s1;     // s12f11
  reg  signed [11:0] x1_z2_s1;     // s12f11
  always @(posedge clk) if (accept) begin
    diff_ch0 <= {x0[11], x0} - {x0_z1[11], x0_z1};
    diff_ch1 <= {x1[11], x1} - {x1_z1[11], x1_z1};
    x0_z2_s1 <= x0_z2;
    x1_z2_s1 <= x1_z2;
  end
  always @(posedge clk)
    if (rst) begin
      diff_ch0_z1 <= 13'd0;
      diff_ch0_z2 <= 13'd0;
      diff_ch1_z1 <= 13'd0;
      diff_ch1_z2 <= 13'd0;
    end else if (accept && valid1) begin
      diff_ch0_z1 <= diff_ch0;
      diff_ch0_z2 <= diff_ch0_z1;
      diff_ch1_z1 <= diff_ch1;
      diff_ch1_z2 <= diff_ch1_z1;
    end

  // Stage 2
  reg  signed [13:0] curve_ch0;       // s14f11, x[m+2] - x[m+1] - x[m] + x[m-1]
  reg  signed [13:0] curve_ch1;       // s14f11, x[m+2] - x[m+1] - x[m] + x[m-1]
  reg  [25:0] tau;                    // u26f24, from x[m] to the next output
  reg  [3:0] halves;                  // u4f0, interpolants begun
  reg  signed [12:0] diff_ch0_z1_s2;  // s13f11
  reg  signed [11:0] x0_z2_s2;        // s12f11
  reg  signed [12:0] diff_ch1_z1_s2;  // s13f11
  reg  signed [11:0] x1_z2_s2;        // s12f11
  wire signed [4:0] queued_sum = {2'd0, halves[3:1]} - {2'd0, finished} + 5'd1;  // s5f0
  wire [2:0] queued = queued_sum[2:0];                             // u3f0, 1 + the symbols on their way
  wire waiting = queued > 3'd6;                                    // the step is still in the pipeline
  wire [24:0] stride = (queued > 3'd5) ? step_back1
                     : (queued > 3'd4) ? step_back2
                     : (queued > 3'd3) ? step_back3
                     : (queued > 3'd2) ? step_back4
                     : (queued > 3'd1) ? step_back5
                     : (queued > 3'd0) ? step_back6
                     : step_back7;  // u25f24
  wire due = tau < 26'd16777216;                                   // an output lies before x[m+1]
  wire fired = due && !waiting;
  wire [23:0] phase = tau[23:0];                                   // u24f24, tau, when due
  wire [25:0] ahead = {2'd0, phase} + {1'b0, stride};              // u26f24, the output after it
  wire stuck = due && waiting;
  wire again = due && (ahead < 26'd16777216);                      // that one is due as well
  wire [25:0] tau_left = due ? ahead : tau;                        // u26f24, before moving to the next input
  wire signed [26:0] tau_moved = {1'b0, tau_left} - 27'd16777216;  // s27f24
  wire [25:0] tau_next = stuck ? tau : again ? ahead : tau_moved[25:0];  // u26f24
  wire [4:0] halves_next = {1'b0, halves} + {4'd0, fired};         // u5f0
  wire [11:0] mu = phase[23:12];                                   // u12f12
  always @(posedge clk) if (accept) begin
    curve_ch0 <= {diff_ch0[12], diff_ch0} - {diff_ch0_z2[12], diff_ch0_z2};
    curve_ch1 <= {diff_ch1[12], diff_ch1} - {diff_ch1_z2[12], diff_ch1_z2};
    diff_ch0_z1_s2 <= diff_ch0_z1;
    x0_z2_s2 <= x0_z2_s1;
    diff_ch1_z1_s2 <= diff_ch1_z1;
    x1_z2_s2 <= x1_z2_s1;
  end
  always @(posedge clk)
    if (rst) begin
      tau <= 26'd33554432;
      halves <= 4'd0;
    end else if (advance && valid2) begin
      tau <= tau_next;
      halves <= halves_next[3:0];
    end

  // Stage 3
  reg  signed [25:0] bend_ch0;        // s26f24, alpha * curve * (mu - 1)
  reg  signed [25:0] bend_ch1;        // s26f24, alpha * curve * (mu - 1)
  reg  signed [12:0] diff_ch0_z1_s3;  // s13f11
  reg  [11:0] mu_s3;                  // u12f12
  reg  signed [11:0] x0_z2_s3;        // s12f11
  reg  signed [12:0] diff_ch1_z1_s3;  // s13f11
  reg  signed [11:0] x1_z2_s3;        // s12f11
  always @(posedge clk) if (advance) begin
    bend_ch0 <= curve_ch0 * $signed({1'b1, mu});
    bend_ch1 <= curve_ch1 * $signed({1'b1, mu});
    diff_ch0_z1_s3 <= diff_ch0_z1_s2;
    mu_s3 <= mu;
    x0_z2_s3 <= x0_z2_s2;
    diff_ch1_z1_s3 <= diff_ch1_z1_s2;
    x1_z2_s3 <= x1_z2_s2;
  end

  // Stage 4
  reg  signed [26:0] slope_sum_ch0;  // s27f24, x[m+1] - x[m] + bend
  reg  signed [26:0] slope_sum_ch1;  // s27f24, x[m+1] - x[m] + bend
  reg  [11:0] mu_s4;                 // u12f12
  reg  signed [11:0] x0_z2_s4;       // s12f11
  reg  signed [11:0] x1_z2_s4;       // s12f11
  wire signed [14:0] slope_ch0 = slope_sum_ch0[26:12];  // s15f12, rounded floor
  wire signed [14:0] slope_ch1 = slope_sum_ch1[26:12];  // s15f12, rounded floor
  always @(posedge clk) if (advance) begin
    slope_sum_ch0 <= {diff_ch0_z1_s3[12], diff_ch0_z1_s3, 13'd0} + {bend_ch0[25], bend_ch0};
    slope_sum_ch1 <= {diff_ch1_z1_s3[12], diff_ch1_z1_s3, 13'd0} + {bend_ch1[25], bend_ch1};
    mu_s4 <= mu_s3;
    x0_z2_s4 <= x0_z2_s3;
    x1_z2_s4 <= x1_z2_s3;
  end

  // Stage 5
  reg  signed [26:0] rise_ch0;  // s27f24, slope * mu
  reg  signed [26:0] rise_ch1;  // s27f24, slope * mu
  reg  signed [11:0] x0_z2_s5;  // s12f11
  reg  signed [11:0] x1_z2_s5;  // s12f11
  reg  [11:0] mu_s5;            // u12f12
  always @(posedge clk) if (advance) begin
    rise_ch0 <= slope_ch0 * $signed({1'b0, mu_s4});
    rise_ch1 <= slope_ch1 * $signed({1'b0, mu_s4});
    x0_z2_s5 <= x0_z2_s4;
    x1_z2_s5 <= x1_z2_s4;
    mu_s5 <= mu_s4;
  end

  // Stage 6
  reg  signed [27:0] y_sum_ch0;  // s28f24, x[m] + rise
  reg  signed [27:0] y_sum_ch1;  // s28f24, x[m] + rise
  reg  [11:0] mu_s6;             // u12f12
  wire signed [14:0] y_rounded_ch0 = y_sum_ch0[27:13];  // s15f11, rounded half-up
  wire signed [14:0] y_rounded_ch1 = y_sum_ch1[27:13];  // s15f11, rounded half-up
  always @(posedge clk) if (advance) begin
    y_sum_ch0 <= {{3{x0_z2_s5[11]}}, x0_z2_s5, 13'd0} + {rise_ch0[26], rise_ch0} + 28'd4096;
    y_sum_ch1 <= {{3{x1_z2_s5[11]}}, x1_z2_s5, 13'd0} + {rise_ch1[26], rise_ch1} + 28'd4096;
    mu_s6 <= mu_s5;
  end

  // Stage 7
  reg  signed [11:0] y_ch0;     // s12f11, saturated
  reg  signed [11:0] y_ch1;     // s12f11, saturated
  reg  signed [11:0] y_ch0_z1;  // s12f11, half a symbol before y
  reg  signed [11:0] y_ch0_z2;  // s12f11, the symbol before y
  reg  signed [11:0] y_ch1_z1;  // s12f11, half a symbol before y
  reg  signed [11:0] y_ch1_z2;  // s12f11, the symbol before y
  reg  between;                 // this interpolant lies between two symbols
  reg  [4:0] window;            // u5f0, symbols into the lock detector's window
  reg  [11:0] mu_s7;            // u12f12
  wire between_last = between > 1'b0;
  wire [1:0] between_up = {1'b0, between} + 2'd1;                  // u2f0
  wire between_next = between_last ? 1'b0 : between_up[0];
  wire window_last = window > 5'd30;
  wire [5:0] window_up = {1'b0, window} + 6'd1;                    // u6f0
  wire [4:0] window_next = window_last ? 5'd0 : window_up[4:0];    // u5f0
  wire signed [12:0] symbol_negated_ch0 = -{y_ch0[11], y_ch0};     // s13f11
  wire signed [12:0] symbol_negated_ch1 = -{y_ch1[11], y_ch1};     // s13f11
  wire signed [12:0] mid_negated_ch0 = -{y_ch0_z1[11], y_ch0_z1};  // s13f11
  wire signed [12:0] mid_negated_ch1 = -{y_ch1_z1[11], y_ch1_z1};  // s13f11
  always @(posedge clk) if (advance) begin
    y_ch0 <= (y_rounded_ch0 > 15'sd2047) ? 12'd2047
           : (y_rounded_ch0 < -15'sd2048) ? -12'd2048
           : y_rounded_ch0[11:0];
    y_ch1 <= (y_rounded_ch1 > 15'sd2047) ? 12'd2047
           : (y_rounded_ch1 < -15'sd2048) ? -12'd2048
           : y_rounded_ch1[11:0];
    mu_s7 <= mu_s6;
  end
  always @(posedge clk)
    if (rst) begin
      y_ch0_z1 <= 12'd0;
      y_ch0_z2 <= 12'd0;
      y_ch1_z1 <= 12'd0;
      y_ch1_z2 <= 12'd0;
      between <= 1'b0;
    end else if (advance && valid7) begin
      y_ch0_z1 <= y_ch0;
      y_ch0_z2 <= y_ch0_z1;
      y_ch1_z1 <= y_ch1;
      y_ch1_z2 <= y_ch1_z1;
      between <= between_next;
    end
  always @(posedge clk)
    if (rst) begin
      window <= 5'd0;
    end else if (advance && valid7 && !between) begin
      window <= window_next;
    end

  // Stage 8
  reg  signed [12:0] change_ch0;       // s13f11
  reg  signed [12:0] change_ch1;       // s13f11
  reg  signed [12:0] symbol_size_ch0;  // s13f11
  reg  signed [12:0] symbol_size_ch1;  // s13f11
  reg  signed [12:0] mid_size_ch0;     // s13f11
  reg  signed [12:0] mid_size_ch1;     // s13f11
  reg  signed [11:0] y_ch0_z1_s8;      // s12f11
  reg  signed [11:0] y_ch1_z1_s8;      // s12f11
  reg  window_last_s8;
  reg  signed [11:0] y_ch0_s8;         // s12f11
  reg  signed [11:0] y_ch1_s8;         // s12f11
  reg  [11:0] mu_s8;                   // u12f12
  always @(posedge clk) if (advance) begin
    change_ch0 <= {y_ch0[11], y_ch0} - {y_ch0_z2[11], y_ch0_z2};
    change_ch1 <= {y_ch1[11], y_ch1} - {y_ch1_z2[11], y_ch1_z2};
    symbol_size_ch0 <= y_ch0[11] ? symbol_negated_ch0 : {y_ch0[11], y_ch0};
    symbol_size_ch1 <= y_ch1[11] ? symbol_negated_ch1 : {y_ch1[11], y_ch1};
    mid_size_ch0 <= y_ch0_z1[11] ? mid_negated_ch0 : {y_ch0_z1[11], y_ch0_z1};
    mid_size_ch1 <= y_ch1_z1[11] ? mid_negated_ch1 : {y_ch1_z1[11], y_ch1_z1};
    y_ch0_z1_s8 <= y_ch0_z1;
    y_ch1_z1_s8 <= y_ch1_z1;
    window_last_s8 <= window_last;
    y_ch0_s8 <= y_ch0;
    y_ch1_s8 <= y_ch1;
    mu_s8 <= mu_s7;
  end

  // Stage 9
  reg  signed [23:0] slip_ch0;   // s24f22
  reg  signed [23:0] slip_ch1;   // s24f22
  reg  [12:0] symbol_magnitude;  // u13f11
  reg  [17:0] symbol_partial;    // u18f11
  reg  [12:0] mid_magnitude;     // u13f11
  reg  [17:0] mid_partial;       // u18f11
  reg  window_last_s9;
  reg  signed [11:0] y_ch0_s9;   // s12f11
  reg  signed [11:0] y_ch1_s9;   // s12f11
  reg  [11:0] mu_s9;             // u12f12
  wire [18:0] symbol_grown = {1'b0, symbol_partial} + {6'd0, symbol_magnitude};  // u19f11
  wire [17:0] symbol_kept = window_last_s9 ? 18'd0 : symbol_grown[17:0];  // u18f11
  wire [18:0] mid_grown = {1'b0, mid_partial} + {6'd0, mid_magnitude};  // u19f11
  wire [17:0] mid_kept = window_last_s9 ? 18'd0 : mid_grown[17:0];  // u18f11
  always @(posedge clk) if (advance) begin
    slip_ch0 <= y_ch0_z1_s8 * change_ch0;
    slip_ch1 <= y_ch1_z1_s8 * change_ch1;
    symbol_magnitude <= {1'b0, symbol_size_ch0[11:0]} + {1'b0, symbol_size_ch1[11:0]};
    mid_magnitude <= {1'b0, mid_size_ch0[11:0]} + {1'b0, mid_size_ch1[11:0]};
    window_last_s9 <= window_last_s8;
    y_ch0_s9 <= y_ch0_s8;
    y_ch1_s9 <= y_ch1_s8;
    mu_s9 <= mu_s8;
  end
  always @(posedge clk)
    if (rst) begin
      symbol_partial <= 18'd0;
      mid_partial <= 18'd0;
    end else if (advance && valid9) begin
      symbol_partial <= symbol_kept;
      mid_partial <= mid_kept;
    end

  // Stage 10
  reg  signed [24:0] error_sum;  // s25f22
  reg  [17:0] symbol_total;      // u18f11
  reg  [17:0] mid_total;         // u18f11
  reg  window_last_s10;
  reg  signed [11:0] y_ch0_s10;  // s12f11
  reg  signed [11:0] y_ch1_s10;  // s12f11
  reg  [11:0] mu_s10;            // u12f12
  wire signed [20:0] error_rounded = error_sum[24:4];  // s21f18, rounded floor
  always @(posedge clk) if (advance) begin
    error_sum <= {slip_ch0[23], slip_ch0} + {slip_ch1[23], slip_ch1};
    symbol_total <= symbol_grown[17:0];
    mid_total <= mid_grown[17:0];
    window_last_s10 <= window_last_s9;
    y_ch0_s10 <= y_ch0_s9;
    y_ch1_s10 <= y_ch1_s9;
    mu_s10 <= mu_s9;
  end

  // Stage 11
  reg  signed [17:0] error;      // s18f18, saturated
  reg  signed [18:0] excess;     // s19f11
  reg  [17:0] symbol_total_s11;  // u18f11
  reg  window_last_s11;
  reg  signed [11:0] y_ch0_s11;  // s12f11
  reg  signed [11:0] y_ch1_s11;  // s12f11
  reg  [11:0] mu_s11;            // u12f12
  always @(posedge clk) if (advance) begin
    error <= (error_rounded > 21'sd131071) ? 18'd131071
           : (error_rounded < -21'sd131072) ? -18'd131072
           : error_rounded[17:0];
    excess <= {1'b0, symbol_total} - {1'b0, mid_total};
    symbol_total_s11 <= symbol_total;
    window_last_s11 <= window_last_s10;
    y_ch0_s11 <= y_ch0_s10;
    y_ch1_s11 <= y_ch1_s10;
    mu_s11 <= mu_s10;
  end

  // Stage 12
  reg  good;
  reg  fair;
  reg  was_good;
  reg  was_locked;
  reg  signed [32:0] integrator;  // s33f38
  reg  signed [29:0] ki_error;    // s30f38, 2651 stands for 0.00252819061
  reg  signed [29:0] kp_error;    // s30f32, 3713 stands for 0.226623535
  reg  window_last_s12;
  reg  signed [11:0] y_ch0_s12;   // s12f11
  reg  signed [11:0] y_ch1_s12;   // s12f11
  reg  [11:0] mu_s12;             // u12f12
  reg  signed [17:0] error_s12;   // s18f18
  wire locked = window_last_s12 ? ((good && was_good) || (fair && was_locked)) : was_locked;
  wire was_good_next = window_last_s12 ? good : was_good;
  wire signed [33:0] integrated = {integrator[32], integrator} + {{4{ki_error[29]}}, ki_error};  // s34f38
  wire signed [32:0] integrator_next = (integrated > 34'sd2748779069) ? 33'd2748779069
                                     : (integrated < -34'sd2748779069) ? -33'd2748779069
                                     : integrated[32:0];  // s33f38
  always @(posedge clk) if (advance) begin
    good <= $signed({4'd0, symbol_total_s11}) < $signed({excess, 3'd0});
    fair <= $signed({5'd0, symbol_total_s11}) < $signed({excess, 4'd0});
    ki_error <= error * 13'sd2651;
    kp_error <= error * 13'sd3713;
    window_last_s12 <= window_last_s11;
    y_ch0_s12 <= y_ch0_s11;
    y_ch1_s12 <= y_ch1_s11;
    mu_s12 <= mu_s11;
    error_s12 <= error;
  end
  always @(posedge clk)
    if (rst) begin
      was_good <= 1'b0;
      was_locked <= 1'b0;
      integrator <= 33'd0;
    end else if (advance && valid12) begin
      was_good <= was_good_next;
      was_locked <= locked;
      integrator <= integrator_next;
    end

  // Stage 13
  reg  signed [32:0] integral;   // s33f38
  reg  [38:0] proportional;      // u39f38, the nominal step, less kp * error
  reg  signed [11:0] y_ch0_s13;  // s12f11
  reg  signed [11:0] y_ch1_s13;  // s12f11
  reg  [11:0] mu_s13;            // u12f12
  reg  signed [17:0] error_s13;  // s18f18
  reg  locked_s13;
  always @(posedge clk) if (advance) begin
    integral <= integrator_next;
    proportional <= 39'd274877923327 - {{3{kp_error[29]}}, kp_error, 6'd0};
    y_ch0_s13 <= y_ch0_s12;
    y_ch1_s13 <= y_ch1_s12;
    mu_s13 <= mu_s12;
    error_s13 <= error_s12;
    locked_s13 <= locked;
  end

  // Stage 14
  reg  [38:0] step_exact;        // u39f38
  reg  [2:0] symbols;            // u3f0
  reg  [24:0] step_z1;           // u25f24
  reg  [24:0] step_z2;           // u25f24
  reg  [24:0] step_z3;           // u25f24
  reg  [24:0] step_z4;           // u25f24
  reg  [24:0] step_z5;           // u25f24
  reg  [24:0] step_z6;           // u25f24
  reg  [24:0] step_z7;           // u25f24
  reg  signed [11:0] y_ch0_s14;  // s12f11
  reg  signed [11:0] y_ch1_s14;  // s12f11
  reg  [11:0] mu_s14;            // u12f12
  reg  signed [17:0] error_s14;  // s18f18
  reg  locked_s14;
  wire [3:0] symbols_next = {1'b0, symbols} + 4'd1;  // u4f0
  always @(posedge clk) if (advance) begin
    step_exact <= proportional - {{6{integral[32]}}, integral};
    y_ch0_s14 <= y_ch0_s13;
    y_ch1_s14 <= y_ch1_s13;
    mu_s14 <= mu_s13;
    error_s14 <= error_s13;
    locked_s14 <= locked_s13;
  end
  always @(posedge clk)
    if (rst) begin
      symbols <= 3'd0;
      step_z1 <= 25'd16777216;
      step_z2 <= 25'd16777216;
      step_z3 <= 25'd16777216;
      step_z4 <= 25'd16777216;
      step_z5 <= 25'd16777216;
      step_z6 <= 25'd16777216;
      step_z7 <= 25'd16777216;
    end else if (advance && valid14) begin
      symbols <= symbols_next[2:0];
      step_z1 <= step_exact[38:14];
      step_z2 <= step_z1;
      step_z3 <= step_z2;
      step_z4 <= step_z3;
      step_z5 <= step_z4;
      step_z6 <= step_z5;
      step_z7 <= step_z6;
    end

  // Flow control
  assign finished = symbols;
  assign step_back1 = step_z1;
  assign step_back2 = step_z2;
  assign step_back3 = step_z3;
  assign step_back4 = step_z4;
  assign step_back5 = step_z5;
  assign step_back6 = step_z6;
  assign step_back7 = step_z7;
  assign advance = !valid14 || out_ready;
  assign accept = advance && !(valid2 && (stuck || again));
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
      valid7 <= 1'b0;
      valid8 <= 1'b0;
      valid9 <= 1'b0;
      valid10 <= 1'b0;
      valid11 <= 1'b0;
      valid12 <= 1'b0;
      valid13 <= 1'b0;
      valid14 <= 1'b0;
    end else if (advance) begin
      valid3 <= valid2 && fired;
      valid4 <= valid3;
      valid5 <= valid4;
      valid6 <= valid5;
      valid7 <= valid6;
      valid8 <= valid7 && !between;
      valid9 <= valid8;
      valid10 <= valid9;
      valid11 <= valid10;
      valid12 <= valid11;
      valid13 <= valid12;
      valid14 <= valid13;
    end

  assign in_ready = accept;
  assign out_valid = valid14;
  assign out_y0 = y_ch0_s14;
  assign out_y1 = y_ch1_s14;
  assign out_mu = mu_s14;
  assign out_error = error_s14;
  assign out_locked = locked_s14;

  // Bits that no result needs
`ifdef VERILATOR
  wire unused_bits = &{1'b0, queued_sum[4:3], tau_moved[26], halves_next[4], slope_sum_ch0[11:0],
    y_sum_ch0[12:0], slope_sum_ch1[11:0], y_sum_ch1[12:0], between_up[1], error_sum[3:0],
    window_up[5], symbol_size_ch0[12], symbol_size_ch1[12], symbol_grown[18], mid_size_ch0[12],
    mid_size_ch1[12], mid_grown[18], step_exact[13:0], symbols_next[3]};
`endif

endmodule

`default_nettype wire

// bittrue replaces this file only while the text above has the SHA-256
// d59fe1299a821de241ccdab30ec878a17451ba59a87abbe51c3f2773958ba520
