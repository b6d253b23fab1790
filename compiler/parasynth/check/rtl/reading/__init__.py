"""From Verilog text to gates, through slang and Yosys."""
