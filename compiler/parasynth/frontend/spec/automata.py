"""The HOA files that a `.spec` names with `automaton "FILE"`."""

from __future__ import annotations

import os
from dataclasses import dataclass

from parasynth_hdl.errors import InputError
from parasynth_hdl.limits import MAX_SPEC_BYTES
from parasynth_hdl.text import read_text

from ..source import Source, quoted
from ..syntax import Node
from .parsing.expressions import FormulaParser


@dataclass(frozen=True)
class AutomatonFile:
    source: Source
    text: str  # in plain form
    propositions: tuple[str, ...]

    def bad_proposition(self, proposition: str, error: InputError) -> InputError:
        """The error, moved to where the file lists the proposition."""
        header = max(self.source.text.find("AP:"), 0)
        at = max(self.source.text.find(f'"{proposition}"', header), header)
        cause = f"in the proposition {quoted(proposition)}: {error.diagnostics[0].cause}"
        return self.source.error(cause, at)


class AutomatonFiles:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._files: dict[str, AutomatonFile] = {}

    @property
    def any_read(self) -> bool:
        return bool(self._files)

    def read(self, node: Node) -> AutomatonFile:
        """The file's name is relative to the spec."""
        path = os.path.join(os.path.dirname(self._source.file), node.text)
        if path not in self._files:
            if not os.path.isfile(path):
                raise self._source.error(f"there is no automaton file {quoted(node.text)} beside the spec", node.at)
            from ...logic.proof.hoa import checked_automaton  # noqa: PLC0415 - loads Spot

            written = read_text(path, MAX_SPEC_BYTES)
            self._files[path] = AutomatonFile(Source(written, path), *checked_automaton(written, path))
        return self._files[path]


def proposition_syntax(proposition: str, at: int) -> Node:
    """The proposition as a formula whose every part stands at `at` in the spec."""
    parser = FormulaParser(Source(proposition, "proposition"))
    root = parser.expression()
    if parser.token:
        raise parser.unexpected("the end of the proposition")
    for node in root.walk():
        if node.kind == "automaton":
            raise parser.source.error("it names another automaton", 0)
        node.at = at
    return root
