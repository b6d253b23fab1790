"""Results as JSON values, for `--json` and the report file."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Spec
from parasynth_hdl.model.trace import Trace

from ..analysis.explanation import Conflict
from ..check.claims import overall, status_of, summary
from ..check.findings import Claim
from .result import Result


def result_json(result: Result) -> dict[str, Any]:
    return {
        "verdict": result.verdict.value,
        "engine": result.engine,
        "seconds": round(result.seconds, 3),
        "states": result.states,
        "minimal": result.minimal,
        "reason": result.reason or None,
        "path": list(result.steps),
        "templates": _templates_json(result.design) if result.design else [],
        "not_reproducible": list(result.not_reproducible),
        "warnings": list(result.warnings),
        "conflict": result.conflict and _conflict_json(result.conflict),
    }


def _templates_json(design: Design) -> list[dict[str, Any]]:
    if design.guarded is not None:
        return [{"name": each.name, "states": len(each.states)} for each in design.guarded.each]
    return [
        {
            "name": each.name,
            "states": each.controller.states,
            "latches": len(each.controller.circuit.latches),
            "gates": len(each.controller.circuit.gates),
        }
        for each in design.templates
    ]


def claims_json(spec: Spec, claims: Sequence[Claim]) -> dict[str, Any]:
    statuses = {claim.label: status_of(claim).value for claim in claims}
    statements = [
        {"label": each.label, "kind": each.kind, "file": each.position.file, "line": each.position.line}
        | {"status": each.fate or statuses.get(each.label, "unknown")}
        for each in spec.statements
    ]
    found = {"check": overall(claims).value, "labels": [_claim_json(claim, spec) for claim in claims]}
    return found | ({"statements": statements} if statements else {})


def _claim_json(claim: Claim, spec: Spec) -> dict[str, Any]:
    return {
        "label": claim.label,
        "status": status_of(claim).value,
        "claim": summary(claim, spec),
        "argument": claim.argument or None,
        "wait": claim.wait or None,
        "checked": list(claim.checked),
        "undecided": list(claim.undecided),
        "fails_at": claim.fails_at,
        "note": claim.note or None,
        "trace": claim.trace and trace_json(claim.trace),
    }


def _conflict_json(conflict: Conflict) -> dict[str, Any]:
    return {
        "guarantees": [
            {"label": each.label, "line": each.position and each.position.line} for each in conflict.guarantees
        ],
        "minimal": conflict.minimal,
        "n": conflict.size,
        "realizable_as_mealy": conflict.realizable_as_mealy,
        "play": conflict.play and trace_json(conflict.play),
    }


def trace_json(trace: Trace) -> dict[str, Any]:
    names = trace.cycles[0] if trace.cycles else ()
    signals = {name: "".join("01"[cycle[name]] for cycle in trace.cycles) for name in names}
    return {"signals": signals, "loop": trace.loop}
