"""Verilog as a circuit: the proof of what `build` writes, and the check of what users wrote."""
