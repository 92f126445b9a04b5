// The testbench of bittrue_bench.v once more, for long runs in Verilator. It makes the same gaps,
// stalls and resets, clock for clock, and prints the same lines. The vectors come on standard input.

#include <fcntl.h>
#ifdef _WIN32
#include <io.h>
#endif

#include <algorithm>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <vector>

#include "Vtop.h"
#include "verilated.h"

namespace {

struct Port {
  const char* name;
  int bus;
  bool is_signed;
  int frac;
};

// The spare bits of an input carry noise that the core must ignore.
template <int WIDTH, int BUS>
uint64_t padded(uint64_t word) {
  if constexpr (WIDTH == BUS) {
    return word;
  } else {
    uint64_t bits = word | (~word & ~0ull >> (64 - WIDTH)) << WIDTH;
    if constexpr (WIDTH < 8) bits |= 0x5aull << 2 * WIDTH;
    return bits & ~0ull >> (64 - BUS);
  }
}

#include "bittrue_ports.h"

// Each lane of a port counts as a port, and an index counts transfers.
constexpr size_t OUTPUT_PORTS = sizeof OUTPUT / sizeof *OUTPUT, LANE_PORTS = OUTPUT_PORTS / OUTPUT_LANES;
constexpr uint64_t SETTLE = 2 * LATENCY + 64, PATIENCE = 4 * LATENCY + 2000;
constexpr uint64_t LONG_REST = 4 * LATENCY + 256, SHORT_REST = 32;
constexpr uint64_t SHORT_ROUND = 245, LONGEST_ROUND_2 = 2500, LATE_TRIALS = 16, SHOWN = 5;
constexpr uint64_t HEAD = 8 * LONGEST_ROUND_2 + 2 * SETTLE;  // outputs that the later rounds need
constexpr uint64_t LOOK_AHEAD = 16384;        // in samples, so that a table's words can go early
constexpr uint64_t BACKLOG = 1 << 21;         // in words

// A window on the samples of one stream.
struct Tape {
  size_t ports;
  uint64_t begin = 0, end = 0;
  std::vector<Word> words;

  const Word* at(uint64_t index) const { return &words[(index - begin) * ports]; }

  void forget_before(uint64_t index) {
    if (index - begin <= end - index) return;
    words.erase(words.begin(), words.begin() + (index - begin) * ports);
    begin = index;
  }
};

// The vectors. A frame is a stream's number and a count, each of 32 bits, and then the samples, with a
// Word for each port. Frames come in the model's order. One frame of LOAD is one table.
struct Vectors {
  enum : uint32_t { IN, LOAD, OUT, END };

  Tape tape[END] = {{INPUT_PORTS[IN]}, {INPUT_PORTS[LOAD]}, {OUTPUT_PORTS}};
  std::vector<uint64_t> places;  // for each table from first_table on, the samples before its last word
  uint64_t first_table = 0;
  bool ended = false;

  bool has(int stream, uint64_t index) {
    while (VL_UNLIKELY(index >= tape[stream].end))
      if (!read_frame()) return false;
    return true;
  }

  uint64_t place(uint64_t table) const { return table - first_table < places.size() ? places[table - first_table] : ~0ull; }

  VL_ATTR_COLD bool read_frame() {
    if (ended) return false;
    uint32_t header[2];
    read(header, sizeof header);
    if (header[0] >= END) {
      ended = true;
      return false;
    }
    Tape& t = tape[header[0]];
    const size_t old = t.words.size(), more = header[1] * t.ports;
    t.words.resize(old + more);
    read(t.words.data() + old, more * sizeof(Word));
    t.end += header[1];
    if (header[0] == LOAD) places.push_back(tape[IN].end);
    return true;
  }

  static void read(void* to, size_t bytes) {
    if (std::fread(to, 1, bytes, stdin) == bytes) return;
    std::puts("bittrue: file in error: the stream of vectors was cut short\nbittrue: FAIL");
    std::exit(1);
  }
};

class Bench {
 public:
  Bench(VerilatedContext& context, uint64_t seed) : context(context), top(&context), dice(seed) {}

  // Gives false if the core ended the simulation.
  bool run() {
    while (step != REPORTING) {
      if (context.gotFinish()) return false;
      keep_house();
      const uint64_t until = clocks + 1024;
      if (calm())
        while (clocks != until && step == PLAYING) {
          sprint(until - clocks - 1);
          clock<true>();
        }
      while (clocks != until && step != REPORTING) clock<false>();
    }
    top.final();
    return !context.gotFinish();
  }

