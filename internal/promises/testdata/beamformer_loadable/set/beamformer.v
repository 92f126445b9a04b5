// Module beamformer: delay-sum beamformer, 3 elements into 2 beams, pre order
//
// Ports
//   clk, rst               rising edge; rst is synchronous, active high, and needs one clock
//   in_x0                  s16f15
//   in_x1                  s16f15
//   in_x2                  s16f15
//   load_delay             u3f0
//   load_weight            s16f14
//   load_at                u32f0
//   out_y0                 s16f15
//   out_y1                 s16f15
//   sWfF is signed and uWfF unsigned, with W bits in all: value = code * 2^-F.
//
// Handshake     a sample moves on a clock edge at which valid and ready are both high
// Throughput    one input in 4 clocks
// Latency       28 clocks, with no stall
// Signal delay  delay[b][n] / 2 samples, and the filter's own of 0.5
//
// Arithmetic
//   v_n    = the samples of x_n, each followed by 1 zeros
//   y_b[j] = sum over n and i of weight[n] * coefficient[i] * v_n[2*j - delay[b][n] - i]
//   with 3 coefficients in s16f14 and weights in s16f14; the sum is exact,
//   then rounded half-up into s16f15, overflow sat
//
//   A table is 6 words on the load stream: a delay (0 to 7) and a weight for each element of
//   beam 0, then of beam 1, and so on. It takes effect from the output that its last word's at
//   names, counted from reset, or from the next input's first if that has passed. Until then
//   the stream is not ready. Reset brings back the design's own table.
//
// Engines, each with the results of the one before in RAM, and its timetable in the ROMs at the end
//   element: 3 sums in 3 clocks, on 1 x 1 lanes
//   filter:  6 sums in 4 clocks, on 2 x 1 lanes; samples that share a factor are added first
//   sum:     2 sums in 4 clocks, on 1 x 2 lanes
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
//   upsample = 2
//   delays = [[0, 1, 5], [4, 2, 0]]
//   coefficients = [0.5, 1, 0.5]
//   weights = [0.5, 0.75, -0.25]
//   coef_format = "s16f14"
//   weight_format = "s16f14"
//   structure = "auto"
//   clocks_per_sample = 4
//   loadable = true
//   max_delay = 7

