"""Signals that nothing mentions. It goes by the text, since reading drops what cancels, as in `q == q`."""

from __future__ import annotations

import re
from collections import Counter

from parasynth_hdl.model.formula import names_in
from parasynth_hdl.model.spec import Direction, Spec
from parasynth_hdl.model.wording import SpecText, SpecWarning

# What is no use of a signal: comments, strings, labels, and the names of designs.
_C_COMMENTS = r"//[^\n]*|/\*[\s\S]*?\*/"
_SKIPPED = {
    ".spec": rf'#[^\n]*|{_C_COMMENTS}|"[^"\n]*"|\b(?:assume|guarantee|prove)\s+\w+\s*:'
    r"|\b(?:ring|machine|network|guarded\s+\w+)\s+\w+\s*;",
    ".ltl": r"#[^\n]*",
}
_SKIPPED_ELSEWHERE = rf'{_C_COMMENTS}|"[^"]*"'


def unused_signals(spec: Spec) -> list[SpecWarning]:
    definitions = [formula for signal in spec.signals for formula in signal.definition]
    read = set(names_in(*(each.formula for each in spec.properties), *definitions))
    read.update(name for process in spec.processes for name in process.reads)
    unread = [signal for signal in spec.signals if signal.name not in read and not signal.definition]
    if unread and spec.text is not None:
        uses = _uses(spec.text)
        unread = [signal for signal in unread if uses[signal.name] <= _declarations(spec, signal.name)]
    return [
        SpecWarning(
            f"nothing mentions the {signal.direction} `{signal.name}`"
            + ("" if signal.direction is Direction.INPUT else ", so its value is arbitrary"),
            signal.position,
        )
        for signal in unread
    ]


def _declarations(spec: Spec, name: str) -> int:
    if spec.text is None or not spec.text.format:
        return 0
    return 1 + sum(name in process.drives for process in spec.processes)


def _uses(source: SpecText) -> Counter[str]:
    if not source.format:
        words = re.findall(r'"([^"]*)"|([\w.]+(?:\[\d+\])*)', source.text)
        # Operator letters may be glued to a name, as in `GFa`.
        return Counter(name for quoted, word in words for name in (quoted or word, word.lstrip("FGX")))
    words = re.findall(r"[\w@']+", re.sub(_SKIPPED.get(source.format, _SKIPPED_ELSEWHERE), " ", source.text))
    # PARTY writes an index after an underscore.
    return Counter([*words, *(word.rpartition("_")[0] for word in words if source.format == ".ltl")])
