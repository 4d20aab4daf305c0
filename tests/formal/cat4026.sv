// CAT4026.
module properties (clk, inputs, skip);
  localparam LOOK_BACK = 4;
  `include "harness.svh"
  `include "cycles.svh"

  localparam integer SHUTDOWN = cycles_within(25_000_000);  // Table 4, tOFF

  // How long PWM has been low: at the pin, and behind the synchroniser.
  wire pwm_seen;
  wire [31:0] low_for, seen_low_for;
  synchronised sync (.clk, .pin(pwm), .level(pwm_seen));
  stopwatch low (.clk, .jump, .run(!pwm), .cycles(low_for));
  stopwatch seen_low (.clk, .jump, .run(!pwm_seen), .cycles(seen_low_for));
  wire timed_out = seen_low_for >= SHUTDOWN - SYNC;

  always @(posedge clk) if (started) begin
    if (!enabled) begin
      dark_in_shutdown: assert (!base_on);
      dark_in_shutdown__after_being_lit: cover ($past(base_on));
    end

    if (low_for >= SHUTDOWN) begin
      pwm_low_shuts_down: assert (!enabled);
      pwm_low_shuts_down__at_the_last_moment: cover ($past(enabled && !rst));
    end

    if ($rose(flt_oca_n)) begin
      flt_oca_is_latched: assert (!enabled && ($past(rst) || timed_out));
      flt_oca_is_latched__until_reset: cover (!timed_out);
      flt_oca_is_latched__until_shutdown: cover (!$past(rst));
    end

    if ($past(locked_out) & ~locked_out) begin
      lock_outs_are_latched: assert (!enabled && ($past(rst) || timed_out));
      lock_outs_are_latched__until_reset: cover (!timed_out);
      lock_outs_are_latched__until_shutdown: cover (!$past(rst));
    end

    locked_out_is_never_driven: assert (!(base_on & locked_out));
    locked_out_is_never_driven__while_the_rest_are: cover (
        locked_out == 6'b000100 && base_on == 6'b111011);
  end

  // Lemmas: the shutdown timer keeps pace with the stopwatch, and the channels, one after the
  // other, are off long before it runs out.
  localparam integer DISABLE = cycles_nearest(1000), STAGGER = cycles_nearest(50);
  wire [6:1] turn = {core.turn6, core.turn5, core.turn4, core.turn3, core.turn2, core.turn1};
  wire [6:1] off_in_time;
  assign off_in_time[1] = seen_low_for + core.disable_timer.remaining + 2 <= DISABLE;

  wire [32*7-1:32*2] stagger_left;
  if (STAGGER == 1) assign stagger_left = '1;  // a timer of one cycle has no register
  else assign stagger_left = {
      core.turn6_timer.remaining, core.turn5_timer.remaining, core.turn4_timer.remaining,
      core.turn3_timer.remaining, core.turn2_timer.remaining};
  for (genvar n = 2; n <= 6; n++)
    assign off_in_time[n] = turn[n-1]
        || seen_low_for + stagger_left[32*n+:32] + 2 <= DISABLE + (n - 1) * STAGGER;

  always @(posedge clk) begin
    lemma_seen: assert (low_for <= seen_low_for + SYNC);
    lemma_turns: assert (!(turn & ~off_in_time));
    if (enabled) begin
      lemma_deadline: assert (core.shutdown_timer.remaining + 2 + seen_low_for == SHUTDOWN - SYNC);
    end else begin
      lemma_shut_down: assert (!turn);
    end
  end
endmodule