`default_nettype none

module beamformer (
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire signed [15:0] in_x0,        // s16f15
  input  wire signed [15:0] in_x1,        // s16f15
  input  wire signed [15:0] in_x2,        // s16f15
  input  wire load_valid,
  output wire load_ready,
  input  wire [2:0] load_delay,           // u3f0
  input  wire signed [15:0] load_weight,  // s16f14
  input  wire [31:0] load_at,             // u32f0
  output wire out_valid,
  input  wire out_ready,
  output wire signed [15:0] out_y0,       // s16f15
  output wire signed [15:0] out_y1        // s16f15
);

  // Flow control, defined at the end
  wire [2:0] next_delay;                                           // u3f0
  wire signed [15:0] next_weight;                                  // s16f14
  wire [31:0] next_at;                                             // u32f0
  reg  [31:0] next_at_z1;                                          // u32f0
  reg  [2:0] word;                                                 // u3f0, of the table being loaded
  wire word_last;
  wire [3:0] word_up;                                              // u4f0
  wire [2:0] word_next;                                            // u3f0
  reg  loaded;                                                     // toggles when a table is whole
  (* no_rw_check *) reg  [2:0] sum_lane0_delay_loaded_ram [0:15];  // u3f0
  (* no_rw_check *) reg  signed [15:0] sum_lane0_weight_loaded_ram [0:15];  // s16f14
  (* no_rw_check *) reg  [2:0] sum_lane1_delay_loaded_ram [0:15];  // u3f0
  (* no_rw_check *) reg  signed [15:0] sum_lane1_weight_loaded_ram [0:15];  // s16f14
  reg  valid0;                                                     // validN: stage N holds a sample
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
  wire advance;                                                    // the pipeline moves on this clock
  wire accept;                                                     // stages up to 8 move on this clock
  wire proceed;                                                    // stages up to 7 move, unless a result must wait
  wire accept_2;                                                   // stages up to 2 move on this clock
  wire proceed_2;                                                  // stages up to 1 move, unless a result must wait
  wire accept_3;                                                   // stages up to 0 move on this clock

  // Stage 0
  reg  signed [15:0] x0;     // s16f15
  reg  signed [15:0] x1;     // s16f15
  reg  signed [15:0] x2;     // s16f15
  reg  offered;
  reg  [1:0] element_write;  // u2f0, where this input's samples go
  reg  [1:0] element_step;   // u2f0
  wire [2:0] element_write_next = {1'b0, element_write} + 3'd1;  // u3f0
  wire element_step_last = element_step > 2'd1;
  wire [2:0] element_step_up = {1'b0, element_step} + 3'd1;      // u3f0
  wire [1:0] element_step_next = element_step_last ? 2'd0 : element_step_up[1:0];  // u2f0
  always @(posedge clk) if (accept_3) begin
    x0 <= in_x0;
    x1 <= in_x1;
    x2 <= in_x2;
    offered <= loaded;
  end
  always @(posedge clk)
    if (rst) begin
      element_write <= 2'd0;
    end else if (accept_3 && valid0) begin
      element_write <= element_write_next[1:0];
    end
  always @(posedge clk)
    if (rst) begin
      element_step <= 2'd0;
    end else if (proceed_2 && valid0) begin
      element_step <= element_step_next;
    end

  // Stage 1
  reg  signed [15:0] element_a;  // s16f15
  reg  [1:0] element_line;       // u2f0
  reg  [1:0] element_read;       // u2f0, where this input's samples lie
  reg  element_seen;             // samples written before them
  reg  [3:0] filter_write;       // u4f0, where this input's samples go
  (* no_rw_check *) reg  signed [15:0] filter_unit0_a_word_ram [0:11];  // s16f15
  (* no_rw_check *) reg  signed [15:0] filter_unit0_b_word_ram [0:11];  // s16f15
  (* no_rw_check *) reg  signed [15:0] filter_unit1_a_word_ram [0:11];  // s16f15
  (* no_rw_check *) reg  signed [15:0] filter_unit1_b_word_ram [0:11];  // s16f15
  reg  [1:0] element_write_s1;   // u2f0
  reg  offered_s1;
  reg  element_step_last_s1;
  reg  [1:0] element_line_rom [0:2];                           // u2f0
  wire [2:0] element_read_next = {1'b0, element_read} + 3'd1;  // u3f0
  wire [1:0] element_seen_up = {1'b0, element_seen} + 2'd1;    // u2f0
  wire element_seen_next = (element_seen < 1'b1) ? element_seen_up[0] : element_seen;
  wire [4:0] filter_write_next = {1'b0, filter_write} + 5'd2;  // u5f0
  always @(posedge clk) if (proceed_2) begin
    case (element_step)
      2'd0: element_a <= x0;
      2'd1: element_a <= x1;
      default: element_a <= x2;
    endcase
    element_line <= element_line_rom[element_step];
    element_write_s1 <= element_write;
    offered_s1 <= offered;
    element_step_last_s1 <= element_step_last;
  end
  always @(posedge clk)
    if (rst) begin
      element_read <= 2'd0;
      element_seen <= 1'b0;
      filter_write <= 4'd0;
    end else if (accept_2 && valid1 && element_step_last_s1) begin
      element_read <= element_read_next[1:0];
      element_seen <= element_seen_next;
      filter_write <= filter_write_next[3:0];
    end
  always @(posedge clk) if (proceed_2 && valid1) begin
    filter_unit0_a_word_ram[{element_line, element_write_s1}] <= element_a;
    filter_unit0_b_word_ram[{element_line, element_write_s1}] <= element_a;
    filter_unit1_a_word_ram[{element_line, element_write_s1}] <= element_a;
    filter_unit1_b_word_ram[{element_line, element_write_s1}] <= element_a;
  end

  // Stage 2
  reg  [1:0] filter_step;      // u2f0
  reg  [1:0] element_read_s2;  // u2f0
  reg  element_seen_s2;
  reg  [3:0] filter_write_s2;  // u4f0
  reg  offered_s2;
  wire filter_step_last = filter_step > 2'd2;
  wire [2:0] filter_step_up = {1'b0, filter_step} + 3'd1;  // u3f0
  wire [1:0] filter_step_next = filter_step_last ? 2'd0 : filter_step_up[1:0];  // u2f0
  wire signed [2:0] filter_unit0_b_place = {1'b0, element_read_s2} - 3'd1;  // s3f0
  wire signed [2:0] filter_unit1_b_place = {1'b0, element_read_s2} - 3'd1;  // s3f0
  always @(posedge clk)
    if (rst) begin
      filter_step <= 2'd0;
    end else if (proceed && valid2) begin
      filter_step <= filter_step_next;
    end
  always @(posedge clk) if (accept_2) begin
    element_read_s2 <= element_read;
    element_seen_s2 <= element_seen;
    filter_write_s2 <= filter_write;
    offered_s2 <= offered_s1;
  end

  // Stage 3
  reg  filter_unit0_a_line;
  reg  filter_unit0_b_line;
  reg  filter_unit0_b_rests;
  reg  [14:0] filter_unit0_factor;            // u15f14
  reg  filter_unit0_line;
  reg  filter_unit0_sample;
  reg  filter_unit1_done;
  reg  signed [15:0] filter_unit1_a_word;     // s16f15
  reg  filter_unit1_a_rests;
  reg  signed [15:0] filter_unit1_b_word;     // s16f15
  reg  filter_unit1_b_rests;
  reg  [14:0] filter_unit1_factor;            // u15f14
  reg  filter_unit1_sample;
  reg  [1:0] element_read_s3;                 // u2f0
  reg  signed [2:0] filter_unit0_b_place_s3;  // s3f0
  reg  element_seen_s3;
  reg  [3:0] filter_write_s3;                 // u4f0
  reg  offered_s3;
  reg  filter_step_last_s3;
  reg  filter_unit0_a_line_rom [0:3];
  reg  filter_unit0_b_line_rom [0:3];
  reg  filter_unit0_b_rests_rom [0:3];
  reg  [14:0] filter_unit0_factor_rom [0:3];  // u15f14
  reg  filter_unit0_line_rom [0:3];
  reg  filter_unit0_sample_rom [0:3];
  reg  filter_unit1_done_rom [0:3];
  reg  filter_unit1_a_rests_rom [0:3];
  reg  filter_unit1_b_rests_rom [0:3];
  reg  [14:0] filter_unit1_factor_rom [0:3];  // u15f14
  reg  filter_unit1_sample_rom [0:3];
  always @(posedge clk) if (proceed) begin
    filter_unit0_a_line <= filter_unit0_a_line_rom[filter_step];
    filter_unit0_b_line <= filter_unit0_b_line_rom[filter_step];
    filter_unit0_b_rests <= filter_unit0_b_rests_rom[filter_step];
    filter_unit0_factor <= filter_unit0_factor_rom[filter_step];
    filter_unit0_line <= filter_unit0_line_rom[filter_step];
    filter_unit0_sample <= filter_unit0_sample_rom[filter_step];
    filter_unit1_done <= filter_unit1_done_rom[filter_step];
    filter_unit1_a_word <= filter_unit1_a_word_ram[{2'd2, element_read_s2}];
    filter_unit1_a_rests <= filter_unit1_a_rests_rom[filter_step];
    filter_unit1_b_word <= filter_unit1_b_word_ram[{2'd2, filter_unit1_b_place[1:0]}];
    filter_unit1_b_rests <= filter_unit1_b_rests_rom[filter_step];
    filter_unit1_factor <= filter_unit1_factor_rom[filter_step];
    filter_unit1_sample <= filter_unit1_sample_rom[filter_step];
    element_read_s3 <= element_read_s2;
    filter_unit0_b_place_s3 <= filter_unit0_b_place;
    element_seen_s3 <= element_seen_s2;
    filter_write_s3 <= filter_write_s2;
    offered_s3 <= offered_s2;
    filter_step_last_s3 <= filter_step_last;
  end

  // Stage 4
  reg  signed [15:0] filter_unit0_a_word;     // s16f15
  reg  signed [15:0] filter_unit0_b_word;     // s16f15
  reg  filter_unit0_b_blank;                  // no term, or not yet written since reset
  reg  [4:0] filter_unit0_place;              // u5f0
  reg  filter_unit1_a_blank;                  // no term, or not yet written since reset
  reg  filter_unit1_b_blank;                  // no term, or not yet written since reset
  reg  [4:0] filter_unit1_place;              // u5f0
  reg  [14:0] filter_unit0_factor_s4;         // u15f14
  reg  signed [15:0] filter_unit1_a_word_s4;  // s16f15
  reg  signed [15:0] filter_unit1_b_word_s4;  // s16f15
  reg  [14:0] filter_unit1_factor_s4;         // u15f14
  reg  filter_unit1_done_s4;
  reg  offered_s4;
  reg  filter_unit0_line_s4;
  reg  filter_step_last_s4;
  always @(posedge clk) if (proceed) begin
    filter_unit0_a_word <= filter_unit0_a_word_ram[{1'b0, filter_unit0_a_line, element_read_s3}];
    filter_unit0_b_word <= filter_unit0_b_word_ram[{1'b0, filter_unit0_b_line, filter_unit0_b_place_s3[1:0]}];
    filter_unit0_b_blank <= filter_unit0_b_rests || (element_seen_s3 < 1'b1);
    filter_unit0_place <= {1'b0, filter_write_s3} + {4'd0, filter_unit0_sample};
    filter_unit1_a_blank <= filter_unit1_a_rests;
    filter_unit1_b_blank <= filter_unit1_b_rests || (element_seen_s3 < 1'b1);
    filter_unit1_place <= {1'b0, filter_write_s3} + {4'd0, filter_unit1_sample};
    filter_unit0_factor_s4 <= filter_unit0_factor;
    filter_unit1_a_word_s4 <= filter_unit1_a_word;
    filter_unit1_b_word_s4 <= filter_unit1_b_word;
    filter_unit1_factor_s4 <= filter_unit1_factor;
    filter_unit1_done_s4 <= filter_unit1_done;
    offered_s4 <= offered_s3;
    filter_unit0_line_s4 <= filter_unit0_line;
    filter_step_last_s4 <= filter_step_last_s3;
  end

  // Stage 5
  reg  signed [15:0] filter_unit0_b;          // s16f15
  reg  signed [15:0] filter_unit1_a;          // s16f15
  reg  signed [15:0] filter_unit1_b;          // s16f15
  reg  signed [15:0] filter_unit0_a_word_s5;  // s16f15
  reg  [14:0] filter_unit0_factor_s5;         // u15f14
  reg  [14:0] filter_unit1_factor_s5;         // u15f14
  reg  filter_unit1_done_s5;
  reg  offered_s5;
  reg  filter_unit0_line_s5;
  reg  [4:0] filter_unit0_place_s5;           // u5f0
  reg  [4:0] filter_unit1_place_s5;           // u5f0
  reg  filter_step_last_s5;
  always @(posedge clk) if (proceed) begin
    filter_unit0_b <= filter_unit0_b_blank ? 16'd0 : filter_unit0_b_word;
    filter_unit1_a <= filter_unit1_a_blank ? 16'd0 : filter_unit1_a_word_s4;
    filter_unit1_b <= filter_unit1_b_blank ? 16'd0 : filter_unit1_b_word_s4;
    filter_unit0_a_word_s5 <= filter_unit0_a_word;
    filter_unit0_factor_s5 <= filter_unit0_factor_s4;
    filter_unit1_factor_s5 <= filter_unit1_factor_s4;
    filter_unit1_done_s5 <= filter_unit1_done_s4;
    offered_s5 <= offered_s4;
    filter_unit0_line_s5 <= filter_unit0_line_s4;
    filter_unit0_place_s5 <= filter_unit0_place;
    filter_unit1_place_s5 <= filter_unit1_place;
    filter_step_last_s5 <= filter_step_last_s4;
  end

  // Stage 6
  reg  signed [16:0] filter_unit0_pair;  // s17f15, samples that share a factor
  reg  signed [16:0] filter_unit1_pair;  // s17f15, samples that share a factor
  reg  [14:0] filter_unit0_factor_s6;    // u15f14
  reg  [14:0] filter_unit1_factor_s6;    // u15f14
  reg  filter_unit1_done_s6;
  reg  offered_s6;
  reg  filter_unit0_line_s6;
  reg  [4:0] filter_unit0_place_s6;      // u5f0
  reg  [4:0] filter_unit1_place_s6;      // u5f0
  reg  filter_step_last_s6;
  always @(posedge clk) if (proceed) begin
    filter_unit0_pair <= {filter_unit0_a_word_s5[15], filter_unit0_a_word_s5} + {filter_unit0_b[15], filter_unit0_b};
    filter_unit1_pair <= {filter_unit1_a[15], filter_unit1_a} + {filter_unit1_b[15], filter_unit1_b};
    filter_unit0_factor_s6 <= filter_unit0_factor_s5;
    filter_unit1_factor_s6 <= filter_unit1_factor_s5;
    filter_unit1_done_s6 <= filter_unit1_done_s5;
    offered_s6 <= offered_s5;
    filter_unit0_line_s6 <= filter_unit0_line_s5;
    filter_unit0_place_s6 <= filter_unit0_place_s5;
    filter_unit1_place_s6 <= filter_unit1_place_s5;
    filter_step_last_s6 <= filter_step_last_s5;
  end

  // Stage 7
  reg  signed [30:0] filter_unit0_product;                           // s31f29
  reg  signed [30:0] filter_unit1_product;                           // s31f29
  reg  signed [29:0] filter_unit1_partial;                           // s30f29
  reg  [3:0] filter_read;                                            // u4f0, where this input's samples lie
  reg  [3:0] filter_seen;                                            // u4f0, samples written before them
  (* no_rw_check *) reg  signed [29:0] sum_lane0_a_word_ram [0:31];  // s30f29
  (* no_rw_check *) reg  signed [29:0] sum_lane1_a_word_ram [0:15];  // s30f29
  reg  filter_unit1_done_s7;
  reg  offered_s7;
  reg  filter_unit0_line_s7;
  reg  [4:0] filter_unit0_place_s7;                                  // u5f0
  reg  [4:0] filter_unit1_place_s7;                                  // u5f0
  reg  filter_step_last_s7;
  wire signed [30:0] filter_unit1_grown = {filter_unit1_partial[29], filter_unit1_partial} + {filter_unit1_product[29], filter_unit1_product[29:0]};  // s31f29
  wire signed [29:0] filter_unit1_total = filter_unit1_grown[29:0];  // s30f29, an element, interpolated
  wire signed [29:0] filter_unit1_kept = filter_unit1_done_s7 ? 30'd0 : filter_unit1_total;  // s30f29
  wire [4:0] filter_read_next = {1'b0, filter_read} + 5'd2;          // u5f0
  wire [4:0] filter_seen_up = {1'b0, filter_seen} + 5'd2;            // u5f0
  wire [3:0] filter_seen_next = (filter_seen < 4'd7) ? filter_seen_up[3:0] : filter_seen;  // u4f0
  always @(posedge clk) if (proceed) begin
    filter_unit0_product <= filter_unit0_pair * $signed({1'b0, filter_unit0_factor_s6});
    filter_unit1_product <= filter_unit1_pair * $signed({1'b0, filter_unit1_factor_s6});
    filter_unit1_done_s7 <= filter_unit1_done_s6;
    offered_s7 <= offered_s6;
    filter_unit0_line_s7 <= filter_unit0_line_s6;
    filter_unit0_place_s7 <= filter_unit0_place_s6;
    filter_unit1_place_s7 <= filter_unit1_place_s6;
    filter_step_last_s7 <= filter_step_last_s6;
  end
  always @(posedge clk)
    if (rst) begin
      filter_unit1_partial <= 30'd0;
    end else if (proceed && valid7) begin
      filter_unit1_partial <= filter_unit1_kept;
    end
  always @(posedge clk)
    if (rst) begin
      filter_read <= 4'd0;
      filter_seen <= 4'd0;
    end else if (accept && valid7 && filter_step_last_s7) begin
      filter_read <= filter_read_next[3:0];
      filter_seen <= filter_seen_next;
    end
  always @(posedge clk) if (proceed && valid7) begin
    sum_lane0_a_word_ram[{filter_unit0_line_s7, filter_unit0_place_s7[3:0]}] <= filter_unit0_product[29:0];
    if (filter_unit1_done_s7) sum_lane1_a_word_ram[filter_unit1_place_s7[3:0]] <= filter_unit1_total;
  end

  // Stage 8
  reg  [1:0] sum_step;        // u2f0
  reg  [31:0] count;          // u32f0, outputs since reset
  reg  offered_s8;
  reg  [3:0] filter_read_s8;  // u4f0
  reg  [3:0] filter_seen_s8;  // u4f0
  wire sum_step_last = sum_step > 2'd2;
  wire [2:0] sum_step_up = {1'b0, sum_step} + 3'd1;                 // u3f0
  wire [1:0] sum_step_next = sum_step_last ? 2'd0 : sum_step_up[1:0];  // u2f0
  wire [32:0] count_next = {1'b0, count} + {32'd0, sum_step_last};  // u33f0
  wire signed [32:0] past_at = {1'b0, count} - {1'b0, next_at_z1};  // s33f0
  always @(posedge clk)
    if (rst) begin
      sum_step <= 2'd0;
      count <= 32'd0;
    end else if (advance && valid8) begin
      sum_step <= sum_step_next;
      count <= count_next[31:0];
    end
  always @(posedge clk) if (accept) begin
    offered_s8 <= offered_s7;
    filter_read_s8 <= filter_read;
    filter_seen_s8 <= filter_seen;
  end

  // Stage 9
  reg  early;
  reg  taken;                        // follows loaded when a table takes effect
  reg  ever_switched;
  reg  sum_done;
  reg  [2:0] sum_lane0_entry;        // u3f0
  reg  [2:0] sum_lane0_delay_own;    // u3f0
  reg  [13:0] sum_lane0_weight_own;  // u14f14
  reg  sum_lane0_a_line;
  reg  [2:0] sum_lane1_entry;        // u3f0
  reg  [2:0] sum_lane1_delay_own;    // u3f0
  reg  sum_lane1_a_rests;
  reg  offered_s9;
  reg  [3:0] filter_read_s9;         // u4f0
  reg  [3:0] filter_seen_s9;         // u4f0
  reg  sum_step_last_s9;
  wire switching = ((offered_s9 && !taken) || (!offered_s9 && taken)) && !early;
  wire bank = (taken && !switching) || (!taken && switching);
  wire custom = ever_switched || switching;    // a loaded table is in use
  reg  sum_done_rom [0:3];
  reg  [2:0] sum_lane0_entry_rom [0:3];        // u3f0
  reg  [2:0] sum_lane0_delay_own_rom [0:3];    // u3f0
  reg  [13:0] sum_lane0_weight_own_rom [0:3];  // u14f14
  reg  sum_lane0_a_line_rom [0:3];
  reg  [2:0] sum_lane1_entry_rom [0:3];        // u3f0
  reg  [2:0] sum_lane1_delay_own_rom [0:3];    // u3f0
  reg  sum_lane1_a_rests_rom [0:3];
  always @(posedge clk) if (advance) begin
    early <= past_at[31];
    sum_done <= sum_done_rom[sum_step];
    sum_lane0_entry <= sum_lane0_entry_rom[sum_step];
    sum_lane0_delay_own <= sum_lane0_delay_own_rom[sum_step];
    sum_lane0_weight_own <= sum_lane0_weight_own_rom[sum_step];
    sum_lane0_a_line <= sum_lane0_a_line_rom[sum_step];
    sum_lane1_entry <= sum_lane1_entry_rom[sum_step];
    sum_lane1_delay_own <= sum_lane1_delay_own_rom[sum_step];
    sum_lane1_a_rests <= sum_lane1_a_rests_rom[sum_step];
    offered_s9 <= offered_s8;
    filter_read_s9 <= filter_read_s8;
    filter_seen_s9 <= filter_seen_s8;
    sum_step_last_s9 <= sum_step_last;
  end
  always @(posedge clk)
    if (rst) begin
      taken <= 1'b0;
      ever_switched <= 1'b0;
    end else if (advance && valid9) begin
      taken <= bank;
      ever_switched <= custom;
    end

  // Stage 10
  reg  [2:0] sum_lane0_delay_loaded;           // u3f0
  reg  signed [15:0] sum_lane0_weight_loaded;  // s16f14
  reg  [2:0] sum_lane1_delay_loaded;           // u3f0
  reg  signed [15:0] sum_lane1_weight_loaded;  // s16f14
  reg  custom_s10;
  reg  [2:0] sum_lane0_delay_own_s10;          // u3f0
  reg  [13:0] sum_lane0_weight_own_s10;        // u14f14
  reg  [3:0] filter_read_s10;                  // u4f0
  reg  sum_lane0_a_line_s10;
  reg  [3:0] filter_seen_s10;                  // u4f0
  reg  [2:0] sum_lane1_delay_own_s10;          // u3f0
  reg  sum_lane1_a_rests_s10;
  reg  sum_done_s10;
  reg  sum_step_last_s10;
  wire [2:0] sum_lane0_delay = custom_s10 ? sum_lane0_delay_loaded : sum_lane0_delay_own_s10;  // u3f0
  wire [2:0] sum_lane1_delay = custom_s10 ? sum_lane1_delay_loaded : sum_lane1_delay_own_s10;  // u3f0
  always @(posedge clk) if (advance) begin
    sum_lane0_delay_loaded <= sum_lane0_delay_loaded_ram[{bank, sum_lane0_entry}];
    sum_lane0_weight_loaded <= sum_lane0_weight_loaded_ram[{bank, sum_lane0_entry}];
    sum_lane1_delay_loaded <= sum_lane1_delay_loaded_ram[{bank, sum_lane1_entry}];
    sum_lane1_weight_loaded <= sum_lane1_weight_loaded_ram[{bank, sum_lane1_entry}];
    custom_s10 <= custom;
    sum_lane0_delay_own_s10 <= sum_lane0_delay_own;
    sum_lane0_weight_own_s10 <= sum_lane0_weight_own;
    filter_read_s10 <= filter_read_s9;
    sum_lane0_a_line_s10 <= sum_lane0_a_line;
    filter_seen_s10 <= filter_seen_s9;
    sum_lane1_delay_own_s10 <= sum_lane1_delay_own;
    sum_lane1_a_rests_s10 <= sum_lane1_a_rests;
    sum_done_s10 <= sum_done;
    sum_step_last_s10 <= sum_step_last_s9;
  end

  // Stage 11
  reg  signed [15:0] sum_lane0_weight;  // s16f14
  reg  [2:0] sum_lane0_back;            // u3f0
  reg  signed [15:0] sum_lane1_weight;  // s16f14
  reg  [2:0] sum_lane1_back;            // u3f0
  reg  [3:0] filter_read_s11;           // u4f0
  reg  sum_lane0_a_line_s11;
  reg  [3:0] filter_seen_s11;           // u4f0
  reg  sum_lane1_a_rests_s11;
  reg  sum_done_s11;
  reg  sum_step_last_s11;
  wire signed [4:0] sum_lane0_a_place = {1'b0, filter_read_s11} - {2'd0, sum_lane0_back};  // s5f0
  wire signed [4:0] sum_lane1_a_place = {1'b0, filter_read_s11} - {2'd0, sum_lane1_back};  // s5f0
  always @(posedge clk) if (advance) begin
    sum_lane0_weight <= custom_s10 ? sum_lane0_weight_loaded : {2'd0, sum_lane0_weight_own_s10};
    sum_lane0_back <= sum_lane0_delay;
    sum_lane1_weight <= custom_s10 ? sum_lane1_weight_loaded : -16'd4096;
    sum_lane1_back <= sum_lane1_delay;
    filter_read_s11 <= filter_read_s10;
    sum_lane0_a_line_s11 <= sum_lane0_a_line_s10;
    filter_seen_s11 <= filter_seen_s10;
    sum_lane1_a_rests_s11 <= sum_lane1_a_rests_s10;
    sum_done_s11 <= sum_done_s10;
    sum_step_last_s11 <= sum_step_last_s10;
  end

  // Stage 12
  reg  signed [29:0] sum_lane0_a_word;      // s30f29
  reg  sum_lane0_a_blank;                   // no term, or not yet written since reset
  reg  signed [29:0] sum_lane1_a_word;      // s30f29
  reg  sum_lane1_a_blank;                   // no term, or not yet written since reset
  reg  signed [15:0] sum_lane0_weight_s12;  // s16f14
  reg  signed [15:0] sum_lane1_weight_s12;  // s16f14
  reg  sum_done_s12;
  reg  sum_step_last_s12;
  always @(posedge clk) if (advance) begin
    sum_lane0_a_word <= sum_lane0_a_word_ram[{sum_lane0_a_line_s11, sum_lane0_a_place[3:0]}];
    sum_lane0_a_blank <= filter_seen_s11 < {1'b0, sum_lane0_back};
    sum_lane1_a_word <= sum_lane1_a_word_ram[sum_lane1_a_place[3:0]];
    sum_lane1_a_blank <= sum_lane1_a_rests_s11 || (filter_seen_s11 < {1'b0, sum_lane1_back});
    sum_lane0_weight_s12 <= sum_lane0_weight;
    sum_lane1_weight_s12 <= sum_lane1_weight;
    sum_done_s12 <= sum_done_s11;
    sum_step_last_s12 <= sum_step_last_s11;
  end

  // Stage 13
  reg  signed [29:0] sum_lane0_a;           // s30f29
  reg  signed [29:0] sum_lane1_a;           // s30f29
  reg  signed [15:0] sum_lane0_weight_s13;  // s16f14
  reg  signed [15:0] sum_lane1_weight_s13;  // s16f14
  reg  sum_done_s13;
  reg  sum_step_last_s13;
  always @(posedge clk) if (advance) begin
    sum_lane0_a <= sum_lane0_a_blank ? 30'd0 : sum_lane0_a_word;
    sum_lane1_a <= sum_lane1_a_blank ? 30'd0 : sum_lane1_a_word;
    sum_lane0_weight_s13 <= sum_lane0_weight_s12;
    sum_lane1_weight_s13 <= sum_lane1_weight_s12;
    sum_done_s13 <= sum_done_s12;
    sum_step_last_s13 <= sum_step_last_s12;
  end

  // Stage 14
  reg  signed [45:0] sum_lane0_product;  // s46f43
  reg  signed [45:0] sum_lane1_product;  // s46f43
  reg  sum_done_s14;
  reg  sum_step_last_s14;
  always @(posedge clk) if (advance) begin
    sum_lane0_product <= sum_lane0_a * sum_lane0_weight_s13;
    sum_lane1_product <= sum_lane1_a * sum_lane1_weight_s13;
    sum_done_s14 <= sum_done_s13;
    sum_step_last_s14 <= sum_step_last_s13;
  end

  // Stage 15
  reg  signed [46:0] sum_lanes;    // s47f43
  reg  signed [46:0] sum_partial;  // s47f43
  reg  sum_done_s15;
  reg  sum_step_last_s15;
  wire signed [47:0] sum_grown = {sum_partial[46], sum_partial} + {sum_lanes[46], sum_lanes};  // s48f43
  wire signed [46:0] sum_total = sum_grown[46:0];                  // s47f43, the beam
  wire signed [46:0] sum_kept = sum_done_s15 ? 47'd0 : sum_total;  // s47f43
  always @(posedge clk) if (advance) begin
    sum_lanes <= {sum_lane0_product[45], sum_lane0_product} + {sum_lane1_product[45], sum_lane1_product};
    sum_done_s15 <= sum_done_s14;
    sum_step_last_s15 <= sum_step_last_s14;
  end
  always @(posedge clk)
    if (rst) begin
      sum_partial <= 47'd0;
    end else if (advance && valid15) begin
      sum_partial <= sum_kept;
    end

  // Stage 16
  reg  signed [46:0] sum_result;  // s47f43
  reg  sum_done_s16;
  reg  sum_step_last_s16;
  always @(posedge clk) if (advance) begin
    sum_result <= sum_total;
    sum_done_s16 <= sum_done_s15;
    sum_step_last_s16 <= sum_step_last_s15;
  end

  // Stage 17
  reg  signed [47:0] sum_out_sum;  // s48f43
  reg  sum_step_last_s17;
  wire signed [19:0] sum_out_rounded = sum_out_sum[47:28];  // s20f15, rounded half-up
  always @(posedge clk) if (advance) begin
    sum_out_sum <= {sum_result[46], sum_result} + 48'd134217728;
    sum_step_last_s17 <= sum_step_last_s16;
  end

  // Stage 18
  reg  signed [15:0] sum_out;     // s16f15, saturated
  reg  signed [15:0] sum_out_z1;  // s16f15
  reg  sum_step_last_s18;
  always @(posedge clk) if (advance) begin
    sum_out <= (sum_out_rounded > 20'sd32767) ? 16'd32767
             : (sum_out_rounded < -20'sd32768) ? -16'd32768
             : sum_out_rounded[15:0];
    sum_step_last_s18 <= sum_step_last_s17;
  end
  always @(posedge clk)
    if (rst) begin
      sum_out_z1 <= 16'd0;
    end else if (advance && valid18) begin
      sum_out_z1 <= sum_out;
    end

  // Stage 19
  reg  signed [15:0] sum_out_z1_s19;  // s16f15
  reg  signed [15:0] sum_out_s19;     // s16f15
  always @(posedge clk) if (advance) begin
    sum_out_z1_s19 <= sum_out_z1;
    sum_out_s19 <= sum_out;
  end

  // Flow control
  assign next_delay = load_delay;
  assign next_weight = load_weight;
  assign next_at = load_at;
  assign word_last = word > 3'd4;
  assign word_up = {1'b0, word} + 4'd1;
  assign word_next = word_last ? 3'd0 : word_up[2:0];
  assign advance = !valid19 || out_ready;
  assign accept = advance && !(valid8 && !sum_step_last);
  assign proceed = accept || !(valid7 && filter_step_last_s7);
  assign accept_2 = proceed && !(valid2 && !filter_step_last);
  assign proceed_2 = accept_2 || !(valid1 && element_step_last_s1);
  assign accept_3 = proceed_2 && !(valid0 && !element_step_last);
  always @(posedge clk)
    if (rst) begin
      next_at_z1 <= 32'd0;
      word <= 3'd0;
      loaded <= 1'b0;
    end else if (load_valid && !((loaded && !taken) || (!loaded && taken))) begin
      next_at_z1 <= next_at;
      word <= word_next;
      loaded <= (loaded && !word_last) || (!loaded && word_last);
    end
  always @(posedge clk) if (load_valid && !((loaded && !taken) || (!loaded && taken))) begin
    sum_lane0_delay_loaded_ram[{!loaded, word}] <= next_delay;
    sum_lane0_weight_loaded_ram[{!loaded, word}] <= next_weight;
    sum_lane1_delay_loaded_ram[{!loaded, word}] <= next_delay;
    sum_lane1_weight_loaded_ram[{!loaded, word}] <= next_weight;
  end
  always @(posedge clk)
    if (rst) begin
      valid0 <= 1'b0;
    end else if (accept_3) begin
      valid0 <= in_valid;
    end
  always @(posedge clk)
    if (rst) begin
      valid1 <= 1'b0;
    end else if (proceed_2) begin
      valid1 <= valid0;
    end
  always @(posedge clk)
    if (rst) begin
      valid2 <= 1'b0;
    end else if (accept_2) begin
      valid2 <= valid1 && element_step_last_s1;
    end
  always @(posedge clk)
    if (rst) begin
      valid3 <= 1'b0;
      valid4 <= 1'b0;
      valid5 <= 1'b0;
      valid6 <= 1'b0;
      valid7 <= 1'b0;
    end else if (proceed) begin
      valid3 <= valid2;
      valid4 <= valid3;
      valid5 <= valid4;
      valid6 <= valid5;
      valid7 <= valid6;
    end
  always @(posedge clk)
    if (rst) begin
      valid8 <= 1'b0;
    end else if (accept) begin
      valid8 <= valid7 && filter_step_last_s7;
    end
  always @(posedge clk)
    if (rst) begin
      valid9 <= 1'b0;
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
      valid9 <= valid8;
      valid10 <= valid9;
      valid11 <= valid10;
      valid12 <= valid11;
      valid13 <= valid12;
      valid14 <= valid13;
      valid15 <= valid14;
      valid16 <= valid15;
      valid17 <= valid16 && sum_done_s16;
      valid18 <= valid17;
      valid19 <= valid18 && sum_step_last_s18;
    end

  assign in_ready = accept_3;
  assign load_ready = !((loaded && !taken) || (!loaded && taken));
  assign out_valid = valid19;
  assign out_y0 = sum_out_z1_s19;
  assign out_y1 = sum_out_s19;

  // Tables
  initial begin
    element_line_rom[0] = 2'd0; element_line_rom[1] = 2'd1; element_line_rom[2] = 2'd2;
  end
  initial begin
    filter_unit0_a_line_rom[0] = 1'b0; filter_unit0_a_line_rom[1] = 1'b0;
    filter_unit0_a_line_rom[2] = 1'b1; filter_unit0_a_line_rom[3] = 1'b1;
  end
  initial begin
    filter_unit0_b_line_rom[0] = 1'b0; filter_unit0_b_line_rom[1] = 1'b0;
    filter_unit0_b_line_rom[2] = 1'b1; filter_unit0_b_line_rom[3] = 1'b0;
  end
  initial begin
    filter_unit0_b_rests_rom[0] = 1'b0; filter_unit0_b_rests_rom[1] = 1'b1;
    filter_unit0_b_rests_rom[2] = 1'b0; filter_unit0_b_rests_rom[3] = 1'b1;
  end
  initial begin
    filter_unit0_factor_rom[0] = 15'd8192; filter_unit0_factor_rom[1] = 15'd16384;
    filter_unit0_factor_rom[2] = 15'd8192; filter_unit0_factor_rom[3] = 15'd16384;
  end
  initial begin
    filter_unit0_line_rom[0] = 1'b0; filter_unit0_line_rom[1] = 1'b0;
    filter_unit0_line_rom[2] = 1'b1; filter_unit0_line_rom[3] = 1'b1;
  end
  initial begin
    filter_unit0_sample_rom[0] = 1'b0; filter_unit0_sample_rom[1] = 1'b1;
    filter_unit0_sample_rom[2] = 1'b0; filter_unit0_sample_rom[3] = 1'b1;
  end
  initial begin
    filter_unit1_done_rom[0] = 1'b1; filter_unit1_done_rom[1] = 1'b1;
    filter_unit1_done_rom[2] = 1'b0; filter_unit1_done_rom[3] = 1'b0;
  end
  initial begin
    filter_unit1_a_rests_rom[0] = 1'b0; filter_unit1_a_rests_rom[1] = 1'b0;
    filter_unit1_a_rests_rom[2] = 1'b1; filter_unit1_a_rests_rom[3] = 1'b1;
  end
  initial begin
    filter_unit1_b_rests_rom[0] = 1'b0; filter_unit1_b_rests_rom[1] = 1'b1;
    filter_unit1_b_rests_rom[2] = 1'b1; filter_unit1_b_rests_rom[3] = 1'b1;
  end
  initial begin
    filter_unit1_factor_rom[0] = 15'd8192; filter_unit1_factor_rom[1] = 15'd16384;
    filter_unit1_factor_rom[2] = 15'd8192; filter_unit1_factor_rom[3] = 15'd8192;
  end
  initial begin
    filter_unit1_sample_rom[0] = 1'b0; filter_unit1_sample_rom[1] = 1'b1;
    filter_unit1_sample_rom[2] = 1'b1; filter_unit1_sample_rom[3] = 1'b1;
  end
  initial begin
    sum_done_rom[0] = 1'b0; sum_done_rom[1] = 1'b1; sum_done_rom[2] = 1'b0; sum_done_rom[3] = 1'b1;
  end
  initial begin
    sum_lane0_entry_rom[0] = 3'd0; sum_lane0_entry_rom[1] = 3'd1; sum_lane0_entry_rom[2] = 3'd3;
    sum_lane0_entry_rom[3] = 3'd4;
  end
  initial begin
    sum_lane0_delay_own_rom[0] = 3'd0; sum_lane0_delay_own_rom[1] = 3'd1;
    sum_lane0_delay_own_rom[2] = 3'd4; sum_lane0_delay_own_rom[3] = 3'd2;
  end
  initial begin
    sum_lane0_weight_own_rom[0] = 14'd8192; sum_lane0_weight_own_rom[1] = 14'd12288;
    sum_lane0_weight_own_rom[2] = 14'd8192; sum_lane0_weight_own_rom[3] = 14'd12288;
  end
  initial begin
    sum_lane0_a_line_rom[0] = 1'b0; sum_lane0_a_line_rom[1] = 1'b1; sum_lane0_a_line_rom[2] = 1'b0;
    sum_lane0_a_line_rom[3] = 1'b1;
  end
  initial begin
    sum_lane1_entry_rom[0] = 3'd2; sum_lane1_entry_rom[1] = 3'd2; sum_lane1_entry_rom[2] = 3'd5;
    sum_lane1_entry_rom[3] = 3'd2;
  end
  initial begin
    sum_lane1_delay_own_rom[0] = 3'd5; sum_lane1_delay_own_rom[1] = 3'd5;
    sum_lane1_delay_own_rom[2] = 3'd0; sum_lane1_delay_own_rom[3] = 3'd5;
  end
  initial begin
    sum_lane1_a_rests_rom[0] = 1'b0; sum_lane1_a_rests_rom[1] = 1'b1;
    sum_lane1_a_rests_rom[2] = 1'b0; sum_lane1_a_rests_rom[3] = 1'b1;
  end

  // Bits that no result needs
`ifdef VERILATOR
  wire unused_bits = &{1'b0, word_up[3], element_write_next[2], element_step_up[2],
    element_read_next[2], element_seen_up[1], filter_write_next[4], filter_step_up[2],
    filter_unit0_product[30], filter_unit1_b_place[2], filter_unit1_product[30],
    filter_unit1_grown[30], filter_read_next[4], filter_seen_up[4], sum_step_up[2], count_next[32],
    past_at[30:0], past_at[32], sum_lane0_a_place[4], sum_lane1_a_place[4], sum_grown[47],
    sum_out_sum[27:0], filter_unit0_b_place_s3[2], filter_unit0_place_s7[4],
    filter_unit1_place_s7[4]};
`endif

endmodule

`default_nettype wire

// bittrue replaces this file only while the text above has the SHA-256
// 4e23f54431ec11483ca699b3e11076f30a9f3c378ae4b0e1d90dd661e9732267
