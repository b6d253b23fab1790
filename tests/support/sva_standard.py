"""Random SVA properties, each as text, as PSL for Spot, and with its meaning by IEEE 1800 Annex F.

A word is a function from cycles to letters. A letter is a set of bits, or `True` (it satisfies every Boolean), or
`False` (it satisfies none). Every run repeats within PERIOD cycles, and no match that matters is longer than REACH.
"""

from dataclasses import dataclass
from functools import cache

PERIOD, REACH = 6, 40
BOOLEANS = {
    "a": lambda v: "a" in v,
    "b": lambda v: "b" in v,
    "c": lambda v: "c" in v,
    "!a": lambda v: "a" not in v,
    "(b || c)": lambda v: "b" in v or "c" in v,
}


@dataclass(frozen=True, eq=False)
class Word:
    letters: tuple
    loop: int
    cut: int | None = None  # from this cycle on, every letter is `rest`
    rest: bool = True

    def __getitem__(self, cycle):
        return self.rest if self.cut is not None and cycle >= self.cut else self.letters[self._place(cycle)]

    def _place(self, cycle):
        return cycle if cycle < self.loop else self.loop + (cycle - self.loop) % (len(self.letters) - self.loop)

    def ending(self, cycle, rest):
        return self if self.cut is not None and cycle >= self.cut else _word(self.letters, self.loop, cycle, rest)

    def dual(self):
        return self if self.cut is None else _word(self.letters, self.loop, self.cut, not self.rest)

    def earliest(self, cycle):
        """The first cycle with the same future."""
        return self._place(cycle) if self.cut is None else min(cycle, self.cut)


_word = cache(Word)


def random_word(rng):
    """A letter is the set of the bits that are high."""
    density = {name: rng.choice([0.2, 0.5, 0.9]) for name in "abc"} | {"d": 0.15}
    letters = [
        frozenset(name for name in density if rng.random() < density[name]) for _ in range(rng.randint(1, PERIOD))
    ]
    return Word(tuple(letters), rng.randrange(len(letters)))


@dataclass(frozen=True, eq=False)
class Node:
    sva: str
    psl: str
    meaning: object  # of a sequence: the cycles after each match from a start; of a property: its truth
    bounded: bool = True


def _test(check):
    def ends(word, start):
        letter = word[start]
        return {start + 1} if letter is True or (letter is not False and check(letter)) else set()

    return ends


def _then(first, second):
    return cache(lambda word, start: {end for middle in first(word, start) for end in second(word, middle)})


def _times(body, low, high):
    def ends(word, start):
        found, now = set(), {start}
        for count in range((REACH if high is None else high) + 1):
            if count >= low:
                now -= found
                found |= now
            now = {end for each in now if each < start + REACH for end in body(word, each)}
            if not now:
                break
        return found

    return cache(ends)


_ANY = _test(lambda _: True)


def _delay(first, low, high, second):
    def fused(word, start):
        middles = (each - 1 for each in first(word, start) if each > start)
        return {end for middle in middles for end in second(word, middle) if end > middle}

    later = _then(first, _then(_times(_ANY, max(low, 1) - 1, high and high - 1), second))
    return lambda word, start: (
        (fused(word, start) if low == 0 else set()) | (later(word, start) if high != 0 else set())
    )


def _range(rng, bounded, least=0):
    low = rng.randint(least, 2)
    high = rng.choice([low, low + 1, low + 2] + [None] * (not bounded))
    return low, high, f"{low}:{'$' if high is None else high}", f"{low}..{'' if high is None else high}"


