"""Puts a checker's ports, registers and assertions together as a Spec."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.limits import MAX_DEPTH
from parasynth_hdl.model.formula import (
    FALSE,
    Formula,
    Index,
    all_of,
    any_of,
    atom,
    fold,
    same_index,
)
from parasynth_hdl.model.spec import (
    RECEIVE,
    SEND,
    TOKEN,
    Direction,
    Kind,
    Property,
    Register,
    Role,
    Signal,
    Spec,
    Wiring,
)
from parasynth_hdl.model.wording import SpecStatement, SpecWarning

from ..labels import Labels
from ..source import quoted
from ..variables import moved
from ..verilog.hierarchy import label_of
from ..verilog.operators import Bits, value_of
from ..verilog.parsing import bound_module
from ..verilog.syntax import identity, kind, tokens
from .every_size.dependence import OneSizeOnly
from .every_size.indices import plain_name, plainly_named
from .every_size.shared_outputs import with_shared_outputs
from .interface import Naming, read_interface
from .meaning import Meaning, Meant
from .members import Members, Variable
from .nets import Nets, Stored
from .temporal.past import atoms_in, map_atoms, split_age, unknown_name


class Assembly:
    def __init__(self, members: Members, naming: Naming, size: str | None, *, every_size: bool) -> None:
        members.collect()
        self._claims_nothing = all(each.role is Role.ASSUME for each in members.assertions)
        if self._claims_nothing and all(kind(each) != "AssertKeyword" for each in tokens(members.parsed.module)):
            cause = "the module has no 'assert'; if macros make them, these may need a name defined with -D"
            raise members.error(cause, members.parsed.module)
        self._members, self._size, self._every_size = members, size, every_size
        self.interface = read_interface(members, naming, size)
        self._nets = Nets(members, self.interface)
        self._meaning = Meaning(members, self.interface, self._nets, every_size=every_size)
        self._taken = {each.name for each in self.interface.signals.values()}
        self._own = plain_name(0, self._taken)
        self._locals: dict[str, str] = {}  # the name of each register that is read, in the spec

    def spec(self) -> Spec:
        members = self._members
        properties = self._properties()
        signals = [self._port(self._nets.variables[name], each) for name, each in self.interface.signals.items()]
        done = 0
        while done < len(self._locals):
            name, local = list(self._locals.items())[done]
            signals.append(self._register(local, self._meaning.registers[name]))
            done += 1
        spec = Spec(
            name=members.parsed.name,
            kind=Kind.RING if self._every_size else Kind.MACHINE,
            signals=tuple(signals),
            properties=properties,
            moore=self._is_moore(),
            size=None if self._every_size else self._parameter(self._size) or 1,
            parameters=self._parameters(),
            position=members.parsed.position(members.parsed.module),
            clocking=self.interface.clocking,
            warnings=(*self._meaning.warnings, *self._module_warnings()),
            statements=self._statements(properties),
        )
        if self._every_size:
            spec = with_shared_outputs(spec, [each.name for each in members.variables.values() if each.is_index])
            _require_free_names(spec)
        return spec

    def _is_moore(self) -> bool:
        elaborated = self._members.elaborated
        said = elaborated.attribute(elaborated.body.definition, "semantics")
        word = "mealy" if said is None else said.value.convertToStr().value
        if word not in ("moore", "mealy"):
            raise self._members.error('the attribute is (* semantics = "moore" *) or "mealy"', said)
        return bool(word == "moore")

    def _parameter(self, name: str | None) -> int | None:
        symbol = self._members.elaborated.body.find(name) if name else None
        if symbol is None or not symbol.type.isIntegral or symbol.value.hasUnknown():
            return None
        return int(symbol.value.value)

    def _parameters(self) -> tuple[tuple[str, int], ...]:
        names = [name for name in self._members.parsed.parameter_names() if name != self._size or not self._every_size]
        values = (("n" if name == self._size else name, self._parameter(name)) for name in names)
        return tuple((name, value) for name, value in values if value is not None)

    def _module_warnings(self) -> list[SpecWarning]:
        parsed = self._members.parsed
        unfollowed = "the connections of a 'bind' are not followed: ports and parameters are matched by name"
        found = [
            ("a 'cover' is not checked here; `parasynth check` checks it on Verilog", each)
            for each in self._members.covers
        ]
        found += [
            (unfollowed, each) for each in parsed.binds if bound_module(each) == parsed.name and parsed.renames(each)
        ]
        found += [("with these parameters, no 'assert' is left", parsed.module)] * self._claims_nothing
        return list(dict.fromkeys(SpecWarning(cause, parsed.position(node)) for cause, node in found))

    def _statements(self, properties: tuple[Property, ...]) -> tuple[SpecStatement, ...]:
        """One for each that the census counted."""
        members, kept, found = self._members, {each.label for each in properties}, {}
        for each in members.assertions:
            label, is_assumed = self._meaning.labels[identity(each.statement)], each.role is Role.ASSUME
            if not is_assumed and label not in kept and not each.once:
                raise RuntimeError(f"the assertion {label} was read, and is no property of the spec")
            fate = "assumed" if is_assumed else "" if label in kept else "holds with these parameters"
            found[identity(each.statement)] = "assume" if is_assumed else "assert", label, each.statement, fate
        numbers = Labels(label for _, label, _, _ in found.values())
        for nodes, fate in ((members.covers, "skipped"), (members.unreached, "never run with these parameters")):
            for node in (each for each in nodes if identity(each) not in found):
                word = next((each for each in ("cover", "assume") if each in node.assertionKind.name.lower()), "assert")
                found[identity(node)] = word, label_of(node) or numbers.numbered(word), node, fate
        return tuple(
            SpecStatement(word, label, members.parsed.position(node), fate)
            for word, label, node, fate in found.values()
        )

    def _properties(self) -> tuple[Property, ...]:
        instances: dict[str, list[Meant]] = {}
        for each in self._meaning.properties:
            instances.setdefault(each.label, []).append(each)
        properties = []
        for label, group in instances.items():
            first = group[0].assertion
            formula = all_of(self._members.quantified(each.assertion, self._in_spec(each.formula)) for each in group)
            if fold(formula, _depth) > MAX_DEPTH:
                cause = f"the property is nested deeper than the limit of {MAX_DEPTH}"
                raise self._members.error(cause, first.statement)
            if formula is FALSE and first.role is Role.ASSUME:
                raise self._members.error("this assumption can never hold once the reset is over", first.statement)
            position = self._members.parsed.position(first.statement)
            properties.append(Property(first.role, label, plainly_named(formula, self._taken), position))
        return tuple(properties)

    def _in_spec(self, root: Formula) -> Formula:
        return map_atoms(root, self._bit)

    def _bit(self, bit: Formula) -> Formula:
        name, process, place = bit.data
        # An output that is a register is wired from a local one.
        if (signal := self.interface.signals.get(name)) is not None and name not in self._meaning.registers:
            if signal.per_process and not self._every_size:
                lane, place = divmod(place, signal.width or 1)
                process = Index(None, lane)
            return atom(signal.name, process, None if signal.width is None else place)
        if name not in self._locals:
            local = name.replace("$", "_")
            while local in self._taken or local in self._locals.values() or local in (TOKEN, SEND, RECEIVE):
                local += "_"
            self._locals[name] = local
        return atom(self._locals[name], process, place if self._meaning.registers[name].variable.width > 1 else None)

    def _logic(self, variable: Variable, bits: Bits) -> Bits:
        """As the definition of a signal, which has only known values of this cycle to read."""
        name = quoted(variable.symbol.name)
        for bit in atoms_in(*bits):
            if unknown_name(bit) is not None:
                raise self._members.error(f"{name} may get an 'x', or read an index out of range", variable.symbol)
            if split_age(bit)[1]:
                cause = f"{name} reads a value from before the reset, through $past or a register with no reset value"
                raise self._members.error(cause, variable.symbol)
            if bit.name not in self.interface.signals and bit.name not in self._meaning.registers:
                raise self._members.error(f"{name} reads {quoted(bit.name)}, which nothing drives", variable.symbol)
        named = (plainly_named(self._in_spec(bit), self._taken, depth=1) for bit in bits)
        index = variable.index
        return tuple(moved(bit, index.var, Index(self._own)) if index and index.var else bit for bit in named)

    def _register(self, name: str, stored: Stored) -> Signal:
        variable = stored.variable
        assert value_of(stored.reset) is not None
        register = Register(self._logic(variable, stored.next), stored.reset, self._own if variable.index else None)
        width = variable.width if variable.width > 1 else None
        position = self._members.parsed.position(variable.symbol)
        return Signal(name, Direction.LOCAL, variable.index is not None, width, position=position, register=register)

    def _port(self, variable: Variable, signal: Signal) -> Signal:
        if not variable.driven:
            return signal
        bits = self._logic(
            variable, tuple(self._nets.with_reset(self._nets.resolved(bit), False) for bit in variable.bits)
        )
        if signal.per_process and not self._every_size:
            width = signal.width or 1
            bits = tuple(
                any_of(
                    same_index(Index(self._own), Index(None, lane)) & bit for lane, bit in enumerate(bits[place::width])
                )
                for place in range(width)
            )
        return replace(signal, wiring=Wiring(bits, self._own if signal.per_process else None))


def _depth(_: Formula, below: list[int]) -> int:
    return 1 + max(below, default=0)


def _require_free_names(spec: Spec) -> None:
    for signal in spec.signals:
        assert signal.position is not None
        if signal.name in (TOKEN, SEND, RECEIVE):
            raise OneSizeOnly(f"the name {quoted(signal.name)}, which a ring uses itself,", signal.position)
