"""A problem over plain bits as a TLSF file, for other tools."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import (
    COUNTED,
    WINDOWS,
    Formula,
    Op,
    all_of,
    build,
    fold,
    implies,
    postorder,
    written_out,
)

from .expansion import CONNECTIVES
from .labels import Labels
from .tlsf.expressions import OPERATOR_WORDS
from .tlsf.sections import SECTION_WORDS

_SYMBOLS = {op: symbol for symbol, op in CONNECTIVES.items() if op not in (Op.ALL_PATHS, Op.SOME_PATH)}
_BUS_BIT = re.compile(r"([A-Za-z_][A-Za-z0-9_]*)\[([0-9]+)\]")
_RESERVED = OPERATOR_WORDS | SECTION_WORDS
# A shared subformula longer than this gets a definition, since copies of copies grow exponentially.
_LONGEST_COPY = 2000
_LONGEST_WAIT = 500


def tlsf_text(
    name: str,
    inputs: Sequence[str],
    outputs: Sequence[str],
    moore: bool,
    obligations: Sequence[tuple[Sequence[Formula], Sequence[Formula]]],
) -> str:
    """Each obligation is a pair of assumptions and guarantees; the file asks for all of them."""
    if len(obligations) == 1:
        assumptions, guarantees = obligations[0]
    else:
        assumptions = []
        guarantees = [implies(all_of(given), each) for given, wanted in obligations for each in wanted]
    assumptions, guarantees = ([fold(each, _in_tlsf_terms) for each in part] for part in (assumptions, guarantees))
    names = _Names([*inputs, *outputs])
    ports = [("INPUTS", names.declare(inputs)), ("OUTPUTS", names.declare(outputs))]
    texts, definitions = _formula_texts([*assumptions, *guarantees], names)
    formulas = [("ASSUMPTIONS", [texts[f] for f in assumptions]), ("GUARANTEES", [texts[f] for f in guarantees])]
    semantics, title = "Moore" if moore else "Mealy", re.sub(r"[^\w .-]", "_", name, flags=re.ASCII)
    lines = ["INFO {", f'  TITLE:       "{title}"', '  DESCRIPTION: "Written by parasynth"']
    lines += [f"  SEMANTICS:   {semantics}", f"  TARGET:      {semantics}", "}", ""]
    if definitions:
        lines += ["GLOBAL {", *_section("DEFINITIONS", definitions), "}", ""]
    sections = [line for title, entries in ports + formulas for line in _section(title, entries)]
    return "\n".join([*lines, "MAIN {", *sections, "}", ""])


def _in_tlsf_terms(node: Formula, args: list[Formula]) -> Formula:
    """TLSF has `X[k]`, `F[a:b]` and `G[a:b]`, but no `W[k]`."""
    if node.op not in COUNTED - WINDOWS:
        return build(node.op, args, node.data)
    if node.data.high.constant > _LONGEST_WAIT:
        raise InputError(f"TLSF has no W[k], and a count above {_LONGEST_WAIT} is too long to write out")
    return written_out(node.op, args, node.data)


def _section(title: str, entries: Sequence[str]) -> list[str]:
    return [f"  {title} {{", *(f"    {entry};" for entry in entries), "  }"]


class _Names:
    """TLSF's name for each bit. A whole bus stays a bus; any other name that TLSF cannot spell is changed."""

    def __init__(self, bits: Sequence[str]) -> None:
        self.of: dict[str, str] = {}
        self._plain = {bit for bit in bits if _spelt(bit) == bit}
        self._taken = set(self._plain)
        self._labels = Labels(())

    def declare(self, bits: Sequence[str]) -> list[str]:
        groups: dict[str, list[str]] = {}
        for bit in bits:
            groups.setdefault(found[1] if (found := _BUS_BIT.fullmatch(bit)) else bit, []).append(bit)
        declarations = []
        for stem, members in groups.items():
            symbols = {stem, *(f"{stem}_{k}" for k in range(len(members)))}
            whole = members == [f"{stem}[{k}]" for k in range(len(members))]
            if whole and _spelt(stem) == stem and self._taken.isdisjoint(symbols):
                self._taken |= symbols
                self.of |= {bit: bit for bit in members}
                declarations.append(f"{stem}[{len(members)}]")
            else:
                self.of |= {bit: bit if bit in self._plain else self.fresh(_spelt(bit)) for bit in members}
                declarations += [self.of[bit] for bit in members]
        return declarations

    def fresh(self, stem: str) -> str:
        name = stem
        while name in self._taken:
            name = self._labels.numbered(stem)
        self._taken.add(name)
        return name


def _spelt(bit: str) -> str:
    name = re.sub(r"[^A-Za-z0-9_]", "_", bit.replace("]", ""))
    return f"_{name}" if name in _RESERVED or not name.strip("XFG") or name[0].isdigit() else name


def _formula_texts(roots: Sequence[Formula], names: _Names) -> tuple[dict[Formula, str], list[str]]:
    """Every operator is bracketed, so that no reader's precedence matters."""
    nodes = postorder(*roots)
    uses = Counter([*roots, *(arg for node in nodes for arg in node.args)])
    texts: dict[Formula, str] = {}
    definitions = []
    for node in nodes:
        text = names.of[node.name] if node.op is Op.ATOM else _operator_text(node, [texts[a] for a in node.args])
        if uses[node] > 1 and len(text) > _LONGEST_COPY:
            name = names.fresh("shared")
            definitions.append(f"{name} = {text}")
            text = name
        texts[node] = text
    return texts, definitions


def _operator_text(node: Formula, operands: list[str]) -> str:
    op = node.op
    if op in WINDOWS:
        low, high = node.data.low.constant, node.data.high.constant
        return f"({op.value[0]}[{low if op is Op.DELAY else f'{low}:{high}'}] {operands[0]})"
    if op in (Op.TRUE, Op.FALSE):
        return op.value
    if op is Op.XOR:
        return f"(! ({operands[0]} <-> {operands[1]}))"
    if op not in _SYMBOLS:
        raise InputError("TLSF holds LTL formulas only: it cannot express an automaton or a path quantifier")
    return f"({_SYMBOLS[op]} {operands[0]})" if len(operands) == 1 else "(" + f" {_SYMBOLS[op]} ".join(operands) + ")"
