"""Synthesis from small CTL* specs, with every circuit put before the checker."""

import parasynth.engines.game.quick  # noqa: F401  (loaded once here, not in each forked job)
from parasynth.architectures import table
from parasynth.frontend import parse_spec
from parasynth.options import Options
from parasynth.runtime.deadline import NEVER
from parasynth.verdict import Verdict


def machine(*guarantees, inputs="r", outputs="g", extra=""):
    lines = "".join(f"guarantee {each};" for each in guarantees)
    return parse_spec(f"machine m; {f'input {inputs};' if inputs else ''} output {outputs}; {extra} {lines}")


def synthesized(spec, **options):
    result = table.synthesize(spec, Options(**{"jobs": 2} | options), NEVER)
    if result.verdict is Verdict.REALIZABLE:
        claims = table.verify(result.design, None, NEVER, 1)
        assert claims and all(claim.checked for claim in claims), claims
    return result


def states(result):
    return [template.controller.states for template in result.design.templates]
