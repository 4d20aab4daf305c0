// CAT3649. SHUTDOWN_NS is TPWRDWN of Table 3.
module properties (clk, inputs, skip);
  localparam LOOK_BACK = 8;
  `include "harness.svh"
  `include "cycles.svh"

  localparam integer SHUTDOWN = cycles_within(SHUTDOWN_NS);
  localparam integer SPIKE = cycles_within(50) + 2;  // more samples than 50 ns can cover

  // An edge of ADIM is accepted when both the low and the high have outlasted a spike.
  wire adim_level;
  wire [31:0] adim_differed_for;
  deglitched #(SPIKE) filter (
      .clk, .rst, .pin(adim), .level(adim_level), .differed_for(adim_differed_for));
  reg adim_level_before = 0;
  always @(posedge clk) adim_level_before <= adim_level;
  wire accepted_edge = adim_level && !adim_level_before;

  // How long the chip has been awake with each pin low. ADIM can wake it while PWM is low.
  wire [31:0] adim_low_for, pwm_low_for;
  stopwatch adim_low (.clk, .jump, .run(enabled && !adim), .cycles(adim_low_for));
  stopwatch pwm_low (.clk, .jump, .run(enabled && !pwm), .cycles(pwm_low_for));

  always @(posedge clk) if (started) begin
    if (!enabled) begin
      dark_in_shutdown: assert (!sink_on && !pump_on);
      dark_in_shutdown__after_being_lit: cover ($past(sink_on && !rst));

      count_is_0_in_shutdown: assert (pulses == 0);
      count_is_0_in_shutdown__after_counting: cover ($past(pulses && !rst));
    end else begin
      // The edge that wakes the chip does not count, and 31 + 1 is 0.
      count_follows_edges: assert (pulses == 5'($past(pulses) + $past(enabled && accepted_edge)));
      count_follows_edges__up: cover (pulses > $past(pulses));
      count_follows_edges__wrapping: cover (pulses == 0 && $past(pulses) == 31);
    end

    if (adim_low_for >= SHUTDOWN) begin
      adim_low_shuts_down: assert (!enabled);
      adim_low_shuts_down__at_the_last_moment: cover ($past(enabled && !rst));
    end
    if (pwm_low_for >= SHUTDOWN) begin
      pwm_low_shuts_down: assert (!enabled);
      pwm_low_shuts_down__at_the_last_moment: cover ($past(enabled && !rst));
    end
  end

  // Lemmas: the filters agree, and each timer will run out by its stopwatch's deadline.
  always @(posedge clk) begin
    lemma_filter: assert (core.adim_clean == adim_level
        && core.adim_clean_timer.remaining + adim_differed_for == SPIKE - 2);
    if (enabled) begin
      lemma_edge: assert (core.adim_before == adim_level_before);
      lemma_adim_seen: assert (!adim_level || adim_low_for <= SYNC + adim_differed_for);
      lemma_adim_deadline: assert (core.adim_timer.remaining + 2 + adim_low_for <= SHUTDOWN);
      lemma_pwm_deadline: assert (core.pwm_timer.remaining + 2 + pwm_low_for <= SHUTDOWN);
    end
  end
endmodule
