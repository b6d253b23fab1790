"""A cocotb test bench: cocotbext-axi sends packets on every input of the mux, and collects them at its output."""

import itertools
import logging
import random

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource

PERIOD = 10
PACKETS = 20


class Bench:
    """Each beat carries the number of its stream, so a packet shows where it came from."""

    def __init__(self, dut):
        self.dut, self.n = dut, int(dut.N.value)
        settings = {"clock": dut.clk, "reset": dut.rst, "byte_lanes": 1}
        self.sources = [AxiStreamSource(AxiStreamBus.from_entity(dut.stream[i]), **settings) for i in range(self.n)]
        self.sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), **settings)
        for end in (*self.sources, self.sink):
            end.log.setLevel(logging.WARNING)
        self.beats = []  # the cycles in which the output took one

    def packet(self, stream):
        payloads = (1 << len(self.dut.m_axis_tdata)) // self.n
        return [random.randrange(payloads) * self.n + stream for _ in range(random.choice([1, 1, 2, 3, 9]))]

    async def run(self):
        """The streams whose packets came out, in order. Each packet is whole, and in the order of its stream."""
        Clock(self.dut.clk, PERIOD, "ns").start()
        self.dut.rst.value = 1
        await ClockCycles(self.dut.clk, 2)
        self.dut.rst.value = 0
        await RisingEdge(self.dut.clk)
        cocotb.start_soon(self.watch_output())
        sent = [[self.packet(stream) for _ in range(PACKETS)] for stream in range(self.n)]
        for source, packets in zip(self.sources, sent, strict=True):
            for packet in packets:
                source.send_nowait(packet)
        received = [list((await self.sink.recv()).tdata) for _ in range(self.n * PACKETS)]
        await ClockCycles(self.dut.clk, 20)
        assert [[packet for packet in received if packet[0] % self.n == stream] for stream in range(self.n)] == sent
        assert len(self.beats) == sum(map(len, received))
        return [packet[0] % self.n for packet in received]

    async def watch_output(self):
        dut, waiting = self.dut, None
        for cycle in itertools.count():
            await RisingEdge(dut.clk)
            offer = dut.m_axis_tvalid.value and (dut.m_axis_tdata.value, dut.m_axis_tlast.value)
            assert not waiting or offer == waiting, "an offer changed before it was taken"
            waiting = not dut.m_axis_tready.value and offer
            if offer and not waiting:
                self.beats.append(cycle)


@cocotb.test(timeout_time=10, timeout_unit="ms")
@cocotb.parametrize(gaps=[0.0, 0.6], back_pressure=[0.2, 0.7])
async def no_beat_is_lost_reordered_or_interleaved(dut, gaps, back_pressure):
    bench = Bench(dut)
    for source in bench.sources:
        source.set_pause_generator(random.random() < gaps for _ in itertools.count())
    bench.sink.set_pause_generator(random.random() < back_pressure for _ in itertools.count())
    await bench.run()


@cocotb.test(timeout_time=10, timeout_unit="ms")
async def one_beat_a_cycle_and_streams_in_turn(dut):
    bench = Bench(dut)
    assert await bench.run() == [*range(bench.n)] * PACKETS
    assert bench.beats[-1] - bench.beats[0] == len(bench.beats) - 1
