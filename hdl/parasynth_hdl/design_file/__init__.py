"""The design file: JSON that holds data only, and is checked in full when it is read."""

from __future__ import annotations

import hashlib
import json
import os
from dataclasses import astuple, replace
from typing import Any

import msgspec

from ..errors import InputError, Position
from ..lines import one_line
from ..model.design import Design, Integrity, Selector
from ..text import read_text
from .consistency import check_consistency
from .damage import Damaged
from .formulas import FormulaReader, FormulaWriter
from .guarded import guarded_records, read_guarded_records
from .schema import FORMAT, LAST_FORMAT_WITHOUT_DIGEST, DesignRecord, SelectorRecord
from .specs import read_spec_record, spec_record
from .templates import read_template_record, template_record

_LINE_WIDTH = 120


def dumps(design: Design) -> str:
    formulas = FormulaWriter()
    record = DesignRecord(
        # A digest would vouch for claims that came without one.
        format=LAST_FORMAT_WITHOUT_DIGEST if design.integrity is Integrity.UNKNOWN else FORMAT,
        spec=spec_record(design.spec, formulas),
        templates=tuple(template_record(template, formulas) for template in design.templates),
        guarded=guarded_records(design.guarded, formulas),
        size=design.size,
        token=design.token,
        claims=design.claims,
        warnings=design.warnings,
        selector=SelectorRecord(*astuple(design.selector)) if design.selector else None,
        formulas=tuple(formulas.nodes),
    )
    data = msgspec.to_builtins(record)
    if design.claims and record.format == FORMAT:
        data["digest"] = _digest(data)
    return _laid_out(data, "") + "\n"


def _digest(data: dict[str, Any]) -> str:
    """Of the content, not of its layout. It shows an edit, and is no signature: anyone can compute it."""
    content = json.dumps({key: value for key, value in data.items() if key != "digest"}, sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()


def _laid_out(value: Any, indent: str) -> str:
    """JSON in which whatever fits a line takes one."""
    text = json.dumps(value)
    if len(indent) + len(text) <= _LINE_WIDTH or not isinstance(value, dict | list | tuple):
        return text
    inner = indent + "  "
    if isinstance(value, dict):
        parts = [f"{json.dumps(key)}: {_laid_out(each, inner)}" for key, each in value.items()]
    else:
        parts = [_laid_out(each, inner) for each in value]
    return f"{text[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{indent}{text[-1]}"


def read_design(path: str | os.PathLike[str]) -> Design:
    return loads(read_text(path), os.fspath(path))


def loads(text: str, file: str = "<design>") -> Design:
    data = _parsed(text, file)
    _check_format(data, Position(file))
    try:
        design = _design(msgspec.convert(data, DesignRecord))
        check_consistency(design)
    except (msgspec.ValidationError, UnicodeError, Damaged, InputError) as damage:
        cause = damage.diagnostics[0].cause if isinstance(damage, InputError) else str(damage)
        raise InputError(f"the design file is damaged: {one_line(cause)}", Position(file)) from None
    if not design.claims or data.get("digest") == _digest(data):
        return design
    if data["format"] <= LAST_FORMAT_WITHOUT_DIGEST and "digest" not in data:
        return replace(design, integrity=Integrity.UNKNOWN)
    return replace(design, claims=(), integrity=Integrity.EDITED)


def _parsed(text: str, file: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as fault:
        cause = "it ends too early" if not text[fault.pos :].strip() else fault.msg.lower().removesuffix(" at")
        position = Position(file, fault.lineno, fault.colno)
        raise InputError(f"this is no design file, or a damaged one: its JSON is invalid ({cause})", position) from None
    except (RecursionError, ValueError):
        raise InputError("this is no design file: its nesting or a number is too large", Position(file)) from None


def _check_format(data: Any, position: Position) -> None:
    found = data.get("format") if isinstance(data, dict) else None
    if type(found) is not int or found < 1:
        raise InputError("this is no design file: it has no `format` number", position)
    if found > FORMAT:
        cause = f"the design file has format {found}, and this parasynth reads up to {FORMAT}: it needs a newer one"
        raise InputError(cause, position)


def _design(record: DesignRecord) -> Design:
    formulas = FormulaReader(record.formulas)
    return Design(
        spec=read_spec_record(record.spec, formulas),
        templates=tuple(read_template_record(template, formulas) for template in record.templates),
        guarded=read_guarded_records(record.guarded, formulas),
        size=record.size,
        token=record.token,
        claims=record.claims,
        warnings=record.warnings,
        selector=Selector(*msgspec.structs.astuple(record.selector)) if record.selector else None,
    )
