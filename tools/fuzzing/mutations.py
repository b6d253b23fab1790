"""Random damage to a file, for the fuzzer: bytes, words and lines are dropped, swapped, repeated and replaced."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from random import Random

_WORD = re.compile(rb"\w+|\s+|[-<>=&|!]+|.", re.DOTALL)
_NUMBERS = (b"0", b"1", b"2", b"3", b"7", b"-1", b"64", b"65537", b"4294967296", b"9" * 30, b"9" * 5000, b"1e999")
_ODDITIES = (
    *(b"\0", b"\xff\xfe", b"\xef\xbb\xbf", b"\x80", b"\r", b"\n", b'"', b"\\", b"/*", b"(" * 50, b"[" * 50),
    *(b"null", b"true", b"[]", b"{}", b'""', b'"\\ud800"', *(each.encode() for each in "¬∧□◇∀²٣\u00a0\u2028")),
)

_Mutation = Callable[[list[bytes], int, Random, Sequence[bytes]], None]


def words_of(data: bytes) -> list[bytes]:
    return _WORD.findall(data)


def mutated(words: Sequence[bytes], vocabulary: Sequence[bytes], random: Random) -> bytes:
    """Mostly one change, so that the damage gets past the parser and into the later stages."""
    changed = list(words)
    for _ in range(random.choice((1, 1, 1, 2, 2, 3, 6))):
        changed = changed or [b""]
        random.choice(_MUTATIONS)(changed, random.randrange(len(changed)), random, vocabulary)
    return b"".join(changed)


def _drop(words: list[bytes], at: int, random: Random, _: Sequence[bytes]) -> None:
    del words[at : at + random.choice((1, 1, 2, 5, 20, len(words)))]


def _insert(words: list[bytes], at: int, random: Random, vocabulary: Sequence[bytes]) -> None:
    words.insert(at, random.choice(vocabulary if random.random() < 0.7 else _ODDITIES))


def _copy(words: list[bytes], at: int, random: Random, _: Sequence[bytes]) -> None:
    start = random.randrange(len(words))
    words[at:at] = words[start : start + random.randint(1, 12)] * random.choice((1, 1, 1, 2, 40))


def _replace_alike(words: list[bytes], at: int, random: Random, vocabulary: Sequence[bytes]) -> None:
    """A word for a word, or an operator for an operator."""
    at = next((k for k in range(at, len(words)) if not words[k].isspace()), at)
    choices = random.choices(vocabulary if random.random() < 0.4 else words, k=20)
    alike = (each for each in choices if not each.isspace() and each[:1].isalnum() == words[at][:1].isalnum())
    words[at] = next(alike, words[at])


def _replace_number(words: list[bytes], at: int, random: Random, _: Sequence[bytes]) -> None:
    words[next((k for k in range(at, len(words)) if words[k].isdigit()), at)] = random.choice(_NUMBERS)


def _replace_byte(words: list[bytes], at: int, random: Random, _: Sequence[bytes]) -> None:
    column = random.randrange(len(words[at]) or 1)
    words[at] = words[at][:column] + random.randbytes(1) + words[at][column + 1 :]


def _move_line(words: list[bytes], _at: int, random: Random, _: Sequence[bytes]) -> None:
    lines = b"".join(words).splitlines(keepends=True) or [b""]
    line = lines.pop(random.randrange(len(lines)))
    for _copy_number in range(random.randrange(3)):
        lines.insert(random.randint(0, len(lines)), line)
    words[:] = words_of(b"".join(lines))


_MUTATIONS: tuple[_Mutation, ...] = (
    *(_drop, _insert, _copy, _replace_byte, _move_line),
    *(_replace_alike,) * 4,
    *(_replace_number,) * 2,
)
