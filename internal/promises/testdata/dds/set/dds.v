// Module dds: direct digital synthesiser
//
// Ports
//   clk, rst               rising edge; rst is synchronous, active high, and needs one clock
//   in_step                u32f32
//   out_cos                s16f15
//   out_sin                s16f15
//   sWfF is signed and uWfF unsigned, with W bits in all: value = code * 2^-F.
//
// Handshake     a sample moves on a clock edge at which valid and ready are both high
// Throughput    one sample per clock
// Latency       7 clocks, with no stall
// Signal delay  1 sample: output n is at the sum of steps 0 to n-1
//
// Arithmetic
//   the phase's top bits are 2 of quadrant, 8 of index and 11 of fine; the rest are dropped
//   table    = a quarter wave in 256 segments, to 18 fraction bits
//   wave     = table[index] + (table[index+1] - table[index]) * fine, exact; mirrored and negated by quadrant
//   cos, sin = wave, to s16f15 by half-up, saturated if the table reaches full scale
//   phase    = (phase + step) mod 1, from 0
//
// In names, _z1 is one sample earlier, and _s3 is the same sample carried to stage 3.
//
// At the design's rate, step 89478485 gives 999.99999627471 Hz (error -3.7252903e-06 Hz).
//
// Made by bittrue 0.1.0. To make it again, save the design below as dds.toml and run
//   bittrue rtl dds.toml -o .
//
//   version = 1
//   block = "dds"
//   name = "dds"
//   handshake = "ready"
//   target = "generic"
//   pipeline = "normal"
//   channels = 1
//   output = "s16f15"
//   round = "half-up"
//   [dds]
//   phase_bits = 32
//   peak = "symmetric"
//   frequency = 1000
//   rate = 48000

