"""Small specs in each format, and ways to say what a reader made of them."""

from pathlib import Path

import pytest

from parasynth.frontend import parse_spec
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.grounding import ground

SAMPLES = Path(__file__).resolve().parents[1] / "frontend" / "samples"


def tlsf(main, definitions="", parameters="n = 3", semantics="Mealy", target="Mealy"):
    return (
        f'INFO {{ TITLE: "t" DESCRIPTION: "d" SEMANTICS: {semantics} TARGET: {target} }}\n'
        f"GLOBAL {{ PARAMETERS {{ {parameters} }} DEFINITIONS {{ {definitions} }} }}\n"
        f"MAIN {{ {main} }}\n"
    )


def grounded(spec, n=None):
    """The text of each property at the spec's size."""
    return [repr(ground(each.formula, n or spec.size)) for each in spec.properties]


def refusal(text, file="case.spec", **parameters):
    with pytest.raises(InputError) as raised:
        parse_spec(text, file, parameters)
    return raised.value


def assert_refused_at_mark(marked, cause, file="case.spec"):
    """The text is refused first at the place of its `§`."""
    before, _, after = marked.partition("§")
    first = refusal(before + after, file).diagnostics[0]
    line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
    assert cause in first.cause
    assert str(first.position) == f"{file}:{line}:{column}"
    assert first.position.source_line == (before + after).split("\n")[line - 1]
