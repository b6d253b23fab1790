"""What those who know Verilog, SVA or Python type, with the spelling to use here."""

from __future__ import annotations

import re

_HISTORY = ("prev", "previous", "rose", "fell", "stable", "once", "historically")
_WORDS = {
    "and": "a & b",
    "or": "a | b",
    "not": "!a",
    "xor": "a ^ b",
    "implies": "a -> b",
    "iff": "a <-> b",
    "always": "G a",
    "never": "G !a",
    "eventually": "F a",
    "s_eventually": "F a",
    "next": "X a",
    "nexttime": "X a",
    "until": "a W b",
    "s_until": "a U b",
    "=": "a == b",
    "===": "a == b",
    "!==": "a != b",
    "|->": "a -> b",
    "|=>": "a -> X b",
    "$past": "prev(a)",
    "$rose": "rose(a)",
    "$fell": "fell(a)",
    "$stable": "stable(a)",
    "$onehot": "onehot(a)",
    "$onehot0": "onehot0(a)",
    "$countones": "count(a)",
    "$changed": "!stable(a)",
    "$clog2": "clog2(a)",
    "changed": "!stable(a)",
    "countones": "count(a)",
    **dict.fromkeys(("past", "Y"), "prev(a)"),
    **{word: f"{word}(a)" for word in _HISTORY},
}
PREFIX_WORDS = ("not", "always", "never", "eventually", "s_eventually", "next", "nexttime", "Y", *_HISTORY)
_STATEMENTS = {
    "module": "machine NAME;",
    "parameter": "param NAME = 4;",
    "localparam": "const NAME = 4;",
    "assert": "guarantee LABEL: G (a -> b);",
    "wire": "local NAME = a & b;",
    "assign": "output NAME = a & b;",
}
_RANGE = r"\[(?:([^\]:;?\n]{1,40}):\s*0\s*|\s*0\s*:([^\]:;?\n]{1,40}))\]"
_NAME = r"([A-Za-z_]\w{0,40})"
_TYPES = r"(?:(?:wire|logic|reg|signed|unsigned)\b\s*){0,2}"
_RANGE_FIRST = re.compile(rf"{_TYPES}{_RANGE}\s*{_NAME}(\s*\[)?", re.ASCII)
_RANGE_LAST = re.compile(rf"{_NAME}\s*{_RANGE}", re.ASCII)
_TYPE_FIRST = re.compile(r"(?:wire|logic)[ \t]+([A-Za-z_]\w{0,40})[ \t]*[,;=]", re.ASCII)


def spelling(word: str) -> str:
    """The end of a message about an operator, or nothing."""
    return f"; for '{word}', write '{_WORDS[word]}'" if word in _WORDS else ""


def statement_spelling(word: str) -> str:
    return f"; for '{word}', write '{_STATEMENTS[word]}'" if word in _STATEMENTS else ""


def declaration_spelling(text: str, at: int) -> str | None:
    """Our form of the Verilog declaration at `at`: `req[4]` for `[3:0] req`."""
    if found := _TYPE_FIRST.match(text, at):
        return found[1]
    if found := _RANGE_FIRST.match(text, at):
        top, name = found[1] or found[2], found[3] + "[n]" * bool(found[4])
    elif found := _RANGE_LAST.match(text, at):
        name, top = found[1], found[2] or found[3]
    else:
        return None
    top = " ".join(top.split())
    if not (top.isascii() and top.isprintable()):
        return None
    width = (
        str(int(top) + 1) if top.isdigit() else cut[1] if (cut := re.fullmatch(r"(.+?) ?- ?1", top)) else f"{top} + 1"
    )
    return f"{name}[{'n' if width == 'N' else width}]"