`default_nettype none

module dds (
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire [31:0] in_step,         // u32f32
  output wire out_valid,
  input  wire out_ready,
  output wire signed [15:0] out_cos,  // s16f15
  output wire signed [15:0] out_sin   // s16f15
);

  // Flow control, defined at the end
  reg  valid0;   // validN: stage N holds a sample
  reg  valid1;
  reg  valid2;
  reg  valid3;
  reg  valid4;
  reg  valid5;
  reg  valid6;
  wire advance;  // the pipeline moves on this clock

  // Stage 0
  reg  [31:0] step;   // u32f32
  reg  [31:0] phase;  // u32f32, in turns
  wire [32:0] phase_next = {1'b0, phase} + {1'b0, step};  // u33f32
  wire lower = phase[31];                                 // the lower half of the circle
  wire odd = phase[30];                                   // the second or fourth quadrant
  wire [7:0] index = phase[29:22];                        // u8f0, the segment within the quadrant
  wire [10:0] fine = phase[21:11];                        // u11f11, the place within the segment
  wire left = (odd && !lower) || (lower && !odd);         // the left half of the circle
  always @(posedge clk) if (advance) begin
    step <= in_step;
  end
  always @(posedge clk)
    if (rst) begin
      phase <= 32'd0;
    end else if (advance && valid0) begin
      phase <= phase_next[31:0];
    end

  // Stage 1
  reg  [17:0] rising_start;   // u18f18, the wave at the segment's start
  reg  [10:0] rising_slope;   // u11f18, its change over the segment
  reg  [17:0] falling_start;  // u18f18, the wave at the segment's start
  reg  [10:0] falling_slope;  // u11f18, its change over the segment
  reg  [10:0] fine_s1;        // u11f11
  reg  odd_s1;
  reg  left_s1;
  reg  lower_s1;
  reg  [17:0] rising_start_rom [0:255];   // u18f18
  reg  [10:0] rising_slope_rom [0:255];   // u11f18
  reg  [17:0] falling_start_rom [0:255];  // u18f18
  reg  [10:0] falling_slope_rom [0:255];  // u11f18
  always @(posedge clk) if (advance) begin
    rising_start <= rising_start_rom[index];
    rising_slope <= rising_slope_rom[index];
    falling_start <= falling_start_rom[index];
    falling_slope <= falling_slope_rom[index];
    fine_s1 <= fine;
    odd_s1 <= odd;
    left_s1 <= left;
    lower_s1 <= lower;
  end

  // Stage 2
  reg  [21:0] rising_change;     // u22f29
  reg  [21:0] falling_change;    // u22f29
  reg  [17:0] rising_start_s2;   // u18f18
  reg  [17:0] falling_start_s2;  // u18f18
  reg  odd_s2;
  reg  left_s2;
  reg  lower_s2;
  always @(posedge clk) if (advance) begin
    rising_change <= rising_slope * fine_s1;
    falling_change <= falling_slope * fine_s1;
    rising_start_s2 <= rising_start;
    falling_start_s2 <= falling_start;
    odd_s2 <= odd_s1;
    left_s2 <= left_s1;
    lower_s2 <= lower_s1;
  end

  // Stage 3
  reg  [29:0] rising;          // u30f29, sin of the angle within the quadrant
  reg  signed [29:0] falling;  // s30f29, cos of the angle within the quadrant
  reg  odd_s3;
  reg  left_s3;
  reg  lower_s3;
  always @(posedge clk) if (advance) begin
    rising <= {1'b0, rising_start_s2, 11'd0} + {8'd0, rising_change};
    falling <= {1'b0, falling_start_s2, 11'd0} - {8'd0, falling_change};
    odd_s3 <= odd_s2;
    left_s3 <= left_s2;
    lower_s3 <= lower_s2;
  end

  // Stage 4
  reg  signed [30:0] cos_size;  // s31f29, |cos|
  reg  signed [30:0] sin_size;  // s31f29, |sin|
  reg  left_s4;
  reg  lower_s4;
  wire signed [30:0] cos_minus = -cos_size;  // s31f29
  wire signed [30:0] sin_minus = -sin_size;  // s31f29
  always @(posedge clk) if (advance) begin
    cos_size <= odd_s3 ? {1'b0, rising} : {falling[29], falling};
    sin_size <= odd_s3 ? {falling[29], falling} : {1'b0, rising};
    left_s4 <= left_s3;
    lower_s4 <= lower_s3;
  end

  // Stage 5
  reg  signed [30:0] cos_signed;  // s31f29
  reg  signed [30:0] sin_signed;  // s31f29
  always @(posedge clk) if (advance) begin
    cos_signed <= left_s4 ? cos_minus : cos_size;
    sin_signed <= lower_s4 ? sin_minus : sin_size;
  end

  // Stage 6
  reg  signed [30:0] cos_sum;  // s31f29
  reg  signed [30:0] sin_sum;  // s31f29
  wire signed [16:0] cos_rounded = cos_sum[30:14];  // s17f15, rounded half-up
  wire signed [15:0] cos = cos_rounded[15:0];       // s16f15, wrapped
  wire signed [16:0] sin_rounded = sin_sum[30:14];  // s17f15, rounded half-up
  wire signed [15:0] sin = sin_rounded[15:0];       // s16f15, wrapped
  always @(posedge clk) if (advance) begin
    cos_sum <= cos_signed + 31'd8192;
    sin_sum <= sin_signed + 31'd8192;
  end

  // Flow control
  assign advance = !valid6 || out_ready;
  always @(posedge clk)
    if (rst) begin
      valid0 <= 1'b0;
      valid1 <= 1'b0;
      valid2 <= 1'b0;
      valid3 <= 1'b0;
      valid4 <= 1'b0;
      valid5 <= 1'b0;
      valid6 <= 1'b0;
    end else if (advance) begin
      valid0 <= in_valid;
      valid1 <= valid0;
      valid2 <= valid1;
      valid3 <= valid2;
      valid4 <= valid3;
      valid5 <= valid4;
      valid6 <= valid5;
    end

  assign in_ready = advance;
  assign out_valid = valid6;
  assign out_cos = cos;
  assign out_sin = sin;

  // Tables
  initial begin
    rising_start_rom[0] = 18'd0; rising_start_rom[1] = 18'd1608; rising_start_rom[2] = 18'd3217;
    rising_start_rom[3] = 18'd4825; rising_start_rom[4] = 18'd6433; rising_start_rom[5] = 18'd8041;
    rising_start_rom[6] = 18'd9648; rising_start_rom[7] = 18'd11256;
    rising_start_rom[8] = 18'd12862; rising_start_rom[9] = 18'd14469;
    rising_start_rom[10] = 18'd16074; rising_start_rom[11] = 18'd17679;
    rising_start_rom[12] = 18'd19283; rising_start_rom[13] = 18'd20888;
    rising_start_rom[14] = 18'd22491; rising_start_rom[15] = 18'd24093;
    rising_start_rom[16] = 18'd25694; rising_start_rom[17] = 18'd27294;
    rising_start_rom[18] = 18'd28893; rising_start_rom[19] = 18'd30491;
    rising_start_rom[20] = 18'd32088; rising_start_rom[21] = 18'd33683;
    rising_start_rom[22] = 18'd35278; rising_start_rom[23] = 18'd36872;
    rising_start_rom[24] = 18'd38463; rising_start_rom[25] = 18'd40054;
    rising_start_rom[26] = 18'd41642; rising_start_rom[27] = 18'd43230;
    rising_start_rom[28] = 18'd44815; rising_start_rom[29] = 18'd46399;
    rising_start_rom[30] = 18'd47981; rising_start_rom[31] = 18'd49562;
    rising_start_rom[32] = 18'd51141; rising_start_rom[33] = 18'd52717;
    rising_start_rom[34] = 18'd54291; rising_start_rom[35] = 18'd55864;
    rising_start_rom[36] = 18'd57434; rising_start_rom[37] = 18'd59003;
    rising_start_rom[38] = 18'd60569; rising_start_rom[39] = 18'd62133;
    rising_start_rom[40] = 18'd63694; rising_start_rom[41] = 18'd65253;
    rising_start_rom[42] = 18'd66809; rising_start_rom[43] = 18'd68363;
    rising_start_rom[44] = 18'd69915; rising_start_rom[45] = 18'd71464;
    rising_start_rom[46] = 18'd73010; rising_start_rom[47] = 18'd74553;
    rising_start_rom[48] = 18'd76094; rising_start_rom[49] = 18'd77632;
    rising_start_rom[50] = 18'd79167; rising_start_rom[51] = 18'd80698;
    rising_start_rom[52] = 18'd82227; rising_start_rom[53] = 18'd83753;
    rising_start_rom[54] = 18'd85275; rising_start_rom[55] = 18'd86795;
    rising_start_rom[56] = 18'd88311; rising_start_rom[57] = 18'd89824;
    rising_start_rom[58] = 18'd91333; rising_start_rom[59] = 18'd92839;
    rising_start_rom[60] = 18'd94341; rising_start_rom[61] = 18'd95840;
    rising_start_rom[62] = 18'd97336; rising_start_rom[63] = 18'd98827;
    rising_start_rom[64] = 18'd100315; rising_start_rom[65] = 18'd101799;
    rising_start_rom[66] = 18'd103279; rising_start_rom[67] = 18'd104755;
    rising_start_rom[68] = 18'd106229; rising_start_rom[69] = 18'd107697;
    rising_start_rom[70] = 18'd109161; rising_start_rom[71] = 18'd110621;
    rising_start_rom[72] = 18'd112078; rising_start_rom[73] = 18'd113529;
    rising_start_rom[74] = 18'd114977; rising_start_rom[75] = 18'd116421;
    rising_start_rom[76] = 18'd117859; rising_start_rom[77] = 18'd119294;
    rising_start_rom[78] = 18'd120723; rising_start_rom[79] = 18'd122149;
    rising_start_rom[80] = 18'd123570; rising_start_rom[81] = 18'd124986;
    rising_start_rom[82] = 18'd126398; rising_start_rom[83] = 18'd127805;
    rising_start_rom[84] = 18'd129206; rising_start_rom[85] = 18'd130603;
    rising_start_rom[86] = 18'd131995; rising_start_rom[87] = 18'd133383;
    rising_start_rom[88] = 18'd134765; rising_start_rom[89] = 18'd136142;
    rising_start_rom[90] = 18'd137514; rising_start_rom[91] = 18'd138881;
    rising_start_rom[92] = 18'd140242; rising_start_rom[93] = 18'd141598;
    rising_start_rom[94] = 18'd142949; rising_start_rom[95] = 18'd144295;
    rising_start_rom[96] = 18'd145635; rising_start_rom[97] = 18'd146970;
    rising_start_rom[98] = 18'd148299; rising_start_rom[99] = 18'd149622;
    rising_start_rom[100] = 18'd150941; rising_start_rom[101] = 18'd152253;
    rising_start_rom[102] = 18'd153559; rising_start_rom[103] = 18'd154859;
    rising_start_rom[104] = 18'd156154; rising_start_rom[105] = 18'd157443;
    rising_start_rom[106] = 18'd158726; rising_start_rom[107] = 18'd160003;
    rising_start_rom[108] = 18'd161274; rising_start_rom[109] = 18'd162539;
    rising_start_rom[110] = 18'd163798; rising_start_rom[111] = 18'd165051;
    rising_start_rom[112] = 18'd166297; rising_start_rom[113] = 18'd167538;
    rising_start_rom[114] = 18'd168771; rising_start_rom[115] = 18'd169999;
    rising_start_rom[116] = 18'd171221; rising_start_rom[117] = 18'd172435;
    rising_start_rom[118] = 18'd173643; rising_start_rom[119] = 18'd174845;
    rising_start_rom[120] = 18'd176040; rising_start_rom[121] = 18'd177229;
    rising_start_rom[122] = 18'd178410; rising_start_rom[123] = 18'd179585;
    rising_start_rom[124] = 18'd180753; rising_start_rom[125] = 18'd181915;
    rising_start_rom[126] = 18'd183070; rising_start_rom[127] = 18'd184217;
    rising_start_rom[128] = 18'd185358; rising_start_rom[129] = 18'd186491;
    rising_start_rom[130] = 18'd187619; rising_start_rom[131] = 18'd188739;
    rising_start_rom[132] = 18'd189851; rising_start_rom[133] = 18'd190957;
    rising_start_rom[134] = 18'd192055; rising_start_rom[135] = 18'd193146;
    rising_start_rom[136] = 18'd194230; rising_start_rom[137] = 18'd195306;
    rising_start_rom[138] = 18'd196376; rising_start_rom[139] = 18'd197437;
    rising_start_rom[140] = 18'd198491; rising_start_rom[141] = 18'd199539;
    rising_start_rom[142] = 18'd200578; rising_start_rom[143] = 18'd201610;
    rising_start_rom[144] = 18'd202634; rising_start_rom[145] = 18'd203650;
    rising_start_rom[146] = 18'd204659; rising_start_rom[147] = 18'd205661;
    rising_start_rom[148] = 18'd206654; rising_start_rom[149] = 18'd207640;
    rising_start_rom[150] = 18'd208618; rising_start_rom[151] = 18'd209587;
    rising_start_rom[152] = 18'd210550; rising_start_rom[153] = 18'd211504;
    rising_start_rom[154] = 18'd212450; rising_start_rom[155] = 18'd213389;
    rising_start_rom[156] = 18'd214318; rising_start_rom[157] = 18'd215241;
    rising_start_rom[158] = 18'd216155; rising_start_rom[159] = 18'd217061;
    rising_start_rom[160] = 18'd217958; rising_start_rom[161] = 18'd218848;
    rising_start_rom[162] = 18'd219729; rising_start_rom[163] = 18'd220602;
    rising_start_rom[164] = 18'd221467; rising_start_rom[165] = 18'd222323;
    rising_start_rom[166] = 18'd223171; rising_start_rom[167] = 18'd224010;
    rising_start_rom[168] = 18'd224842; rising_start_rom[169] = 18'd225664;
    rising_start_rom[170] = 18'd226478; rising_start_rom[171] = 18'd227285;
    rising_start_rom[172] = 18'd228081; rising_start_rom[173] = 18'd228870;
    rising_start_rom[174] = 18'd229650; rising_start_rom[175] = 18'd230421;
    rising_start_rom[176] = 18'd231183; rising_start_rom[177] = 18'd231937;
    rising_start_rom[178] = 18'd232682; rising_start_rom[179] = 18'd233419;
    rising_start_rom[180] = 18'd234146; rising_start_rom[181] = 18'd234865;
    rising_start_rom[182] = 18'd235575; rising_start_rom[183] = 18'd236275;
    rising_start_rom[184] = 18'd236968; rising_start_rom[185] = 18'd237651;
    rising_start_rom[186] = 18'd238326; rising_start_rom[187] = 18'd238991;
    rising_start_rom[188] = 18'd239647; rising_start_rom[189] = 18'd240295;
    rising_start_rom[190] = 18'd240933; rising_start_rom[191] = 18'd241562;
    rising_start_rom[192] = 18'd242182; rising_start_rom[193] = 18'd242793;
    rising_start_rom[194] = 18'd243395; rising_start_rom[195] = 18'd243987;
    rising_start_rom[196] = 18'd244571; rising_start_rom[197] = 18'd245145;
    rising_start_rom[198] = 18'd245710; rising_start_rom[199] = 18'd246266;
    rising_start_rom[200] = 18'd246813; rising_start_rom[201] = 18'd247350;
    rising_start_rom[202] = 18'd247878; rising_start_rom[203] = 18'd248397;
    rising_start_rom[204] = 18'd248906; rising_start_rom[205] = 18'd249405;
    rising_start_rom[206] = 18'd249896; rising_start_rom[207] = 18'd250377;
    rising_start_rom[208] = 18'd250849; rising_start_rom[209] = 18'd251311;
    rising_start_rom[210] = 18'd251763; rising_start_rom[211] = 18'd252207;
    rising_start_rom[212] = 18'd252640; rising_start_rom[213] = 18'd253065;
    rising_start_rom[214] = 18'd253479; rising_start_rom[215] = 18'd253885;
    rising_start_rom[216] = 18'd254280; rising_start_rom[217] = 18'd254666;
    rising_start_rom[218] = 18'd255043; rising_start_rom[219] = 18'd255409;
    rising_start_rom[220] = 18'd255767; rising_start_rom[221] = 18'd256114;
    rising_start_rom[222] = 18'd256453; rising_start_rom[223] = 18'd256781;
    rising_start_rom[224] = 18'd257099; rising_start_rom[225] = 18'd257408;
    rising_start_rom[226] = 18'd257707; rising_start_rom[227] = 18'd257997;
    rising_start_rom[228] = 18'd258277; rising_start_rom[229] = 18'd258547;
    rising_start_rom[230] = 18'd258807; rising_start_rom[231] = 18'd259058;
    rising_start_rom[232] = 18'd259299; rising_start_rom[233] = 18'd259530;
    rising_start_rom[234] = 18'd259751; rising_start_rom[235] = 18'd259963;
    rising_start_rom[236] = 18'd260165; rising_start_rom[237] = 18'd260357;
    rising_start_rom[238] = 18'd260539; rising_start_rom[239] = 18'd260711;
    rising_start_rom[240] = 18'd260874; rising_start_rom[241] = 18'd261026;
    rising_start_rom[242] = 18'd261169; rising_start_rom[243] = 18'd261302;
    rising_start_rom[244] = 18'd261426; rising_start_rom[245] = 18'd261539;
    rising_start_rom[246] = 18'd261643; rising_start_rom[247] = 18'd261736;
    rising_start_rom[248] = 18'd261821; rising_start_rom[249] = 18'd261894;
    rising_start_rom[250] = 18'd261958; rising_start_rom[251] = 18'd262013;
    rising_start_rom[252] = 18'd262057; rising_start_rom[253] = 18'd262091;
    rising_start_rom[254] = 18'd262117; rising_start_rom[255] = 18'd262131;
  end
  initial begin
    rising_slope_rom[0] = 11'd1608; rising_slope_rom[1] = 11'd1609; rising_slope_rom[2] = 11'd1608;
    rising_slope_rom[3] = 11'd1608; rising_slope_rom[4] = 11'd1608; rising_slope_rom[5] = 11'd1607;
    rising_slope_rom[6] = 11'd1608; rising_slope_rom[7] = 11'd1606; rising_slope_rom[8] = 11'd1607;
    rising_slope_rom[9] = 11'd1605; rising_slope_rom[10] = 11'd1605;
    rising_slope_rom[11] = 11'd1604; rising_slope_rom[12] = 11'd1605;
    rising_slope_rom[13] = 11'd1603; rising_slope_rom[14] = 11'd1602;
    rising_slope_rom[15] = 11'd1601; rising_slope_rom[16] = 11'd1600;
    rising_slope_rom[17] = 11'd1599; rising_slope_rom[18] = 11'd1598;
    rising_slope_rom[19] = 11'd1597; rising_slope_rom[20] = 11'd1595;
    rising_slope_rom[21] = 11'd1595; rising_slope_rom[22] = 11'd1594;
    rising_slope_rom[23] = 11'd1591; rising_slope_rom[24] = 11'd1591;
    rising_slope_rom[25] = 11'd1588; rising_slope_rom[26] = 11'd1588;
    rising_slope_rom[27] = 11'd1585; rising_slope_rom[28] = 11'd1584;
    rising_slope_rom[29] = 11'd1582; rising_slope_rom[30] = 11'd1581;
    rising_slope_rom[31] = 11'd1579; rising_slope_rom[32] = 11'd1576;
    rising_slope_rom[33] = 11'd1574; rising_slope_rom[34] = 11'd1573;
    rising_slope_rom[35] = 11'd1570; rising_slope_rom[36] = 11'd1569;
    rising_slope_rom[37] = 11'd1566; rising_slope_rom[38] = 11'd1564;
    rising_slope_rom[39] = 11'd1561; rising_slope_rom[40] = 11'd1559;
    rising_slope_rom[41] = 11'd1556; rising_slope_rom[42] = 11'd1554;
    rising_slope_rom[43] = 11'd1552; rising_slope_rom[44] = 11'd1549;
    rising_slope_rom[45] = 11'd1546; rising_slope_rom[46] = 11'd1543;
    rising_slope_rom[47] = 11'd1541; rising_slope_rom[48] = 11'd1538;
    rising_slope_rom[49] = 11'd1535; rising_slope_rom[50] = 11'd1531;
    rising_slope_rom[51] = 11'd1529; rising_slope_rom[52] = 11'd1526;
    rising_slope_rom[53] = 11'd1522; rising_slope_rom[54] = 11'd1520;
    rising_slope_rom[55] = 11'd1516; rising_slope_rom[56] = 11'd1513;
    rising_slope_rom[57] = 11'd1509; rising_slope_rom[58] = 11'd1506;
    rising_slope_rom[59] = 11'd1502; rising_slope_rom[60] = 11'd1499;
    rising_slope_rom[61] = 11'd1496; rising_slope_rom[62] = 11'd1491;
    rising_slope_rom[63] = 11'd1488; rising_slope_rom[64] = 11'd1484;
    rising_slope_rom[65] = 11'd1480; rising_slope_rom[66] = 11'd1476;
    rising_slope_rom[67] = 11'd1474; rising_slope_rom[68] = 11'd1468;
    rising_slope_rom[69] = 11'd1464; rising_slope_rom[70] = 11'd1460;
    rising_slope_rom[71] = 11'd1457; rising_slope_rom[72] = 11'd1451;
    rising_slope_rom[73] = 11'd1448; rising_slope_rom[74] = 11'd1444;
    rising_slope_rom[75] = 11'd1438; rising_slope_rom[76] = 11'd1435;
    rising_slope_rom[77] = 11'd1429; rising_slope_rom[78] = 11'd1426;
    rising_slope_rom[79] = 11'd1421; rising_slope_rom[80] = 11'd1416;
    rising_slope_rom[81] = 11'd1412; rising_slope_rom[82] = 11'd1407;
    rising_slope_rom[83] = 11'd1401; rising_slope_rom[84] = 11'd1397;
    rising_slope_rom[85] = 11'd1392; rising_slope_rom[86] = 11'd1388;
    rising_slope_rom[87] = 11'd1382; rising_slope_rom[88] = 11'd1377;
    rising_slope_rom[89] = 11'd1372; rising_slope_rom[90] = 11'd1367;
    rising_slope_rom[91] = 11'd1361; rising_slope_rom[92] = 11'd1356;
    rising_slope_rom[93] = 11'd1351; rising_slope_rom[94] = 11'd1346;
    rising_slope_rom[95] = 11'd1340; rising_slope_rom[96] = 11'd1335;
    rising_slope_rom[97] = 11'd1329; rising_slope_rom[98] = 11'd1323;
    rising_slope_rom[99] = 11'd1319; rising_slope_rom[100] = 11'd1312;
    rising_slope_rom[101] = 11'd1306; rising_slope_rom[102] = 11'd1300;
    rising_slope_rom[103] = 11'd1295; rising_slope_rom[104] = 11'd1289;
    rising_slope_rom[105] = 11'd1283; rising_slope_rom[106] = 11'd1277;
    rising_slope_rom[107] = 11'd1271; rising_slope_rom[108] = 11'd1265;
    rising_slope_rom[109] = 11'd1259; rising_slope_rom[110] = 11'd1253;
    rising_slope_rom[111] = 11'd1246; rising_slope_rom[112] = 11'd1241;
    rising_slope_rom[113] = 11'd1233; rising_slope_rom[114] = 11'd1228;
    rising_slope_rom[115] = 11'd1222; rising_slope_rom[116] = 11'd1214;
    rising_slope_rom[117] = 11'd1208; rising_slope_rom[118] = 11'd1202;
    rising_slope_rom[119] = 11'd1195; rising_slope_rom[120] = 11'd1189;
    rising_slope_rom[121] = 11'd1181; rising_slope_rom[122] = 11'd1175;
    rising_slope_rom[123] = 11'd1168; rising_slope_rom[124] = 11'd1162;
    rising_slope_rom[125] = 11'd1155; rising_slope_rom[126] = 11'd1147;
    rising_slope_rom[127] = 11'd1141; rising_slope_rom[128] = 11'd1133;
    rising_slope_rom[129] = 11'd1128; rising_slope_rom[130] = 11'd1120;
    rising_slope_rom[131] = 11'd1112; rising_slope_rom[132] = 11'd1106;
    rising_slope_rom[133] = 11'd1098; rising_slope_rom[134] = 11'd1091;
    rising_slope_rom[135] = 11'd1084; rising_slope_rom[136] = 11'd1076;
    rising_slope_rom[137] = 11'd1070; rising_slope_rom[138] = 11'd1061;
    rising_slope_rom[139] = 11'd1054; rising_slope_rom[140] = 11'd1048;
    rising_slope_rom[141] = 11'd1039; rising_slope_rom[142] = 11'd1032;
    rising_slope_rom[143] = 11'd1024; rising_slope_rom[144] = 11'd1016;
    rising_slope_rom[145] = 11'd1009; rising_slope_rom[146] = 11'd1002;
    rising_slope_rom[147] = 11'd993; rising_slope_rom[148] = 11'd986;
    rising_slope_rom[149] = 11'd978; rising_slope_rom[150] = 11'd969;
    rising_slope_rom[151] = 11'd963; rising_slope_rom[152] = 11'd954;
    rising_slope_rom[153] = 11'd946; rising_slope_rom[154] = 11'd939;
    rising_slope_rom[155] = 11'd929; rising_slope_rom[156] = 11'd923;
    rising_slope_rom[157] = 11'd914; rising_slope_rom[158] = 11'd906;
    rising_slope_rom[159] = 11'd897; rising_slope_rom[160] = 11'd890;
    rising_slope_rom[161] = 11'd881; rising_slope_rom[162] = 11'd873;
    rising_slope_rom[163] = 11'd865; rising_slope_rom[164] = 11'd856;
    rising_slope_rom[165] = 11'd848; rising_slope_rom[166] = 11'd839;
    rising_slope_rom[167] = 11'd832; rising_slope_rom[168] = 11'd822;
    rising_slope_rom[169] = 11'd814; rising_slope_rom[170] = 11'd807;
    rising_slope_rom[171] = 11'd796; rising_slope_rom[172] = 11'd789;
    rising_slope_rom[173] = 11'd780; rising_slope_rom[174] = 11'd771;
    rising_slope_rom[175] = 11'd762; rising_slope_rom[176] = 11'd754;
    rising_slope_rom[177] = 11'd745; rising_slope_rom[178] = 11'd737;
    rising_slope_rom[179] = 11'd727; rising_slope_rom[180] = 11'd719;
    rising_slope_rom[181] = 11'd710; rising_slope_rom[182] = 11'd700;
    rising_slope_rom[183] = 11'd693; rising_slope_rom[184] = 11'd683;
    rising_slope_rom[185] = 11'd675; rising_slope_rom[186] = 11'd665;
    rising_slope_rom[187] = 11'd656; rising_slope_rom[188] = 11'd648;
    rising_slope_rom[189] = 11'd638; rising_slope_rom[190] = 11'd629;
    rising_slope_rom[191] = 11'd620; rising_slope_rom[192] = 11'd611;
    rising_slope_rom[193] = 11'd602; rising_slope_rom[194] = 11'd592;
    rising_slope_rom[195] = 11'd584; rising_slope_rom[196] = 11'd574;
    rising_slope_rom[197] = 11'd565; rising_slope_rom[198] = 11'd556;
    rising_slope_rom[199] = 11'd547; rising_slope_rom[200] = 11'd537;
    rising_slope_rom[201] = 11'd528; rising_slope_rom[202] = 11'd519;
    rising_slope_rom[203] = 11'd509; rising_slope_rom[204] = 11'd499;
    rising_slope_rom[205] = 11'd491; rising_slope_rom[206] = 11'd481;
    rising_slope_rom[207] = 11'd472; rising_slope_rom[208] = 11'd462;
    rising_slope_rom[209] = 11'd452; rising_slope_rom[210] = 11'd444;
    rising_slope_rom[211] = 11'd433; rising_slope_rom[212] = 11'd425;
    rising_slope_rom[213] = 11'd414; rising_slope_rom[214] = 11'd406;
    rising_slope_rom[215] = 11'd395; rising_slope_rom[216] = 11'd386;
    rising_slope_rom[217] = 11'd377; rising_slope_rom[218] = 11'd366;
    rising_slope_rom[219] = 11'd358; rising_slope_rom[220] = 11'd347;
    rising_slope_rom[221] = 11'd339; rising_slope_rom[222] = 11'd328;
    rising_slope_rom[223] = 11'd318; rising_slope_rom[224] = 11'd309;
    rising_slope_rom[225] = 11'd299; rising_slope_rom[226] = 11'd290;
    rising_slope_rom[227] = 11'd280; rising_slope_rom[228] = 11'd270;
    rising_slope_rom[229] = 11'd260; rising_slope_rom[230] = 11'd251;
    rising_slope_rom[231] = 11'd241; rising_slope_rom[232] = 11'd231;
    rising_slope_rom[233] = 11'd221; rising_slope_rom[234] = 11'd212;
    rising_slope_rom[235] = 11'd202; rising_slope_rom[236] = 11'd192;
    rising_slope_rom[237] = 11'd182; rising_slope_rom[238] = 11'd172;
    rising_slope_rom[239] = 11'd163; rising_slope_rom[240] = 11'd152;
    rising_slope_rom[241] = 11'd143; rising_slope_rom[242] = 11'd133;
    rising_slope_rom[243] = 11'd124; rising_slope_rom[244] = 11'd113;
    rising_slope_rom[245] = 11'd104; rising_slope_rom[246] = 11'd93; rising_slope_rom[247] = 11'd85;
    rising_slope_rom[248] = 11'd73; rising_slope_rom[249] = 11'd64; rising_slope_rom[250] = 11'd55;
    rising_slope_rom[251] = 11'd44; rising_slope_rom[252] = 11'd34; rising_slope_rom[253] = 11'd26;
    rising_slope_rom[254] = 11'd14; rising_slope_rom[255] = 11'd5;
  end
  initial begin
    falling_start_rom[0] = 18'd262136; falling_start_rom[1] = 18'd262131;
    falling_start_rom[2] = 18'd262117; falling_start_rom[3] = 18'd262091;
    falling_start_rom[4] = 18'd262057; falling_start_rom[5] = 18'd262013;
    falling_start_rom[6] = 18'd261958; falling_start_rom[7] = 18'd261894;
    falling_start_rom[8] = 18'd261821; falling_start_rom[9] = 18'd261736;
    falling_start_rom[10] = 18'd261643; falling_start_rom[11] = 18'd261539;
    falling_start_rom[12] = 18'd261426; falling_start_rom[13] = 18'd261302;
    falling_start_rom[14] = 18'd261169; falling_start_rom[15] = 18'd261026;
    falling_start_rom[16] = 18'd260874; falling_start_rom[17] = 18'd260711;
    falling_start_rom[18] = 18'd260539; falling_start_rom[19] = 18'd260357;
    falling_start_rom[20] = 18'd260165; falling_start_rom[21] = 18'd259963;
    falling_start_rom[22] = 18'd259751; falling_start_rom[23] = 18'd259530;
    falling_start_rom[24] = 18'd259299; falling_start_rom[25] = 18'd259058;
    falling_start_rom[26] = 18'd258807; falling_start_rom[27] = 18'd258547;
    falling_start_rom[28] = 18'd258277; falling_start_rom[29] = 18'd257997;
    falling_start_rom[30] = 18'd257707; falling_start_rom[31] = 18'd257408;
    falling_start_rom[32] = 18'd257099; falling_start_rom[33] = 18'd256781;
    falling_start_rom[34] = 18'd256453; falling_start_rom[35] = 18'd256114;
    falling_start_rom[36] = 18'd255767; falling_start_rom[37] = 18'd255409;
    falling_start_rom[38] = 18'd255043; falling_start_rom[39] = 18'd254666;
    falling_start_rom[40] = 18'd254280; falling_start_rom[41] = 18'd253885;
    falling_start_rom[42] = 18'd253479; falling_start_rom[43] = 18'd253065;
    falling_start_rom[44] = 18'd252640; falling_start_rom[45] = 18'd252207;
    falling_start_rom[46] = 18'd251763; falling_start_rom[47] = 18'd251311;
    falling_start_rom[48] = 18'd250849; falling_start_rom[49] = 18'd250377;
    falling_start_rom[50] = 18'd249896; falling_start_rom[51] = 18'd249405;
    falling_start_rom[52] = 18'd248906; falling_start_rom[53] = 18'd248397;
    falling_start_rom[54] = 18'd247878; falling_start_rom[55] = 18'd247350;
    falling_start_rom[56] = 18'd246813; falling_start_rom[57] = 18'd246266;
    falling_start_rom[58] = 18'd245710; falling_start_rom[59] = 18'd245145;
    falling_start_rom[60] = 18'd244571; falling_start_rom[61] = 18'd243987;
    falling_start_rom[62] = 18'd243395; falling_start_rom[63] = 18'd242793;
    falling_start_rom[64] = 18'd242182; falling_start_rom[65] = 18'd241562;
    falling_start_rom[66] = 18'd240933; falling_start_rom[67] = 18'd240295;
    falling_start_rom[68] = 18'd239647; falling_start_rom[69] = 18'd238991;
    falling_start_rom[70] = 18'd238326; falling_start_rom[71] = 18'd237651;
    falling_start_rom[72] = 18'd236968; falling_start_rom[73] = 18'd236275;
    falling_start_rom[74] = 18'd235575; falling_start_rom[75] = 18'd234865;
    falling_start_rom[76] = 18'd234146; falling_start_rom[77] = 18'd233419;
    falling_start_rom[78] = 18'd232682; falling_start_rom[79] = 18'd231937;
    falling_start_rom[80] = 18'd231183; falling_start_rom[81] = 18'd230421;
    falling_start_rom[82] = 18'd229650; falling_start_rom[83] = 18'd228870;
    falling_start_rom[84] = 18'd228081; falling_start_rom[85] = 18'd227285;
    falling_start_rom[86] = 18'd226478; falling_start_rom[87] = 18'd225664;
    falling_start_rom[88] = 18'd224842; falling_start_rom[89] = 18'd224010;
    falling_start_rom[90] = 18'd223171; falling_start_rom[91] = 18'd222323;
    falling_start_rom[92] = 18'd221467; falling_start_rom[93] = 18'd220602;
    falling_start_rom[94] = 18'd219729; falling_start_rom[95] = 18'd218848;
    falling_start_rom[96] = 18'd217958; falling_start_rom[97] = 18'd217061;
    falling_start_rom[98] = 18'd216155; falling_start_rom[99] = 18'd215241;
    falling_start_rom[100] = 18'd214318; falling_start_rom[101] = 18'd213389;
    falling_start_rom[102] = 18'd212450; falling_start_rom[103] = 18'd211504;
    falling_start_rom[104] = 18'd210550; falling_start_rom[105] = 18'd209587;
    falling_start_rom[106] = 18'd208618; falling_start_rom[107] = 18'd207640;
    falling_start_rom[108] = 18'd206654; falling_start_rom[109] = 18'd205661;
    falling_start_rom[110] = 18'd204659; falling_start_rom[111] = 18'd203650;
    falling_start_rom[112] = 18'd202634; falling_start_rom[113] = 18'd201610;
    falling_start_rom[114] = 18'd200578; falling_start_rom[115] = 18'd199539;
    falling_start_rom[116] = 18'd198491; falling_start_rom[117] = 18'd197437;
    falling_start_rom[118] = 18'd196376; falling_start_rom[119] = 18'd195306;
    falling_start_rom[120] = 18'd194230; falling_start_rom[121] = 18'd193146;
    falling_start_rom[122] = 18'd192055; falling_start_rom[123] = 18'd190957;
    falling_start_rom[124] = 18'd189851; falling_start_rom[125] = 18'd188739;
    falling_start_rom[126] = 18'd187619; falling_start_rom[127] = 18'd186491;
    falling_start_rom[128] = 18'd185358; falling_start_rom[129] = 18'd184217;
    falling_start_rom[130] = 18'd183070; falling_start_rom[131] = 18'd181915;
    falling_start_rom[132] = 18'd180753; falling_start_rom[133] = 18'd179585;
    falling_start_rom[134] = 18'd178410; falling_start_rom[135] = 18'd177229;
    falling_start_rom[136] = 18'd176040; falling_start_rom[137] = 18'd174845;
    falling_start_rom[138] = 18'd173643; falling_start_rom[139] = 18'd172435;
    falling_start_rom[140] = 18'd171221; falling_start_rom[141] = 18'd169999;
    falling_start_rom[142] = 18'd168771; falling_start_rom[143] = 18'd167538;
    falling_start_rom[144] = 18'd166297; falling_start_rom[145] = 18'd165051;
    falling_start_rom[146] = 18'd163798; falling_start_rom[147] = 18'd162539;
    falling_start_rom[148] = 18'd161274; falling_start_rom[149] = 18'd160003;
    falling_start_rom[150] = 18'd158726; falling_start_rom[151] = 18'd157443;
    falling_start_rom[152] = 18'd156154; falling_start_rom[153] = 18'd154859;
    falling_start_rom[154] = 18'd153559; falling_start_rom[155] = 18'd152253;
    falling_start_rom[156] = 18'd150941; falling_start_rom[157] = 18'd149622;
    falling_start_rom[158] = 18'd148299; falling_start_rom[159] = 18'd146970;
    falling_start_rom[160] = 18'd145635; falling_start_rom[161] = 18'd144295;
    falling_start_rom[162] = 18'd142949; falling_start_rom[163] = 18'd141598;
    falling_start_rom[164] = 18'd140242; falling_start_rom[165] = 18'd138881;
    falling_start_rom[166] = 18'd137514; falling_start_rom[167] = 18'd136142;
    falling_start_rom[168] = 18'd134765; falling_start_rom[169] = 18'd133383;
    falling_start_rom[170] = 18'd131995; falling_start_rom[171] = 18'd130603;
    falling_start_rom[172] = 18'd129206; falling_start_rom[173] = 18'd127805;
    falling_start_rom[174] = 18'd126398; falling_start_rom[175] = 18'd124986;
    falling_start_rom[176] = 18'd123570; falling_start_rom[177] = 18'd122149;
    falling_start_rom[178] = 18'd120723; falling_start_rom[179] = 18'd119294;
    falling_start_rom[180] = 18'd117859; falling_start_rom[181] = 18'd116421;
    falling_start_rom[182] = 18'd114977; falling_start_rom[183] = 18'd113529;
    falling_start_rom[184] = 18'd112078; falling_start_rom[185] = 18'd110621;
    falling_start_rom[186] = 18'd109161; falling_start_rom[187] = 18'd107697;
    falling_start_rom[188] = 18'd106229; falling_start_rom[189] = 18'd104755;
    falling_start_rom[190] = 18'd103279; falling_start_rom[191] = 18'd101799;
    falling_start_rom[192] = 18'd100315; falling_start_rom[193] = 18'd98827;
    falling_start_rom[194] = 18'd97336; falling_start_rom[195] = 18'd95840;
    falling_start_rom[196] = 18'd94341; falling_start_rom[197] = 18'd92839;
    falling_start_rom[198] = 18'd91333; falling_start_rom[199] = 18'd89824;
    falling_start_rom[200] = 18'd88311; falling_start_rom[201] = 18'd86795;
    falling_start_rom[202] = 18'd85275; falling_start_rom[203] = 18'd83753;
    falling_start_rom[204] = 18'd82227; falling_start_rom[205] = 18'd80698;
    falling_start_rom[206] = 18'd79167; falling_start_rom[207] = 18'd77632;
    falling_start_rom[208] = 18'd76094; falling_start_rom[209] = 18'd74553;
    falling_start_rom[210] = 18'd73010; falling_start_rom[211] = 18'd71464;
    falling_start_rom[212] = 18'd69915; falling_start_rom[213] = 18'd68363;
    falling_start_rom[214] = 18'd66809; falling_start_rom[215] = 18'd65253;
    falling_start_rom[216] = 18'd63694; falling_start_rom[217] = 18'd62133;
    falling_start_rom[218] = 18'd60569; falling_start_rom[219] = 18'd59003;
    falling_start_rom[220] = 18'd57434; falling_start_rom[221] = 18'd55864;
    falling_start_rom[222] = 18'd54291; falling_start_rom[223] = 18'd52717;
    falling_start_rom[224] = 18'd51141; falling_start_rom[225] = 18'd49562;
    falling_start_rom[226] = 18'd47981; falling_start_rom[227] = 18'd46399;
    falling_start_rom[228] = 18'd44815; falling_start_rom[229] = 18'd43230;
    falling_start_rom[230] = 18'd41642; falling_start_rom[231] = 18'd40054;
    falling_start_rom[232] = 18'd38463; falling_start_rom[233] = 18'd36872;
    falling_start_rom[234] = 18'd35278; falling_start_rom[235] = 18'd33683;
    falling_start_rom[236] = 18'd32088; falling_start_rom[237] = 18'd30491;
    falling_start_rom[238] = 18'd28893; falling_start_rom[239] = 18'd27294;
    falling_start_rom[240] = 18'd25694; falling_start_rom[241] = 18'd24093;
    falling_start_rom[242] = 18'd22491; falling_start_rom[243] = 18'd20888;
    falling_start_rom[244] = 18'd19283; falling_start_rom[245] = 18'd17679;
    falling_start_rom[246] = 18'd16074; falling_start_rom[247] = 18'd14469;
    falling_start_rom[248] = 18'd12862; falling_start_rom[249] = 18'd11256;
    falling_start_rom[250] = 18'd9648; falling_start_rom[251] = 18'd8041;
    falling_start_rom[252] = 18'd6433; falling_start_rom[253] = 18'd4825;
    falling_start_rom[254] = 18'd3217; falling_start_rom[255] = 18'd1608;
  end
  initial begin
    falling_slope_rom[0] = 11'd5; falling_slope_rom[1] = 11'd14; falling_slope_rom[2] = 11'd26;
    falling_slope_rom[3] = 11'd34; falling_slope_rom[4] = 11'd44; falling_slope_rom[5] = 11'd55;
    falling_slope_rom[6] = 11'd64; falling_slope_rom[7] = 11'd73; falling_slope_rom[8] = 11'd85;
    falling_slope_rom[9] = 11'd93; falling_slope_rom[10] = 11'd104; falling_slope_rom[11] = 11'd113;
    falling_slope_rom[12] = 11'd124; falling_slope_rom[13] = 11'd133;
    falling_slope_rom[14] = 11'd143; falling_slope_rom[15] = 11'd152;
    falling_slope_rom[16] = 11'd163; falling_slope_rom[17] = 11'd172;
    falling_slope_rom[18] = 11'd182; falling_slope_rom[19] = 11'd192;
    falling_slope_rom[20] = 11'd202; falling_slope_rom[21] = 11'd212;
    falling_slope_rom[22] = 11'd221; falling_slope_rom[23] = 11'd231;
    falling_slope_rom[24] = 11'd241; falling_slope_rom[25] = 11'd251;
    falling_slope_rom[26] = 11'd260; falling_slope_rom[27] = 11'd270;
    falling_slope_rom[28] = 11'd280; falling_slope_rom[29] = 11'd290;
    falling_slope_rom[30] = 11'd299; falling_slope_rom[31] = 11'd309;
    falling_slope_rom[32] = 11'd318; falling_slope_rom[33] = 11'd328;
    falling_slope_rom[34] = 11'd339; falling_slope_rom[35] = 11'd347;
    falling_slope_rom[36] = 11'd358; falling_slope_rom[37] = 11'd366;
    falling_slope_rom[38] = 11'd377; falling_slope_rom[39] = 11'd386;
    falling_slope_rom[40] = 11'd395; falling_slope_rom[41] = 11'd406;
    falling_slope_rom[42] = 11'd414; falling_slope_rom[43] = 11'd425;
    falling_slope_rom[44] = 11'd433; falling_slope_rom[45] = 11'd444;
    falling_slope_rom[46] = 11'd452; falling_slope_rom[47] = 11'd462;
    falling_slope_rom[48] = 11'd472; falling_slope_rom[49] = 11'd481;
    falling_slope_rom[50] = 11'd491; falling_slope_rom[51] = 11'd499;
    falling_slope_rom[52] = 11'd509; falling_slope_rom[53] = 11'd519;
    falling_slope_rom[54] = 11'd528; falling_slope_rom[55] = 11'd537;
    falling_slope_rom[56] = 11'd547; falling_slope_rom[57] = 11'd556;
    falling_slope_rom[58] = 11'd565; falling_slope_rom[59] = 11'd574;
    falling_slope_rom[60] = 11'd584; falling_slope_rom[61] = 11'd592;
    falling_slope_rom[62] = 11'd602; falling_slope_rom[63] = 11'd611;
    falling_slope_rom[64] = 11'd620; falling_slope_rom[65] = 11'd629;
    falling_slope_rom[66] = 11'd638; falling_slope_rom[67] = 11'd648;
    falling_slope_rom[68] = 11'd656; falling_slope_rom[69] = 11'd665;
    falling_slope_rom[70] = 11'd675; falling_slope_rom[71] = 11'd683;
    falling_slope_rom[72] = 11'd693; falling_slope_rom[73] = 11'd700;
    falling_slope_rom[74] = 11'd710; falling_slope_rom[75] = 11'd719;
    falling_slope_rom[76] = 11'd727; falling_slope_rom[77] = 11'd737;
    falling_slope_rom[78] = 11'd745; falling_slope_rom[79] = 11'd754;
    falling_slope_rom[80] = 11'd762; falling_slope_rom[81] = 11'd771;
    falling_slope_rom[82] = 11'd780; falling_slope_rom[83] = 11'd789;
    falling_slope_rom[84] = 11'd796; falling_slope_rom[85] = 11'd807;
    falling_slope_rom[86] = 11'd814; falling_slope_rom[87] = 11'd822;
    falling_slope_rom[88] = 11'd832; falling_slope_rom[89] = 11'd839;
    falling_slope_rom[90] = 11'd848; falling_slope_rom[91] = 11'd856;
    falling_slope_rom[92] = 11'd865; falling_slope_rom[93] = 11'd873;
    falling_slope_rom[94] = 11'd881; falling_slope_rom[95] = 11'd890;
    falling_slope_rom[96] = 11'd897; falling_slope_rom[97] = 11'd906;
    falling_slope_rom[98] = 11'd914; falling_slope_rom[99] = 11'd923;
    falling_slope_rom[100] = 11'd929; falling_slope_rom[101] = 11'd939;
    falling_slope_rom[102] = 11'd946; falling_slope_rom[103] = 11'd954;
    falling_slope_rom[104] = 11'd963; falling_slope_rom[105] = 11'd969;
    falling_slope_rom[106] = 11'd978; falling_slope_rom[107] = 11'd986;
    falling_slope_rom[108] = 11'd993; falling_slope_rom[109] = 11'd1002;
    falling_slope_rom[110] = 11'd1009; falling_slope_rom[111] = 11'd1016;
    falling_slope_rom[112] = 11'd1024; falling_slope_rom[113] = 11'd1032;
    falling_slope_rom[114] = 11'd1039; falling_slope_rom[115] = 11'd1048;
    falling_slope_rom[116] = 11'd1054; falling_slope_rom[117] = 11'd1061;
    falling_slope_rom[118] = 11'd1070; falling_slope_rom[119] = 11'd1076;
    falling_slope_rom[120] = 11'd1084; falling_slope_rom[121] = 11'd1091;
    falling_slope_rom[122] = 11'd1098; falling_slope_rom[123] = 11'd1106;
    falling_slope_rom[124] = 11'd1112; falling_slope_rom[125] = 11'd1120;
    falling_slope_rom[126] = 11'd1128; falling_slope_rom[127] = 11'd1133;
    falling_slope_rom[128] = 11'd1141; falling_slope_rom[129] = 11'd1147;
    falling_slope_rom[130] = 11'd1155; falling_slope_rom[131] = 11'd1162;
    falling_slope_rom[132] = 11'd1168; falling_slope_rom[133] = 11'd1175;
    falling_slope_rom[134] = 11'd1181; falling_slope_rom[135] = 11'd1189;
    falling_slope_rom[136] = 11'd1195; falling_slope_rom[137] = 11'd1202;
    falling_slope_rom[138] = 11'd1208; falling_slope_rom[139] = 11'd1214;
    falling_slope_rom[140] = 11'd1222; falling_slope_rom[141] = 11'd1228;
    falling_slope_rom[142] = 11'd1233; falling_slope_rom[143] = 11'd1241;
    falling_slope_rom[144] = 11'd1246; falling_slope_rom[145] = 11'd1253;
    falling_slope_rom[146] = 11'd1259; falling_slope_rom[147] = 11'd1265;
    falling_slope_rom[148] = 11'd1271; falling_slope_rom[149] = 11'd1277;
    falling_slope_rom[150] = 11'd1283; falling_slope_rom[151] = 11'd1289;
    falling_slope_rom[152] = 11'd1295; falling_slope_rom[153] = 11'd1300;
    falling_slope_rom[154] = 11'd1306; falling_slope_rom[155] = 11'd1312;
    falling_slope_rom[156] = 11'd1319; falling_slope_rom[157] = 11'd1323;
    falling_slope_rom[158] = 11'd1329; falling_slope_rom[159] = 11'd1335;
    falling_slope_rom[160] = 11'd1340; falling_slope_rom[161] = 11'd1346;
    falling_slope_rom[162] = 11'd1351; falling_slope_rom[163] = 11'd1356;
    falling_slope_rom[164] = 11'd1361; falling_slope_rom[165] = 11'd1367;
    falling_slope_rom[166] = 11'd1372; falling_slope_rom[167] = 11'd1377;
    falling_slope_rom[168] = 11'd1382; falling_slope_rom[169] = 11'd1388;
    falling_slope_rom[170] = 11'd1392; falling_slope_rom[171] = 11'd1397;
    falling_slope_rom[172] = 11'd1401; falling_slope_rom[173] = 11'd1407;
    falling_slope_rom[174] = 11'd1412; falling_slope_rom[175] = 11'd1416;
    falling_slope_rom[176] = 11'd1421; falling_slope_rom[177] = 11'd1426;
    falling_slope_rom[178] = 11'd1429; falling_slope_rom[179] = 11'd1435;
    falling_slope_rom[180] = 11'd1438; falling_slope_rom[181] = 11'd1444;
    falling_slope_rom[182] = 11'd1448; falling_slope_rom[183] = 11'd1451;
    falling_slope_rom[184] = 11'd1457; falling_slope_rom[185] = 11'd1460;
    falling_slope_rom[186] = 11'd1464; falling_slope_rom[187] = 11'd1468;
    falling_slope_rom[188] = 11'd1474; falling_slope_rom[189] = 11'd1476;
    falling_slope_rom[190] = 11'd1480; falling_slope_rom[191] = 11'd1484;
    falling_slope_rom[192] = 11'd1488; falling_slope_rom[193] = 11'd1491;
    falling_slope_rom[194] = 11'd1496; falling_slope_rom[195] = 11'd1499;
    falling_slope_rom[196] = 11'd1502; falling_slope_rom[197] = 11'd1506;
    falling_slope_rom[198] = 11'd1509; falling_slope_rom[199] = 11'd1513;
    falling_slope_rom[200] = 11'd1516; falling_slope_rom[201] = 11'd1520;
    falling_slope_rom[202] = 11'd1522; falling_slope_rom[203] = 11'd1526;
    falling_slope_rom[204] = 11'd1529; falling_slope_rom[205] = 11'd1531;
    falling_slope_rom[206] = 11'd1535; falling_slope_rom[207] = 11'd1538;
    falling_slope_rom[208] = 11'd1541; falling_slope_rom[209] = 11'd1543;
    falling_slope_rom[210] = 11'd1546; falling_slope_rom[211] = 11'd1549;
    falling_slope_rom[212] = 11'd1552; falling_slope_rom[213] = 11'd1554;
    falling_slope_rom[214] = 11'd1556; falling_slope_rom[215] = 11'd1559;
    falling_slope_rom[216] = 11'd1561; falling_slope_rom[217] = 11'd1564;
    falling_slope_rom[218] = 11'd1566; falling_slope_rom[219] = 11'd1569;
    falling_slope_rom[220] = 11'd1570; falling_slope_rom[221] = 11'd1573;
    falling_slope_rom[222] = 11'd1574; falling_slope_rom[223] = 11'd1576;
    falling_slope_rom[224] = 11'd1579; falling_slope_rom[225] = 11'd1581;
    falling_slope_rom[226] = 11'd1582; falling_slope_rom[227] = 11'd1584;
    falling_slope_rom[228] = 11'd1585; falling_slope_rom[229] = 11'd1588;
    falling_slope_rom[230] = 11'd1588; falling_slope_rom[231] = 11'd1591;
    falling_slope_rom[232] = 11'd1591; falling_slope_rom[233] = 11'd1594;
    falling_slope_rom[234] = 11'd1595; falling_slope_rom[235] = 11'd1595;
    falling_slope_rom[236] = 11'd1597; falling_slope_rom[237] = 11'd1598;
    falling_slope_rom[238] = 11'd1599; falling_slope_rom[239] = 11'd1600;
    falling_slope_rom[240] = 11'd1601; falling_slope_rom[241] = 11'd1602;
    falling_slope_rom[242] = 11'd1603; falling_slope_rom[243] = 11'd1605;
    falling_slope_rom[244] = 11'd1604; falling_slope_rom[245] = 11'd1605;
    falling_slope_rom[246] = 11'd1605; falling_slope_rom[247] = 11'd1607;
    falling_slope_rom[248] = 11'd1606; falling_slope_rom[249] = 11'd1608;
    falling_slope_rom[250] = 11'd1607; falling_slope_rom[251] = 11'd1608;
    falling_slope_rom[252] = 11'd1608; falling_slope_rom[253] = 11'd1608;
    falling_slope_rom[254] = 11'd1609; falling_slope_rom[255] = 11'd1608;
  end

  // Bits that no result needs
`ifdef VERILATOR
  wire unused_bits = &{1'b0, phase_next[32], cos_sum[13:0], cos_rounded[16], sin_sum[13:0],
    sin_rounded[16]};
`endif

endmodule

`default_nettype wire

// bittrue replaces this file only while the text above has the SHA-256
// 9f8d25bea4737f95c16fd1e226ccbebae814bc611d214ced2e8a3b5c95304721
