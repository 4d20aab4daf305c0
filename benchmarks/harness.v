// Icarus's side of simulators.py. It reads and writes what harness.cc does, as decimal text.
module harness;
  localparam STDIN = 32'h8000_0000;

  reg clk = 0;
  reg [`INPUTS - 1:0] inputs, next;
  wire [`OUTPUTS - 1:0] outputs;
  reg [`OUTPUTS - 1:0] shown;
  reg [63:0] cycle = 0, last, stop;

  words top(clk, inputs, outputs);

  task show;
    begin
      if (^outputs === 1'bx) $fatal(1, "the outputs are %b at cycle %0d", outputs, cycle);
      $display("%0d %0d", cycle, outputs);
      shown = outputs;
    end
  endtask

  initial begin
    if ($fscanf(STDIN, "%d %d %d", last, stop, next) != 3) $fatal(1, "no stimulus");
    inputs = next;
    #1 show;
    while (cycle < last) begin
      inputs = next;
      if ($fscanf(STDIN, "%d %d", stop, next) != 2 || stop > last) stop = last;
      while (cycle < stop) begin
        clk = 0;
        #1 clk = 1;
        cycle = cycle + 1;
        #1 if (outputs !== shown) show;
      end
    end
  end
endmodule
