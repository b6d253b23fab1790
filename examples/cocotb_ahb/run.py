"""Runs the test bench in ahb_masters.py under Icarus.

parasynth build specs/ahb.spec -n 2
python examples/cocotb_ahb/run.py build/ahb.v --masters 5
"""

import argparse
import sys
from pathlib import Path

from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("verilog", type=Path)
    parser.add_argument("--masters", type=int, default=4)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()

    runner = get_runner("icarus")
    runner.build(
        sources=[arguments.verilog],
        hdl_toplevel="ahb",
        parameters={"N": arguments.masters},
        timescale=("1ns", "1ns"),
        build_dir=arguments.verilog.parent / "cocotb",
        always=True,
    )
    tests, failures = get_results(runner.test(test_module="ahb_masters", hdl_toplevel="ahb", seed=arguments.seed))
    sys.exit(0 if tests and not failures else 1)


if __name__ == "__main__":
    main()
