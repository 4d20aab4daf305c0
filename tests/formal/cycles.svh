// From times to cycles of a clock of CLOCK_MHZ.

localparam SYNC = 2;  // clocks from a pin to the core's logic

function automatic integer cycles_within(input [63:0] ns);
  cycles_within = ns * CLOCK_MHZ / 1000;
endfunction

function automatic integer cycles_nearest(input [63:0] ns);
  cycles_nearest = (ns * CLOCK_MHZ + 500) / 1000;
endfunction
