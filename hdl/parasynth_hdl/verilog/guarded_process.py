"""The module of one guarded template: its held inputs, its moves, and what it tells the guards and the scheduler."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..guarded.signals import held_name, input_groups, own_inputs, own_outputs
from ..interconnects.guarded.ports import STARTED, TURN, inside_port, open_port, waits_port, watched_sets
from ..interconnects.guarded.queues import gate_of, gates_of, is_rest, state_width
from ..model.formula import TRUE, Formula, Op, fold
from ..model.guarded import GuardedTemplate, GuardedTemplates, Move
from ..model.spec import Signal, Spec
from .expressions import HIGH, LOW, Expression, inverted, joined
from .house_rules import HouseRules
from .module import Module, bus_range, indented, listed, wire

# Longer conditions get a wire, since a shared formula can be exponentially long as text.
_INLINE_LENGTH = 100


class ProcessModule(Module):
    def __init__(
        self, name: str, spec: Spec, templates: GuardedTemplates, template: GuardedTemplate, rules: HouseRules
    ) -> None:
        worker, gates = template is templates.worker, gates_of(template)
        inputs, outputs = own_inputs(spec, worker), own_outputs(spec, worker)
        watched = watched_sets(templates, template)
        ports: list[tuple[str, str, int | None]] = [
            *(("input", signal.name, signal.width) for signal in inputs),
            *(("output", signal.name, signal.width) for signal in outputs),
            *(("output", held_name(signal.name), signal.width) for signal in inputs),
            *(("input", port, None) for port in (*[STARTED] * bool(inputs), TURN, *map(open_port, gates[1:]))),
            *(("output", port, None) for port in (*map(waits_port, gates), *map(inside_port, watched))),
        ]
        super().__init__(name, [signal for _, signal, _ in ports if not signal.startswith(".")], rules)
        self.names.update((signal, self.fresh(signal[1:])) for _, signal, _ in ports if signal.startswith("."))
        self.ports += [(direction, bus_range(width), self.names[signal]) for direction, signal, width in ports]
        self._template, self._state = template, self.fresh("state")
        self._codes = {state.name: self.fresh(state.name.upper()) for state in template.states}
        self._held: dict[str, Expression] = {}
        self._declare_states()
        news = [self._sample(group) for group in input_groups(spec, worker)]
        applies = self._declare_moves()
        self._ask_for_turn(applies, news)
        self._step(applies)
        self._drive(outputs, watched)

    def _declare_states(self) -> None:
        width = state_width(self._template)
        codes = listed([f"{name} = {width}'d{code}" for code, name in enumerate(self._codes.values())])
        self.declarations += [
            f"localparam {bus_range(width)}",
            *indented([*codes[:-1], f"{codes[-1]};"]),
            "",
        ]
        self.unused.update(dict.fromkeys([self._state] * (not self._template.moves) + self._unmentioned_states()))

    def _unmentioned_states(self) -> list[str]:
        ends = {name for move in self._template.moves for name in (move.source, move.target)}
        return [code for name, code in self._codes.items() if name not in ends]

    def _sample(self, group: Sequence[Signal]) -> Expression:
        """Declares the registers of some inputs, and returns whether a new value waits in them."""
        bits = [bit for signal in group for bit in signal.template_bits()]
        held, seen, fresh, news = (self.fresh(f"{group[0].name}_{part}") for part in ("now", "seen", "fresh", "news"))
        port = _concatenation(self.names[signal.name] for signal in group)
        copies = _concatenation(self.names[held_name(signal.name)] for signal in group)
        size, zero, started = bus_range(len(bits)), f"{len(bits)}'d0", self.names[STARTED]
        self._held.update((bit, Expression(f"{held}[{place}]")) for place, bit in enumerate(bits))
        self.paragraph(f"The process reads {held} until it moves. {seen} keeps the first value to differ from that.")
        self.body += [
            wire("", news, f"{seen} != {held}"),
            wire(size, fresh, f"{news} ? {seen} : {port}"),
            f"assign {copies} = {started} ? {held} : {port};",
        ]
        loads = f"{self.names[TURN]} | ~{started}"
        self.register(held, size, zero, [f"if ({loads}) {held} <= {fresh};"])
        self.register(seen, size, zero, [f"{seen} <= ({loads}) ? {port} : {fresh};"])
        return Expression(news)

    def _declare_moves(self) -> list[Expression]:
        self.paragraph("The moves that fit the state and the held inputs.")
        names = []
        for move in self._template.moves:
            names.append(self.fresh(f"{move.source}_to_{move.target}"))
            fits = [self._in([move.source]), *([] if move.when is TRUE else [self._condition(move.when)])]
            self.body.append(wire("", names[-1], joined(Op.AND, fits).text))
        return [Expression(name) for name in names]

    def _ask_for_turn(self, applies: Sequence[Expression], news: Sequence[Expression]) -> None:
        moves = list(zip(self._template.moves, applies, strict=True))
        rests = [
            joined(Op.AND, [fits, *(inverted(on) for other, on in moves[:place] if other.source == move.source)])
            for place, (move, fits) in enumerate(moves)
            if is_rest(move)
        ]
        wants = [Expression(self.fresh("wants_turn"))] if rests else []
        self.paragraph("A move that changes nothing takes no turn. Any other waits in the queue of its guard.")
        self.body += [
            wire("", name.text, joined(Op.OR, [inverted(joined(Op.OR, rests)), *news]).text) for name in wants
        ]
        for gate in gates_of(self._template):
            fitting = joined(Op.OR, (fits for move, fits in moves if gate_of(move) == gate))
            self.body.append(f"assign {self.names[waits_port(gate)]} = {joined(Op.AND, (*wants, fitting)).text};")

    def _step(self, applies: Sequence[Expression]) -> None:
        lines: list[str] = []
        for move, fits in zip(self._template.moves, applies, strict=True):
            enabled = joined(Op.AND, [fits, *self._open(move)])
            lines.append(f"{'else ' * bool(lines)}if ({enabled.text}) {self._state} <= {self._codes[move.target]};")
        self.paragraph("In its turn it takes the first move that is enabled.")
        start = next(iter(self._codes.values()))
        update = [f"if ({self.names[TURN]}) begin", *indented(lines), "end"]
        self.register(self._state, bus_range(state_width(self._template)), start, update, states=True)

    def _open(self, move: Move) -> list[Expression]:
        return [Expression(self.names[open_port(gate_of(move))])] if move.guard else []

    def _drive(self, outputs: Sequence[Signal], watched: Sequence[tuple[str, ...]]) -> None:
        self.paragraph()
        for signal in outputs:
            for place, bit in enumerate(signal.template_bits()):
                target = self.names[signal.name] + ("" if signal.width is None else f"[{place}]")
                high = self._in(state.name for state in self._template.states if bit in state.high)
                self.body.append(f"assign {target} = {high.text};")
        self.body += [f"assign {self.names[inside_port(states)]} = {self._in(states).text};" for states in watched]

    def _in(self, states: Iterable[str]) -> Expression:
        codes = (self._codes[state] for state in states if state in self._codes)
        return joined(Op.OR, (Expression(f"{self._state} == {code}", "==") for code in codes))

    def _condition(self, when: Formula) -> Expression:
        def combine(node: Formula, args: list[Expression]) -> Expression:
            match node.op:
                case Op.ATOM:
                    return self._held[node.name]
                case Op.TRUE | Op.FALSE:
                    return HIGH if node is TRUE else LOW
                case Op.NOT:
                    return inverted(args[0])
                case Op.IMPLIES:
                    value = joined(Op.OR, (inverted(args[0]), args[1]))
                case Op.IFF:
                    value = inverted(joined(Op.XOR, args))
                case _:
                    value = joined(node.op, args)
            return value if len(value.text) <= _INLINE_LENGTH else self._named(value)

        return fold(when, combine)

    def _named(self, value: Expression) -> Expression:
        name = self.fresh("term")
        self.body.append(wire("", name, value.text))
        return Expression(name)


def _concatenation(lowest_first: Iterable[str]) -> str:
    parts = list(lowest_first)
    return parts[0] if len(parts) == 1 else f"{{{', '.join(reversed(parts))}}}"
