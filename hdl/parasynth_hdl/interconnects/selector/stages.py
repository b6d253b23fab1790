"""The selector's logic: one stage for each winner, and in a stage one scan for each class."""

from __future__ import annotations

from ...model.design import WIN, Order, Selector, ahead_name, want_name
from ...model.formula import Op
from ...wiring.lanes import Lanes, V


def drive_winners(selector: Selector, lanes: Lanes[V]) -> None:
    classes = list(enumerate(selector.classes))
    wants = [lanes.read(want_name(rank)) for rank, _ in classes]
    registers = {
        rank: lanes.register(f"pointer{rank}", wants[rank]) for rank, order in classes if order is Order.ROTATING
    }
    pointers = {rank: lanes.combine(Op.AND, [each, lanes.invert(lanes.first())]) for rank, each in registers.items()}
    for rank, pointer in pointers.items():
        lanes.probe(ahead_name(rank), lambda pointer=pointer: pointer)  # type: ignore[misc]
    winners: list[V] = []
    for _ in range(selector.winners):
        picks: list[V] = []
        taken: list[V] = []
        for rank, order in classes:
            want = lanes.combine(Op.AND, [wants[rank], *map(lanes.invert, winners)])
            anyone = lanes.reduce(Op.OR, want)
            free = lanes.combine(Op.AND, [lanes.constant(True), *map(lanes.invert, taken)])
            if order is Order.ROTATING:
                early = lanes.combine(Op.AND, [want, pointers[rank]])
                want = lanes.choose(lanes.reduce(Op.OR, early), early, want)
                served = lanes.combine(Op.AND, [free, anyone])
                pointers[rank] = lanes.choose(served, lanes.any_below(want), pointers[rank])
            if order is not Order.SOLE:
                beaten = lanes.any_above(want) if order is Order.HIGHEST else lanes.any_below(want)
                want = lanes.combine(Op.AND, [want, lanes.invert(beaten)])
            picks.append(lanes.only_if(free, want))
            taken.append(anyone)
        winners.append(lanes.name(lanes.combine(Op.OR, picks), "winner"))
    for rank, register in registers.items():
        lanes.load(register, pointers[rank])
    lanes.drive(WIN, [lanes.combine(Op.OR, winners)])
