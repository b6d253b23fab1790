"""Runs the test bench in axis_streams.py under Icarus.

parasynth build specs/axis_mux.spec
python examples/cocotb_axis/run.py build/axis_mux.v --streams 5 --width 64
"""

import argparse
import sys
from pathlib import Path

from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("verilog", type=Path)
parser.add_argument("--streams", type=int, default=4)
parser.add_argument("--width", type=int, default=8)
parser.add_argument("--seed", type=int, default=1)
arguments = parser.parse_args()

runner = get_runner("icarus")
runner.build(
    sources=[arguments.verilog, Path(__file__).with_name("split_ports.v")],
    hdl_toplevel="split_ports",
    parameters={"N": arguments.streams, "DATA_WIDTH": arguments.width},
    timescale=("1ns", "1ns"),
    build_dir=arguments.verilog.parent / "cocotb",
    always=True,
)
tests, failures = get_results(runner.test("axis_streams", "split_ports", seed=arguments.seed))
sys.exit(0 if tests and not failures else 1)
