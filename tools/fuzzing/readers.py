"""Feeds damaged files to every reader. Each must be read, or refused with an InputError, and quickly.

The samples are the specs, automata and designs under the given folders; AIGER samples are made from the designs.
"""

from __future__ import annotations

import argparse
import contextlib
import logging
import resource
import signal
import sys
import tempfile
import traceback
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

from parasynth.frontend import formula_spec, parse_spec
from parasynth.logic.proof.hoa import checked_automaton
from parasynth_hdl.aiger import read_aiger
from parasynth_hdl.design_file import loads, read_design
from parasynth_hdl.emit import render
from parasynth_hdl.errors import InputError
from parasynth_hdl.text import decode_text
from tools.bench.measure import print_table
from tools.fuzzing.mutations import mutated, words_of

_ROOT = Path(__file__).parents[2]
DEFAULT_FOLDERS = (_ROOT / "specs", _ROOT / "tests")
_LARGEST_SAMPLE = 12_000
_HANG_CPU_SECONDS = 20
_MEMORY_BYTES = 4 << 30
_FORMULAS = (b"GFa -> G(a & Xb <-> F[1:3] !o) & (o U b)", b'[](a => <>"x y") xor X[2](o=0 M b) /\\ (a V X[!] 1)')


def _read_spec(data: bytes, file: str) -> None:
    parse_spec(decode_text(data, file), file)


def _read_design(data: bytes, file: str) -> None:
    """A design that loads must also emit."""
    design = loads(decode_text(data, file), file)
    for extension in (".aag", ".v"):
        render(design, design.spec.size or 2, extension)


READERS: dict[str, Callable[[bytes, str], object]] = {
    ".spec": _read_spec,
    ".tlsf": _read_spec,
    ".ltl": _read_spec,
    ".hoa": lambda data, file: checked_automaton(decode_text(data, file), file),
    "formula": lambda data, _: formula_spec(data.decode(errors="surrogateescape"), ["a", "b"], None),
    ".aag": read_aiger,
    ".aig": read_aiger,
    ".design.json": _read_design,
}


@dataclass(frozen=True)
class Failure:
    format: str
    data: bytes
    report: str


@dataclass
class Campaign:
    read: Counter[str] = field(default_factory=Counter)
    refused: Counter[str] = field(default_factory=Counter)
    failed: Counter[str] = field(default_factory=Counter)
    failures: dict[str, Failure] = field(default_factory=dict)  # the first for each place in the code


class _Hang(BaseException):
    pass


def samples_in(folders: Sequence[Path]) -> dict[str, list[tuple[str, bytes]]]:
    """The name and contents of each sample, by format."""
    samples = {"formula": [("<formula>", formula) for formula in _FORMULAS]}
    for extension in (".spec", ".tlsf", ".ltl", ".hoa", ".design.json"):
        paths = sorted(path for folder in folders for path in folder.rglob(f"*{extension}"))
        samples[extension] = [(str(p), p.read_bytes()) for p in paths if p.stat().st_size <= _LARGEST_SAMPLE]
    designs = [read_design(path) for path, _ in samples[".design.json"]]
    for extension in (".aag", ".aig"):
        samples[extension] = [(f"circuit{extension}", render(d, d.spec.size or 2, extension)) for d in designs]
    return {name: found for name, found in samples.items() if found}


def fuzz(samples: dict[str, list[tuple[str, bytes]]], count: int, seed: int) -> Campaign:
    """The formats take turns until `count` inputs have been tried."""
    random, campaign, formats = Random(seed), Campaign(), list(samples)
    split = {name: [(file, words_of(data)) for file, data in found] for name, found in samples.items()}
    vocabulary = {name: sorted({word for _, words in found for word in words}) for name, found in split.items()}
    for number in range(count):
        name = formats[number % len(formats)]
        file, words = random.choice(split[name])
        _try(name, mutated(words, vocabulary[name], random), file, campaign)
    return campaign


def _try(name: str, data: bytes, file: str, campaign: Campaign) -> None:
    try:
        with _cpu_limit():
            READERS[name](data, file)
        campaign.read[name] += 1
    except InputError:
        campaign.refused[name] += 1
    except (Exception, _Hang) as error:
        campaign.failed[name] += 1
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{type(error).__name__} in {name} at {frame.filename}:{frame.lineno}"
        campaign.failures.setdefault(place, Failure(name, data, traceback.format_exc(limit=-4)))


@contextlib.contextmanager
def _cpu_limit() -> Iterator[None]:
    def stop(*_: object) -> None:
        raise _Hang(f"no answer after {_HANG_CPU_SECONDS} s of processor time")

    previous = signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, _HANG_CPU_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


def _save(failures: Sequence[Failure]) -> None:
    folder = Path(tempfile.mkdtemp(prefix="parasynth-fuzz-"))
    for number, failure in enumerate(failures):
        path = folder / f"{number}.{failure.format.lstrip('.')}"
        path.write_bytes(failure.data)
        print(f"{path}\n{failure.report}", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, default=DEFAULT_FOLDERS)
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=list(READERS), default=list(READERS), metavar="FORMAT")
    arguments = parser.parse_args()
    samples = {name: found for name, found in samples_in(arguments.folders).items() if name in arguments.only}
    if not samples:
        parser.error("the folders hold no sample of these formats")
    logging.disable(logging.WARNING)
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, resource.getrlimit(resource.RLIMIT_AS)[1]))
    done = fuzz(samples, arguments.count, arguments.seed)
    rows = [
        (name, len(found), done.read[name], done.refused[name], done.failed[name]) for name, found in samples.items()
    ]
    print_table(("format", "samples", "read", "refused", "traceback or hang"), rows)
    if done.failures:
        _save(list(done.failures.values()))
    return 1 if done.failures else 0


if __name__ == "__main__":
    sys.exit(main())
