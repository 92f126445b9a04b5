// Module beamformer: delay-sum beamformer, 4 elements into 2 beams, post order
//
// Ports
//   clk, rst               rising edge; rst is synchronous, active high, and needs one clock
//   in_x0                  s16f15
//   in_x1                  s16f15
//   in_x2                  s16f15
//   in_x3                  s16f15
//   out_y0                 s16f15
//   out_y1                 s16f15
//   sWfF is signed and uWfF unsigned, with W bits in all: value = code * 2^-F.
//
// Handshake     a sample moves on a clock edge at which valid and ready are both high
// Throughput    one input per clock
// Latency       10 clocks, with no stall
// Signal delay  delay[b][n] / 4 samples, and the filter's own of 1.875
//
// Arithmetic
//   v_n    = the samples of x_n, each followed by 3 zeros
//   y_b[j] = sum over n and i of weight[n] * coefficient[i] * v_n[4*j - delay[b][n] - i]
//   with 16 coefficients in s16f14 and weights in s16f14; the sum is exact,
//   then rounded half-up into s16f15, overflow sat
//
// In names, _z1 is one sample earlier, and _s3 is the same sample carried to stage 3.
//
// Made by bittrue 0.1.0. To make it again, save the design below as beamformer.toml and run
//   bittrue rtl beamformer.toml -o .
//
//   version = 1
//   block = "beamformer"
//   name = "beamformer"
//   handshake = "ready"
//   target = "generic"
//   pipeline = "normal"
//   channels = 1
//   input = "s16f15"
//   output = "s16f15"
//   round = "half-up"
//   overflow = "sat"
//   [beamformer]
//   line = [4, 0.04]
//   speed = 343
//   rate = 16000
//   passband = 4000
//   azimuths = [60, 100]
//   elevation = 0
//   shading = "hamming"
//   upsample = 4
//   taps = 16
//   stopbands = "one"
//   coef_format = "s16f14"
//   weight_format = "s16f14"
//   structure = "auto"
//   clocks_per_sample = 1
//   loadable = false