  bool failed() const { return differs || broken; }

  void report() const {
    std::printf("bittrue: stream %s: %" PRIu64 " compared, %" PRIu64 " differ; flat out, the first came after %" PRIu64
                " clocks and %" PRIu64 " came in %" PRIu64 "\n",
                OUTPUT_NAME, compared * OUTPUT_LANES, mismatches, latency, burst * OUTPUT_LANES, burst_clocks);
    for (size_t p = 0; p < OUTPUT_PORTS; p++) {
      if (largest[p] == 0) continue;
      std::printf("bittrue: port %s: the largest error is %" PRIu64 ", and the squares sum to %e\n", OUTPUT[p].name, largest[p], squares[p]);
    }
  }

 private:
  enum Step { RESETTING, PLAYING, SETTLING, REPORTING, QUIET, FEEDING };
  enum Pace { MIXED, LAZY, FLAT_OUT, MOSTLY_STALLS, GAPS, STALLS, MOSTLY_GAPS, BURSTS, FILL, DRAIN, SPARSE, PACES };
  static constexpr unsigned GAP_CHANCE[PACES] = {5, 0, 0, 0, 5, 0, 12, 0, 0, 16, 14};
  static constexpr unsigned STALL_CHANCE[PACES] = {5, 0, 0, 12, 0, 5, 0, 9, 16, 0, 14};
  enum { IN = Vectors::IN, LOAD = Vectors::LOAD, OUT = Vectors::OUT };

  VerilatedContext& context;
  Vtop top;
  Vectors vectors, head;

  uint64_t dice, clocks = 0, timer = RESET_CLOCKS - 1, idle = 0;
  uint32_t round = 1, turn = 0;
  uint64_t flight = 0, trial = 0;  // clocks from a reset to the first output, flat out; and the trial of round 5
  bool landed = false;
  Step step = RESETTING;
  bool rst = true, differs = false, broken = false;

  bool offered[2] = {};
  uint64_t sent[2] = {}, rest = 0;

  bool willing = false, stalled = false, sink_broken = false, slipped[OUTPUT_PORTS] = {};
  Word held[OUTPUT_PORTS] = {};
  uint64_t index = 0, shown[OUTPUT_PORTS] = {}, last_output = 0;
  uint64_t largest[OUTPUT_PORTS] = {};
  double squares[OUTPUT_PORTS] = {};
  uint64_t compared = 0, mismatches = 0, elapsed = 0, latency = 0, burst = 0, burst_clocks = 0;

  // Reports progress, keeps the first samples for the later rounds, and moves the window on.
  void keep_house() {
    if (clocks < 1 << 18 || clocks % (1 << 16) == 0 || vectors.ended) {
      std::printf("bittrue: clock %" PRIu64 "\n", clocks);
      std::fflush(stdout);
    }
    if (round != 1) return;
    if (index >= HEAD) {
      if (!head.ended) head = vectors, head.ended = true;
      vectors.tape[IN].forget_before(sent[IN]);
      vectors.tape[OUT].forget_before(index);
      if constexpr (TABLE_WORDS != 0) {
        vectors.tape[LOAD].forget_before(sent[LOAD]);
        const uint64_t done = table() - vectors.first_table;
        vectors.places.erase(vectors.places.begin(), vectors.places.begin() + done);
        vectors.first_table += done;
      }
    }
    auto owed = [this] { return (vectors.tape[OUT].end - index) * OUTPUT_PORTS; };
    while (vectors.tape[IN].end < sent[IN] + LOOK_AHEAD && owed() < BACKLOG / 2 && vectors.read_frame()) {}

    // A core that never says that it is full must drain before the vectors that wait for it fill the memory.
    if (pace_now() == FILL && (owed() > BACKLOG || vectors.tape[IN].words.size() > 8 * BACKLOG)) {
      turn++;
      last_output = clocks;
    }

    // A core that takes inputs and owes ever more outputs would fill the memory before the time-out came.
    if (owed() > BACKLOG && differs) step = REPORTING;
    else if (owed() > BACKLOG && clocks - last_output > PATIENCE && !broken) time_out("no output came", false);
  }

  uint64_t sample_of(size_t port) const { return index * OUTPUT_LANES + port / LANE_PORTS; }

  uint64_t table() const { return sent[LOAD] / std::max<uint64_t>(TABLE_WORDS, 1); }

