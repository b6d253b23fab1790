"""Times the readers on generated specs that grow tenfold, and on a formula nested 100,000 deep."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator

from parasynth.frontend import parse_spec
from parasynth_hdl.errors import InputError
from tools.bench.measure import measure, print_table

_DEEP = 100_000


def _spec(count: int) -> str:
    lines = (f"input r{k}; output g{k}; guarantee G (r{k} -> X (!g{k} U r{k // 2}));" for k in range(count))
    return "\n".join(["machine wide;", *lines])


def _tlsf(count: int) -> str:
    inputs, outputs = ("; ".join(f"{name}{k}" for k in range(count)) for name in "rg")
    lines = ";\n".join(f"r{k} -> X (!g{k} U r{k // 2})" for k in range(count))
    return f"INFO {{ SEMANTICS: Mealy }} MAIN {{ INPUTS {{ {inputs} }} OUTPUTS {{ {outputs} }} ASSERT {{ {lines} }} }}"


def _party(count: int) -> str:
    inputs, outputs = (" ".join(f"{name}{k};" for k in range(count)) for name in "rg")
    lines = "\n".join(f"Forall (i) G(r{k}_i=1 -> X(g{k}_i=0 U r{k // 2}_i=1));" for k in range(count))
    return f"[INPUT_VARIABLES] {inputs} [OUTPUT_VARIABLES] {outputs} [GUARANTEES] {lines}"


_FORMATS: dict[str, Callable[[int], str]] = {".spec": _spec, ".tlsf": _tlsf, ".ltl": _party}


def _read(text: str, extension: str) -> str:
    try:
        parse_spec(text, f"generated{extension}")
    except InputError:
        return "refused"
    return "read"


def _rows(sizes: list[int], limit: float) -> Iterator[tuple[object, ...]]:
    for extension, generate in _FORMATS.items():
        texts = {f"{count:,} guarantees": generate(count) for count in sizes}
        texts[f"nested {_DEEP:,} deep"] = generate(1).replace("X", "X " * _DEEP)
        for title, text in texts.items():
            run = measure(_read, text, extension, limit=limit)
            yield extension, title, len(text) // 1000, run.value or "", run, round(run.peak_mb)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[500, 5_000, 50_000])
    parser.add_argument("--limit", type=float, default=60, help="seconds for each run")
    arguments = parser.parse_args()
    print_table(("format", "input", "kB", "result", "seconds", "MB"), _rows(arguments.sizes, arguments.limit))


if __name__ == "__main__":
    main()
