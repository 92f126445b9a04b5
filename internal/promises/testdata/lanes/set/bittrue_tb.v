// Wires the testbench in bittrue_bench.v to the module lanes and to this folder's hex files.

`timescale 1ns / 1ps
`default_nettype none

// The core's files need no timescale, wherever they stand in the command. With -Wall, only they are linted.
`ifdef VERILATOR
`verilator_config
lint_off -rule TIMESCALEMOD
lint_off -file "*bittrue_tb.v"
`verilog
`endif

module bittrue_tb;
  wire clk, rst, lazy, report, took;
  wire [2:0] round;
  wire [4:0] gaps, stalls;
  wire [63:0] dice;

  wire in_valid, in_ready, in_moves, in_sent_all;
  wire [3+1:0] in_broken;
  wire [63:0] in_sent, in_limit;
  assign in_limit = ~64'd0;
  assign in_broken[3+1] = 1'b0;
  bittrue_source #(.NAME("in"), .INDEX(0), .COUNT(64'd736)) in_source (
    .clk(clk), .rst(rst), .round(round), .dice(dice), .gaps(gaps), .valid(in_valid), .ready(in_ready),
    .limit(in_limit), .sent(in_sent), .moves(in_moves), .sent_all(in_sent_all), .broken(in_broken[3]));
  wire [6-1:0] in_x_lane0;
  bittrue_input #(.NAME("in_x"), .WIDTH(6), .BUS(6),
    .COUNT(64'd2209), .CHECKSUM(64'hb343af233f37ee82), .LANES(3), .LANE(0), .CARRIED(64'd2208)) in_x_lane0_port (
    .clk(clk), .rst(rst), .dice(dice), .valid(in_valid), .moves(in_moves), .data(in_x_lane0), .broken(in_broken[0]));
  wire [6-1:0] in_x_lane1;
  bittrue_input #(.NAME("in_x"), .WIDTH(6), .BUS(6),
    .COUNT(64'd2209), .CHECKSUM(64'hb343af233f37ee82), .LANES(3), .LANE(1), .CARRIED(64'd2208)) in_x_lane1_port (
    .clk(clk), .rst(rst), .dice(dice), .valid(in_valid), .moves(in_moves), .data(in_x_lane1), .broken(in_broken[1]));
  wire [6-1:0] in_x_lane2;
  bittrue_input #(.NAME("in_x"), .WIDTH(6), .BUS(6),
    .COUNT(64'd2209), .CHECKSUM(64'hb343af233f37ee82), .LANES(3), .LANE(2), .CARRIED(64'd2208)) in_x_lane2_port (
    .clk(clk), .rst(rst), .dice(dice), .valid(in_valid), .moves(in_moves), .data(in_x_lane2), .broken(in_broken[2]));

  wire out_valid, out_ready, out_moves, out_stalled, out_got_enough, out_differs;
  wire [63:0] out_index;
  wire [3-1:0] out_wrong;
  wire [3:0] out_broken;
  bittrue_sink #(.NAME("out"), .INDEX(0), .COUNT(64'd1030), .PORTS(3), .LANES(3), .CAN_STALL(1)) out_sink (
    .clk(clk), .rst(rst), .round(round), .dice(dice), .stalls(stalls), .lazy(lazy), .report(report), .took(in_moves),
    .valid(out_valid), .ready(out_ready), .wrong(out_wrong), .moves(out_moves), .stalled(out_stalled),
    .index(out_index), .got_enough(out_got_enough), .differs(out_differs), .broken(out_broken[3]));
  wire [6-1:0] out_y_lane0;
  bittrue_output #(.NAME("out_y"), .WIDTH(6), .BUS(6), .SIGNED(1), .FRAC(5),
    .COUNT(64'd3092), .CHECKSUM(64'hf97de0ca2f2ec2ed), .LANES(3), .LANE(0), .CARRIED(64'd3090)) out_y_lane0_port (
    .clk(clk), .rst(rst), .round(round), .report(report), .index(out_index), .moves(out_moves), .stalled(out_stalled),
    .data(out_y_lane0), .wrong(out_wrong[0]), .broken(out_broken[0]));
  wire [6-1:0] out_y_lane1;
  bittrue_output #(.NAME("out_y"), .WIDTH(6), .BUS(6), .SIGNED(1), .FRAC(5),
    .COUNT(64'd3092), .CHECKSUM(64'hf97de0ca2f2ec2ed), .LANES(3), .LANE(1), .CARRIED(64'd3090)) out_y_lane1_port (
    .clk(clk), .rst(rst), .round(round), .report(report), .index(out_index), .moves(out_moves), .stalled(out_stalled),
    .data(out_y_lane1), .wrong(out_wrong[1]), .broken(out_broken[1]));
  wire [6-1:0] out_y_lane2;
  bittrue_output #(.NAME("out_y"), .WIDTH(6), .BUS(6), .SIGNED(1), .FRAC(5),
    .COUNT(64'd3092), .CHECKSUM(64'hf97de0ca2f2ec2ed), .LANES(3), .LANE(2), .CARRIED(64'd3090)) out_y_lane2_port (
    .clk(clk), .rst(rst), .round(round), .report(report), .index(out_index), .moves(out_moves), .stalled(out_stalled),
    .data(out_y_lane2), .wrong(out_wrong[2]), .broken(out_broken[2]));

  lanes core (
    .clk(clk),
    .rst(rst),
    .in_valid(in_valid),
    .in_ready(in_ready),
    .in_x({in_x_lane2, in_x_lane1, in_x_lane0}),
    .out_valid(out_valid),
    .out_ready(out_ready),
    .out_y({out_y_lane2, out_y_lane1, out_y_lane0})
  );

  assign took = |in_moves;
  bittrue_control #(.SEED(64'd1), .LATENCY(7)) control (
    .clk(clk), .rst(rst), .round(round), .dice(dice), .gaps(gaps), .stalls(stalls), .lazy(lazy), .report(report),
    .sent_all(&in_sent_all), .got_enough(&out_got_enough), .took(took), .gave(|out_moves),
    .differs(|out_differs), .broken(|in_broken || |out_broken));
endmodule

`default_nettype wire
