"""Runs commands on Verilog in this process, which spares each test the start of Python and of Yosys."""

import tempfile

import pyslang
from amaranth.back import rtlil
from amaranth.hdl import ClockDomain, Module
from pyosys import libyosys

from parasynth.check.rtl.equivalence import Reference, prove_equal
from parasynth.check.rtl.reading.lowering import lower
from parasynth.check.rtl.reading.netlist import flat_module
from parasynth.check.rtl.reading.yosys import with_yosys
from parasynth.cli.commands import build, check, emit
from parasynth.cli.flags.arguments import parse_arguments
from parasynth.runtime.deadline import NEVER
from parasynth_hdl import Hardware
from parasynth_hdl.component import member_names
from parasynth_hdl.netlist import elaborate
from parasynth_hdl.verilog.house_rules import HouseRules


def answer(command, *words):
    arguments = parse_arguments([command, *map(str, words)])
    return {"build": build, "check": check, "emit": emit}[command].run(arguments)


def slang_says(path, *flags):
    """Every error and warning, by its code."""
    driver = pyslang.driver.Driver()
    driver.addStandardArgs()
    assert driver.parseCommandLine(f'slang {" ".join(flags)} "{path}"') and driver.processOptions()
    assert driver.parseAllSources()
    compilation = driver.createCompilation()
    severity = driver.diagEngine.getSeverity
    found = compilation.getAllDiagnostics()
    return [str(each.code) for each in found if severity(each.code, each.location).name != "Ignored"]


def prove_component(design, n):
    """The proof that `build` gives the Verilog, for the Amaranth component. Raises Mismatch."""
    component, members = Hardware(design).component(n), member_names(port.name for port in design.spec.ports)
    m = Module()
    m.domains.sync = sync = ClockDomain()
    m.submodules.dut = component
    ports = [sync.clk, sync.rst, *(getattr(component, member) for member in members.values())]
    rtl = with_yosys(NEVER, _read_rtlil, rtlil.convert(m, ports=ports, emit_src=False))
    bits = {members[port.name]: port.bits(n) for port in design.spec.ports}
    prove_equal(rtl, Reference(elaborate(design, n), bits, HouseRules(), _latch_key), NEVER)


def _latch_key(name):
    return name.removeprefix("dut.")


def _read_rtlil(text):
    design = libyosys.Design()
    with tempfile.NamedTemporaryFile("w") as file:
        print(text, file=file, flush=True)
        libyosys.run_pass(f"read_rtlil {file.name}; hierarchy -top top", design)
    return lower(flat_module(design))
