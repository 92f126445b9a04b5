// Module catmull_rom: Farrow interpolator of degree 3 on 4 samples
//
// Ports
//   clk, rst               rising edge; rst is synchronous, active high, and needs one clock
//   s_axis_tdata[39:0]     x, s40f39
//   s_axis_tdata[67:40]    mu, u28f28
//   m_axis_tdata[35:0]     y, s36f35
//   sWfF is signed and uWfF unsigned, with W bits in all: value = code * 2^-F.
//
// Handshake     AXI4-Stream; a field's spare bits are ignored going in, and extend its value going out
// Throughput    one sample per clock
// Latency       12 clocks, with no stall
// Signal delay  2 - mu samples: y[n] is x at the instant n - 2 + mu
//
// Arithmetic
//   v0  = +1 x[m]
//   v1  = -0.5 x[m-1] +0.5 x[m+1]
//   v2  = +1 x[m-1] -2.5 x[m] +2 x[m+1] -0.5 x[m+2]
//   v3  = -0.5 x[m-1] +1.5 x[m] -1.5 x[m+1] +0.5 x[m+2]
//   acc = v3
//   acc = acc * mu + v2, to 40 fraction bits by floor
//   acc = acc * mu + v1, to 40 fraction bits by floor
//   y   = acc * mu + v0, to s36f35 by half-away, then sat-sym
//
// In names, _z1 is one sample earlier, and _s3 is the same sample carried to stage 3.
//
// Made by bittrue 0.1.0. To make it again, save the design below as catmull_rom.toml and run
//   bittrue rtl catmull_rom.toml -o .
//
//   version = 1
//   block = "interpolator"
//   name = "catmull_rom"
//   handshake = "axis"
//   target = "generic"
//   pipeline = "normal"
//   channels = 1
//   input = "s40f39"
//   output = "s36f35"
//   round = "half-away"
//   overflow = "sat-sym"
//   [interpolator]
//   shape = "table"
//   table = [[0, 1, 0, 0], [-0.5, 0, 0.5, 0], [1, -2.5, 2, -0.5], [-0.5, 1.5, -1.5, 0.5]]
//   structure = "farrow"
//   mu_bits = 28
//   coef_bits = 16
//   guard_bits = 1
//   inner_round = "floor"

