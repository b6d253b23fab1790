"""Tokens for all the text formats. A token is its text; the empty text is the end of the file."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager

from parasynth_hdl.errors import InputError
from parasynth_hdl.limits import MAX_NUMBER_BITS

from .source import Source, did_you_mean, quoted

NAME = r"[A-Za-z_][A-Za-z0-9_]*"
# It matches a string that is never closed too. Failing there would scan the rest again from each later quote.
STRING = r'"(?>(?:[^"\\\n]+|\\.)*)"?'
_CLOSED_STRING = re.compile(r'"(?>(?:[^"\\]+|\\.)*)"', re.DOTALL)
_SPACE = r"[\s\u200b\u2060\ufeff]+"

# Symbols pasted from a paper. Every format understands the words that they stand for.
_PASTED = {
    symbol: word
    for word, symbols in {
        "!": "¬￢",
        "&&": "∧⋀",
        "||": "∨⋁",
        "^": "⊕⊻",
        "->": "→⟶⇒⟹",
        "<->": "↔⟷⇔⟺",
        "G": "□◻☐⬜",
        "F": "◇◊⋄♢",
        "X": "○◯∘",
        "true": "⊤",
        "false": "⊥",
        "!=": "≠",
        "<=": "≤",
        ">=": "≥",
        "-": "−",
    }.items()
    for symbol in symbols
}


class Lexicon:
    """What a format's tokens and comments look like, and which spellings mean the same."""

    def __init__(self, token: str, spellings: Mapping[str, str], comment: str | None = None) -> None:
        skipped = _SPACE if comment is None else f"{_SPACE}|{comment}"
        # Not `*+`: up to Python 3.11.4 it keeps what a failed round read, such as a comment that is never closed.
        self.pattern = re.compile(rf"(?>(?:{skipped})*)({token}|\S|\Z)")
        self.spellings = {symbol: spellings.get(word, word) for symbol, word in _PASTED.items()} | dict(spellings)


def is_name(token: str) -> bool:
    return token.isascii() and (token[:1].isalpha() or token.startswith(("_", "@")))


def is_number(token: str) -> bool:
    return "0" <= token[:1] <= "9"


def is_string(token: str) -> bool:
    return _CLOSED_STRING.fullmatch(token) is not None


class Tokens:
    """A cursor: `token` is the next token, and `at` its offset in the text."""

    def __init__(self, source: Source, lexicon: Lexicon, text: str | None = None) -> None:
        """`text` stands in for the source's, with the same offsets."""
        self.source = source
        self._text = source.text if text is None else text
        self._lexicon = lexicon
        self.token = self.passed = ""
        self.at = self._end = self._previous_end = 0
        self.advance()

    def advance(self) -> str:
        """Move on, and return the token that was passed."""
        passed = self.passed = self.token
        self._previous_end = self._end
        self.token, self.at, self._end = self._scan(self._end)
        return passed

    def peek(self, distance: int = 1) -> str:
        token, end = self.token, self._end
        for _ in range(distance):
            token, _, end = self._scan(end)
        return token

    def _scan(self, start: int) -> tuple[str, int, int]:
        match = self._lexicon.pattern.match(self._text, start)
        assert match is not None
        text = match[1]
        return self._lexicon.spellings.get(text, text), match.start(1), match.end()

    @property
    def starts_line(self) -> bool:
        return "\n" in self.source.text[self._previous_end : self.at]

    @property
    def gap(self) -> str:
        """The space and comments before the next token."""
        return self._text[self._previous_end : self.at]

    @property
    def written(self) -> str:
        """The next token as it is spelt in the text."""
        return self._text[self.at : self._end]

    def accept(self, token: str) -> bool:
        if self.token != token:
            return False
        self.advance()
        return True

    def expect(self, token: str, purpose: str = "") -> None:
        if not self.accept(token):
            raise self.unexpected(f"'{token}' {purpose}".rstrip(), missing=True)

    def one_of(self, words: Collection[str]) -> str:
        if self.token not in words:
            *others, last = map(quoted, words)
            raise self.unexpected(f"{', '.join(others)} or {last}", words)
        return self.advance()

    def name(self, wanted: str = "a name") -> str:
        if not is_name(self.token):
            raise self.unexpected(wanted)
        return self.advance()

    def number(self) -> int:
        if not is_number(self.token):
            raise self.unexpected("a number")
        text = self.token
        try:
            value = int(text[:MAX_NUMBER_BITS], 10 if text.isdigit() else 0)
        except ValueError:
            raise self.source.error(f"{quoted(text)} is neither a number nor a name", self.at) from None
        if len(text) > MAX_NUMBER_BITS or value.bit_length() > MAX_NUMBER_BITS:
            raise self.source.error(f"this number is larger than the limit of {MAX_NUMBER_BITS} bits", self.at)
        self.advance()
        return value

    @contextmanager
    def recovering(self, *stops: str) -> Iterator[None]:
        """An error in the block is reported, and reading goes on after the next `;` or at one of `stops`.

        A word among them counts only at the start of a line.
        """
        start = self.at
        try:
            yield
        except InputError as error:
            self.source.report(error)
            while self.token and not self.accept(";"):
                if self.at > start and self.token in stops and (self.starts_line or not is_name(self.token)):
                    break
                self.advance()

    def unexpected(self, wanted: str, known: Collection[str] = (), missing: bool = False) -> InputError:
        """An error at the next token. What is `missing` at the end of a line is shown on that line."""
        hint = did_you_mean(self.token, known) if known and is_name(self.token) else ""
        hint = self.advice() or hint
        behind = not self.token or (missing and self.starts_line)
        return self.source.error(
            f"expected {wanted}, but found {self._description()}{hint}", self._previous_end if behind else self.at
        )

    def advice(self) -> str:
        """What a format adds to an error at the next token."""
        return ""

    def _description(self) -> str:
        written = self.written
        if not written:
            return "the end of the file"
        if written[0] == '"' and not is_string(written):
            return "a '\"' that is never closed"
        if len(written) == 1 and not (written.isascii() and written.isprintable()):
            return f"{quoted(written)} (U+{ord(written):04X} {unicodedata.name(written, 'unnamed').lower()})"
        return quoted(written)
