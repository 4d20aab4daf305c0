// The timer's contract, for COUNT timers side by side. Those of one cycle have no register, and
// come last. `skipping_is_exact` in harness.svh is the rest of the contract.
module properties (clk, inputs, skip);
  localparam LOOK_BACK = 1;
  `include "harness.svh"

  for (genvar i = 0; i < COUNT; i++) begin : timer
    timer_contract #(.CYCLES(LENGTHS[32*i+:32]), .REPEAT(REPEATS[32*i])) check (
        .clk, .rst, .jump, .run(run[i]), .expired(expired[i]),
        .remaining(i < TIMERS ? timers[32*(i%TIMERS)+:32] : -1));
  end
endmodule

module timer_contract #(parameter integer CYCLES = 1, REPEAT = 0) (
    input clk, rst, run, expired, input [31:0] jump, input signed [31:0] remaining);
  wire [31:0] ran_for;
  wire due = run && ran_for >= CYCLES - 1;
  stopwatch watch (.clk, .jump, .run(run && !rst && !(REPEAT && due)), .cycles(ran_for));

  reg started = 0;
  always @(posedge clk) begin
    started <= 1;

    // It expires in the CYCLES-th cycle of `run`, then stays expired or, with REPEAT, starts over.
    expires_on_time: assert (expired == due);
    expires_on_time__after_the_whole_wait: cover (expired && ran_for == CYCLES - 1);

    // A timer that is not needed stands still, wound up, so that it never holds up a jump.
    if (started && !$past(run)) begin
      rests_wound_up: assert (remaining == CYCLES - 2);
      rests_wound_up__after_expiring: cover ($past(started) && $past(expired, 2));
    end

    // One less than before always means counting, never winding up or wrapping round.
    if (started && remaining == $past(remaining) - 1) begin
      falls_only_by_counting: assert ($past(run && !rst && !expired) && remaining >= -1);
      falls_only_by_counting__to_the_end: cover (remaining == -1);
    end

    lemma_remaining: assert (remaining == (ran_for >= CYCLES - 1 ? -1 : CYCLES - 2 - ran_for));
  end
endmodule
