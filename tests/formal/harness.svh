// What every properties module includes: the core, and the timer rule.
//
// ASSUMPTIONS: none, here or in any other file. Every input, `rst` too, is free on every clock.
//
// An assertion named lemma_* only helps induction, and may read the core's registers as
// `core.PATH`. Every other assertion has covers named after it, and a fault in test_broken.py.

input clk;
input [31:0] skip;  // the most idle cycles that a lead-in may jump; 0 whenever the solver runs

// Written by model.py: the core, a wire for each port, and its registers. The core reads its timers
// back through `timers`, which is what they hold, `stored`, less any jump.
`include "core.svh"

reg started = 0;  // $past means something
reg [$bits(others)-1:0] others_before = 0;
reg [$bits(inputs)-1:0] inputs_before = 0;
always @(posedge clk) {started, others_before, inputs_before} <= {1'b1, others, inputs};

// The timer rule, as in ledtwin/engine/base.py. An edge is idle if it changed no register, except
// that running timers went down by one.
wire [TIMERS-1:0] stood, went_down, ran_out, in_range;
wire idle = started && others == others_before && &(stood | went_down);
wire skippable = idle && !ran_out && inputs == inputs_before;

// After an idle edge, and until an input moves or a timer runs out, the next edge is idle too, for
// the same timers, and the outputs have not moved. By induction, so is a jump of any length.
always @(posedge clk) begin
  if (started && $past(skippable)) begin
    skipping_is_exact: assert (
        idle && went_down == $past(went_down) && $past(outputs) == $past(outputs, 2));
    skipping_is_exact__up_to_an_expiry: cover (ran_out);
  end
  lemma_timers_in_range: assert (&in_range);
end

// A lead-in makes such jumps, but only LOOK_BACK cycles after an input last moved, when the
// specification has nothing left to do but let its stopwatches run.
wire [31:0] still_for, jump;
stopwatch still (.clk, .jump(32'd0), .run(inputs == inputs_before), .cycles(still_for));

for (genvar i = 0; i < TIMERS; i++) begin : each
  wire signed [31:0] now = stored[32*i+:32];
  reg signed [31:0] was = 0;
  always @(posedge clk) was <= timers[32*i+:32];
  assign stood[i] = now == was;
  assign went_down[i] = now == was - 1;
  assign ran_out[i] = went_down[i] && now < 0;
  assign in_range[i] = -1 <= now && now <= $signed(WOUND_UP[32*i+:32]);
  assign timers[32*i+:32] = went_down[i] ? now - jump : now;

  wire [31:0] asked, granted = went_down[i] && was < asked ? was : asked;
  if (i == 0) assign asked = skip;
  else assign asked = each[i-1].granted;
end
assign jump = skip && skippable && still_for >= LOOK_BACK ? each[TIMERS-1].granted : 0;
