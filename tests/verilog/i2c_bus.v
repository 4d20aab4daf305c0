// The NCP5623's wrapper on a bus with pull-ups, for i2c_bench.py. It is never reset.
module i2c_bus;
  reg clk = 0, scl_o = 1, sda_o = 1;
  always #(0.5e9 / `HZ) clk = !clk;

  tri1 scl = scl_o ? 1'bz : 1'b0;
  tri1 sda = sda_o ? 1'bz : 1'b0;
  ncp5623_pins chip(.clk(clk), .rst(1'b0), .scl(scl), .sda(sda));
endmodule
