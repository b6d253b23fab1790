"""Users' automata in the Hanoi Omega-Automata format, checked by Spot's parser."""

from __future__ import annotations

import re

import spot

from parasynth_hdl.errors import Diagnostic, InputError, Position
from parasynth_hdl.limits import MAX_AUTOMATON_STATES, MAX_DEPTH, MAX_ERRORS

_LEXEME = re.compile(r'"(?>(?:[^"\\]+|\\[\s\S])*)"?|/\*[\s\S]*?(?:\*/|\Z)|[A-Za-z_@][\w-]*:?|[0-9]+|--[A-Z]+--|\S')
_COMPLAINT = re.compile(r"^.*?(\d+)\.(\d+)(?:-[\d.]+)?: (.*)$", re.MULTILINE)
_ODD_SPACE = re.compile(r"[^\S \t\n]")


def checked_automaton(text: str, file: str) -> tuple[str, tuple[str, ...]]:
    """The automaton in plain form, and its propositions in order. Anything but one valid automaton is refused."""
    # Spot takes a text with no line end for the name of a file or a command.
    text = _ODD_SPACE.sub(" ", text).rstrip() + "\n"
    _check_outline(text, file)
    try:
        automaton = spot.automaton(text, trust_hoa=False)
    except (SyntaxError, RuntimeError, ValueError) as error:
        raise _refusal(str(error), text, file) from None
    # Printing it again drops stated properties, such as `weak`, that a later reader would take on trust.
    automaton.set_name("")
    printed = automaton.to_str("hoa") + "\n"
    return printed, tuple(proposition.ap_name() for proposition in spot.automaton(printed).ap())


def _check_outline(text: str, file: str) -> None:
    """Spot reads other formats too, and allocates whatever a number in the file asks for."""
    lexemes = [each for each in _LEXEME.finditer(text) if not each[0].startswith("/*")]
    if not lexemes or lexemes[0][0] != "HOA:":
        raise _error("an automaton file starts with 'HOA: v1'", text, lexemes[0].start() if lexemes else 0, file)
    words = {each[0] for each in lexemes}
    for needed in ("Start:", "--BODY--", "--END--"):
        if needed not in words:
            raise _error(f"malformed automaton: it has no '{needed}'", text, lexemes[-1].start(), file)
    depth = 0
    for lexeme, following in zip(lexemes, lexemes[1:], strict=False):
        word = lexeme[0]
        depth += (word == "(") - (word == ")")
        if depth > MAX_DEPTH:
            raise _error(f"brackets are nested deeper than the limit of {MAX_DEPTH}", text, lexeme.start(), file)
        if word.isascii() and word.isdigit() and (len(word) > 9 or int(word) > MAX_AUTOMATON_STATES):
            raise _error(f"this number is above the limit of {MAX_AUTOMATON_STATES:,}", text, lexeme.start(), file)
        if word in ("--END--", "--ABORT--"):
            raise _error("the file must hold one automaton, but it goes on", text, following.start(), file)


def _error(cause: str, text: str, at: int, file: str) -> InputError:
    return InputError(cause, _position(text, text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at), file))


def _position(text: str, line: int, column: int, file: str) -> Position:
    lines = text.rstrip("\n").split("\n")
    if line > len(lines):
        line, column = len(lines), len(lines[-1]) + 1
    return Position(file, line, column, lines[line - 1])


def _refusal(message: str, text: str, file: str) -> InputError:
    found = [
        Diagnostic(f"malformed automaton: {cause}", _position(text, int(line), int(column), file))
        for line, column, cause in _COMPLAINT.findall(message)[:MAX_ERRORS]
    ]
    first, *more = found or [Diagnostic(f"malformed automaton: {' '.join(message.split())}", Position(file))]
    return InputError(first.cause, first.position, more)
