// The self-checking testbench of bittrue, for every block. bittrue_tb.v wires it to one core.
//
// It plays the vectors in five rounds, with a reset before each:
//   1. every sample. The output stalls until the core is full, and a long gap lets it drain; then come
//      random input gaps and output stalls. At the end it waits for extra outputs
//   2. the first samples, flat out; cut short by a reset while data flows
//   3. the first samples, with a stall at every output; cut short by a reset while the core is stalled and full
//   4. the first samples once more, with gaps, stalls and a long gap
//   5. the first samples again and again, with a reset on each clock ahead of the first output, and then on some after it
//
// With lanes, a transfer holds several samples. Each lane of a port then has an input or an output module of its own.
//
// A pass ends with the line "bittrue: PASS". Anything else is a failure, whatever the exit status.
// +seed=N picks other gaps and stalls; +waves writes waves.vcd; +progress reports as it goes.

`timescale 1ns / 1ps
`default_nettype none

// The rules of style in -Wall are for the core, and not for a testbench.
`ifdef VERILATOR
`verilator_config
lint_off -file "*bittrue_bench.v"
`verilog
`endif

// The clock, the resets, the pace of the handshakes, the time-out and the verdict.
module bittrue_control #(
  parameter [63:0] SEED = 1,
  parameter LATENCY = 1,
  parameter RESET_CLOCKS = 4,
  parameter ONE_ROUND = 0,
  parameter CAN_STALL = 1,
  parameter CAN_GAP = 1,
  parameter CLOCK_LOW = 5  // in ns; a longer time leaves room for clocks that only the core sees
) (
  output reg         clk = 0,
  output reg         rst = 1,
  output reg  [2:0]  round = 1,
  output reg  [63:0] dice,
  output wire [4:0]  gaps,        // the chance of an input gap, in sixteenths
  output wire [4:0]  stalls,      // the chance of an output stall, in sixteenths
  output wire        lazy,        // ready waits for valid, so a core that waits for ready hangs
  output reg         report = 0,  // the sinks print their counts
  input  wire        sent_all,
  input  wire        got_enough,
  input  wire        took,
  input  wire        gave,
  input  wire        differs,
  input  wire        broken
);
  localparam SETTLE = 2 * LATENCY + 64;
  localparam PATIENCE = 4 * LATENCY + 2000;
  localparam LONG_REST = 4 * LATENCY + 256, SHORT_REST = 32;
  localparam LATE_TRIALS = 16;
  localparam [2:0] RESETTING = 0, PLAYING = 1, SETTLING = 2, REPORTING = 3, JUDGING = 4, QUIET = 5, FEEDING = 6;
  localparam [3:0] MIXED = 0, LAZY = 1, FLAT_OUT = 2, MOSTLY_STALLS = 3, GAPS = 4, STALLS = 5, MOSTLY_GAPS = 6, BURSTS = 7;
  localparam [3:0] FILL = 8, DRAIN = 9, SPARSE = 10;

  reg [2:0]  step = RESETTING;
  reg [31:0] turn = 0;  // of the pace, in this round
  reg [31:0] timer = RESET_CLOCKS - 1;
  reg [31:0] idle = 0;
  reg [63:0] clocks = 0;
  reg [31:0] flight = 0;  // clocks from a reset to the first output, flat out
  reg        landed = 0;
  reg [31:0] trial = 0;   // of round 5
  reg        timed_out = 0, strayed = 0;
  reg        progress;
  reg [63:0] token;

  initial begin
    if (!$value$plusargs("seed=%d", dice)) dice = SEED;
    progress = $test$plusargs("progress") != 0;
    if ($test$plusargs("waves")) begin
      $dumpfile("waves.vcd");
      $dumpvars(0, bittrue_tb);
    end
  end

  always begin
    #CLOCK_LOW clk = 1;
    #5 clk = 0;
  end

  // A surge fills the core, lets a few outputs go and fills it again, eight times, and then drains it. The first
  // starts early, so that nearly all samples are left to fill a FIFO; each later one waits twice as long.
  wire [6:0] beat = turn[6:0];
  wire surge = round == 1 && (turn[31:7] & (turn[31:7] - 25'd1)) == 0 && beat >= 1 && beat <= 17;
  wire long_gap = CAN_GAP != 0 && (surge && beat == 17 || round == 4 && turn == 3);
  wire long_stall = CAN_STALL != 0 && surge && beat[0] && beat != 17;
  // Late in a long run, fifteen stretches in sixteen go flat out.
  wire calm = round == 1 && !surge && clocks[63:18] != 0 && clocks[15:12] != 0;
  wire [3:0] pace = round == 2 || step != PLAYING || calm ? FLAT_OUT : round == 3 ? LAZY :
                    long_gap ? DRAIN : long_stall ? FILL : surge ? FLAT_OUT : turn[3:0] == 14 ? SPARSE : {1'b0, turn[2:0]};
  // FILL and DRAIN last until nothing has moved for a while.
  wire resting = pace == FILL || pace == DRAIN;
  wire rested = resting && idle >= (pace == FILL && beat != 1 ? SHORT_REST : LONG_REST);
  wire starting = round == 1 && turn == 0;  // a core may be slow to wake, so the first surge waits for an output
  wire filling = pace == FILL || step == SETTLING && round == 3;
  wire between_bursts = pace == BURSTS && clocks[4:0] >= 7;
  // At the SPARSE pace, a sample often goes through alone, and the next one comes while its output is stalled.
  assign gaps = pace == DRAIN || step == QUIET || between_bursts ? 16 : pace == SPARSE ? 14 : pace == MOSTLY_GAPS ? 12 :
                pace == GAPS || pace == MIXED ? 5 : 0;
  assign stalls = filling ? 16 : pace == SPARSE ? 14 : pace == MOSTLY_STALLS ? 12 :
                  pace == BURSTS ? 9 : pace == STALLS || pace == MIXED ? 5 : 0;
  assign lazy = pace == LAZY && !got_enough;

  wire failed = differs !== 1'b0 || broken !== 1'b0 || timed_out || strayed;
  wire [31:0] trials = flight < 64 ? flight : 64;

  task next_round;
    begin
      rst <= 1;
      round <= round + 1;
      turn <= 0;
      step <= RESETTING;
      timer <= 0;
    end
  endtask

  always @(posedge clk) begin
    // A generator of our own, so that every simulator sees the same gaps and stalls.
    dice <= dice * 64'd6364136223846793005 + 64'd1442695040888963407;
    clocks <= clocks + 1;
    if (timer != 0) timer <= timer - 1;
    if (progress && clocks[7:0] == 0) begin
      $display("bittrue: clock %0d", clocks);
      $fflush;
    end

    case (step)
      RESETTING:
        if (timer == 0) begin
          rst <= 0;
          step <= round == 5 ? QUIET : PLAYING;
          timer <= round == 5 ? trials + 4 : 24;
          idle <= 0;
        end
      PLAYING: begin
        if (round == 2 && gave) landed <= 1;
        else if (round == 2 && !landed) flight <= flight + 1;
        idle <= took === 1'b1 || gave === 1'b1 || rested ? 0 : idle + 1;
        if (resting ? rested : timer == 0 && !calm && (gave || !lazy && !starting)) begin
          turn <= turn + 1;
          timer <= {26'd0, dice[63:58]} + 8;
        end
        if (idle == PATIENCE) begin
          $display("bittrue: time-out in round %0d: nothing moved for %0d clocks%0s", round, PATIENCE,
                   lazy && CAN_STALL != 0 ? ", while ready was waiting for valid" : ".");
          timed_out <= 1;
        end
        if (broken !== 1'b0 || timed_out || differs !== 1'b0 && round != 1) step <= REPORTING;
        else if (got_enough && (round != 1 || sent_all)) begin
          if (round == 2 || round == 4 && CAN_GAP != 0) next_round;
          else begin
            step <= round == 4 ? REPORTING : SETTLING;
            timer <= SETTLE;
          end
        end
      end
      SETTLING:
        if (timer == 0) begin
          if (failed || ONE_ROUND != 0) step <= REPORTING;
          else next_round;
        end
      // A valid bit that a reset misses gives an output with no input. A core that does so at once may mean to.
      QUIET:
        if (gave || failed || timer == 0 && trial == trials + LATE_TRIALS) begin
          if (gave && trial != 0) $display("bittrue: extra in round 5: an output that was on its way comes after a reset");
          strayed <= gave && trial != 0;
          step <= REPORTING;
        end else if (timer == 0) begin
          step <= FEEDING;
          timer <= trial < trials ? flight - trial - 1 : flight + 16 + 5 * (trial - trials);
        end
      FEEDING:
        if (timer == 0) begin
          rst <= 1;
          trial <= trial + 1;
          step <= RESETTING;
        end
      REPORTING: begin
        report <= !report;
        if (report) step <= JUDGING;
      end
      default:
        if (failed) begin
          $display("bittrue: FAIL");
          $fflush;
          $fatal(1, "the core failed its testbench");
        end else begin
          if ($value$plusargs("token=%d", token)) $display("bittrue: token %0d", token);
          $display("bittrue: PASS");
          $finish;
        end
    endcase
  end
endmodule

// The words of one hex file. $readmemh would pass over a missing, short or oversized word in silence.
module bittrue_file #(
  parameter NAME = "",
  parameter WIDTH = 1,
  parameter [63:0] COUNT = 0,
  parameter [63:0] CHECKSUM = 0,
  parameter [63:0] LANES = 1,       // the words in a transfer
  parameter [63:0] LANE = 0,        // the one of them that it gives
  parameter [63:0] CARRIED = COUNT  // the words that fill transfers; the rest are read only for the checksum
) (
  input  wire             clk,
  input  wire             rst,
  input  wire             next,
  output reg  [WIDTH-1:0] word = 0,
  output reg              broken = 0
);
  integer    file = 0;
  integer    found;
  reg [63:0] line, text, sum;

  task complain(input [8*48-1:0] problem);
    begin
      if (!broken) $display("bittrue: file in error: %0s.hex, at word %0d of %0d: %0s", NAME, line, COUNT, problem);
      broken <= 1;
    end
  endtask

  task read_word;
    begin
      line = line + 1;
      found = $fscanf(file, "%h", text);
      if (found != 1) complain("the word is missing");
      else if (^text === 1'bx || text >> WIDTH != 0) complain("the word is unknown or too wide");
      else begin
        if ((line - 1) % LANES == LANE && line <= CARRIED) word <= text[WIDTH-1:0];
        sum = sum * 64'd1099511628211 + text + 1;
        if (line == COUNT) begin
          found = $fscanf(file, "%h", text);
          if (found == 1) complain("more words follow");
          else if (sum != CHECKSUM) complain("the checksum is wrong, so a word was changed");
        end
      end
    end
  endtask

  always @(posedge clk) begin
    if (rst) begin
      if (file != 0) $fclose(file);
      file = $fopen({NAME, ".hex"}, "r");
      line = 0;
      sum = 0;
      if (file == 0) complain("the file cannot be opened");
    end
    if ((rst || next) && file != 0 && line < COUNT) begin
      read_word;
      while (line < COUNT && (line % LANES != 0 || line >= CARRIED)) read_word;
    end
  end
endmodule

// The handshake of one input stream.
module bittrue_source #(
  parameter NAME = "",
  parameter INDEX = 0,
  parameter [63:0] COUNT = 0,
  parameter SPACING = 1  // the least clocks from one sample to the next
) (
  input  wire        clk,
  input  wire        rst,
  input  wire [2:0]  round,
  input  wire [63:0] dice,
  input  wire [4:0]  gaps,
  output reg         valid = 0,
  input  wire        ready,
  input  wire [63:0] limit,  // the samples that it may send before another stream's turn
  output reg  [63:0] sent = 0,
  output wire        moves,
  output wire        sent_all,
  output reg         broken = 0
);
  wire [63:0] next = sent + {63'd0, moves};
  reg [31:0]  rest = 0;  // the clocks in which valid may not yet rise
  wire        rested = moves ? SPACING == 1 : rest <= 1;

  assign moves = valid && ready === 1'b1;
  assign sent_all = sent == COUNT;

  always @(posedge clk)
    if (rst) begin
      valid <= 0;
      sent <= 0;
      rest <= 0;
    end else begin
      if (moves) rest <= SPACING - 1;
      else if (rest != 0) rest <= rest - 1;
      if (moves) sent <= sent + 1;
      if (moves || !valid) valid <= rested && next < COUNT && next < limit && {1'b0, dice[56 - 8 * (INDEX % 4) +: 4]} >= gaps;
      if (^ready === 1'bx && !broken) begin
        $display("bittrue: unknown in round %0d: ready of stream %0s is X or Z at sample %0d", round, NAME, sent);
        broken <= 1;
      end
    end
endmodule

// Holds the last word of each table to its place among the samples. The other words go when they can.
module bittrue_order #(
  parameter NAME = "",
  parameter [63:0] WORDS = 1,
  parameter [63:0] COUNT = 0,
  parameter [63:0] CHECKSUM = 0
) (
  input  wire        clk,
  input  wire        rst,
  input  wire [63:0] samples,
  input  wire [63:0] words,
  input  wire        word_moves,
  output wire [63:0] sample_limit,
  output wire [63:0] word_limit,
  output wire        broken
);
  reg  [63:0] table_end = WORDS;
  wire [47:0] place;
  wire        whole = word_moves && words + 1 == table_end;

  bittrue_file #(NAME, 48, COUNT, CHECKSUM) places (clk, rst, whole, place, broken);

  assign sample_limit = table_end > COUNT * WORDS ? ~64'd0 : {16'd0, place};
  assign word_limit = samples == {16'd0, place} ? table_end : table_end - 1;

  always @(posedge clk)
    if (rst) table_end <= WORDS;
    else if (whole) table_end <= table_end + WORDS;
endmodule

// One input port. Between samples, and in its spare bits, it carries noise that the core must ignore.
module bittrue_input #(
  parameter NAME = "",
  parameter WIDTH = 1,
  parameter BUS = 1,
  parameter [63:0] COUNT = 0,
  parameter [63:0] CHECKSUM = 0,
  parameter [63:0] LANES = 1,
  parameter [63:0] LANE = 0,
  parameter [63:0] CARRIED = COUNT
) (
  input  wire           clk,
  input  wire           rst,
  input  wire [63:0]    dice,
  input  wire           valid,
  input  wire           moves,
  output wire [BUS-1:0] data,
  output wire           broken
);
  wire [WIDTH-1:0] word;
  wire [2*WIDTH+7:0] padded = {8'h5a, ~word, word};

  bittrue_file #(NAME, WIDTH, COUNT, CHECKSUM, LANES, LANE, CARRIED) words (clk, rst, moves, word, broken);

  assign data = valid ? padded[BUS-1:0] : dice[63 -: BUS];
endmodule

// The handshake of one output stream, and its counts.
module bittrue_sink #(
  parameter NAME = "",
  parameter INDEX = 0,
  parameter [63:0] COUNT = 0,
  parameter CAN_STALL = 1,
  parameter ENDLESS = 0,
  parameter [63:0] UNCOMPARED = 0, // the first samples after each reset, which a short round must go past
  parameter [63:0] LANES = 1,      // the samples in a transfer; COUNT and index count transfers
  parameter PORTS = 1              // of all lanes
) (
  input  wire        clk,
  input  wire        rst,
  input  wire [2:0]  round,
  input  wire [63:0] dice,
  input  wire [4:0]  stalls,
  input  wire        lazy,
  input  wire        report,
  input  wire        took,
  input  wire        valid,
  output wire        ready,
  input  wire [PORTS-1:0] wrong,
  output wire        moves,
  output reg         stalled = 0,
  output reg  [63:0] index = 0,
  output wire        got_enough,
  output reg         differs = 0,
  output reg         broken = 0
);
  reg        willing = 0;
  reg [63:0] compared = 0, mismatches = 0;
  reg [63:0] elapsed = 0, latency = 0, burst = 0, burst_clocks = 0;

  // Each short round stops at another sample, so that the resets find the core in different states.
  wire [63:0] short_round = 245 + 6 * {61'd0, round};
  // Round 2 follows the state that all samples left. It goes further, as what its reset misses may show late.
  localparam [63:0] ROUND_2 = COUNT / 8 < 2500 ? COUNT / 8 : 2500;
  wire [63:0] enough = round == 2 && ROUND_2 > short_round ? ROUND_2 : short_round;
  localparam [63:0] LEAD = (UNCOMPARED + LANES - 1) / LANES, REST = COUNT - LEAD;
  assign got_enough = index >= LEAD + (round == 1 ? REST : REST < 2 * enough ? (REST + 1) / 2 : enough);
  assign ready = willing || CAN_STALL == 0;
  assign moves = valid === 1'b1 && ready && index < COUNT;

  localparam integer LANE_PORTS = PORTS / LANES[31:0];
  function [63:0] wrong_samples(input [PORTS-1:0] ports);
    integer first;
    begin
      wrong_samples = 0;
      for (first = 0; first < PORTS; first = first + LANE_PORTS)
        if (|ports[first +: LANE_PORTS]) wrong_samples = wrong_samples + 1;
    end
  endfunction

  task complain(input [8*12-1:0] kind, input [8*32-1:0] problem);
    begin
      if (!broken) $display("bittrue: %0s in round %0d: stream %0s %0s at sample %0d", kind, round, NAME, problem, index * LANES);
      broken <= 1;
    end
  endtask

  always @(posedge clk) begin
    willing <= lazy ? valid === 1'b1 && !willing : {1'b0, dice[52 - 8 * (INDEX % 4) +: 4]} >= stalls;
    stalled <= !rst && valid === 1'b1 && !ready;
    if (rst) begin
      index <= 0;
      elapsed <= 0;
    end else if (report) begin
      $display("bittrue: stream %0s: %0d compared, %0d differ; flat out, the first came after %0d clocks and %0d came in %0d",
               NAME, compared * LANES, mismatches, latency, burst * LANES, burst_clocks);
    end else begin
      if (^valid === 1'bx) complain("unknown", "has valid at X or Z");
      else if (valid && index == COUNT && ENDLESS == 0) complain("extra", "goes on after its end,");
      else if (stalled && !valid) complain("unstable", "drops valid in a stall");
      if (moves) begin
        index <= index + 1;
        if (|wrong) differs <= 1;
        if (round == 1) compared <= compared + 1;
        if (|wrong && (round == 1 || !differs)) mismatches <= mismatches + wrong_samples(wrong);
      end
      if (round == 2) begin
        if (took || elapsed != 0) elapsed <= elapsed + 1;
        if (moves && index == 0) latency <= elapsed;
        if (moves) burst <= index + 1;
        if (moves) burst_clocks <= index == 0 ? 1 : elapsed - latency + 1;
      end
    end
  end
endmodule

// One output port. Spare bits of its bus must extend its value.
module bittrue_output #(
  parameter NAME = "",
  parameter WIDTH = 1,
  parameter BUS = 1,
  parameter SIGNED = 0,
  parameter FRAC = 0,
  parameter [63:0] COUNT = 0,
  parameter [63:0] CHECKSUM = 0,
  parameter [63:0] TOLERANCE = 0,  // in codes
  parameter [63:0] UNCHECKED = 0,  // the bits that the core does not give
  parameter [63:0] LAG = 0,        // outputs that come before the first expected one
  parameter [63:0] SKIP = 0,       // expected outputs that are left out after each reset
  parameter [63:0] LANES = 1,
  parameter [63:0] LANE = 0,
  parameter [63:0] CARRIED = COUNT
) (
  input  wire           clk,
  input  wire           rst,
  input  wire [2:0]     round,
  input  wire           report,
  input  wire [63:0]    index,
  input  wire           moves,
  input  wire           stalled,
  input  wire [BUS-1:0] data,
  output wire           wrong,
  output wire           broken
);
  localparam SHOWN = 5;

  wire [WIDTH-1:0] word;
  wire file_broken;
  wire [63:0] number = index * LANES + LANE;  // of the sample
  bittrue_file #(NAME, WIDTH, COUNT, CHECKSUM, LANES, (LANE + LANES - LAG % LANES) % LANES, CARRIED) words (
    clk, rst, moves && number >= LAG, word, file_broken);

  wire signed [63:0] expected = {{(64 - WIDTH){SIGNED != 0 && word[WIDTH-1]}}, word} & ~UNCHECKED;
  wire signed [63:0] actual = {{(64 - BUS){SIGNED != 0 && data[BUS-1]}}, data} & ~UNCHECKED;

  reg [BUS-1:0] held;
  reg           slipped = 0;
  integer       shown = 0;
  real          expected_value, actual_value, size, squares = 0;
  reg [63:0]    largest = 0;

  // !== and not !=, which is neither true nor false for an X.
  wire differs = actual !== expected && number >= LAG + SKIP;
  wire [63:0] error = !differs ? 0 : actual > expected ? actual - expected : expected - actual;
  assign wrong = differs && (TOLERANCE == 0 || (error <= TOLERANCE) !== 1'b1);
  assign broken = file_broken || slipped;

  always @(posedge clk)
    if (!rst) begin
      held <= data;
      if (stalled && data !== held && !slipped) begin
        $display("bittrue: unstable in round %0d: port %0s changes in a stall at sample %0d", round, NAME, number);
        slipped <= 1;
      end
      if (moves && differs && ^actual !== 1'bx) begin
        size = error;
        if (round == 1 || wrong) squares = squares + size * size;
        if (error > largest) largest = error;
      end
      if (report && largest != 0) $display("bittrue: port %0s: the largest error is %0d, and the squares sum to %e", NAME, largest, squares);
      if (moves && wrong && !file_broken && shown < SHOWN) begin
        expected_value = expected;
        actual_value = actual;
        $display("bittrue: mismatch in round %0d: %0s[%0d] expected %0d (%.9g), got %0d (%.9g)",
                 round, NAME, number - LAG, expected, expected_value / 2.0 ** FRAC, actual, actual_value / 2.0 ** FRAC);
        shown <= shown + 1;
      end
    end
endmodule

`default_nettype wire
