// Module timing: symbol synchroniser, dttl detector, 5 samples to 2 symbols
//
// Ports
//   clk, rst               rising edge; rst is synchronous, active high, and needs one clock
//   in_x                   s12f11
//   out_y                  s12f11
//   out_mu                 u12f12
//   out_error              s13f11
//   out_locked             u1f0
//   sWfF is signed and uWfF unsigned, with W bits in all: value = code * 2^-F.
//
// Handshake     a sample moves on a clock edge at which valid and ready are both high
// Throughput    one input per clock, but an input may wait while the step is short; the loop takes 11 clocks, and has 6 symbols
// Latency       20 clocks, with no stall
// Signal delay  5 samples, in the filter
//
// Arithmetic
//   x first passes a filter of 11 taps in s16f16; its exact sums are rounded half up and saturated.
//   x is interpolated at t = 0 for symbol 0, and then twice for each symbol: mid[k], then y[k].
//   error = mid[k] * (sgn y[k] - sgn y[k-1]) over all channels, floored and saturated into s13f11
//   I     = I + 3851 * error's code, clamped to +-214748365
//   v[k]  = floor((345088 * error's code + I) / 2^10), clamped to +-5242880
//   both steps after symbol k are 5 / 4 - v[k-6] / 2^24 samples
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
//   channels = 1
//   input = "s12f11"
//   output = "s12f11"
//   round = "half-up"
//   overflow = "sat"
//   [timing]
//   samples_per_symbol = 2.5
//   detector = "dttl"
//   bandwidth = 0.01
//   damping = 0.707
//   rolloff = 0.5
//   level = 0.25
//   max_ppm = 10000
//   loop_delay = 6
//   lock_symbols = 32
//   receive_filter = true
//   filter_span = 4
//   compensate = true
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
  input  wire signed [11:0] in_x,       // s12f11
  output wire out_valid,
  input  wire out_ready,
  output wire signed [11:0] out_y,      // s12f11
  output wire [11:0] out_mu,            // u12f12
  output wire signed [12:0] out_error,  // s13f11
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
  reg  valid15;
  reg  valid16;
  reg  valid17;
  reg  valid18;
  reg  valid19;
  wire advance;            // the pipeline moves on this clock
  wire accept;             // stages up to 9 move on this clock

  // Stage 0
  reg  signed [11:0] x;      // s12f11
  reg  signed [11:0] x_z1;   // s12f11
  reg  signed [11:0] x_z2;   // s12f11
  reg  signed [11:0] x_z3;   // s12f11
  reg  signed [11:0] x_z4;   // s12f11
  reg  signed [11:0] x_z5;   // s12f11
  reg  signed [11:0] x_z6;   // s12f11
  reg  signed [11:0] x_z7;   // s12f11
  reg  signed [11:0] x_z8;   // s12f11
  reg  signed [11:0] x_z9;   // s12f11
  reg  signed [11:0] x_z10;  // s12f11
  always @(posedge clk) if (accept) begin
    x <= in_x;
  end
  always @(posedge clk)
    if (rst) begin
      x_z1 <= 12'd0;
      x_z2 <= 12'd0;
      x_z3 <= 12'd0;
      x_z4 <= 12'd0;
      x_z5 <= 12'd0;
      x_z6 <= 12'd0;
      x_z7 <= 12'd0;
      x_z8 <= 12'd0;
      x_z9 <= 12'd0;
      x_z10 <= 12'd0;
    end else if (accept && valid0) begin
      x_z1 <= x;
      x_z2 <= x_z1;
      x_z3 <= x_z2;
      x_z4 <= x_z3;
      x_z5 <= x_z4;
      x_z6 <= x_z5;
      x_z7 <= x_z6;
      x_z8 <= x_z7;
      x_z9 <= x_z8;
      x_z10 <= x_z9;
    end

  // Stage 1
  reg  signed [12:0] filter0_term0_alike;  // s13f11
  reg  signed [12:0] filter0_term1_alike;  // s13f11
  reg  signed [12:0] filter0_term2_alike;  // s13f11
  reg  signed [12:0] filter0_term3_alike;  // s13f11
  reg  signed [12:0] filter0_term4_alike;  // s13f11
  reg  signed [11:0] x_z5_s1;              // s12f11
  always @(posedge clk) if (accept) begin
    filter0_term0_alike <= {x[11], x} + {x_z10[11], x_z10};
    filter0_term1_alike <= {x_z1[11], x_z1} + {x_z9[11], x_z9};
    filter0_term2_alike <= {x_z2[11], x_z2} + {x_z8[11], x_z8};
    filter0_term3_alike <= {x_z3[11], x_z3} + {x_z7[11], x_z7};
    filter0_term4_alike <= {x_z4[11], x_z4} + {x_z6[11], x_z6};
    x_z5_s1 <= x_z5;
  end

  // Stage 2
  reg  signed [21:0] filter0_term0;  // s22f25, 261 stands for 0.0159301758
  reg  signed [22:0] filter0_term1;  // s23f27, -687 stands for -0.0104827881
  reg  signed [23:0] filter0_term2;  // s24f26, -1871 stands for -0.0570983887
  reg  signed [24:0] filter0_term3;  // s25f27, 2551 stands for 0.0389251709
  reg  signed [27:0] filter0_term4;  // s28f27, 19307 stands for 0.29460144
  reg  signed [25:0] filter0_term5;  // s26f26, 14491 stands for 0.442230225
  always @(posedge clk) if (accept) begin
    filter0_term0 <= filter0_term0_alike * 10'sd261;
    filter0_term1 <= filter0_term1_alike * $signed(-11'sd687);
    filter0_term2 <= filter0_term2_alike * $signed(-12'sd1871);
    filter0_term3 <= filter0_term3_alike * 13'sd2551;
    filter0_term4 <= filter0_term4_alike * 16'sd19307;
    filter0_term5 <= x_z5_s1 * 15'sd14491;
  end

  // Stage 3
  reg  signed [23:0] filter0_part;    // s24f27
  reg  signed [25:0] filter0_part_2;  // s26f27
  reg  signed [28:0] filter0_part_3;  // s29f27
  always @(posedge clk) if (accept) begin
    filter0_part <= {filter0_term0, 2'd0} + {filter0_term1[22], filter0_term1};
    filter0_part_2 <= {filter0_term2[23], filter0_term2, 1'b0} + {filter0_term3[24], filter0_term3};
    filter0_part_3 <= {filter0_term4[27], filter0_term4} + {{2{filter0_term5[25]}}, filter0_term5, 1'b0};
  end

  // Stage 4
  reg  signed [25:0] filter0_part_4;   // s26f27
  reg  signed [28:0] filter0_part_s4;  // s29f27
  always @(posedge clk) if (accept) begin
    filter0_part_4 <= {{2{filter0_part[23]}}, filter0_part} + filter0_part_2;
    filter0_part_s4 <= filter0_part_3;
  end

  // Stage 5
  reg  signed [28:0] filter0;  // s29f27, the receive filter
  always @(posedge clk) if (accept) begin
    filter0 <= filter0_part_s4 + {{3{filter0_part_4[25]}}, filter0_part_4};
  end

  // Stage 6
  reg  signed [28:0] filtered_sum;  // s29f27
  wire signed [12:0] filtered_rounded = filtered_sum[28:16];  // s13f11, rounded half-up
  always @(posedge clk) if (accept) begin
    filtered_sum <= filter0 + 29'd32768;
  end

  // Stage 7
  reg  signed [11:0] filtered;     // s12f11, saturated
  reg  signed [11:0] filtered_z1;  // s12f11
  reg  signed [11:0] filtered_z2;  // s12f11, x[m], the basepoint
  always @(posedge clk) if (accept) begin
    filtered <= (filtered_rounded > 13'sd2047) ? 12'd2047
              : (filtered_rounded < -13'sd2048) ? -12'd2048
              : filtered_rounded[11:0];
  end
  always @(posedge clk)
    if (rst) begin
      filtered_z1 <= 12'd0;
      filtered_z2 <= 12'd0;
    end else if (accept && valid7) begin
      filtered_z1 <= filtered;
      filtered_z2 <= filtered_z1;
    end

  // Stage 8
  reg  signed [12:0] diff;            // s13f11, x[m+2] - x[m+1]
  reg  signed [12:0] diff_z1;         // s13f11, x[m+1] - x[m]
  reg  signed [12:0] diff_z2;         // s13f11
  reg  signed [11:0] filtered_z2_s8;  // s12f11
  always @(posedge clk) if (accept) begin
    diff <= {filtered[11], filtered} - {filtered_z1[11], filtered_z1};
    filtered_z2_s8 <= filtered_z2;
  end
  always @(posedge clk)
    if (rst) begin
      diff_z1 <= 13'd0;
      diff_z2 <= 13'd0;
    end else if (accept && valid8) begin
      diff_z1 <= diff;
      diff_z2 <= diff_z1;
    end

  // Stage 9
  reg  signed [13:0] curve;           // s14f11, x[m+2] - x[m+1] - x[m] + x[m-1]
  reg  [25:0] tau;                    // u26f24, from x[m] to the next output
  reg  [3:0] halves;                  // u4f0, interpolants begun
  reg  signed [12:0] diff_z1_s9;      // s13f11
  reg  signed [11:0] filtered_z2_s9;  // s12f11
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
    curve <= {diff[12], diff} - {diff_z2[12], diff_z2};
    diff_z1_s9 <= diff_z1;
    filtered_z2_s9 <= filtered_z2_s8;
  end
  always @(posedge clk)
    if (rst) begin
      tau <= 26'd33554432;
      halves <= 4'd0;
    end else if (advance && valid9) begin
      tau <= tau_next;
      halves <= halves_next[3:0];
    end

  // Stage 10
  reg  signed [25:0] bend;             // s26f24, alpha * curve * (mu - 1)
  reg  signed [12:0] diff_z1_s10;      // s13f11
  reg  [11:0] mu_s10;                  // u12f12
  reg  signed [11:0] filtered_z2_s10;  // s12f11
  always @(posedge clk) if (advance) begin
    bend <= curve * $signed({1'b1, mu});
    diff_z1_s10 <= diff_z1_s9;
    mu_s10 <= mu;
    filtered_z2_s10 <= filtered_z2_s9;
  end

  // Stage 11
  reg  signed [26:0] slope_sum;        // s27f24, x[m+1] - x[m] + bend
  reg  [11:0] mu_s11;                  // u12f12
  reg  signed [11:0] filtered_z2_s11;  // s12f11
  wire signed [14:0] slope = slope_sum[26:12];  // s15f12, rounded floor
  always @(posedge clk) if (advance) begin
    slope_sum <= {diff_z1_s10[12], diff_z1_s10, 13'd0} + {bend[25], bend};
    mu_s11 <= mu_s10;
    filtered_z2_s11 <= filtered_z2_s10;
  end

  // Stage 12
  reg  signed [26:0] rise;             // s27f24, slope * mu
  reg  signed [11:0] filtered_z2_s12;  // s12f11
  reg  [11:0] mu_s12;                  // u12f12
  always @(posedge clk) if (advance) begin
    rise <= slope * $signed({1'b0, mu_s11});
    filtered_z2_s12 <= filtered_z2_s11;
    mu_s12 <= mu_s11;
  end

  // Stage 13
  reg  signed [27:0] y_sum;  // s28f24, x[m] + rise
  reg  [11:0] mu_s13;        // u12f12
  wire signed [14:0] y_rounded = y_sum[27:13];  // s15f11, rounded half-up
  always @(posedge clk) if (advance) begin
    y_sum <= {{3{filtered_z2_s12[11]}}, filtered_z2_s12, 13'd0} + {rise[26], rise} + 28'd4096;
    mu_s13 <= mu_s12;
  end

  // Stage 14
  reg  signed [11:0] y;     // s12f11, saturated
  reg  signed [11:0] y_z1;  // s12f11, half a symbol before y
  reg  signed [11:0] y_z2;  // s12f11, the symbol before y
  reg  between;             // this interpolant lies between two symbols
  reg  [4:0] window;        // u5f0, symbols into the lock detector's window
  reg  [11:0] mu_s14;       // u12f12
  wire between_last = between > 1'b0;
  wire [1:0] between_up = {1'b0, between} + 2'd1;                // u2f0
  wire between_next = between_last ? 1'b0 : between_up[0];
  wire signed [12:0] mid_negated = -{y_z1[11], y_z1};            // s13f11
  wire window_last = window > 5'd30;
  wire [5:0] window_up = {1'b0, window} + 6'd1;                  // u6f0
  wire [4:0] window_next = window_last ? 5'd0 : window_up[4:0];  // u5f0
  wire signed [12:0] symbol_negated = -{y[11], y};               // s13f11
  wire signed [12:0] mid_negated_2 = -{y_z1[11], y_z1};          // s13f11
  always @(posedge clk) if (advance) begin
    y <= (y_rounded > 15'sd2047) ? 12'd2047
       : (y_rounded < -15'sd2048) ? -12'd2048
       : y_rounded[11:0];
    mu_s14 <= mu_s13;
  end
  always @(posedge clk)
    if (rst) begin
      y_z1 <= 12'd0;
      y_z2 <= 12'd0;
      between <= 1'b0;
    end else if (advance && valid14) begin
      y_z1 <= y;
      y_z2 <= y_z1;
      between <= between_next;
    end
  always @(posedge clk)
    if (rst) begin
      window <= 5'd0;
    end else if (advance && valid14 && !between) begin
      window <= window_next;
    end

  // Stage 15
  reg  signed [12:0] slip;         // s13f11
  reg  signed [12:0] symbol_size;  // s13f11
  reg  [16:0] symbol_partial;      // u17f11
  reg  signed [12:0] mid_size;     // s13f11
  reg  [16:0] mid_partial;         // u17f11
  reg  window_last_s15;
  reg  signed [11:0] y_s15;        // s12f11
  reg  [11:0] mu_s15;              // u12f12
  wire [17:0] symbol_grown = {1'b0, symbol_partial} + {6'd0, symbol_size[11:0]};  // u18f11
  wire [16:0] symbol_kept = window_last_s15 ? 17'd0 : symbol_grown[16:0];  // u17f11
  wire [17:0] mid_grown = {1'b0, mid_partial} + {6'd0, mid_size[11:0]};  // u18f11
  wire [16:0] mid_kept = window_last_s15 ? 17'd0 : mid_grown[16:0];  // u17f11
  always @(posedge clk) if (advance) begin
    slip <= (y_z2[11] && !y[11]) ? {y_z1[11], y_z1} : (y[11] && !y_z2[11]) ? mid_negated : 13'd0;
    symbol_size <= y[11] ? symbol_negated : {y[11], y};
    mid_size <= y_z1[11] ? mid_negated_2 : {y_z1[11], y_z1};
    window_last_s15 <= window_last;
    y_s15 <= y;
    mu_s15 <= mu_s14;
  end
  always @(posedge clk)
    if (rst) begin
      symbol_partial <= 17'd0;
      mid_partial <= 17'd0;
    end else if (advance && valid15) begin
      symbol_partial <= symbol_kept;
      mid_partial <= mid_kept;
    end

  // Stage 16
  reg  signed [12:0] error;  // s13f11, saturated
  reg  [16:0] symbol_total;  // u17f11
  reg  [16:0] mid_total;     // u17f11
  reg  window_last_s16;
  reg  signed [11:0] y_s16;  // s12f11
  reg  [11:0] mu_s16;        // u12f12
  always @(posedge clk) if (advance) begin
    error <= ($signed({slip, 1'b0}) > 14'sd4095) ? 13'd4095 : {slip[11:0], 1'b0};
    symbol_total <= symbol_grown[16:0];
    mid_total <= mid_grown[16:0];
    window_last_s16 <= window_last_s15;
    y_s16 <= y_s15;
    mu_s16 <= mu_s15;
  end

  // Stage 17
  reg  signed [17:0] excess;      // s18f11
  reg  signed [28:0] integrator;  // s29f34
  reg  signed [24:0] ki_error;    // s25f34, 3851 stands for 0.000459074974
  reg  signed [21:0] kp_error;    // s22f24, 337 stands for 0.0411376953
  reg  [16:0] symbol_total_s17;   // u17f11
  reg  window_last_s17;
  reg  signed [11:0] y_s17;       // s12f11
  reg  [11:0] mu_s17;             // u12f12
  reg  signed [12:0] error_s17;   // s13f11
  wire signed [29:0] integrated = {integrator[28], integrator} + {{5{ki_error[24]}}, ki_error};  // s30f34
  wire signed [28:0] integrator_next = (integrated > 30'sd214748365) ? 29'd214748365
                                     : (integrated < -30'sd214748365) ? -29'd214748365
                                     : integrated[28:0];  // s29f34
  always @(posedge clk) if (advance) begin
    excess <= {1'b0, symbol_total} - {1'b0, mid_total};
    ki_error <= error * 13'sd3851;
    kp_error <= error * 10'sd337;
    symbol_total_s17 <= symbol_total;
    window_last_s17 <= window_last_s16;
    y_s17 <= y_s16;
    mu_s17 <= mu_s16;
    error_s17 <= error;
  end
  always @(posedge clk)
    if (rst) begin
      integrator <= 29'd0;
    end else if (advance && valid17) begin
      integrator <= integrator_next;
    end

  // Stage 18
  reg  good;
  reg  fair;
  reg  was_good;
  reg  was_locked;
  reg  signed [28:0] integral;   // s29f34
  reg  [34:0] proportional;      // u35f34, the nominal step, less kp * error
  reg  window_last_s18;
  reg  signed [11:0] y_s18;      // s12f11
  reg  [11:0] mu_s18;            // u12f12
  reg  signed [12:0] error_s18;  // s13f11
  wire locked = window_last_s18 ? ((good && was_good) || (fair && was_locked)) : was_locked;
  wire was_good_next = window_last_s18 ? good : was_good;
  always @(posedge clk) if (advance) begin
    good <= $signed({4'd0, symbol_total_s17}) < $signed({excess, 3'd0});
    fair <= $signed({5'd0, symbol_total_s17}) < $signed({excess, 4'd0});
    integral <= integrator_next;
    proportional <= 35'd21474837503 - {{3{kp_error[21]}}, kp_error, 10'd0};
    window_last_s18 <= window_last_s17;
    y_s18 <= y_s17;
    mu_s18 <= mu_s17;
    error_s18 <= error_s17;
  end
  always @(posedge clk)
    if (rst) begin
      was_good <= 1'b0;
      was_locked <= 1'b0;
    end else if (advance && valid18) begin
      was_good <= was_good_next;
      was_locked <= locked;
    end

  // Stage 19
  reg  [34:0] step_exact;        // u35f34
  reg  [2:0] symbols;            // u3f0
  reg  [24:0] step_z1;           // u25f24
  reg  [24:0] step_z2;           // u25f24
  reg  [24:0] step_z3;           // u25f24
  reg  [24:0] step_z4;           // u25f24
  reg  [24:0] step_z5;           // u25f24
  reg  [24:0] step_z6;           // u25f24
  reg  [24:0] step_z7;           // u25f24
  reg  signed [11:0] y_s19;      // s12f11
  reg  [11:0] mu_s19;            // u12f12
  reg  signed [12:0] error_s19;  // s13f11
  reg  locked_s19;
  wire [3:0] symbols_next = {1'b0, symbols} + 4'd1;  // u4f0
  always @(posedge clk) if (advance) begin
    step_exact <= proportional - {{6{integral[28]}}, integral};
    y_s19 <= y_s18;
    mu_s19 <= mu_s18;
    error_s19 <= error_s18;
    locked_s19 <= locked;
  end
  always @(posedge clk)
    if (rst) begin
      symbols <= 3'd0;
      step_z1 <= 25'd20971520;
      step_z2 <= 25'd20971520;
      step_z3 <= 25'd20971520;
      step_z4 <= 25'd20971520;
      step_z5 <= 25'd20971520;
      step_z6 <= 25'd20971520;
      step_z7 <= 25'd20971520;
    end else if (advance && valid19) begin
      symbols <= symbols_next[2:0];
      step_z1 <= step_exact[34:10];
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
  assign advance = !valid19 || out_ready;
  assign accept = advance && !(valid9 && (stuck || again));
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
    end else if (accept) begin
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
    end
  always @(posedge clk)
    if (rst) begin
      valid10 <= 1'b0;
      valid11 <= 1'b0;
      valid12 <= 1'b0;
      valid13 <= 1'b0;
      valid14 <= 1'b0;
      valid15 <= 1'b0;
      valid16 <= 1'b0;
      valid17 <= 1'b0;
      valid18 <= 1'b0;
      valid19 <= 1'b0;
    end else if (advance) begin
      valid10 <= valid9 && fired;
      valid11 <= valid10;
      valid12 <= valid11;
      valid13 <= valid12;
      valid14 <= valid13;
      valid15 <= valid14 && !between;
      valid16 <= valid15;
      valid17 <= valid16;
      valid18 <= valid17;
      valid19 <= valid18;
    end

  assign in_ready = accept;
  assign out_valid = valid19;
  assign out_y = y_s19;
  assign out_mu = mu_s19;
  assign out_error = error_s19;
  assign out_locked = locked_s19;

  // Bits that no result needs
`ifdef VERILATOR
  wire unused_bits = &{1'b0, filtered_sum[15:0], queued_sum[4:3], tau_moved[26], halves_next[4],
    slope_sum[11:0], y_sum[12:0], y_z2[10:0], between_up[1], window_up[5], symbol_size[12],
    symbol_grown[17], mid_size[12], mid_grown[17], step_exact[9:0], symbols_next[3]};
`endif

endmodule

`default_nettype wire

// bittrue replaces this file only while the text above has the SHA-256
// 777f8ab1af46e9c6225e2df27295e8959e4e48eb249c4112ec0ee1ff98643b11