`default_nettype none

module catmull_rom (
  input  wire clk,
  input  wire rst,
  input  wire s_axis_tvalid,
  output wire s_axis_tready,
  input  wire [71:0] s_axis_tdata,
  output wire m_axis_tvalid,
  input  wire m_axis_tready,
  output wire [39:0] m_axis_tdata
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

  // Stage 0
  reg  signed [39:0] x;     // s40f39
  reg  [27:0] mu;           // u28f28
  reg  signed [39:0] x_z1;  // s40f39, x[m+1]
  reg  signed [39:0] x_z2;  // s40f39, x[m]
  reg  signed [39:0] x_z3;  // s40f39, x[m-1]
  always @(posedge clk) if (advance) begin
    x <= s_axis_tdata[39:0];
    mu <= s_axis_tdata[67:40];
  end
  always @(posedge clk)
    if (rst) begin
      x_z1 <= 40'd0;
      x_z2 <= 40'd0;
      x_z3 <= 40'd0;
    end else if (advance && valid0) begin
      x_z1 <= x;
      x_z2 <= x_z1;
      x_z3 <= x_z2;
    end

  // Stage 1
  reg  signed [40:0] v1;         // s41f40, coefficient of mu^1
  reg  signed [42:0] v2_scaled;  // s43f40, 5 stands for 2.5
  reg  signed [41:0] v2_part;    // s42f39
  reg  signed [40:0] v3_group;   // s41f39, samples of equal weight
  reg  signed [40:0] v3_part;    // s41f40
  reg  signed [39:0] x_s1;       // s40f39
  reg  [27:0] mu_s1;             // u28f28
  reg  signed [39:0] x_z2_s1;    // s40f39
  always @(posedge clk) if (advance) begin
    v1 <= {x_z1[39], x_z1} - {x_z3[39], x_z3};
    v2_scaled <= x_z2 * 4'sd5;
    v2_part <= {{2{x_z3[39]}}, x_z3} + {x_z1[39], x_z1, 1'b0};
    v3_group <= {x_z2[39], x_z2} - {x_z1[39], x_z1};
    v3_part <= {x[39], x} - {x_z3[39], x_z3};
    x_s1 <= x;
    mu_s1 <= mu;
    x_z2_s1 <= x_z2;
  end

  // Stage 2
  reg  signed [42:0] v2_part_2;   // s43f40
  reg  signed [42:0] v3_scaled;   // s43f40, 3 stands for 1.5
  reg  signed [41:0] v2_part_s2;  // s42f39
  reg  signed [40:0] v3_part_s2;  // s41f40
  reg  [27:0] mu_s2;              // u28f28
  reg  signed [40:0] v1_s2;       // s41f40
  reg  signed [39:0] x_z2_s2;     // s40f39
  always @(posedge clk) if (advance) begin
    v2_part_2 <= {{3{x_s1[39]}}, x_s1} + v2_scaled;
    v3_scaled <= v3_group * 3'sd3;
    v2_part_s2 <= v2_part;
    v3_part_s2 <= v3_part;
    mu_s2 <= mu_s1;
    v1_s2 <= v1;
    x_z2_s2 <= x_z2_s1;
  end

  // Stage 3
  reg  signed [43:0] v2;       // s44f40, coefficient of mu^2
  reg  signed [42:0] v3;       // s43f40, coefficient of mu^3
  reg  [27:0] mu_s3;           // u28f28
  reg  signed [40:0] v1_s3;    // s41f40
  reg  signed [39:0] x_z2_s3;  // s40f39
  always @(posedge clk) if (advance) begin
    v2 <= {v2_part_s2[41], v2_part_s2, 1'b0} - {v2_part_2[42], v2_part_2};
    v3 <= v3_scaled + {{2{v3_part_s2[40]}}, v3_part_s2};
    mu_s3 <= mu_s2;
    v1_s3 <= v1_s2;
    x_z2_s3 <= x_z2_s2;
  end

  // Stage 4
  reg  signed [70:0] product2;  // s71f68
  reg  signed [43:0] v2_s4;     // s44f40
  reg  [27:0] mu_s4;            // u28f28
  reg  signed [40:0] v1_s4;     // s41f40
  reg  signed [39:0] x_z2_s4;   // s40f39
  always @(posedge clk) if (advance) begin
    product2 <= v3 * $signed({1'b0, mu_s3});
    v2_s4 <= v2;
    mu_s4 <= mu_s3;
    v1_s4 <= v1_s3;
    x_z2_s4 <= x_z2_s3;
  end

  // Stage 5
  reg  signed [72:0] acc2_sum;  // s73f68
  reg  [27:0] mu_s5;            // u28f28
  reg  signed [40:0] v1_s5;     // s41f40
  reg  signed [39:0] x_z2_s5;   // s40f39
  wire signed [44:0] acc2 = acc2_sum[72:28];  // s45f40, rounded floor
  always @(posedge clk) if (advance) begin
    acc2_sum <= {v2_s4[43], v2_s4, 28'd0} + {{2{product2[70]}}, product2};
    mu_s5 <= mu_s4;
    v1_s5 <= v1_s4;
    x_z2_s5 <= x_z2_s4;
  end

  // Stage 6
  reg  signed [72:0] product1;  // s73f68
  reg  signed [40:0] v1_s6;     // s41f40
  reg  [27:0] mu_s6;            // u28f28
  reg  signed [39:0] x_z2_s6;   // s40f39
  always @(posedge clk) if (advance) begin
    product1 <= acc2 * $signed({1'b0, mu_s5});
    v1_s6 <= v1_s5;
    mu_s6 <= mu_s5;
    x_z2_s6 <= x_z2_s5;
  end

  // Stage 7
  reg  signed [72:0] acc1_sum;  // s73f68
  reg  [27:0] mu_s7;            // u28f28
  reg  signed [39:0] x_z2_s7;   // s40f39
  wire signed [44:0] acc1 = acc1_sum[72:28];  // s45f40, rounded floor
  always @(posedge clk) if (advance) begin
    acc1_sum <= {{4{v1_s6[40]}}, v1_s6, 28'd0} + product1;
    mu_s7 <= mu_s6;
    x_z2_s7 <= x_z2_s6;
  end

  // Stage 8
  reg  signed [72:0] product0;  // s73f68
  reg  signed [39:0] x_z2_s8;   // s40f39
  always @(posedge clk) if (advance) begin
    product0 <= acc1 * $signed({1'b0, mu_s7});
    x_z2_s8 <= x_z2_s7;
  end

  // Stage 9
  reg  signed [72:0] y_exact;  // s73f68
  always @(posedge clk) if (advance) begin
    y_exact <= {{4{x_z2_s8[39]}}, x_z2_s8, 29'd0} + product0;
  end

  // Stage 10
  reg  signed [72:0] y_sum;  // s73f68, plus the bias that rounds half-away
  wire signed [39:0] y_rounded = y_sum[72:33];  // s40f35, rounded half-away
  always @(posedge clk) if (advance) begin
    y_sum <= y_exact - {72'd0, y_exact[72]} + 73'd4294967296;
  end

  // Stage 11
  reg  signed [35:0] y;  // s36f35, saturated
  always @(posedge clk) if (advance) begin
    y <= (y_rounded > 40'sd34359738367) ? 36'd34359738367
       : (y_rounded < -40'sd34359738367) ? -36'd34359738367
       : y_rounded[35:0];
  end

  // Flow control
  assign advance = !valid11 || m_axis_tready;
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
    end else if (advance) begin
      valid0 <= s_axis_tvalid;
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
    end

  assign s_axis_tready = advance;
  assign m_axis_tvalid = valid11;
  assign m_axis_tdata = {{4{y[35]}}, y};

  // Bits that no result needs
`ifdef VERILATOR
  wire unused_bits = &{1'b0, acc2_sum[27:0], acc1_sum[27:0], y_sum[32:0], s_axis_tdata[71:68]};
`endif

endmodule

`default_nettype wire

// bittrue replaces this file only while the text above has the SHA-256
// 9707bdb4fef76a47f16af0babd29de0baa53dfb81295a19430ecd5b025553d2c