def sequence(rng, depth, bounded=False):
    name = rng.choice(list(BOOLEANS))
    holds, fails = _test(BOOLEANS[name]), _test(lambda letter: not BOOLEANS[name](letter))
    kinds = ["bit", "run"] + ["goto", "count"] * (not bounded)
    kinds += (
        ["delay"] * 5 + ["lead", "or", "and", "intersect", "within", "throughout", "repeat", "first"] if depth else []
    )
    kind = rng.choice(kinds)
    low, high, sva, psl = _range(
        rng, bounded or kind == "repeat", least=kind in ("goto", "count") or rng.random() < 0.6
    )
    if kind == "bit":
        return Node(name, name, holds)
    if kind == "run":
        return Node(f"({name} [*{sva}])", f"{{{{{name}}}[*{psl}]}}", cache(_times(holds, low, high)))
    if kind in ("goto", "count"):
        goto = _times(_then(_times(fails, 0, None), holds), low, high)
        sign, meaning = ("->", goto) if kind == "goto" else ("=", _then(goto, _times(fails, 0, None)))
        return Node(f"({name} [{sign}{sva}])", f"{{{{{name}}}[{sign}{psl}]}}", cache(meaning))
    inner = bounded or kind in ("and", "intersect", "within", "first")
    x, y = sequence(rng, depth - 1, inner), sequence(rng, depth - 1, inner)
    a, b = x.meaning, y.meaning
    text, spot_text, meaning = {
        "delay": (f"{x.sva} ##[{sva}] {y.sva}", _psl_delay(x.psl, low, high, y.psl), _delay(a, low, high, b)),
        "lead": (f"##[{sva}] {y.sva}", f"[*{psl}];{y.psl}", _then(_times(_ANY, low, high), b)),
        "or": (f"{x.sva} or {y.sva}", f"{x.psl} | {y.psl}", lambda w, s: a(w, s) | b(w, s)),
        "and": (f"{x.sva} and {y.sva}", f"{x.psl} & {y.psl}", _and(a, b)),
        "intersect": (f"{x.sva} intersect {y.sva}", f"{x.psl} && {y.psl}", lambda w, s: a(w, s) & b(w, s)),
        "within": (
            f"{x.sva} within {y.sva}",
            f"{{[*];{x.psl};[*]}} && {y.psl}",
            lambda w, s: _pad(a, True)(w, s) & b(w, s),
        ),
        "throughout": (
            f"{name} throughout {y.sva}",
            f"{{{name}}}[*] && {y.psl}",
            lambda w, s: _times(holds, 0, None)(w, s) & b(w, s),
        ),
        "repeat": (f"({x.sva}) [*{sva}]", f"{x.psl}[*{psl}]", _times(a, low, high)),
        "first": (f"first_match({x.sva})", f"first_match({x.psl})", lambda w, s: set(sorted(a(w, s))[:1])),
    }[kind]
    return Node(f"({text})", f"{{{spot_text}}}", cache(meaning))


def _psl_delay(x, low, high, y):
    later = [f"{{{x};[*{max(low, 1) - 1}..{'' if high is None else high - 1}];{y}}}"] if high != 0 else []
    return " | ".join(later + [f"{{{x}:{y}}}"] * (low == 0))


def _pad(body, before=False):
    padded = _then(body, _times(_ANY, 0, None))
    return _then(_times(_ANY, 0, None), padded) if before else padded


def _and(a, b):
    return lambda w, s: _pad(a)(w, s) & b(w, s) | a(w, s) & _pad(b)(w, s)


def _until(p, q, strong):
    def holds(word, start):
        for cycle in range(start, start + 2 * PERIOD + 1):
            if q(word, cycle):
                return True
            if not p(word, cycle):
                return False
        return not strong

    return holds


def _implication(sequence, then):
    return lambda w, s: all(then(w, end - 1) for end in sequence(w.dual(), s) if end > s)


