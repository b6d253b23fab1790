"""A model as a test bench runs it: powered up, reset, and watched by a monitor for each statement."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Op, all_of, always, atom, implies, postorder

from ...rtl_model import Free, Model, Module, Role, Statement
from ..circuit.cone import Fanin
from ..monitors.alarm import alarm
from ..monitors.subsets import TooManyStates
from ..temporal.fragments import is_boolean, is_safety, rewrite_leaves
from .gates import Gates
from .soundness import Clocking, Faults, spread
from .starts import Start


@dataclass
class Watched:
    """All instances of one statement."""

    statements: list[Statement]
    leaves: list[int]
    bad: int = LOW  # high once a finite run breaks it and has kept the assumptions
    rest: Formula = TRUE  # what no finite run decides
    refusal: InputError | None = None
    names_reset: bool = False
    reads: Sequence[str] = ()  # the signals that it names

    @property
    def first(self) -> Statement:
        return self.statements[0]


class Bench:
    def __init__(self, model: Model, module: Module, start: Start) -> None:
        self.gates = gates = Gates(model, with_x=True)
        self.circuit, self.start = gates.circuit, start
        self.reset_once, self.no_first_reset = gates.switch("reset once"), gates.switch("no first reset")
        self.in_reset = self.early = LOW  # `early`: the first reset is not over
        self._module = module
        ports = self._drive_inputs(module)
        groups: dict[str, list[Statement]] = {}
        for statement in sorted(model.statements, key=lambda each: each.role is not Role.ASSUME):
            groups.setdefault(statement.label, []).append(statement)
        self._leaves: dict[Formula, tuple[int, int]] = {}
        self.watched = {label: self._lowered(group) for label, group in groups.items()}
        gates.values(bit for each in module.outputs.values() for bit in each.bits)
        self._hazards = [(gates.value(each.when), each) for each in model.hazards]
        ticks = [tick for each in model.statements for tick in each.ticks]
        gates.values(each.clock for each in ticks)
        gates.finish()
        clock = next((literal for literal, name in ports.items() if name == start.clock), None)
        self.faults = Faults(gates, Clocking(gates, ports, ticks, start.clock), clock)
        self._hold_unreset_registers()
        self._garbage = spread(self.circuit, dict.fromkeys(self._without_first_value()), through_latches=False)
        marks = (literal for literal, each in gates.registers.items() if each in start.power_up_marks)
        self._sees_power_up = spread(self.circuit, dict.fromkeys(marks), through_latches=False)
        for each in self.watched.values():
            self._watch(each)
        assumed = [each for each in self.watched.values() if each.first.role is Role.ASSUME]
        self.is_legal = self._so_far(self.circuit.any_of(each.bad for each in assumed) ^ 1)
        self.assumed = tuple(each.rest for each in assumed if each.rest is not TRUE)
        for each in self.watched.values():
            each.bad = self.circuit.and_(each.bad, self.is_legal)

    def probe(self, literal: int) -> Formula:
        return probed(self.circuit, literal)

    def shown_bits(self) -> dict[str, int]:
        """For traces: the ports, the registers, and what the statements name."""
        gates, module, shown = self.gates, self._module, dict[str, int]()
        named = {name for each in self.watched.values() for name in each.reads}
        stored = {each.name for each in gates.registers.values()}
        ports = [*module.inputs.values(), *module.outputs.values()]
        for signal in (*ports, *gates.model.signals.values()):
            is_wanted = signal.name in named or any(signal is each for each in ports)
            for name, bit in zip(signal.names, signal.bits, strict=True):
                if (is_wanted or name in stored) and name != self.start.clock and gates.is_lowered(bit):
                    shown.setdefault(name, gates.value(bit))
        return {name: each for name, each in shown.items() if self.faults.of(each, "") is None}

    def what_matters(self) -> tuple[list[str], list[str]]:
        """The inputs and the register bits that some statement depends on."""
        gates = self.gates
        cone = set(Fanin(self.circuit).sources((x for each in self.watched.values() for x in each.leaves), True))
        inputs = [name for name, each in self._module.inputs.items() if cone.intersection(gates.values(each.bits))]
        return inputs, [each.name for literal, each in gates.registers.items() if literal in cone]

    def enabled(self, watched: Watched) -> tuple[int, int]:
        """High in a legal cycle in which some instance is not disabled: outside the reset, and anywhere."""
        aig = self.circuit
        on = aig.and_(self.is_legal, aig.all_of(self.gates.values(each.disable for each in watched.statements)) ^ 1)
        return aig.and_(on, self.in_reset ^ 1), on

    def hazards(self) -> dict[tuple[str, Position], int]:
        """Each is high in a legal cycle outside the reset in which it happens."""
        aig, found = self.circuit, dict[tuple[str, Position], int]()
        for literal, each in self._hazards:
            if self.faults.of(literal, "") is None:
                now = aig.all_of((literal, self.is_legal, self.in_reset ^ 1))
                found[each.what, each.position] = aig.or_(found.get((each.what, each.position), LOW), now)
        return found

    def _drive_inputs(self, module: Module) -> dict[int, str]:
        gates, reset, ports = self.gates, self.start.reset, {}
        for signal in module.inputs.values():
            for bit, name in zip(signal.bits, signal.names, strict=True):
                if name in self.start.ties:
                    gates.define(bit, self.start.ties[name])
                elif reset is not None and name == reset.port:
                    gates.define(bit, self._reset() ^ reset.active_low)
                else:
                    ports[gates.value(bit)] = name
        return ports

    def _reset(self) -> int:
        aig = self.circuit
        first = aig.and_(self.gates.first_cycle, self.no_first_reset ^ 1) if self.start.is_forced else LOW
        asked = aig.add_input("(reset)")
        # It counts the cycles of a reset that must still go on, and is 0 otherwise.
        count = [aig.add_latch("") for _ in range((self.start.cycles - 1).bit_length())]
        busy = aig.any_of(each.literal for each in count)
        self.in_reset = aig.any_of((busy, first, aig.and_(asked, self.reset_once ^ 1)))
        is_last = aig.all_of(each.literal ^ (~(self.start.cycles - 1) >> k & 1) for k, each in enumerate(count))
        was_on = aig.add_latch("")
        was_on.next, carry = self.in_reset, aig.or_(busy, aig.and_(self.in_reset, was_on.literal ^ 1))
        for each in count:
            each.next, carry = aig.and_(aig.xor(each.literal, carry), is_last ^ 1), aig.and_(each.literal, carry)
        if self.start.is_forced:
            self.early = self._so_far(aig.or_(first, busy))
        return self.in_reset

    def _so_far(self, literal: int) -> int:
        """High while it has always been."""
        if literal == HIGH:
            return HIGH
        broken = self.circuit.add_latch("")
        broken.next = self.circuit.or_(broken.literal, literal ^ 1)
        return broken.next ^ 1

    def _lowered(self, statements: list[Statement]) -> Watched:
        self.gates.is_assuming = statements[0].role is Role.ASSUME
        leaves = [each for statement in statements for each in _leaves_of(statement.attempt)]
        self._leaves |= {each: self.gates.rails(each) for each in leaves}
        self.gates.values(each.disable for each in statements)
        self.gates.is_assuming = False
        return Watched(statements, [self._leaves[each][0] for each in leaves])

    def _without_first_value(self) -> Iterable[int]:
        registers, definitions = self.gates.registers, self.gates.model.definitions
        for latch in self.circuit.latches if self.early != LOW else ():
            first = registers[latch.literal].first if latch.reset is None else TRUE
            if first is None or (latch.reset is None and not isinstance(definitions.get(first), Free)):
                yield latch.literal

    def _hold_unreset_registers(self) -> None:
        """A checker that has no reset starts where the reset ends."""
        prefix, aig = self.start.unreset, self.circuit
        for latch in aig.latches if prefix else ():
            if prefix and latch.name.startswith(prefix) and latch.reset is not None:
                latch.next = aig.mux(aig.and_(self.reset_once, self.early), latch.literal, latch.next)

    def _watch(self, watched: Watched) -> None:
        formulas, model = [], self.gates.model
        for each in watched.statements:
            own = [literal for leaf in _leaves_of(each.attempt) for literal in self._leaves[leaf]]
            faults = (self.faults.of(literal, f"`{each.label}`", each.ticks, each.process) for literal in own)
            watched.refusal = watched.refusal or each.refusal or next(filter(None, faults), None)
            named = model.bits_named(each.attempt)
            names_reset = self.in_reset != LOW and any(self._is_reset(bit) for bit in named)
            watched.reads = watched.reads or list(dict.fromkeys(map(self._name_of, named)))
            watched.names_reset |= names_reset
            formulas.append(self._all_attempts(each, names_reset))
        alarms, rest, is_skipped = [], [], any(each.skipped for each in watched.statements)
        for formula in dict.fromkeys(formulas if watched.refusal is None and not is_skipped else ()):
            with contextlib.suppress(TooManyStates):
                if is_safety(formula):
                    alarms.append(self._alarm(formula))
                    continue
            rest.append(formula)
        watched.bad, watched.rest = self.circuit.any_of(alarms), all_of(rest)

    def _is_reset(self, bit: Formula) -> bool:
        return self.gates.is_lowered(bit) and self.gates.value(bit) | 1 == self.in_reset | 1

    def _name_of(self, bit: Formula) -> str:
        """A port of a checker goes by the name of what it is connected to."""
        model = self.gates.model
        signal, source = model.signals[bit.data.name], model.definitions[bit]
        outer = model.signal_of(source) if isinstance(source, Formula) else None
        is_alias = (
            outer is not None and len(outer.bits) == len(signal.bits) and outer.name.count(".") < signal.name.count(".")
        )
        return self._name_of(source) if is_alias and isinstance(source, Formula) else signal.name

    def _alarm(self, formula: Formula) -> int:
        if formula in (TRUE, FALSE):
            return LOW if formula is TRUE else HIGH
        return alarm(self.circuit, self.circuit.probes, formula, self.gates.first_cycle)

    def _all_attempts(self, statement: Statement, names_reset: bool) -> Formula:
        aig, values = self.circuit, (self._leaves[each][0] for each in _leaves_of(statement.attempt))
        means_power_up = statement.once or any(each & ~1 in self._sees_power_up for each in values)

        def leaf(node: Formula) -> tuple[Formula, Formula] | None:
            if not is_boolean(node):
                return None
            if node not in self._leaves:
                return node, node  # a part of a leaf
            value, is_x = self._leaves[node]
            # Until the first reset has acted, what reads a register with no first value is not held against anything.
            excuse = aig.or_(is_x, self.early if value & ~1 in self._garbage and not means_power_up else LOW)
            return self.probe(aig.or_(value, excuse)), self.probe(aig.or_(value ^ 1, excuse))

        attempt = rewrite_leaves(statement.attempt, leaf)
        waits = LOW if names_reset else aig.and_(self.reset_once, self.early)
        if not statement.once:
            return always(implies(self.probe(waits ^ 1), attempt))
        begun = aig.add_latch("")
        begun.next = aig.or_(begun.literal, waits ^ 1)
        return always(implies(self.probe(aig.and_(begun.literal ^ 1, waits ^ 1)), attempt))


def probed(circuit: Aig, literal: int) -> Formula:
    """The literal as a formula. It adds the probe that this needs."""
    if literal in (LOW, HIGH):
        return TRUE if literal == HIGH else FALSE
    circuit.probes[name := f"({literal >> 1})"] = literal & ~1
    return ~atom(name) if literal & 1 else atom(name)


def _leaves_of(formula: Formula) -> Sequence[Formula]:
    """Its largest parts that have no temporal operator."""
    if is_boolean(formula):
        return [formula]
    nodes = (node for node in postorder(formula) if node.op is not Op.ATOM and not is_boolean(node))
    return list(dict.fromkeys(arg for node in nodes for arg in node.args if is_boolean(arg)))
