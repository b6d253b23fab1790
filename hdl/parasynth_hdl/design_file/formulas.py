"""Formulas as one table of nodes, so that shared parts are stored once and depth costs no stack."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..model.formula import (
    COUNTED,
    INDEX_QUANTIFIERS,
    WINDOWS,
    Count,
    Formula,
    Index,
    Op,
    Ref,
    Window,
    build,
    postorder,
)
from ..model.operators import MAX_COUNT
from ..wiring.skeleton import COMPARISONS
from .damage import Damaged, require
from .schema import NodeRecord

_REFERENCES = (Op.ATOM, Op.POINTS_AT)
_JUNCTIONS = (Op.AND, Op.OR)
_LEAVES = (Op.TRUE, Op.FALSE, *_REFERENCES, *COMPARISONS)
_BINARY = (Op.XOR, Op.IMPLIES, Op.IFF, Op.UNTIL, Op.WEAK_UNTIL, Op.RELEASE, Op.COUNTED_WAIT, Op.COUNTED_BREAK)
_MAX_FREE_INDICES = 256


class FormulaWriter:
    def __init__(self) -> None:
        self.nodes: list[NodeRecord] = []
        self._rows: dict[Formula, int] = {}

    def row(self, formula: Formula) -> int:
        for node in postorder(formula):
            if node not in self._rows:
                self._rows[node] = len(self.nodes)
                self.nodes.append(NodeRecord(node.op, tuple(self._rows[arg] for arg in node.args), **_fields(node)))
        return self._rows[formula]


def _fields(node: Formula) -> dict[str, Any]:
    if node.op in _REFERENCES:
        name, process, bit = node.data
        return {"name": name, "bit": bit} | ({} if process is None else {"indices": (tuple(process),)})
    if node.op in COMPARISONS:
        return {"indices": tuple(map(tuple, node.data))}
    if node.op in COUNTED:
        return {"window": tuple(map(tuple, node.data))}
    return {"hoa" if node.op is Op.AUTOMATON else "name": node.data}


class FormulaReader:
    def __init__(self, records: Sequence[NodeRecord]) -> None:
        self._formulas: list[Formula] = []
        for row, record in enumerate(records):
            try:
                self._formulas.append(self._node(record))
            except Damaged as damage:
                raise Damaged(f"formula {row} ({record.op.value}): {damage}") from None

    def formula(self, row: int) -> Formula:
        require(row < len(self._formulas), f"formula {row} is used but not defined before")
        return self._formulas[row]

    def _node(self, record: NodeRecord) -> Formula:
        op, args = record.op, [self.formula(row) for row in record.args]
        if op in _JUNCTIONS:
            # Flattening a chain of them would take quadratic time.
            require(all(arg.op is not op for arg in args), "an operand has the same operator")
        elif op is not Op.AUTOMATON:
            count = 0 if op in _LEAVES else 2 if op in _BINARY else 1
            require(len(args) == count, f"it has {len(args)} operands instead of {count}")
        node = build(op, args, _data(record))
        require(len(node.free) <= _MAX_FREE_INDICES, f"it has more than {_MAX_FREE_INDICES} free indices")
        return node


def _window(record: NodeRecord) -> Window:
    require(len(record.window) == 2, "it needs a window with two ends")
    low, high = (Count(*end) for end in record.window)
    require(max(map(abs, (*low, *high))) <= MAX_COUNT, f"its window is beyond the limit of {MAX_COUNT:,}")
    require(low.at(1) >= (0 if record.op in WINDOWS else 1), "its window starts too early")
    require(low == high or record.op in (Op.WITHIN, Op.THROUGHOUT), "the ends of its window differ")
    return Window(low, high)


def _data(record: NodeRecord) -> Any:
    indices = tuple(Index(*index) for index in record.indices)
    if record.op in COMPARISONS:
        require(len(indices) == 2, "it needs two indices")
        return indices
    if record.op in COUNTED:
        return _window(record)
    if record.op is Op.AUTOMATON:
        # Spot's reader would take other text for the name of a file or for a command.
        text = (record.hoa or "").strip()
        require("HOA:" in text and text.endswith("--END--"), "it needs an automaton in HOA format")
        return record.hoa
    if record.op not in _REFERENCES and record.op not in INDEX_QUANTIFIERS:
        return None
    require(record.name, "it needs a name")
    if record.op in INDEX_QUANTIFIERS:
        return record.name
    require(len(indices) == 1 or (record.op is Op.ATOM and not indices), "it has the wrong number of indices")
    return Ref(str(record.name), indices[0] if indices else None, record.bit)
