// Parts that the specifications are built from. They share nothing with the cores.

// For how many cycles before this one `run` has been high without a break. Stops at 2^30.
module stopwatch (input clk, input [31:0] jump, input run, output [31:0] cycles);
  reg [30:0] counted = 0;
  assign cycles = counted ? counted + jump : 0;
  always @(posedge clk) counted <= !run ? 0 : cycles[30] ? 1 << 30 : cycles + 1;
endmodule

// A pin as the core's logic sees it: two clocks late.
module synchronised (input clk, input pin, output reg level = 0);
  reg first = 0;
  always @(posedge clk) {level, first} <= {first, pin};
endmodule

// The last level that a pin has kept for SAMPLES clocks in a row.
module deglitched #(parameter SAMPLES = 1, INIT = 0) (
    input clk, rst, pin, output reg level = INIT, output [31:0] differed_for);
  wire seen;
  wire accept = seen != level && differed_for == SAMPLES - 1;
  synchronised sync (.clk, .pin, .level(seen));
  stopwatch differs (
      .clk, .jump(32'd0), .run(!rst && seen != level && !accept), .cycles(differed_for));
  always @(posedge clk) level <= rst ? INIT : accept ? seen : level;
endmodule
