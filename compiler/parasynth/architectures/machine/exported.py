"""A spec at one size as the problem that other synthesis tools get."""

from __future__ import annotations

from parasynth_hdl.model.formula import always, atom, iff
from parasynth_hdl.model.spec import Direction, Spec

from ...engines.problem import Interface, Obligation, Problem
from ..fixed_size import machine_problem
from ..proof.wired_bits import played_registers, register_rules, wire_definitions


def exported_problem(spec: Spec) -> Problem:
    """Registers and routed data are further outputs, each defined by guarantees that no assumption excuses.

    Routed data follows the inputs within the cycle, which a Moore problem cannot say, so there it is left out.
    """
    problem, n = machine_problem(spec), spec.size or 1
    ports = [each for each in spec.with_direction(Direction.OUTPUT) if each.register or each.width_parameter]
    if not spec.registers and not ports:
        return problem
    needed, played = spec.cone(*(atom(each.name) for each in ports)), played_registers(spec)
    registers = [each for each in spec.registers if each.name in needed and each not in played]
    routed = [bit for each in ports if each.wiring and not spec.moore for bit in each.bits(n)]
    wires = wire_definitions(spec, n)
    rules = (*register_rules(spec, registers, n), *(always(iff(bit, wires[bit])) for bit in map(atom, routed)))
    outputs = (*problem.interface.outputs, *(bit for each in registers for bit in each.bits(n)), *routed)
    interface = Interface(problem.interface.inputs, outputs, frozenset(outputs if spec.moore else ()))
    return Problem(interface, (*problem.obligations, *([Obligation((), rules)] if rules else [])))
