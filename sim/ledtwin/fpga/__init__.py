"""The cores outside the simulator: as Verilog, and as a bitstream."""
