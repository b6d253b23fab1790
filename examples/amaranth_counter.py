"""Clients share one counter through the synthesized handshake arbiter, in Amaranth's simulator.

Each client reads the counter and writes it back, one higher, a cycle later. Without mutual exclusion,
increments would be lost.

parasynth build specs/handshake_arbiter.spec -n 4
python examples/amaranth_counter.py build/handshake_arbiter.design.json
"""

import sys

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.sim import Simulator

import parasynth_hdl

CLIENTS, INCREMENTS, CYCLES = 5, 10, 1000


class SharedCounter(wiring.Component):
    count: wiring.Out(16)

    def __init__(self, arbiter):
        self.arbiter = arbiter
        super().__init__()

    def elaborate(self, platform):
        m = Module()
        m.submodules.arbiter = self.arbiter
        for number, (req, grant) in enumerate(zip(self.arbiter.req, self.arbiter.grant, strict=True)):
            left, copy = Signal(range(INCREMENTS + 1), init=INCREMENTS), Signal.like(self.count)
            with m.FSM(name=f"client{number}"):
                with m.State("idle"), m.If(left.any() & ~grant):
                    m.d.sync += req.eq(1)
                    m.next = "read"
                with m.State("read"), m.If(grant):
                    m.d.sync += copy.eq(self.count)
                    m.next = "write"
                with m.State("write"):
                    m.d.sync += [self.count.eq(copy + 1), left.eq(left - 1), req.eq(0)]
                    m.next = "idle"
        return m


def main(design_file):
    counter = SharedCounter(parasynth_hdl.load(design_file).component(CLIENTS))

    async def bench(context):
        await context.tick().repeat(CYCLES)
        count = context.get(counter.count)
        print(f"{CLIENTS} clients counted to {count}")
        assert count == CLIENTS * INCREMENTS

    simulator = Simulator(counter)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()


if __name__ == "__main__":
    main(sys.argv[1])