def prop(rng, depth):
    kinds = ["weak", "strong", "plain"]
    kinds += ["|->", "|=>", "#-#", "not", "and", "or", "implies", "iff", "until", "s_until", "until_with"] * bool(depth)
    kinds += ["s_until_with", "nexttime", "always", "s_eventually", "window", "within", "if", "|->"] * bool(depth)
    kind, r = rng.choice(kinds), sequence(rng, rng.choice([0, 1, 1, 2]))

    def strong(word, start):
        return any(end > start for end in r.meaning(word, start))

    def weak(word, start):
        return strong(word.ending(start + REACH // 2, True), start)

    if kind in ("weak", "strong", "plain"):
        text = r.sva if kind == "plain" else f"{kind}({r.sva})"
        return Node(text, f"{{{r.psl}}}{'!' * (kind == 'strong')}", strong if kind == "strong" else weak)
    x, y = prop(rng, depth - 1), prop(rng, 0)
    p, q, (low, high, sva, _) = x.meaning, y.meaning, _range(rng, True)

    def no(f):
        return lambda w, s: not f(w.dual(), s)

    def both(w, s):
        return p(w, s) and q(w, s)

    def implies(f, g):
        return lambda w, s: no(f)(w, s) or g(w, s)

    # `nexttime` is `1 |=>`, so it holds before a letter that satisfies everything; the `s_` forms are its dual.
    def at(f, cycles):
        return _implication(_times(_ANY, cycles + 1, cycles + 1), f)

    def always(f):
        return _until(f, no(lambda w, s: w[s] is not False), False)

    a, not_a = _test(BOOLEANS["a"]), _test(BOOLEANS["!a"])
    text, psl, meaning = {
        "|->": (f"{r.sva} |-> {x.sva}", f"{{{r.psl}}}[]-> {x.psl}", _implication(r.meaning, p)),
        "|=>": (f"{r.sva} |=> {x.sva}", f"{{{r.psl};1}}[]-> {x.psl}", _implication(_then(r.meaning, _ANY), p)),
        "#-#": (f"{r.sva} #-# {x.sva}", f"{{{r.psl}}}<>-> {x.psl}", no(_implication(r.meaning, no(p)))),
        "not": (f"not {x.sva}", f"!{x.psl}", no(p)),
        "and": (f"(not {x.sva}) and {y.sva}", f"!{x.psl} & {y.psl}", lambda w, s: no(p)(w, s) and q(w, s)),
        "or": (f"(not {x.sva}) or {y.sva}", f"!{x.psl} | {y.psl}", implies(p, q)),
        "implies": (f"{x.sva} implies {y.sva}", f"{x.psl} -> {y.psl}", implies(p, q)),
        "iff": (
            f"{x.sva} iff {y.sva}",
            f"{x.psl} <-> {y.psl}",
            lambda w, s: implies(p, q)(w, s) and implies(q, p)(w, s),
        ),
        "until": (f"{x.sva} until {y.sva}", f"{x.psl} W {y.psl}", _until(p, q, False)),
        "s_until": (f"{x.sva} s_until {y.sva}", f"{x.psl} U {y.psl}", _until(p, q, True)),
        "until_with": (f"{x.sva} until_with {y.sva}", f"{y.psl} R {x.psl}", _until(p, both, False)),
        "s_until_with": (f"{x.sva} s_until_with {y.sva}", f"{y.psl} M {x.psl}", _until(p, both, True)),
        "nexttime": (f"nexttime [{low}] {x.sva}", f"X[{low}] {x.psl}", at(p, low)),
        "always": (f"always {x.sva}", f"G {x.psl}", always(p)),
        "s_eventually": (f"s_eventually {x.sva}", f"F {x.psl}", no(always(no(p)))),
        "window": (
            f"always [{sva}] {x.sva}",
            f"G[{sva}] {x.psl}",
            lambda w, s: all(at(p, k)(w, s) for k in range(low, high + 1)),
        ),
        "within": (
            f"s_eventually [{sva}] {x.sva}",
            f"F[{sva}] {x.psl}",
            lambda w, s: any(no(at(no(p), k))(w, s) for k in range(low, high + 1)),
        ),
        "if": (
            f"if (a) {x.sva} else {y.sva}",
            f"(a -> {x.psl}) & (!a -> {y.psl})",
            lambda w, s: _implication(a, p)(w, s) and _implication(not_a, q)(w, s),
        ),
    }[kind]
    known = cache(meaning)
    return Node(f"({text})", f"({psl})", lambda word, start: known(word, word.earliest(start)))


def attempt_holds(node, word, start, disabled_by=None):
    """F.5.3: if the condition comes, the attempt must not have failed before it."""
    cycles = range(start, start + PERIOD + 1) if disabled_by else ()
    first = next((cycle for cycle in cycles if disabled_by in word[cycle]), None)
    return node.meaning(word if first is None else word.ending(first, True), start)
