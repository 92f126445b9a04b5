-- The self-checking testbench of bittrue, for every block, in VHDL-93 that is also VHDL-2008.
-- bittrue_tb.vhd wires it to one core. Clock for clock, it does what the Verilog testbench does.
--
-- It plays the vectors in five rounds, with a reset before each:
--   1. every sample. The output stalls until the core is full, and a long gap lets it drain; then come
--      random input gaps and output stalls. At the end it waits for extra outputs
--   2. the first samples, flat out; cut short by a reset while data flows
--   3. the first samples, with a stall at every output; cut short by a reset while the core is stalled and full
--   4. the first samples once more, with gaps, stalls and a long gap
--   5. the first samples again and again, with a reset on each clock ahead of the first output, and then on some after it
--
-- With lanes, a transfer holds several samples. Each lane of a port then has an input or an output entity of its own.
--
-- A pass ends with the line "bittrue: PASS". Anything else is a failure, whatever the exit status.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package bittrue_bench is
  -- The core's inputs change this long after the clock, so that no delta cycle in its own clock's path can race them.
  constant HOLD : time := 1 ns;

  type flags is array (natural range <>) of boolean;
  subtype code is signed(63 downto 0);
  -- 64 bits, lowest byte first. Arithmetic on it is many times faster than that of numeric_std.
  type bytes is array (0 to 7) of natural;

  function any(these : flags) return boolean;
  function lanes_with_any(these : flags; lanes : positive) return natural;
  function pick(condition : boolean; yes, no : integer) return integer;
  function to_logic(holds : boolean) return std_logic;
  function is_high(value : std_logic) return boolean;

  function multiply_add(a, b, c : bytes) return bytes;
  function to_bytes(bits : std_logic_vector) return bytes;
  function from_decimal(digits : string) return bytes;
  function top_bits(number : bytes; count : positive) return std_logic_vector;
  function rolled(dice : bytes) return bytes;

  function decimal(number : integer) return string;
  function decimal(number : code) return string;
  function hex(bits : std_logic_vector) return string;
  procedure say(message : string);
end package;