  bool got_enough() {
    if (round == 1) return !vectors.has(OUT, index);
    const uint64_t count = vectors.tape[OUT].end;
    const uint64_t enough = std::max(SHORT_ROUND + 6 * round, round == 2 ? std::min(count / 8, LONGEST_ROUND_2) : 0);
    return index >= (count < 2 * enough ? (count + 1) / 2 : enough);
  }

  // Late in a long run, fifteen stretches in sixteen go flat out.
  bool calm() const { return round == 1 && !surge() && clocks >> 18 != 0 && (clocks >> 12 & 15) != 0; }

  uint32_t beat() const { return turn & 127; }

  bool surge() const { return round == 1 && (turn >> 7 & ((turn >> 7) - 1)) == 0 && beat() >= 1 && beat() <= 17; }

  unsigned pace_now() const {
    if (step == QUIET) return DRAIN;
    if (round == 2 || step != PLAYING || calm()) return FLAT_OUT;
    if (round == 3) return LAZY;
    if (!FREE && ((surge() && beat() == 17) || (round == 4 && turn == 3))) return DRAIN;
    if (CAN_STALL && surge() && beat() % 2 == 1 && beat() != 17) return FILL;
    return surge() ? FLAT_OUT : (turn & 15) == 14 ? unsigned{SPARSE} : turn & 7;
  }

  // CALM says that round 1 is playing flat out, so that the compiler can drop all that handles the rest.
  template <bool CALM>
  void clock() {
    const bool enough = CALM ? !vectors.has(OUT, index) : got_enough(), ready = willing || !CAN_STALL;
    const unsigned pace = CALM ? FLAT_OUT : pace_now();
    const bool lazy = pace == LAZY && !enough;

    const Word* sample[INPUTS];
    for (int s = 0; s < INPUTS; s++) sample[s] = offered[s] ? vectors.tape[s].at(sent[s]) : nullptr;
    bool takes[INPUTS], moves[2] = {};
    Word data[OUTPUT_PORTS];
    drive(top, sample, ready, dice);
    top.rst = rst;
    const bool valid = tick(takes, data);

    for (int s = 0; s < INPUTS; s++) moves[s] = offered[s] && takes[s];
    const bool finished = enough && (round != 1 || (!vectors.has(IN, sent[IN]) && sent[LOAD] == vectors.tape[LOAD].end));
    const bool stop = broken || (!CALM && differs && round != 1);
    bool gave = false;
    if (!CALM && rst) {
      offered[IN] = offered[LOAD] = false;
      sent[IN] = sent[LOAD] = index = elapsed = rest = 0;
    } else {
      send(moves, FREE ? 0 : pace == BURSTS && (clocks & 31) >= 7 ? 16 : GAP_CHANCE[pace]);
      gave = check(valid, ready, data, moves[IN]);
    }
    willing = lazy ? valid && !willing : (dice >> 52 & 15) >= (!CALM && step == SETTLING && round == 3 ? 16 : STALL_CHANCE[pace]);
    stalled = !rst && valid && !ready;
    control<CALM>(pace, moves[IN] || moves[LOAD], gave, lazy, finished, stop);
    dice = rolled(dice);
    clocks++;
  }

  static uint64_t rolled(uint64_t dice) { return dice * 6364136223846793005ull + 1442695040888963407ull; }

  // Runs the core for one clock, and gives what it showed before the edge.
  VL_ATTR_ALWINLINE bool tick(bool takes[], Word data[]) {
    top.clk = 0;
    top.eval();
    const bool valid = observe(top, takes, data);
    top.clk = 1;
    top.eval();
    context.timeInc(10000);
    return valid;
  }

