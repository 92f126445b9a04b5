// Module resampler: Farrow resampler of degree 3 on 4 samples, 2 channels
//
// Ports
//   clk, rst               rising edge; rst is synchronous, active high, and needs one clock
//   in_x0                  s16f15
//   in_x1                  s16f15
//   out_y0                 s16f15
//   out_y1                 s16f15
//   sWfF is signed and uWfF unsigned, with W bits in all: value = code * 2^-F.
//
// Handshake     a sample moves on a clock edge at which valid and ready are both high
// Throughput    one input per clock, but an input waits a clock for each output after its first
// Latency       12 clocks, with no stall
// Signal delay  0 samples: an output is x at the instant t; it waits for x[m+2]
//
// Arithmetic
//   t   = k * 147 / 160 for output k, exactly
//   m   = floor(t); mu = t - m, floored to 12 bits
//   v0  = +1 x[m]
//   v1  = -0.333328247 x[m-1] -0.5 x[m] +1 x[m+1] -0.166671753 x[m+2]
//   v2  = +0.5 x[m-1] -1 x[m] +0.5 x[m+1]
//   v3  = -0.166671753 x[m-1] +0.5 x[m] -0.5 x[m+1] +0.166671753 x[m+2]
//   acc = v3
//   acc = acc * mu + v2, to 16 fraction bits by floor
//   acc = acc * mu + v1, to 16 fraction bits by floor
//   y   = acc * mu + v0, to s16f15 by half-even, then sat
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
//   channels = 2
//   input = "s16f15"
//   output = "s16f15"
//   round = "half-even"
//   overflow = "sat"
//   [resampler]
//   rate_in = 44100
//   rate_out = 48000
//   variable = false
//   [interpolator]
//   shape = "cubic"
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
  input  wire signed [15:0] in_x0,   // s16f15
  input  wire signed [15:0] in_x1,   // s16f15
  output wire out_valid,
  input  wire out_ready,
  output wire signed [15:0] out_y0,  // s16f15
  output wire signed [15:0] out_y1   // s16f15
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
  wire advance;  // the pipeline moves on this clock
  wire accept;   // stages up to 3 move on this clock

  // Stage 0
  reg  signed [15:0] x0;     // s16f15
  reg  signed [15:0] x1;     // s16f15
  reg  signed [15:0] x0_z1;  // s16f15, x[m+1]
  reg  signed [15:0] x0_z2;  // s16f15, x[m]
  reg  signed [15:0] x0_z3;  // s16f15, x[m-1]
  reg  signed [15:0] x1_z1;  // s16f15, x[m+1]
  reg  signed [15:0] x1_z2;  // s16f15, x[m]
  reg  signed [15:0] x1_z3;  // s16f15, x[m-1]
  always @(posedge clk) if (accept) begin
    x0 <= in_x0;
    x1 <= in_x1;
  end
  always @(posedge clk)
    if (rst) begin
      x0_z1 <= 16'd0;
      x0_z2 <= 16'd0;
      x0_z3 <= 16'd0;
      x1_z1 <= 16'd0;
      x1_z2 <= 16'd0;
      x1_z3 <= 16'd0;
    end else if (accept && valid0) begin
      x0_z1 <= x0;
      x0_z2 <= x0_z1;
      x0_z3 <= x0_z2;
      x1_z1 <= x1;
      x1_z2 <= x1_z1;
      x1_z3 <= x1_z2;
    end

  // Stage 1
  reg  signed [30:0] v1_scaled_ch0;    // s31f31, 21845 stands for 0.333328247
  reg  signed [29:0] v1_scaled_ch0_2;  // s30f31, 10923 stands for 0.166671753
  reg  signed [17:0] v1_part_ch0;      // s18f16
  reg  signed [16:0] v2_part_ch0;      // s17f16
  reg  signed [16:0] v3_group_ch0;     // s17f15, samples of equal weight
  reg  signed [16:0] v3_part_ch0;      // s17f16
  reg  signed [30:0] v1_scaled_ch1;    // s31f31, 21845 stands for 0.333328247
  reg  signed [29:0] v1_scaled_ch1_2;  // s30f31, 10923 stands for 0.166671753
  reg  signed [17:0] v1_part_ch1;      // s18f16
  reg  signed [16:0] v2_part_ch1;      // s17f16
  reg  signed [16:0] v3_group_ch1;     // s17f15, samples of equal weight
  reg  signed [16:0] v3_part_ch1;      // s17f16
  reg  signed [15:0] x0_z2_s1;         // s16f15
  reg  signed [15:0] x1_z2_s1;         // s16f15
  always @(posedge clk) if (accept) begin
    v1_scaled_ch0 <= x0_z3 * 16'sd21845;
    v1_scaled_ch0_2 <= x0 * 15'sd10923;
    v1_part_ch0 <= {x0_z1[15], x0_z1, 1'b0} - {{2{x0_z2[15]}}, x0_z2};
    v2_part_ch0 <= {x0_z3[15], x0_z3} + {x0_z1[15], x0_z1};
    v3_group_ch0 <= {x0[15], x0} - {x0_z3[15], x0_z3};
    v3_part_ch0 <= {x0_z2[15], x0_z2} - {x0_z1[15], x0_z1};
    v1_scaled_ch1 <= x1_z3 * 16'sd21845;
    v1_scaled_ch1_2 <= x1 * 15'sd10923;
    v1_part_ch1 <= {x1_z1[15], x1_z1, 1'b0} - {{2{x1_z2[15]}}, x1_z2};
    v2_part_ch1 <= {x1_z3[15], x1_z3} + {x1_z1[15], x1_z1};
    v3_group_ch1 <= {x1[15], x1} - {x1_z3[15], x1_z3};
    v3_part_ch1 <= {x1_z2[15], x1_z2} - {x1_z1[15], x1_z1};
    x0_z2_s1 <= x0_z2;
    x1_z2_s1 <= x1_z2;
  end

  // Stage 2
  reg  signed [30:0] v1_part_ch0_2;   // s31f31
  reg  signed [17:0] v2_ch0;          // s18f16, coefficient of mu^2
  reg  signed [30:0] v3_scaled_ch0;   // s31f31, 10923 stands for 0.166671753
  reg  signed [30:0] v1_part_ch1_2;   // s31f31
  reg  signed [17:0] v2_ch1;          // s18f16, coefficient of mu^2
  reg  signed [30:0] v3_scaled_ch1;   // s31f31, 10923 stands for 0.166671753
  reg  signed [17:0] v1_part_ch0_s2;  // s18f16
  reg  signed [16:0] v3_part_ch0_s2;  // s17f16
  reg  signed [17:0] v1_part_ch1_s2;  // s18f16
  reg  signed [16:0] v3_part_ch1_s2;  // s17f16
  reg  signed [15:0] x0_z2_s2;        // s16f15
  reg  signed [15:0] x1_z2_s2;        // s16f15
  always @(posedge clk) if (accept) begin
    v1_part_ch0_2 <= v1_scaled_ch0 + {v1_scaled_ch0_2[29], v1_scaled_ch0_2};
    v2_ch0 <= {v2_part_ch0[16], v2_part_ch0} - {x0_z2_s1[15], x0_z2_s1, 1'b0};
    v3_scaled_ch0 <= v3_group_ch0 * 15'sd10923;
    v1_part_ch1_2 <= v1_scaled_ch1 + {v1_scaled_ch1_2[29], v1_scaled_ch1_2};
    v2_ch1 <= {v2_part_ch1[16], v2_part_ch1} - {x1_z2_s1[15], x1_z2_s1, 1'b0};
    v3_scaled_ch1 <= v3_group_ch1 * 15'sd10923;
    v1_part_ch0_s2 <= v1_part_ch0;
    v3_part_ch0_s2 <= v3_part_ch0;
    v1_part_ch1_s2 <= v1_part_ch1;
    v3_part_ch1_s2 <= v3_part_ch1;
    x0_z2_s2 <= x0_z2_s1;
    x1_z2_s2 <= x1_z2_s1;
  end

  // Stage 3
  reg  signed [32:0] v1_ch0;     // s33f31, coefficient of mu^1
  reg  signed [32:0] v3_ch0;     // s33f31, coefficient of mu^3
  reg  signed [32:0] v1_ch1;     // s33f31, coefficient of mu^1
  reg  signed [32:0] v3_ch1;     // s33f31, coefficient of mu^3
  reg  [13:0] tau;               // u14f12, from x[m] to the next output
  reg  [2:0] rest;               // u3f0, what tau omits, in 1/5 of its last bit
  reg  signed [17:0] v2_ch0_s3;  // s18f16
  reg  signed [15:0] x0_z2_s3;   // s16f15
  reg  signed [17:0] v2_ch1_s3;  // s18f16
  reg  signed [15:0] x1_z2_s3;   // s16f15
  wire due = tau < 14'd4096;                                       // an output lies before x[m+1]
  wire [11:0] phase = tau[11:0];                                   // u12f12, tau, when due
  wire signed [2:0] rest_spilled = rest - 3'd4;                    // s3f0
  wire carry = !rest_spilled[2];
  wire [3:0] rest_grown = {1'b0, rest} + 4'd1;                     // u4f0
  wire [2:0] rest_next = !due ? rest : carry ? rest_spilled : rest_grown[2:0];  // u3f0
  wire [12:0] ahead = {1'b0, phase} + {12'd0, carry} + 13'd3763;   // u13f12, the output after it
  wire again = due && (ahead < 13'd4096);                          // that one is due as well
  wire [13:0] tau_left = due ? {1'b0, ahead} : tau;                // u14f12, before moving to the next input
  wire signed [14:0] tau_moved = {1'b0, tau_left} - 15'd4096;      // s15f12
  wire [13:0] tau_next = again ? {1'b0, ahead} : tau_moved[13:0];  // u14f12
  always @(posedge clk) if (accept) begin
    v1_ch0 <= {v1_part_ch0_s2, 15'd0} - {{2{v1_part_ch0_2[30]}}, v1_part_ch0_2};
    v3_ch0 <= {{2{v3_scaled_ch0[30]}}, v3_scaled_ch0} + {v3_part_ch0_s2[16], v3_part_ch0_s2, 15'd0};
    v1_ch1 <= {v1_part_ch1_s2, 15'd0} - {{2{v1_part_ch1_2[30]}}, v1_part_ch1_2};
    v3_ch1 <= {{2{v3_scaled_ch1[30]}}, v3_scaled_ch1} + {v3_part_ch1_s2[16], v3_part_ch1_s2, 15'd0};
    v2_ch0_s3 <= v2_ch0;
    x0_z2_s3 <= x0_z2_s2;
    v2_ch1_s3 <= v2_ch1;
    x1_z2_s3 <= x1_z2_s2;
  end
  always @(posedge clk)
    if (rst) begin
      tau <= 14'd8192;
      rest <= 3'd0;
    end else if (advance && valid3) begin
      tau <= tau_next;
      rest <= rest_next;
    end

  // Stage 4
  reg  signed [44:0] product2_ch0;  // s45f43
  reg  signed [44:0] product2_ch1;  // s45f43
  reg  signed [17:0] v2_ch0_s4;     // s18f16
  reg  [11:0] phase_s4;             // u12f12
  reg  signed [32:0] v1_ch0_s4;     // s33f31
  reg  signed [15:0] x0_z2_s4;      // s16f15
  reg  signed [17:0] v2_ch1_s4;     // s18f16
  reg  signed [32:0] v1_ch1_s4;     // s33f31
  reg  signed [15:0] x1_z2_s4;      // s16f15
  always @(posedge clk) if (advance) begin
    product2_ch0 <= v3_ch0 * $signed({1'b0, phase});
    product2_ch1 <= v3_ch1 * $signed({1'b0, phase});
    v2_ch0_s4 <= v2_ch0_s3;
    phase_s4 <= phase;
    v1_ch0_s4 <= v1_ch0;
    x0_z2_s4 <= x0_z2_s3;
    v2_ch1_s4 <= v2_ch1_s3;
    v1_ch1_s4 <= v1_ch1;
    x1_z2_s4 <= x1_z2_s3;
  end

  // Stage 5
  reg  signed [45:0] acc2_sum_ch0;  // s46f43
  reg  signed [45:0] acc2_sum_ch1;  // s46f43
  reg  [11:0] phase_s5;             // u12f12
  reg  signed [32:0] v1_ch0_s5;     // s33f31
  reg  signed [15:0] x0_z2_s5;      // s16f15
  reg  signed [32:0] v1_ch1_s5;     // s33f31
  reg  signed [15:0] x1_z2_s5;      // s16f15
  wire signed [18:0] acc2_ch0 = acc2_sum_ch0[45:27];  // s19f16, rounded floor
  wire signed [18:0] acc2_ch1 = acc2_sum_ch1[45:27];  // s19f16, rounded floor
  always @(posedge clk) if (advance) begin
    acc2_sum_ch0 <= {v2_ch0_s4[17], v2_ch0_s4, 27'd0} + {product2_ch0[44], product2_ch0};
    acc2_sum_ch1 <= {v2_ch1_s4[17], v2_ch1_s4, 27'd0} + {product2_ch1[44], product2_ch1};
    phase_s5 <= phase_s4;
    v1_ch0_s5 <= v1_ch0_s4;
    x0_z2_s5 <= x0_z2_s4;
    v1_ch1_s5 <= v1_ch1_s4;
    x1_z2_s5 <= x1_z2_s4;
  end

  // Stage 6
  reg  signed [30:0] product1_ch0;  // s31f28
  reg  signed [30:0] product1_ch1;  // s31f28
  reg  signed [32:0] v1_ch0_s6;     // s33f31
  reg  [11:0] phase_s6;             // u12f12
  reg  signed [15:0] x0_z2_s6;      // s16f15
  reg  signed [32:0] v1_ch1_s6;     // s33f31
  reg  signed [15:0] x1_z2_s6;      // s16f15
  always @(posedge clk) if (advance) begin
    product1_ch0 <= acc2_ch0 * $signed({1'b0, phase_s5});
    product1_ch1 <= acc2_ch1 * $signed({1'b0, phase_s5});
    v1_ch0_s6 <= v1_ch0_s5;
    phase_s6 <= phase_s5;
    x0_z2_s6 <= x0_z2_s5;
    v1_ch1_s6 <= v1_ch1_s5;
    x1_z2_s6 <= x1_z2_s5;
  end

  // Stage 7
  reg  signed [34:0] acc1_sum_ch0;  // s35f31
  reg  signed [34:0] acc1_sum_ch1;  // s35f31
  reg  [11:0] phase_s7;             // u12f12
  reg  signed [15:0] x0_z2_s7;      // s16f15
  reg  signed [15:0] x1_z2_s7;      // s16f15
  wire signed [19:0] acc1_ch0 = acc1_sum_ch0[34:15];  // s20f16, rounded floor
  wire signed [19:0] acc1_ch1 = acc1_sum_ch1[34:15];  // s20f16, rounded floor
  always @(posedge clk) if (advance) begin
    acc1_sum_ch0 <= {{2{v1_ch0_s6[32]}}, v1_ch0_s6} + {product1_ch0[30], product1_ch0, 3'd0};
    acc1_sum_ch1 <= {{2{v1_ch1_s6[32]}}, v1_ch1_s6} + {product1_ch1[30], product1_ch1, 3'd0};
    phase_s7 <= phase_s6;
    x0_z2_s7 <= x0_z2_s6;
    x1_z2_s7 <= x1_z2_s6;
  end

  // Stage 8
  reg  signed [31:0] product0_ch0;  // s32f28
  reg  signed [31:0] product0_ch1;  // s32f28
  reg  signed [15:0] x0_z2_s8;      // s16f15
  reg  signed [15:0] x1_z2_s8;      // s16f15
  always @(posedge clk) if (advance) begin
    product0_ch0 <= acc1_ch0 * $signed({1'b0, phase_s7});
    product0_ch1 <= acc1_ch1 * $signed({1'b0, phase_s7});
    x0_z2_s8 <= x0_z2_s7;
    x1_z2_s8 <= x1_z2_s7;
  end

  // Stage 9
  reg  signed [31:0] y_exact_ch0;  // s32f28
  reg  signed [31:0] y_exact_ch1;  // s32f28
  always @(posedge clk) if (advance) begin
    y_exact_ch0 <= {{3{x0_z2_s8[15]}}, x0_z2_s8, 13'd0} + product0_ch0;
    y_exact_ch1 <= {{3{x1_z2_s8[15]}}, x1_z2_s8, 13'd0} + product0_ch1;
  end

  // Stage 10
  reg  signed [31:0] y_sum_ch0;  // s32f28, plus the bias that rounds half-even
  reg  signed [31:0] y_sum_ch1;  // s32f28, plus the bias that rounds half-even
  wire signed [18:0] y_rounded_ch0 = y_sum_ch0[31:13];  // s19f15, rounded half-even
  wire signed [18:0] y_rounded_ch1 = y_sum_ch1[31:13];  // s19f15, rounded half-even
  always @(posedge clk) if (advance) begin
    y_sum_ch0 <= y_exact_ch0 + {31'd0, y_exact_ch0[13]} + 32'd4095;
    y_sum_ch1 <= y_exact_ch1 + {31'd0, y_exact_ch1[13]} + 32'd4095;
  end

  // Stage 11
  reg  signed [15:0] y_ch0;  // s16f15, saturated
  reg  signed [15:0] y_ch1;  // s16f15, saturated
  always @(posedge clk) if (advance) begin
    y_ch0 <= (y_rounded_ch0 > 19'sd32767) ? 16'd32767
           : (y_rounded_ch0 < -19'sd32768) ? -16'd32768
           : y_rounded_ch0[15:0];
    y_ch1 <= (y_rounded_ch1 > 19'sd32767) ? 16'd32767
           : (y_rounded_ch1 < -19'sd32768) ? -16'd32768
           : y_rounded_ch1[15:0];
  end

  // Flow control
  assign advance = !valid11 || out_ready;
  assign accept = advance && !(valid3 && again);
  always @(posedge clk)
    if (rst) begin
      valid0 <= 1'b0;
      valid1 <= 1'b0;
      valid2 <= 1'b0;
      valid3 <= 1'b0;
    end else if (accept) begin
      valid0 <= in_valid;
      valid1 <= valid0;
      valid2 <= valid1;
      valid3 <= valid2;
    end
  always @(posedge clk)
    if (rst) begin
      valid4 <= 1'b0;
      valid5 <= 1'b0;
      valid6 <= 1'b0;
      valid7 <= 1'b0;
      valid8 <= 1'b0;
      valid9 <= 1'b0;
      valid10 <= 1'b0;
      valid11 <= 1'b0;
    end else if (advance) begin
      valid4 <= valid3 && due;
      valid5 <= valid4;
      valid6 <= valid5;
      valid7 <= valid6;
      valid8 <= valid7;
      valid9 <= valid8;
      valid10 <= valid9;
      valid11 <= valid10;
    end

  assign in_ready = accept;
  assign out_valid = valid11;
  assign out_y0 = y_ch0;
  assign out_y1 = y_ch1;

  // Bits that no result needs
`ifdef VERILATOR
  wire unused_bits = &{1'b0, rest_grown[3], tau_moved[14], acc2_sum_ch0[26:0], acc1_sum_ch0[14:0],
    y_sum_ch0[12:0], acc2_sum_ch1[26:0], acc1_sum_ch1[14:0], y_sum_ch1[12:0]};
`endif

endmodule

`default_nettype wire

// bittrue replaces this file only while the text above has the SHA-256
// a43c24e8f3bd6c52a704971ae9ccc5ae1b5aed703d4e79e302f2e23b79f4d6d0
