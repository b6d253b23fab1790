"""Makes each state of a correct machine give fewer answers and look at fewer inputs.

Where the spec leaves a choice, a solver answers each letter at random, which gives long edge conditions and large
circuits. Each simpler machine is checked in full before it is taken.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from .alphabet import Alphabet
from .table_check import TableChecker
from .tables import Answer, Row, Table, reduced

_MAX_CHECKED_ENTRIES = 1_000_000


def tidied(table: Table, alphabet: Alphabet, checker: TableChecker) -> Table:
    checks = _MAX_CHECKED_ENTRIES // (len(table.rows) ** 2 * len(alphabet.letters))
    cofactors = [_cofactor(alphabet, bit, value) for bit in reversed(range(len(alphabet.inputs))) for value in (0, 1)]
    rows = list(table.rows)
    for state in range(len(rows)):
        for answers in islice(_simpler(rows, state, cofactors), checks):
            row = Row(rows[state].high, answers)
            if checker.accepts(Table((*rows[:state], row, *rows[state + 1 :]), table.starts)):
                rows[state] = row
    return reduced(Table(tuple(rows), table.starts))


def _cofactor(alphabet: Alphabet, bit: int, value: int) -> list[int]:
    """For each letter, the one that stands for it once that input is forced to the value."""
    positions = {valuation: letter for letter, valuation in enumerate(alphabet.letters)}
    forced = (valuation & ~(1 << bit) | value << bit for valuation in alphabet.letters)
    return [positions[each] if each in positions else alphabet.letter_for(each) for each in forced]


def _simpler(rows: Sequence[Row], state: int, cofactors: Sequence[Sequence[int]]) -> Iterator[tuple[Answer, ...]]:
    """Candidates for the state's answers, each made from its row as it is by then."""
    for cofactor in cofactors:
        answers = rows[state].answers
        if (seen := tuple(answers[letter] for letter in cofactor)) != answers:
            yield seen
    commonest = [answer for answer, _ in Counter(rows[state].answers).most_common()]
    for rare in reversed(commonest):
        for other in commonest:
            if other != rare and {rare, other} <= set(rows[state].answers):
                yield tuple(other if answer == rare else answer for answer in rows[state].answers)