  // This is clock<true> for as long as a sample is on offer, an output is due and welcome, and no time-out is near.
  // Then only a mismatch can go wrong, and the few counts that move can stay in registers.
  [[gnu::noinline]] void sprint(uint64_t most) {
    if (TABLE_WORDS != 0 || SPACING > 1 || !offered[IN] || !willing || stalled || broken) return;
    const Tape &in = vectors.tape[IN], &out = vectors.tape[OUT];
    if (index >= out.end || idle >= PATIENCE) return;
    const uint64_t count = std::min({most, in.end - sent[IN] - 1, out.end - index, PATIENCE - idle});
    const Word *const first = in.at(sent[IN]), *sample[INPUTS] = {first}, *expected = out.at(index);
    const auto catch_up = [&] {
      const uint64_t outputs = (expected - out.at(index)) / OUTPUT_PORTS;
      index += outputs, compared += outputs;
    };
    uint64_t after_input = 0, after_output = 0;  // the clocks up to and with the last that moved one
    uint64_t own_dice = dice;
    drive(top, sample, true, dice);
    top.rst = rst;
    for (uint64_t clock = 1; clock <= count; clock++, own_dice = rolled(own_dice)) {
      bool takes[INPUTS];
      Word data[OUTPUT_PORTS];
      drive_sample(top, sample[IN]);
      const bool valid = tick(takes, data);
      if (takes[IN]) sample[IN] += INPUT_PORTS[IN], after_input = clock;
      if (!valid) continue;
      if (VL_UNLIKELY(std::memcmp(data, expected, sizeof data) != 0)) catch_up(), mismatch(expected, data);
      expected += OUTPUT_PORTS, after_output = clock;
    }
    catch_up();
    dice = own_dice;
    const uint64_t moved = std::max(after_input, after_output);
    idle = moved != 0 ? count - moved : idle + count;
    if (after_output != 0) last_output = clocks + after_output - 1;
    sent[IN] += (sample[IN] - first) / INPUT_PORTS[IN];
    timer -= std::min(timer, count);
    clocks += count;
  }

  VL_ATTR_ALWINLINE void send(const bool moves[], unsigned gaps) {
    const uint64_t next[2] = {sent[IN] + moves[IN], sent[LOAD] + moves[LOAD]};
    bool may[2] = {vectors.has(IN, next[IN]), false};
    if constexpr (SPACING > 1) {
      rest = moves[IN] ? SPACING - 1 : rest - (rest != 0);
      may[IN] = may[IN] && rest == 0;
    }
    if constexpr (TABLE_WORDS != 0) {
      const uint64_t place = vectors.place(table()), table_end = (table() + 1) * TABLE_WORDS;
      may[IN] = may[IN] && next[IN] < place;
      may[LOAD] = next[LOAD] < vectors.tape[LOAD].end && next[LOAD] < table_end - (sent[IN] != place);
    }
    for (int s = 0; s < INPUTS; s++) {
      if (moves[s] || !offered[s]) offered[s] = may[s] && (dice >> (56 - 8 * s) & 15) >= gaps;
      sent[s] = next[s];
    }
  }

  // Reports whether an expected output came.
  VL_ATTR_ALWINLINE bool check(bool valid, bool ready, const Word data[], bool took) {
    const bool due = vectors.has(OUT, index), moves = valid && ready && due;
    if (VL_UNLIKELY(valid && !due && !FREE)) complain("extra", "goes on after its end,");
    else if (VL_UNLIKELY(stalled && !valid)) complain("unstable", "drops valid in a stall");
    for (size_t p = 0; CAN_STALL && p < OUTPUT_PORTS; p++) {
      if (VL_UNLIKELY(stalled && data[p] != held[p] && !slipped[p])) {
        std::printf("bittrue: unstable in round %u: port %s changes in a stall at sample %" PRIu64 "\n", round, OUTPUT[p].name, sample_of(p));
        slipped[p] = broken = true;
      }
      held[p] = data[p];
    }
    if (VL_UNLIKELY(round == 2)) {
      if (moves && index == 0) latency = elapsed;
      if (moves) burst = index + 1, burst_clocks = elapsed - latency + 1;
      if (took || elapsed != 0) elapsed++;
    }
    if (!moves) return false;
    const Word* expected = vectors.tape[OUT].at(index);
    if (VL_UNLIKELY(std::memcmp(data, expected, sizeof held) != 0)) mismatch(expected, data);
    compared += round == 1;
    last_output = clocks;
    index++;
    return true;
  }

  VL_ATTR_COLD void mismatch(const Word expected[], const Word data[]) {
    for (size_t p = 0; p < OUTPUT_PORTS && (round == 1 || !differs); p += LANE_PORTS)
      mismatches += std::memcmp(data + p, expected + p, LANE_PORTS * sizeof(Word)) != 0;
    differs = true;
    for (size_t p = 0; p < OUTPUT_PORTS; p++) {
      if (data[p] == expected[p]) continue;
      const Port& port = OUTPUT[p];
      const int spare = port.is_signed ? 64 - port.bus : 0;
      const int64_t want = int64_t(uint64_t{expected[p]} << spare) >> spare, got = int64_t(uint64_t{data[p]} << spare) >> spare;
      const uint64_t error = want > got ? uint64_t(want) - uint64_t(got) : uint64_t(got) - uint64_t(want);
      if (error > largest[p]) largest[p] = error;
      squares[p] += double(error) * double(error);
      if (shown[p]++ >= SHOWN) continue;
      std::printf("bittrue: mismatch in round %u: %s[%" PRIu64 "] expected %" PRId64 " (%.9g), got %" PRId64 " (%.9g)\n",
                  round, port.name, sample_of(p), want, std::ldexp(want, -port.frac), got, std::ldexp(got, -port.frac));
    }
  }