`default_nettype none

module beamformer (
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire signed [15:0] in_x0,   // s16f15
  input  wire signed [15:0] in_x1,   // s16f15
  input  wire signed [15:0] in_x2,   // s16f15
  input  wire signed [15:0] in_x3,   // s16f15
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
  wire advance;  // the pipeline moves on this clock

  // Stage 0
  reg  signed [15:0] x0;  // s16f15
  reg  signed [15:0] x1;  // s16f15
  reg  signed [15:0] x2;  // s16f15
  reg  signed [15:0] x3;  // s16f15
  always @(posedge clk) if (advance) begin
    x0 <= in_x0;
    x1 <= in_x1;
    x2 <= in_x2;
    x3 <= in_x3;
  end

  // Stage 1
  reg  signed [25:0] weighted0;     // s26f29, 771 stands for 0.0470581055
  reg  signed [28:0] weighted1;     // s29f29, 7421 stands for 0.452941895
  reg  signed [28:0] weighted2;     // s29f29, 7421 stands for 0.452941895
  reg  signed [25:0] weighted3;     // s26f29, 771 stands for 0.0470581055
  reg  signed [28:0] weighted1_z1;  // s29f29
  reg  signed [28:0] weighted2_z1;  // s29f29
  reg  signed [25:0] weighted3_z1;  // s26f29
  reg  signed [25:0] weighted3_z2;  // s26f29
  reg  signed [25:0] weighted0_z1;  // s26f29
  always @(posedge clk) if (advance) begin
    weighted0 <= x0 * 11'sd771;
    weighted1 <= x1 * 14'sd7421;
    weighted2 <= x2 * 14'sd7421;
    weighted3 <= x3 * 11'sd771;
  end
  always @(posedge clk)
    if (rst) begin
      weighted1_z1 <= 29'd0;
      weighted2_z1 <= 29'd0;
      weighted3_z1 <= 26'd0;
      weighted3_z2 <= 26'd0;
      weighted0_z1 <= 26'd0;
    end else if (advance && valid1) begin
      weighted1_z1 <= weighted1;
      weighted2_z1 <= weighted2;
      weighted3_z1 <= weighted3;
      weighted3_z2 <= weighted3_z1;
      weighted0_z1 <= weighted0;
    end

  // Stage 2
  reg  signed [28:0] sum0_phase0;     // s29f29
  reg  signed [28:0] sum0_phase3;     // s29f29
  reg  signed [26:0] sum1_phase0;     // s27f29
  reg  signed [28:0] sum0_phase3_z1;  // s29f29
  reg  signed [28:0] sum0_phase0_z1;  // s29f29
  reg  signed [28:0] sum0_phase3_z2;  // s29f29
  reg  signed [28:0] sum0_phase0_z2;  // s29f29
  reg  signed [28:0] sum0_phase3_z3;  // s29f29
  reg  signed [28:0] sum0_phase0_z3;  // s29f29
  reg  signed [28:0] sum0_phase3_z4;  // s29f29
  reg  signed [28:0] weighted1_z1_2;  // s29f29
  reg  signed [28:0] weighted2_z1_2;  // s29f29
  reg  signed [26:0] sum1_phase0_z1;  // s27f29
  reg  signed [28:0] weighted1_z2;    // s29f29
  reg  signed [28:0] weighted2_z2;    // s29f29
  reg  signed [26:0] sum1_phase0_z2;  // s27f29
  reg  signed [28:0] weighted1_z3;    // s29f29
  reg  signed [28:0] weighted2_z3;    // s29f29
  reg  signed [26:0] sum1_phase0_z3;  // s27f29
  reg  signed [28:0] weighted1_z4;    // s29f29
  reg  signed [28:0] weighted2_z4;    // s29f29
  reg  signed [28:0] weighted1_s2;    // s29f29
  reg  signed [28:0] weighted2_s2;    // s29f29
  always @(posedge clk) if (advance) begin
    sum0_phase0 <= {{3{weighted0[25]}}, weighted0} + weighted1_z1;
    sum0_phase3 <= weighted2_z1 + {{3{weighted3_z2[25]}}, weighted3_z2};
    sum1_phase0 <= {weighted0_z1[25], weighted0_z1} + {weighted3[25], weighted3};
    weighted1_s2 <= weighted1;
    weighted2_s2 <= weighted2;
  end
  always @(posedge clk)
    if (rst) begin
      sum0_phase3_z1 <= 29'd0;
      sum0_phase0_z1 <= 29'd0;
      sum0_phase3_z2 <= 29'd0;
      sum0_phase0_z2 <= 29'd0;
      sum0_phase3_z3 <= 29'd0;
      sum0_phase0_z3 <= 29'd0;
      sum0_phase3_z4 <= 29'd0;
      weighted1_z1_2 <= 29'd0;
      weighted2_z1_2 <= 29'd0;
      sum1_phase0_z1 <= 27'd0;
      weighted1_z2 <= 29'd0;
      weighted2_z2 <= 29'd0;
      sum1_phase0_z2 <= 27'd0;
      weighted1_z3 <= 29'd0;
      weighted2_z3 <= 29'd0;
      sum1_phase0_z3 <= 27'd0;
      weighted1_z4 <= 29'd0;
      weighted2_z4 <= 29'd0;
    end else if (advance && valid2) begin
      sum0_phase3_z1 <= sum0_phase3;
      sum0_phase0_z1 <= sum0_phase0;
      sum0_phase3_z2 <= sum0_phase3_z1;
      sum0_phase0_z2 <= sum0_phase0_z1;
      sum0_phase3_z3 <= sum0_phase3_z2;
      sum0_phase0_z3 <= sum0_phase0_z2;
      sum0_phase3_z4 <= sum0_phase3_z3;
      weighted1_z1_2 <= weighted1_s2;
      weighted2_z1_2 <= weighted2_s2;
      sum1_phase0_z1 <= sum1_phase0;
      weighted1_z2 <= weighted1_z1_2;
      weighted2_z2 <= weighted2_z1_2;
      sum1_phase0_z2 <= sum1_phase0_z1;
      weighted1_z3 <= weighted1_z2;
      weighted2_z3 <= weighted2_z2;
      sum1_phase0_z3 <= sum1_phase0_z2;
      weighted1_z4 <= weighted1_z3;
      weighted2_z4 <= weighted2_z3;
    end

  // Stage 3
  reg  signed [36:0] beam0_term0;        // s37f43, -143 stands for -0.00872802734
  reg  signed [37:0] beam0_term1;        // s38f41, -343 stands for -0.0837402344
  reg  signed [38:0] beam0_term2;        // s39f42, 943 stands for 0.115112305
  reg  signed [41:0] beam0_term3;        // s42f43, 6875 stands for 0.419616699
  reg  signed [39:0] beam0_term4;        // s40f40, 1973 stands for 0.963378906
  reg  signed [41:0] beam0_term5;        // s42f42, 6133 stands for 0.748657227
  reg  signed [37:0] beam0_term6;        // s38f41, -275 stands for -0.0671386719
  reg  signed [38:0] beam0_term7;        // s39f42, -911 stands for -0.111206055
  reg  signed [29:0] beam1_term0_alike;  // s30f29
  reg  signed [29:0] beam1_term2_alike;  // s30f29
  reg  signed [29:0] beam1_term3_alike;  // s30f29
  reg  signed [29:0] beam1_term5_alike;  // s30f29
  reg  signed [41:0] beam1_term6;        // s42f42, 6133 stands for 0.748657227
  reg  signed [38:0] beam1_term7;        // s39f42, -911 stands for -0.111206055
  reg  signed [28:0] weighted1_z1_s3;    // s29f29
  reg  signed [28:0] weighted1_z2_s3;    // s29f29
  always @(posedge clk) if (advance) begin
    beam0_term0 <= sum0_phase0 * $signed(-9'sd143);
    beam0_term1 <= sum0_phase3_z1 * $signed(-10'sd343);
    beam0_term2 <= sum0_phase0_z1 * 11'sd943;
    beam0_term3 <= sum0_phase3_z2 * 14'sd6875;
    beam0_term4 <= sum0_phase0_z2 * 12'sd1973;
    beam0_term5 <= sum0_phase3_z3 * 14'sd6133;
    beam0_term6 <= sum0_phase0_z3 * $signed(-10'sd275);
    beam0_term7 <= sum0_phase3_z4 * $signed(-11'sd911);
    beam1_term0_alike <= {{3{sum1_phase0[26]}}, sum1_phase0} + {weighted2_z4[28], weighted2_z4};
    beam1_term2_alike <= {weighted2_z1_2[28], weighted2_z1_2} + {{3{sum1_phase0_z3[26]}}, sum1_phase0_z3};
    beam1_term3_alike <= {{3{sum1_phase0_z1[26]}}, sum1_phase0_z1} + {weighted2_z3[28], weighted2_z3};
    beam1_term5_alike <= {weighted2_z2[28], weighted2_z2} + {{3{sum1_phase0_z2[26]}}, sum1_phase0_z2};
    beam1_term6 <= weighted1_z3 * 14'sd6133;
    beam1_term7 <= weighted1_z4 * $signed(-11'sd911);
    weighted1_z1_s3 <= weighted1_z1_2;
    weighted1_z2_s3 <= weighted1_z2;
  end

  // Stage 4
  reg  signed [39:0] beam0_part;    // s40f43
  reg  signed [42:0] beam0_part_2;  // s43f43
  reg  signed [42:0] beam0_part_3;  // s43f42
  reg  signed [39:0] beam0_part_4;  // s40f42
  reg  signed [36:0] beam1_term0;   // s37f43, -143 stands for -0.00872802734
  reg  signed [37:0] beam1_term1;   // s38f41, -343 stands for -0.0837402344
  reg  signed [37:0] beam1_term2;   // s38f41, -275 stands for -0.0671386719
  reg  signed [39:0] beam1_term3;   // s40f42, 943 stands for 0.115112305
  reg  signed [41:0] beam1_term4;   // s42f43, 6875 stands for 0.419616699
  reg  signed [40:0] beam1_term5;   // s41f40, 1973 stands for 0.963378906
  reg  signed [41:0] beam1_part_4;  // s42f42
  always @(posedge clk) if (advance) begin
    beam0_part <= {{3{beam0_term0[36]}}, beam0_term0} + {beam0_term1, 2'd0};
    beam0_part_2 <= {{3{beam0_term2[38]}}, beam0_term2, 1'b0} + {beam0_term3[41], beam0_term3};
    beam0_part_3 <= {beam0_term4[39], beam0_term4, 2'd0} + {beam0_term5[41], beam0_term5};
    beam0_part_4 <= {beam0_term6[37], beam0_term6, 1'b0} + {beam0_term7[38], beam0_term7};
    beam1_term0 <= beam1_term0_alike * $signed(-9'sd143);
    beam1_term1 <= weighted1_z1_s3 * $signed(-10'sd343);
    beam1_term2 <= beam1_term2_alike * $signed(-10'sd275);
    beam1_term3 <= beam1_term3_alike * 11'sd943;
    beam1_term4 <= weighted1_z2_s3 * 14'sd6875;
    beam1_term5 <= beam1_term5_alike * 12'sd1973;
    beam1_part_4 <= beam1_term6 + {{3{beam1_term7[38]}}, beam1_term7};
  end

  // Stage 5
  reg  signed [42:0] beam0_part_5;   // s43f43
  reg  signed [42:0] beam0_part_6;   // s43f42
  reg  signed [39:0] beam1_part;     // s40f43
  reg  signed [39:0] beam1_part_2;   // s40f42
  reg  signed [43:0] beam1_part_3;   // s44f43
  reg  signed [41:0] beam1_part_s5;  // s42f42
  always @(posedge clk) if (advance) begin
    beam0_part_5 <= {{3{beam0_part[39]}}, beam0_part} + beam0_part_2;
    beam0_part_6 <= beam0_part_3 + {{3{beam0_part_4[39]}}, beam0_part_4};
    beam1_part <= {{3{beam1_term0[36]}}, beam1_term0} + {beam1_term1, 2'd0};
    beam1_part_2 <= {beam1_term2[37], beam1_term2, 1'b0} + beam1_term3;
    beam1_part_3 <= {{2{beam1_term4[41]}}, beam1_term4} + {beam1_term5, 3'd0};
    beam1_part_s5 <= beam1_part_4;
  end

  // Stage 6
  reg  signed [44:0] beam0;         // s45f43, the beam, interpolated
  reg  signed [41:0] beam1_part_5;  // s42f43
  reg  signed [44:0] beam1_part_6;  // s45f43
  always @(posedge clk) if (advance) begin
    beam0 <= {{2{beam0_part_5[42]}}, beam0_part_5} + {beam0_part_6[42], beam0_part_6, 1'b0};
    beam1_part_5 <= {{2{beam1_part[39]}}, beam1_part} + {beam1_part_2[39], beam1_part_2, 1'b0};
    beam1_part_6 <= {beam1_part_3[43], beam1_part_3} + {{2{beam1_part_s5[41]}}, beam1_part_s5, 1'b0};
  end

  // Stage 7
  reg  signed [44:0] beam1;   // s45f43, the beam, interpolated
  reg  signed [44:0] y0_sum;  // s45f43
  wire signed [16:0] y0_rounded = y0_sum[44:28];  // s17f15, rounded half-up
  always @(posedge clk) if (advance) begin
    beam1 <= {{3{beam1_part_5[41]}}, beam1_part_5} + beam1_part_6;
    y0_sum <= beam0 + 45'd134217728;
  end

  // Stage 8
  reg  signed [15:0] y0;      // s16f15, saturated
  reg  signed [44:0] y1_sum;  // s45f43
  wire signed [16:0] y1_rounded = y1_sum[44:28];  // s17f15, rounded half-up
  always @(posedge clk) if (advance) begin
    y0 <= (y0_rounded > 17'sd32767) ? 16'd32767
        : (y0_rounded < -17'sd32768) ? -16'd32768
        : y0_rounded[15:0];
    y1_sum <= beam1 + 45'd134217728;
  end

  // Stage 9
  reg  signed [15:0] y1;     // s16f15, saturated
  reg  signed [15:0] y0_s9;  // s16f15
  always @(posedge clk) if (advance) begin
    y1 <= (y1_rounded > 17'sd32767) ? 16'd32767
        : (y1_rounded < -17'sd32768) ? -16'd32768
        : y1_rounded[15:0];
    y0_s9 <= y0;
  end

  // Flow control
  assign advance = !valid9 || out_ready;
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
    end

  assign in_ready = advance;
  assign out_valid = valid9;
  assign out_y0 = y0_s9;
  assign out_y1 = y1;

  // Bits that no result needs
`ifdef VERILATOR
  wire unused_bits = &{1'b0, y0_sum[27:0], y1_sum[27:0]};
`endif

endmodule

`default_nettype wire

// bittrue replaces this file only while the text above has the SHA-256
// 5e5d1e743dc47ad2d78591a3ff3c647fd3d892916a49796c4fcbab648efc3054