package body bittrue_bench is
  function any(these : flags) return boolean is
  begin
    return these /= (these'range => false);
  end function;

  function lanes_with_any(these : flags; lanes : positive) return natural is
    constant EACH  : positive := these'length / lanes;
    variable count : natural := 0;
  begin
    for lane in 0 to lanes - 1 loop
      count := count + boolean'pos(any(these(lane * EACH to lane * EACH + EACH - 1)));
    end loop;
    return count;
  end function;

  function pick(condition : boolean; yes, no : integer) return integer is
  begin
    if condition then return yes; else return no; end if;
  end function;

  function to_logic(holds : boolean) return std_logic is
  begin
    if holds then return '1'; else return '0'; end if;
  end function;

  function is_high(value : std_logic) return boolean is
  begin
    return value = '1' or value = 'H';
  end function;

  -- a * b + c, modulo 2^64.
  function multiply_add(a, b, c : bytes) return bytes is
    variable result : bytes;
    variable column : natural := 0;
  begin
    for i in bytes'range loop
      column := column / 256 + c(i);
      for j in 0 to i loop
        column := column + a(j) * b(i - j);
      end loop;
      result(i) := column mod 256;
    end loop;
    return result;
  end function;

  function to_bytes(bits : std_logic_vector) return bytes is
    alias word : std_logic_vector(bits'length - 1 downto 0) is bits;
    variable result : bytes := (others => 0);
  begin
    for i in word'range loop
      result(i / 8) := 2 * result(i / 8) + boolean'pos(word(i) = '1');
    end loop;
    return result;
  end function;

  function from_decimal(digits : string) return bytes is
    variable result : bytes := (others => 0);
  begin
    for i in digits'range loop
      assert digits(i) >= '0' and digits(i) <= '9' report digits & " is not a whole number" severity failure;
      result := multiply_add(result, (10, others => 0), (character'pos(digits(i)) - character'pos('0'), others => 0));
    end loop;
    return result;
  end function;

  -- Past 64 bits, the number comes again.
  function top_bits(number : bytes; count : positive) return std_logic_vector is
    constant WEIGHTS : bytes := (128, 64, 32, 16, 8, 4, 2, 1);
    variable bits : std_logic_vector(count - 1 downto 0);
  begin
    for i in 0 to count - 1 loop
      bits(count - 1 - i) := to_logic(number(7 - i / 8 mod 8) / WEIGHTS(i mod 8) mod 2 = 1);
    end loop;
    return bits;
  end function;

  constant DICE_FACTOR : bytes := from_decimal("6364136223846793005");
  constant DICE_STEP   : bytes := from_decimal("1442695040888963407");

  -- A generator of our own, so that every simulator sees the same gaps and stalls.
  function rolled(dice : bytes) return bytes is
  begin
    return multiply_add(dice, DICE_FACTOR, DICE_STEP);
  end function;

  function decimal(number : integer) return string is
  begin
    return integer'image(number);
  end function;

  function decimal(number : code) return string is
    constant size : unsigned(code'range) := unsigned(abs number);
    constant tens : code := signed(size / 10);
    constant last : string := decimal(to_integer(size mod 10));
  begin
    if number < 0 and tens /= 0 then
      return "-" & decimal(tens) & last;
    elsif number < 0 then
      return "-" & last;
    elsif tens /= 0 then
      return decimal(tens) & last;
    end if;
    return last;
  end function;

  function hex(bits : std_logic_vector) return string is
    constant DIGITS : string(1 to 16) := "0123456789abcdef";
    constant word : unsigned(bits'length - 1 downto 0) := unsigned(to_x01(bits));
  begin
    if is_x(bits) then
      return "x";
    elsif word'length <= 4 then
      return (1 => DIGITS(to_integer(word) + 1));
    end if;
    return hex(std_logic_vector(word(word'left downto 4))) & hex(std_logic_vector(word(3 downto 0)));
  end function;

  procedure say(message : string) is
    variable row : std.textio.line;
  begin
    std.textio.write(row, "bittrue: " & message);
    std.textio.writeline(std.textio.output, row);
  end procedure;
end package body;

library ieee;
use ieee.std_logic_1164.all;
use work.bittrue_bench.all;

-- The clock, the resets, the pace of the handshakes, the time-out and the verdict.
entity bittrue_control is
  generic (
    SEED         : string;
    TOKEN        : string;
    PROGRESS     : boolean;
    LATENCY      : natural;
    RESET_CLOCKS : positive := 4;
    ONE_ROUND    : boolean := false;
    CAN_STALL    : boolean := true;
    CAN_GAP      : boolean := true;
    CLOCK_LOW    : time := 5 ns  -- a longer time leaves room for clocks that only the core sees
  );
  port (
    clk    : buffer std_logic := '0';
    rst    : out    std_logic := '1';
    round  : buffer positive := 1;
    dice   : buffer bytes := from_decimal(SEED);
    gaps   : out    natural;  -- the chance of an input gap, in sixteenths
    stalls : out    natural;  -- the chance of an output stall, in sixteenths
    lazy   : buffer boolean;  -- ready waits for valid, so a core that waits for ready hangs
    tally  : buffer boolean;  -- the sinks print their counts
    sent_all, got_enough, took, gave, differs, broken : in boolean
  );
end entity;

architecture bench of bittrue_control is
  constant SETTLE      : natural := 2 * LATENCY + 64;
  constant PATIENCE    : natural := 4 * LATENCY + 2000;
  constant LONG_REST   : natural := 4 * LATENCY + 256;
  constant SHORT_REST  : natural := 32;
  constant LATE_TRIALS : natural := 16;

  type steps is (resetting, playing, settling, reporting, judging, quiet, feeding, passed);
  type paces is (mixed, lazy_ready, flat_out, mostly_stalls, some_gaps, some_stalls, mostly_gaps, bursts, fill, drain, sparse);

  signal step   : steps := resetting;
  signal turn   : natural := 0;  -- of the pace, in this round
  signal timer  : natural := RESET_CLOCKS - 1;
  signal idle   : natural := 0;
  signal clocks : natural := 0;
  signal flight : natural := 0;  -- clocks from a reset to the first output, flat out
  signal trial  : natural := 0;  -- of round 5
  signal landed, timed_out, strayed : boolean := false;

  signal beat : natural;
  signal pace : paces;
  signal surge, long_gap, long_stall, calm, resting, rested, starting, filling, between_bursts, failed : boolean;

  function is_zero_or_power_of_two(n : natural) return boolean is
  begin
    return n <= 1 or (n mod 2 = 0 and is_zero_or_power_of_two(n / 2));
  end function;
begin
  -- VHDL-93 cannot end a simulation, so a pass stops the clock.
  process begin
    while step /= passed loop
      wait for CLOCK_LOW;
      clk <= '1';
      wait for 5 ns;
      clk <= '0';
    end loop;
    wait;
  end process;

  -- A surge fills the core, lets a few outputs go and fills it again, eight times, and then drains it. The first
  -- starts early, so that nearly all samples are left to fill a FIFO; each later one waits twice as long.
  beat       <= turn mod 128;
  surge      <= round = 1 and is_zero_or_power_of_two(turn / 128) and beat >= 1 and beat <= 17;
  long_gap   <= CAN_GAP and ((surge and beat = 17) or (round = 4 and turn = 3));
  long_stall <= CAN_STALL and surge and beat mod 2 = 1 and beat /= 17;
  -- Late in a long run, fifteen stretches in sixteen go flat out.
  calm <= round = 1 and not surge and clocks >= 2**18 and clocks / 2**12 mod 16 /= 0;
  pace <= flat_out when round = 2 or step /= playing or calm else
          lazy_ready when round = 3 else
          drain when long_gap else
          fill when long_stall else
          flat_out when surge else
          sparse when turn mod 16 = 14 else
          paces'val(turn mod 8);
  -- The paces fill and drain last until nothing has moved for a while.
  resting        <= pace = fill or pace = drain;
  rested         <= resting and idle >= pick(pace = fill and beat /= 1, SHORT_REST, LONG_REST);
  starting       <= round = 1 and turn = 0;  -- a core may be slow to wake, so the first surge waits for an output
  filling        <= pace = fill or (step = settling and round = 3);
  between_bursts <= pace = bursts and clocks mod 32 >= 7;
  -- At the sparse pace, a sample often goes through alone, and the next one comes while its output is stalled.
  gaps <= 16 when pace = drain or step = quiet or between_bursts else
          14 when pace = sparse else
          12 when pace = mostly_gaps else
          5 when pace = some_gaps or pace = mixed else
          0;
  stalls <= 16 when filling else
            14 when pace = sparse else
            12 when pace = mostly_stalls else
            9 when pace = bursts else
            5 when pace = some_stalls or pace = mixed else
            0;
  lazy <= pace = lazy_ready and not got_enough;

  failed <= differs or broken or timed_out or strayed;

  process
    variable trials : natural;

    procedure next_round is
    begin
      rst <= '1' after HOLD;
      round <= round + 1;
      turn <= 0;
      step <= resetting;
      timer <= 0;
    end procedure;

    procedure time_out(ending : string) is
    begin
      say("time-out in round " & decimal(round) & ": nothing moved for " & decimal(PATIENCE) & " clocks" & ending);
      timed_out <= true;
    end procedure;
  begin
    wait until clk = '1';
    dice <= rolled(dice);
    clocks <= pick(clocks = natural'high, 2**18, clocks mod natural'high + 1);
    if timer /= 0 then timer <= timer - 1; end if;
    if PROGRESS and clocks mod 256 = 0 then say("clock " & decimal(clocks)); end if;
    trials := pick(flight < 64, flight, 64);

    case step is
      when resetting =>
        if timer = 0 then
          rst <= '0' after HOLD;
          if round = 5 then step <= quiet; else step <= playing; end if;
          timer <= pick(round = 5, trials + 4, 24);
          idle <= 0;
        end if;
      when playing =>
        if round = 2 and gave then
          landed <= true;
        elsif round = 2 and not landed then
          flight <= flight + 1;
        end if;
        idle <= pick(took or gave or rested, 0, idle + 1);
        if rested or (not resting and timer = 0 and not calm and (gave or not (lazy or starting))) then
          turn <= turn + 1;
          timer <= dice(7) / 4 + 8;
        end if;
        if idle = PATIENCE and lazy and CAN_STALL then
          time_out(", while ready was waiting for valid");
        elsif idle = PATIENCE then
          time_out(".");
        end if;
        if broken or timed_out or (differs and round /= 1) then
          step <= reporting;
        elsif got_enough and (round /= 1 or sent_all) then
          if round = 2 or (round = 4 and CAN_GAP) then
            next_round;
          else
            if round = 4 then step <= reporting; else step <= settling; end if;
            timer <= SETTLE;
          end if;
        end if;
      when settling =>
        if timer = 0 then
          if failed or ONE_ROUND then step <= reporting; else next_round; end if;
        end if;
      -- A valid bit that a reset misses gives an output with no input. A core that does so at once may mean to.
      when quiet =>
        if gave or failed or (timer = 0 and trial = trials + LATE_TRIALS) then
          if gave and trial /= 0 then say("extra in round 5: an output that was on its way comes after a reset"); end if;
          strayed <= gave and trial /= 0;
          step <= reporting;
        elsif timer = 0 then
          step <= feeding;
          timer <= pick(trial < trials, flight - trial - 1, flight + 16 + 5 * (trial - trials));
        end if;
      when feeding =>
        if timer = 0 then
          rst <= '1' after HOLD;
          trial <= trial + 1;
          step <= resetting;
        end if;
      when reporting =>
        tally <= not tally;
        if tally then step <= judging; end if;
      when judging | passed =>
        if failed then
          say("FAIL");
          report "the core failed its testbench" severity failure;
          wait;
        end if;
        if TOKEN /= "" then say("token " & TOKEN); end if;
        say("PASS");
        step <= passed;
    end case;
  end process;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;
use work.bittrue_bench.all;

-- The words of one hex file. A missing, short or changed file must not pass in silence.
entity bittrue_file is
  generic (
    NAME     : string;
    BITS     : positive;
    COUNT    : natural;
    CHECKSUM : std_logic_vector(63 downto 0);
    LANES    : positive := 1;           -- the words in a transfer
    LANE     : natural := 0;            -- the one of them that it gives
    CARRIED  : natural := natural'high  -- the words that fill transfers; the rest are read only for the checksum
  );
  port (
    clk, rst : in     std_logic;
    advance  : in     boolean;
    word     : out    std_logic_vector(BITS - 1 downto 0) := (others => '0');
    broken   : buffer boolean
  );
end entity;

architecture bench of bittrue_file is
  constant CHECKSUM_FACTOR : bytes := from_decimal("1099511628211");
  type nibbles is array (character) of std_logic_vector(3 downto 0);
  constant NIBBLE : nibbles := (
    '0' => x"0", '1' => x"1", '2' => x"2", '3' => x"3", '4' => x"4", '5' => x"5", '6' => x"6", '7' => x"7", '8' => x"8", '9' => x"9",
    'a' | 'A' => x"a", 'b' | 'B' => x"b", 'c' | 'C' => x"c", 'd' | 'D' => x"d", 'e' | 'E' => x"e", 'f' | 'F' => x"f", others => "XXXX");
begin
  process
    file     source : text;
    variable status : file_open_status := name_error;
    variable row    : line := new string'("");
    variable column : positive := 1;
    variable number : natural;
    variable sum    : bytes;
    variable value  : std_logic_vector(BITS + 3 downto 0);  -- with room for one digit too many
    variable found, fits : boolean;

    procedure complain(problem : string) is
    begin
      if not broken then
        say("file in error: " & NAME & ".hex, at word " & decimal(number) & " of " & decimal(COUNT) & ": " & problem);
      end if;
      broken <= true;
    end procedure;

    -- Takes the next run of characters that are not blank.
    procedure scan is
    begin
      found := false;
      fits := true;
      value := (others => '0');
      loop
        if column > row'length then
          exit when found or endfile(source);
          readline(source, row);
          column := 1;
        elsif row(column) <= ' ' then
          exit when found;
          column := column + 1;
        else
          value := value(BITS - 1 downto 0) & NIBBLE(row(column));
          fits := fits and value(BITS + 3 downto BITS) = x"0" and value(0) /= 'X';
          found := true;
          column := column + 1;
        end if;
      end loop;
    end procedure;

    procedure read_word is
      variable addend : bytes;
    begin
      number := number + 1;
      scan;
      if not found then
        complain("the word is missing");
      elsif not fits then
        complain("the word is unknown or too wide");
      else
        if (number - 1) mod LANES = LANE and number <= CARRIED then word <= value(BITS - 1 downto 0); end if;
        addend := to_bytes(value(BITS - 1 downto 0));
        addend(0) := addend(0) + 1;
        sum := multiply_add(sum, CHECKSUM_FACTOR, addend);
        if number = COUNT then
          scan;
          if found then
            complain("more words follow");
          elsif sum /= to_bytes(CHECKSUM) then
            complain("the checksum is wrong, so a word was changed");
          end if;
        end if;
      end if;
    end procedure;
  begin
    wait until clk = '1';
    if rst = '1' then
      if status = open_ok then file_close(source); end if;
      file_open(status, source, NAME & ".hex", read_mode);
      column := row'length + 1;
      number := 0;
      sum := (others => 0);
      if status /= open_ok then complain("the file cannot be opened"); end if;
    end if;
    if (rst = '1' or advance) and status = open_ok and number < COUNT then
      loop
        read_word;
        exit when number = COUNT or (number mod LANES = 0 and number < CARRIED);
      end loop;
    end if;
  end process;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use work.bittrue_bench.all;

-- The handshake of one input stream.
entity bittrue_source is
  generic (
    NAME         : string;
    INDEX, COUNT : natural;
    SPACING      : positive := 1  -- the least clocks from one sample to the next
  );
  port (
    clk, rst    : in     std_logic;
    round, gaps : in     natural;
    dice        : in     bytes;
    valid       : buffer std_logic := '0';
    ready       : in     std_logic;
    limit       : in     natural;  -- the samples that it may send before another stream's turn
    sent        : buffer natural;
    moves       : buffer boolean;
    sent_all    : out    boolean;
    broken      : buffer boolean
  );
end entity;

architecture bench of bittrue_source is
  signal rest : natural := 0;  -- the clocks in which valid may not yet rise
begin
  moves <= valid = '1' and is_high(ready);
  sent_all <= sent = COUNT;

  process
    variable following : natural;
    variable rested    : boolean;
  begin
    wait until clk = '1';
    if rst = '1' then
      valid <= '0' after HOLD;
      sent <= 0;
      rest <= 0;
    else
      following := sent + boolean'pos(moves);
      rested := (moves and SPACING = 1) or (not moves and rest <= 1);
      sent <= following;
      if moves then rest <= SPACING - 1; elsif rest /= 0 then rest <= rest - 1; end if;
      if moves or valid = '0' then
        valid <= to_logic(rested and following < COUNT and following < limit and dice(7 - INDEX mod 4) mod 16 >= gaps) after HOLD;
      end if;
      if is_x(ready) and not broken then
        say("unknown in round " & decimal(round) & ": ready of stream " & NAME & " is X or Z at sample " & decimal(sent));
        broken <= true;
      end if;
    end if;
  end process;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.bittrue_bench.all;

-- Holds the last word of each table to its place among the samples. The other words go when they can.
entity bittrue_order is
  generic (NAME : string; TABLE_WORDS : positive; COUNT : natural; CHECKSUM : std_logic_vector(63 downto 0));
  port (
    clk, rst                 : in     std_logic;
    samples, words           : in     natural;
    word_moves               : in     boolean;
    sample_limit, word_limit : out    natural;
    broken                   : buffer boolean
  );
end entity;

architecture bench of bittrue_order is
  signal table_end : positive := TABLE_WORDS;
  signal word      : std_logic_vector(47 downto 0) := (others => '0');
  signal place     : natural;
  signal whole     : boolean;
begin
  places : entity work.bittrue_file generic map (NAME, word'length, COUNT, CHECKSUM) port map (clk, rst, whole, word, broken);

  place <= to_integer(unsigned(word(30 downto 0)));  -- the checksum covers the other bits
  whole <= word_moves and words + 1 = table_end;
  sample_limit <= pick(table_end > COUNT * TABLE_WORDS, natural'high, place);
  word_limit <= pick(samples = place, table_end, table_end - 1);

  process begin
    wait until clk = '1';
    if rst = '1' then table_end <= TABLE_WORDS; elsif whole then table_end <= table_end + TABLE_WORDS; end if;
  end process;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use work.bittrue_bench.all;

-- One input port. Between samples, and in its spare bits, it carries noise that the core must ignore.
entity bittrue_input is
  generic (
    NAME           : string;
    BITS, BUS_BITS : positive;
    COUNT          : natural;
    CHECKSUM       : std_logic_vector(63 downto 0);
    LANES          : positive := 1;
    LANE           : natural := 0;
    CARRIED        : natural := natural'high
  );
  port (
    clk, rst, valid : in     std_logic;
    dice            : in     bytes;
    moves           : in     boolean;
    data            : out    std_logic_vector(BUS_BITS - 1 downto 0) := (others => '0');
    broken          : buffer boolean
  );
end entity;

architecture bench of bittrue_input is
  signal word : std_logic_vector(BITS - 1 downto 0) := (others => '0');
begin
  words : entity work.bittrue_file generic map (NAME, BITS, COUNT, CHECKSUM, LANES, LANE, CARRIED) port map (clk, rst, moves, word, broken);

  process
    variable padded : std_logic_vector(2 * BITS + 7 downto 0);
  begin
    wait until clk = '1';
    wait for HOLD;
    padded := x"5a" & not word & word;
    if valid = '1' then data <= padded(data'range); else data <= top_bits(dice, BUS_BITS); end if;
  end process;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use work.bittrue_bench.all;

-- The handshake of one output stream, and its counts.
entity bittrue_sink is
  generic (
    NAME          : string;
    NUMBER, COUNT : natural;
    CAN_STALL     : boolean;
    ENDLESS       : boolean := false;
    UNCOMPARED    : natural := 0;  -- the first samples after each reset, which a short round must go past
    LANES         : positive := 1  -- the samples in a transfer; COUNT and index count transfers
  );
  port (
    clk, rst, valid                 : in     std_logic;
    round, stalls, wrong            : in     natural;
    dice                            : in     bytes;
    lazy, tally, took               : in     boolean;
    ready                           : buffer std_logic := to_logic(not CAN_STALL);
    index                           : buffer natural;
    got_enough                      : out    boolean;
    moves, stalled, differs, broken : buffer boolean
  );
end entity;

architecture bench of bittrue_sink is
  -- Round 2 follows the state that all samples left. It goes further, as what its reset misses may show late.
  constant ROUND_2 : natural := pick(COUNT / 8 < 2500, COUNT / 8, 2500);
  constant LEAD    : natural := (UNCOMPARED + LANES - 1) / LANES;
  constant REST    : natural := COUNT - LEAD;

  signal short_round, enough, compared, mismatches, elapsed, latency, burst, burst_clocks : natural := 0;
begin
  -- Each short round stops at another sample, so that the resets find the core in different states.
  short_round <= 245 + 6 * round;
  enough <= pick(round = 2 and ROUND_2 > short_round, ROUND_2, short_round);
  got_enough <= index >= LEAD + pick(round = 1, REST, pick(REST < 2 * enough, (REST + 1) / 2, enough));
  moves <= is_high(valid) and ready = '1' and index < COUNT;

  process
    variable willing : boolean := false;

    procedure complain(kind, problem : string) is
    begin
      if not broken then
        say(kind & " in round " & decimal(round) & ": stream " & NAME & " " & problem & " at sample " & decimal(index * LANES));
      end if;
      broken <= true;
    end procedure;
  begin
    wait until clk = '1';
    if lazy then willing := is_high(valid) and not willing; else willing := dice(6 - NUMBER mod 4) / 16 >= stalls; end if;
    ready <= to_logic(willing or not CAN_STALL) after HOLD;
    stalled <= rst = '0' and is_high(valid) and ready = '0';
    if rst = '1' then
      index <= 0;
      elapsed <= 0;
    elsif tally then
      say("stream " & NAME & ": " & decimal(compared) & " compared, " & decimal(mismatches) & " differ; flat out, the first came after " &
          decimal(latency) & " clocks and " & decimal(burst * LANES) & " came in " & decimal(burst_clocks));
    else
      if is_x(valid) then
        complain("unknown", "has valid at X or Z");
      elsif is_high(valid) and index = COUNT and not ENDLESS then
        complain("extra", "goes on after its end,");
      elsif stalled and not is_high(valid) then
        complain("unstable", "drops valid in a stall");
      end if;
      if moves then
        index <= index + 1;
        if wrong /= 0 then differs <= true; end if;
        if round = 1 then compared <= compared + LANES; end if;
        if round = 1 or not differs then mismatches <= mismatches + wrong; end if;
      end if;
      if round = 2 and (took or elapsed /= 0) then elapsed <= elapsed + 1; end if;
      if round = 2 and moves then
        if index = 0 then latency <= elapsed; end if;
        burst <= index + 1;
        burst_clocks <= pick(index = 0, 1, elapsed - latency + 1);
      end if;
    end if;
  end process;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.bittrue_bench.all;

-- One output port. Spare bits of its bus must extend its value.
entity bittrue_output is
  generic (
    NAME           : string;
    BITS, BUS_BITS : positive;
    IS_SIGNED      : boolean;
    FRAC           : integer;
    COUNT          : natural;
    CHECKSUM       : std_logic_vector(63 downto 0);
    TOLERANCE      : code := (others => '0');  -- in codes
    UNCHECKED      : code := (others => '0');  -- the bits that the core does not give
    LAG            : natural := 0;             -- outputs that come before the first expected one
    SKIP           : natural := 0;             -- expected outputs that are left out after each reset
    LANES          : positive := 1;
    LANE           : natural := 0;
    CARRIED        : natural := natural'high
  );
  port (
    clk, rst              : in     std_logic;
    round, index          : in     natural;
    tally, moves, stalled : in     boolean;
    data                  : in     std_logic_vector(BUS_BITS - 1 downto 0);
    wrong                 : buffer boolean;
    broken                : out    boolean
  );
end entity;

architecture bench of bittrue_output is
  constant MOST_SHOWN : natural := 5;

  signal word : std_logic_vector(BITS - 1 downto 0) := (others => '0');
  signal number : natural := LANE;  -- of the sample
  signal advance, differs, file_broken, slipped : boolean := false;

  -- It gives a std_logic_vector, whose = tells X from 0 and from 1. With numeric_std, a comparison with an X can go either way.
  function checked(value : std_logic_vector) return std_logic_vector is
    variable extended : std_logic_vector(code'range) := (others => to_x01(value(value'left)) and to_logic(IS_SIGNED));
  begin
    extended(value'length - 1 downto 0) := to_x01(value);
    return extended and not std_logic_vector(UNCHECKED);
  end function;

  function distance(a, b : std_logic_vector) return code is
  begin
    return abs (signed(checked(a)) - signed(checked(b)));
  end function;

  function to_real(number : code) return real is
    constant size : code := abs number;
    variable sum  : real := 0.0;
  begin
    for i in code'range loop
      sum := 2.0 * sum + real(boolean'pos(size(i) = '1'));
    end loop;
    if number < 0 then return -sum; else return sum; end if;
  end function;

  function in_words(value : std_logic_vector) return string is
  begin
    if is_x(value) then return "x (unknown)"; end if;
    return decimal(signed(value)) & " (" & real'image(to_real(signed(value)) / 2.0 ** FRAC) & ")";
  end function;
begin
  words : entity work.bittrue_file generic map (NAME, BITS, COUNT, CHECKSUM, LANES, (LANE - LAG) mod LANES, CARRIED)
    port map (clk, rst, advance, word, file_broken);

  number <= index * LANES + LANE;
  advance <= moves and number >= LAG;
  differs <= moves and number >= LAG + SKIP and data /= word and checked(data) /= checked(word);
  wrong <= differs and (TOLERANCE = 0 or is_x(checked(data)) or distance(data, word) > TOLERANCE);
  broken <= file_broken or slipped;

  process
    variable held    : std_logic_vector(data'range);
    variable shown   : natural := 0;
    variable largest : code := (others => '0');
    variable squares : real := 0.0;
  begin
    wait on clk until clk = '1' and rst = '0';
    if stalled and data /= held and not slipped then
      say("unstable in round " & decimal(round) & ": port " & NAME & " changes in a stall at sample " & decimal(number));
      slipped <= true;
    end if;
    held := data;
    if differs and not is_x(checked(data)) then
      if round = 1 or wrong then squares := squares + to_real(distance(data, word)) ** 2; end if;
      if distance(data, word) > largest then largest := distance(data, word); end if;
    end if;
    if tally and largest /= 0 then
      say("port " & NAME & ": the largest error is " & decimal(largest) & ", and the squares sum to " & real'image(squares));
    end if;
    if wrong and not file_broken and shown < MOST_SHOWN then
      say("mismatch in round " & decimal(round) & ": " & NAME & "[" & decimal(number - LAG) & "] expected " &
          in_words(checked(word)) & ", got " & in_words(checked(data)));
      shown := shown + 1;
    end if;
  end process;
end architecture;
