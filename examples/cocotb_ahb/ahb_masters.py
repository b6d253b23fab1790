"""A cocotb test bench: masters with random bursts and locks share a bus whose slave inserts wait states."""

import random
from collections import Counter
from dataclasses import dataclass

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge

IDLE, BUSY, NONSEQ, SEQ = range(4)
SINGLE, INCR = 0, 1
FIXED_BEATS = {SINGLE: 1, 2: 4, 3: 4, 4: 8, 5: 8, 6: 16, 7: 16}
CYCLES = 3000


@dataclass
class Burst:
    hburst: int
    beats: int
    locked: bool
    sent: int = 0


class Master:
    def __init__(self):
        self.burst = None
        self.finished = Counter()

    def think(self, owns):
        if self.burst is None and not owns and random.random() < 0.1:
            hburst = random.randrange(8)
            self.burst = Burst(hburst, FIXED_BEATS.get(hburst, random.randint(1, 20)), random.random() < 0.25)

    def requests(self, owns):
        """HBUSREQ and HLOCK. Both fall in the last address phase; a fixed burst needs no request once it runs."""
        burst = self.burst
        if burst is None or (owns and burst.sent == burst.beats - 1):
            return False, False
        return burst.locked or burst.hburst == INCR or burst.sent == 0, burst.locked

    def transfer(self):
        """HTRANS and HBURST for a new address phase."""
        burst = self.burst
        if burst is None:
            return IDLE, SINGLE
        if burst.sent == 0:
            return NONSEQ, burst.hburst
        return BUSY if burst.sent < burst.beats - 1 and random.random() < 0.15 else SEQ, burst.hburst

    def address_sampled(self):
        self.burst.sent += 1
        if self.burst.sent == self.burst.beats:
            self.finished[self.burst.hburst] += 1
            self.burst = None


def packed(bits):
    return sum(bit << place for place, bit in enumerate(bits))


def check_address_phase(dut, masters, owner):
    assert int(dut.hmaster.value) == owner
    for number, master in enumerate(masters):
        if master.burst and master.burst.sent:
            assert owner == number, f"master {number} lost the bus in {master.burst}"
    burst = masters[owner].burst
    assert bool(dut.hmastlock.value) == bool(burst and burst.locked)


@cocotb.test()
async def bursts_run_to_their_end(dut):
    masters = [Master() for _ in range(len(dut.hbusreq))]
    Clock(dut.clk, 10, unit="ns").start()
    for port in (dut.hbusreq, dut.hlock, dut.htrans, dut.hburst, dut.hready):
        port.value = 0
    dut.rst.value = 1
    await ClockCycles(dut.clk, 2)
    dut.rst.value = 0

    owner, hready, htrans, hburst = 0, True, IDLE, SINGLE
    last_sender, seamless_handovers = None, 0
    for _ in range(CYCLES):
        await FallingEdge(dut.clk)
        check_address_phase(dut, masters, owner)
        granted = [number for number in range(len(masters)) if int(dut.hgrant.value) >> number & 1]
        assert len(granted) == 1

        if hready:
            htrans, hburst = masters[owner].transfer()
        hready = random.random() < 0.8
        for number, master in enumerate(masters):
            master.think(owns=number == owner)
        hbusreq, hlock = zip(*(master.requests(number == owner) for number, master in enumerate(masters)), strict=True)
        dut.hbusreq.value, dut.hlock.value = packed(hbusreq), packed(hlock)
        dut.htrans.value, dut.hburst.value, dut.hready.value = htrans, hburst, hready

        if hready:
            if htrans in (NONSEQ, SEQ):
                masters[owner].address_sampled()
                seamless_handovers += last_sender not in (None, owner)
            last_sender, owner = None if htrans == IDLE else owner, granted[0]

    cocotb.log.info("bursts finished by each master: %s", [master.finished.total() for master in masters])
    assert all(master.finished for master in masters), "a master starved"
    assert seamless_handovers or len(masters) == 1, "every handover wasted a cycle"
    assert len(sum((master.finished for master in masters), Counter())) == 8, "some kind of burst never ran"
