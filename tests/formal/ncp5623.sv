// NCP5623, at the I2C address ADDRESS. The specification listens to the pins for itself.
module properties (clk, inputs, skip);
  localparam LOOK_BACK = 30;
  `include "harness.svh"
  `include "cycles.svh"

  // ---- The lines. Spikes of 50 ns are ignored. Inside a frame, SDA is still the arriving bit for
  // 250 ns after SCL rises. A later move is a START or STOP, if SCL stays high for 450 ns more.
  localparam integer SPIKE = cycles_within(50) + 2;
  localparam integer ARRIVAL = cycles_nearest(250), HOLD = cycles_nearest(450);

  wire scl_level, sda_level;
  wire [31:0] scl_differed_for, sda_differed_for, high_for, moved_for;
  deglitched #(SPIKE, 0) scl_filter (clk, rst, scl, scl_level, scl_differed_for);
  deglitched #(SPIKE, 1) sda_filter (clk, rst, sda, sda_level, sda_differed_for);

  reg start = 0, stop = 0, fall = 0, bus_busy = 0, arrived = 0, data_bit = 0;
  wire moved = scl_level && arrived && sda_level != data_bit;
  wire held = moved && moved_for == HOLD - 1;
  stopwatch high (.clk, .jump, .run(!rst && scl_level), .cycles(high_for));
  stopwatch move (.clk, .jump, .run(!rst && moved && !held), .cycles(moved_for));

  always @(posedge clk) begin
    arrived <= scl_level && (!bus_busy || high_for >= ARRIVAL - 1);
    if (scl_level && !arrived || held) data_bit <= sda_level;
    if (held) bus_busy <= !sda_level;
    {start, stop, fall} <= {held && !sda_level, held && sda_level, !scl_level && high_for != 0};
    if (rst) {start, stop, fall, bus_busy, arrived, data_bit} <= 0;
  end

  // ---- The frame, whoever it is for. Slot 0 is the START, 1 to 8 are bits, 9 is the acknowledge.
  localparam FIRST = 0, ODD = 1, EVEN = 2;  // the address byte, and data bytes
  reg in_frame = 0, command = 0;
  reg [3:0] slot = 0;
  reg [1:0] place = FIRST;
  reg [7:0] octet = 0, header = 0;
  wire write_to_us = in_frame && header == 2 * ADDRESS;
  wire our_acknowledge = write_to_us && slot == 9;

  always @(posedge clk) begin
    if (fall) begin
      slot <= slot == 9 ? 1 : slot + 1;
      if (slot == 9) place <= place == ODD ? EVEN : ODD;
      else if (slot != 0) octet <= {octet[6:0], data_bit};
      if (slot == 8 && place == FIRST) header <= {octet[6:0], data_bit};
    end
    command <= fall && write_to_us && slot == 8 && place == ODD;
    // While we hold SDA low, nobody can make a START or a STOP.
    if ((start || stop) && !our_acknowledge) {in_frame, slot, place} <= {start, 4'd0, 2'(FIRST)};
    if (rst) {in_frame, command} <= 0;
  end

  // ---- The commands (Table 1). A ramp's goal is the target that was written last before it began.
  localparam SHUTDOWN = 0, CURRENT = 1, UPWARD = 5, DOWNWARD = 6, RAMP = 7;
  wire [2:0] register = octet[7:5];
  wire [4:0] value = octet[4:0];
  wire step_is_set = rst || command && (register == SHUTDOWN || register == CURRENT);
  reg awake = 0, target_is_down = 0, down = 0;
  reg [4:0] target = 0, goal = 0;

  always @(posedge clk) begin
    if (command) case (register)
      SHUTDOWN: awake <= 0;
      CURRENT: awake <= 1;
      UPWARD, DOWNWARD: {target, target_is_down} <= {value, register == DOWNWARD};
      RAMP: {goal, down, awake} <= {target, target_is_down, awake || value != 0};
    endcase
    if (rst) {awake, target, target_is_down} <= 0;
  end

  // ---- The properties.
  always @(posedge clk) if (started) begin
    sda_is_pulled_only_to_acknowledge: assert (sda_oe == our_acknowledge);
    sda_is_pulled_only_to_acknowledge__our_address: cover (sda_oe && place == FIRST);
    sda_is_pulled_only_to_acknowledge__our_data: cover (sda_oe && place == ODD);
    sda_is_pulled_only_to_acknowledge__not_a_read: cover (slot == 9 && header == 2 * ADDRESS + 1);

    if (!awake) begin
      dark_in_shutdown: assert (!led_on && !pump_on && !enabled);
      dark_in_shutdown__after_being_lit: cover ($past(led_on && !rst));
    end

    if (step != $past(step) && !$past(step_is_set)) begin
      // In 32 bits, so that 31 to 0 and 0 to 31 are not steps.
      ramp_moves_by_one: assert ($past(ramping) && step == $past(step) + (down ? -1 : 1));
      ramp_moves_by_one__up: cover (!down && ramping);
      ramp_moves_by_one__down: cover (down);

      ramp_never_passes_its_goal: assert (down ? step >= goal : step <= goal);
      ramp_never_passes_its_goal__but_reaches_it: cover (step == goal && !ramping);
    end
  end

  // ---- Lemmas: the core has heard what the specification has.
  localparam IDLE = 0, START = 1, ADDRESS_BITS = 2, DATA_BITS = 3, ACKNOWLEDGE = 4;
  wire [2:0] phase = !in_frame ? IDLE : slot == 0 ? START : our_acknowledge ? ACKNOWLEDGE
      : slot == 9 ? IDLE : place == FIRST ? ADDRESS_BITS : write_to_us ? DATA_BITS : IDLE;
  wire [7:0] bits_heard = (1 << slot - 1) - 1;

  always @(posedge clk) begin
    lemma_filters: assert (
        core.i2c.line.scl_clean == scl_level && core.i2c.line.sda_clean == sda_level
        && core.i2c.line.scl_clean_timer.remaining + scl_differed_for == SPIKE - 2
        && core.i2c.line.sda_clean_timer.remaining + sda_differed_for == SPIKE - 2);
    lemma_guards: assert (core.i2c.line.early_guard.remaining + moved_for == HOLD - 2
        && core.i2c.line.late_guard.remaining + (high_for < ARRIVAL ? high_for : ARRIVAL - 1)
           == ARRIVAL - 2);
    lemma_line: assert (core.i2c.line.busy == bus_busy && \core.i2c.line.bit == data_bit);
    lemma_phase: assert (core.i2c.phase == phase && slot <= 9 && place <= EVEN
        && (slot != 0 || place == FIRST));
    if (phase > START) begin
      lemma_bits: assert (core.i2c.bits == 3'(slot - 1)
          && !((\core.i2c.byte ^ octet) & bits_heard));
    end
    if (phase >= DATA_BITS && !core.i2c.addressed) begin
      lemma_odd: assert (core.is_command == (place == ODD ^ (slot == 9 && !core.i2c.received)));
    end
    lemma_target: assert (core.target == target && core.target_is_down == target_is_down);
    lemma_awake: assert (enabled == awake && (awake || step == 0 && !ramping));
    if (ramping) begin
      lemma_ramp: assert (
          core.goal == goal && core.going_down == down && (down ? step > goal : step < goal));
    end
  end
endmodule