  void complain(const char* kind, const char* problem) {
    if (!sink_broken) std::printf("bittrue: %s in round %u: stream %s %s at sample %" PRIu64 "\n", kind, round, OUTPUT_NAME, problem, sample_of(0));
    sink_broken = broken = true;
  }

  void time_out(const char* problem, bool lazy) {
    std::printf("bittrue: time-out in round %u: %s for %" PRIu64 " clocks%s\n", round, problem, PATIENCE, lazy ? ", while ready was waiting for valid" : ".");
    broken = true;
  }

  template <bool CALM>
  VL_ATTR_ALWINLINE void control(unsigned pace, bool took, bool gave, bool lazy, bool finished, bool stop) {
    const bool expired = timer == 0;
    timer -= !expired;
    if (VL_LIKELY(step == PLAYING)) {
      if (VL_UNLIKELY(idle == PATIENCE)) time_out("nothing moved", lazy && CAN_STALL);
      const bool resting = pace == FILL || pace == DRAIN;
      const bool rested = resting && idle >= (pace == FILL && beat() != 1 ? SHORT_REST : LONG_REST);
      idle = took || gave || rested ? 0 : idle + 1;
      const bool starting = round == 1 && turn == 0;
      if (resting ? rested : !CALM && expired && !calm() && (gave || (!lazy && !starting))) turn++, timer = (dice >> 58) + 8;
      if (!CALM && round == 2) landed = landed || gave, flight += !landed;
      if (stop || (finished && round == 4 && FREE)) step = REPORTING;
      else if (finished && (round == 2 || round == 4)) next_round();
      else if (finished) step = SETTLING, timer = SETTLE;
    } else if (expired && step == RESETTING) {
      rst = false, step = round == 5 ? QUIET : PLAYING, timer = round == 5 ? trials() + 4 : 24, idle = 0;
    } else if (step == QUIET) {
      if (gave && trial != 0) std::puts("bittrue: extra in round 5: an output that was on its way comes after a reset"), broken = true;
      if (gave || stop || (expired && trial == trials() + LATE_TRIALS)) step = REPORTING;
      else if (expired) step = FEEDING, timer = trial < trials() ? flight - trial - 1 : flight + 16 + 5 * (trial - trials());
    } else if (expired && step == FEEDING) {
      rst = true, trial++, step = RESETTING;
    } else if (expired && step == SETTLING) {
      if (failed() || ONE_ROUND) step = REPORTING;
      else next_round();
    }
  }

  uint64_t trials() const { return std::min<uint64_t>(flight, 64); }

  void next_round() {
    if (round == 1 && head.ended) vectors = std::move(head);
    turn = 0;
    rst = true, round++, step = RESETTING, timer = 0;
  }
};

uint64_t plusarg(VerilatedContext& context, const char* name) {
  const char* match = context.commandArgsPlusMatch(name);
  return *match ? std::strtoull(match + 1 + std::strlen(name), nullptr, 10) : 0;
}

}  // namespace

int main(int argc, char** argv) {
#ifdef F_SETPIPE_SZ
  fcntl(0, F_SETPIPE_SZ, 1 << 20);
#endif
#ifdef _WIN32
  _setmode(0, _O_BINARY);
#endif
  static char buffer[1 << 17];
  std::setvbuf(stdin, buffer, _IOFBF, sizeof buffer);
  VerilatedContext context;
  context.commandArgs(argc, argv);
  const auto bench = std::make_unique<Bench>(context, plusarg(context, "seed="));
  if (!bench->run()) return 1;
  bench->report();
  if (bench->failed()) {
    std::puts("bittrue: FAIL");
    return 1;
  }
  std::printf("bittrue: token %" PRIu64 "\nbittrue: PASS\n", plusarg(context, "token="));
  return 0;
}
