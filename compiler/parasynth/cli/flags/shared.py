"""The flags that several commands share, as values."""

from __future__ import annotations

import argparse
from pathlib import Path

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.model.spec import Direction, Spec
from parasynth_hdl.model.trace import Trace

from ...frontend import Preprocessing
from ...options import Options
from ...pipeline.settings import make_options
from ...pipeline.storage.examples import example_specs
from ...pipeline.storage.files import require_writable, write_files
from ...pipeline.storage.loading import load_spec
from ...runtime.deadline import Deadline
from ...runtime.progress import progress


def require_spec(path: Path) -> None:
    if not path.exists() and path.name in (example.name for example in example_specs()):
        raise InputError("no such file; `parasynth examples` copies the example specs into specs/", Position(str(path)))


def spec_from(arguments: argparse.Namespace, deadline: Deadline) -> tuple[Spec, int | None]:
    require_spec(arguments.spec)
    progress(f"reading {arguments.spec}")
    verilog = Preprocessing(arguments.libraries, arguments.include_dirs, arguments.defines, arguments.outs or ())
    return load_spec(arguments.spec, arguments.n, dict(arguments.param), deadline, verilog)


def require_something_to_drive(spec: Spec) -> None:
    """A monitor has only inputs, and no circuit could make its assertions true."""
    if spec.statements and not spec.with_direction(Direction.OUTPUT):
        cause = "every port is an input; name those that the design drives with --outs, or declare them as 'output'"
        raise InputError(cause, spec.position)


def options_from(arguments: argparse.Namespace) -> Options:
    names = ("engine", "minimal", "max_states", "ctl", "token", "jobs", "cluster", "without", "strict")
    return make_options(**{name: getattr(arguments, name) for name in names})


def require_outputs(*outputs: Path | None, keep: Path | None = None) -> None:
    """Each output can be written, and none is the input `keep`."""
    for path in outputs:
        if path is not None:
            require_writable(path)
            if keep is not None and path.resolve() == keep.resolve():
                raise InputError("this file is the input; choose another output", Position(str(path)))


def save_trace(path: Path | None, trace: Trace | None, module: str, clock: str | None = None) -> list[str]:
    """Write the VCD if both are there, and give the line that says so."""
    if path is None or trace is None:
        return []
    from parasynth_hdl.simulation.vcd import vcd_text  # noqa: PLC0415 - loads pyvcd

    write_files({path: vcd_text(trace, module, clock or "clk").encode()})
    return [f"wrote {path}"]
