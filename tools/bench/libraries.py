"""`check` on public RTL with its own assertions: beside SymbiYosys where that reads them, and with planted bugs.

The folder has `sby` (SymbiYosys's examples), `wb2axip` and `bedrock-rtl`.
"""

from __future__ import annotations

import argparse
import json
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from parasynth.runtime.abc import abc_path
from tools.bench.commands import Run, run_command
from tools.bench.measure import print_table

ADAPTER = Path(__file__).parent / "rtl" / "jasper_scoreboard_3.sv"
SMALL = {
    "NumRequesters": 3,
    "NumFlows": 2,
    "NumPushFlows": 2,
    "NumPopFlows": 2,
    "MaxGrantPerCycle": 2,
    "Width": 2,
    "Depth": 2,
    "MaxCredit": 3,
    "MaxWeight": 2,
}
# Each is tried at each place in turn, in the design's own files.
SLIPS = (
    (" && ", " || "),
    (" & ", " | "),
    (" || ", " && "),
    (" | ", " & "),
    ("!", ""),
    ("~", ""),
    (" + ", " - "),
    (" << ", " >> "),
    ("];", " ^ 1];"),
)
_ASSIGNMENT = re.compile(r"\s*(assign )?[\w\[\]]+ +[&|]?= ")
_YOSYS = f"#!{sys.executable}\nimport sys\nfrom pyosys import libyosys\nlibyosys.run_pass('script ' + sys.argv[-1])\n"


@dataclass(frozen=True)
class Task:
    file: str
    top: str
    mode: str  # "prove", "cover", or "fail" for a proof that must fail
    depth: int = 20
    defines: Sequence[str] = ()
    parameters: Sequence[str] = ()  # NAME=VALUE


def _sfifo(*ones: str) -> Task:
    names = ("OPT_ASYNC_READ", "OPT_WRITE_ON_FULL", "OPT_READ_ON_EMPTY")
    return Task("wb2axip/sfifo.v", "sfifo", "prove", 4, ["SFIFO"], [f"{name}={int(name in ones)}" for name in names])


def _skidbuffer(mode: str, low_power: int, registered: int) -> Task:
    parameters = [f"OPT_LOWPOWER={low_power}", f"OPT_OUTREG={registered}"]
    return Task("wb2axip/skidbuffer.v", "skidbuffer", mode, 12 if mode == "prove" else 20, ["SKIDBUFFER"], parameters)


TASKS = (
    Task("sby/cover.sv", "top", "cover"),
    Task("sby/demo.sv", "demo", "prove"),
    Task("sby/fifo.sv", "fifo", "prove"),
    Task("sby/fifo.sv", "fifo", "fail", defines=["NO_FULL_SKIP"]),
    Task("sby/memory.sv", "testbench", "fail", 10),
    Task("sby/prove.sv", "testbench", "prove"),
    *(
        _sfifo(*read, *write, *empty)
        for read in ((), ("OPT_ASYNC_READ",))
        for write in ((), ("OPT_WRITE_ON_FULL",))
        for empty in ((), ("OPT_READ_ON_EMPTY",))
    ),
    Task("wb2axip/sfifo.v", "sfifo", "cover", 22, ["SFIFO"], _sfifo().parameters),
    *(_skidbuffer("prove", low_power, registered) for low_power in (0, 1) for registered in (0, 1)),
    _skidbuffer("cover", 0, 0),
)


def check(*words: object, limit: float) -> Run:
    command = [sys.executable, "-m", "parasynth", "check", *map(str, words), "--timeout", "3600", "--json"]
    return run_command(command, limit)


def labels(run: Run, *statuses: str) -> list[str]:
    statements = json.loads(run.output).get("statements", ()) if run.output else ()
    return [each["label"] for each in statements if each["status"] in statuses]


def ours(task: Task, folder: Path, limit: float) -> str:
    flags = [
        word
        for flag, values in (("-D", ["FORMAL", *task.defines]), ("-P", task.parameters))
        for each in values
        for word in (flag, each)
    ]
    run = check(folder / task.file, *flags, limit=limit)
    is_right = run.code == (task.mode == "fail") and not (
        task.mode == "cover" and labels(run, "unreachable", "unknown")
    )
    return str(run) if is_right or run.code is None else f"unexpected: exit {run.code}"


def symbiyosys(task: Task, folder: Path, engine: str, limit: float) -> str:
    if task.mode == "cover" and engine.startswith("abc"):
        return "-"
    name, changes = Path(task.file).name, "".join(f" -chparam {each.replace('=', ' ')}" for each in task.parameters)
    script = [*(f"read -define {each}" for each in task.defines), f"read -formal {name}"]
    script += [f"hierarchy -top {task.top}{changes}", f"prep -top {task.top}"]
    options = [f"mode {'cover' if task.mode == 'cover' else 'prove'}", f"depth {task.depth}"]
    options += ["aigsmt none"] * engine.startswith("abc")
    sections = {
        "options": options,
        "engines": [engine],
        "script": script,
        "files": [str((folder / task.file).resolve())],
    }
    with tempfile.TemporaryDirectory() as scratch:
        job, yosys = Path(scratch, "job.sby"), Path(scratch, "yosys")
        job.write_text("".join(f"[{title}]\n" + "\n".join(lines) + "\n" for title, lines in sections.items()))
        yosys.write_text(_YOSYS)
        yosys.chmod(0o755)
        run = run_command(["yowasp-sby", "-f", str(job), "--yosys", str(yosys), "--abc", str(abc_path())], limit)
    verdict = re.search(r"DONE \((\w+)", run.output)
    word = verdict[1] if verdict else "ERROR"
    return str(run) if run.code is None or word == ("FAIL" if task.mode == "fail" else "PASS") else word.lower()


def files_for(monitor: Path, library: Path) -> list[Path]:
    """The monitor, and every file whose name it uses, also through macros."""
    named = {path.stem.removesuffix("_pkg"): path for path in library.rglob("*.sv")} | {ADAPTER.stem: ADAPTER}
    files = [monitor, *sorted(library.glob("misc/rtl/*.sv")), *sorted(library.glob("pkg/*.sv"))]
    for file in files:
        words = dict.fromkeys(re.findall(r"\w+", re.sub(r"//.*", "", file.read_text())))
        files += [named[word] for word in words if word in named and named[word] not in files]
    return files


def mutants(files: Sequence[Path]) -> Iterator[tuple[Path, int, str]]:
    """A file, a line's number, and the file's text with one slip in an assignment there."""
    for file in (each for each in files if "rtl" in each.parts[-3:-1] and each != ADAPTER):
        lines = file.read_text().splitlines(keepends=True)
        for number, line in enumerate(lines):
            for old, new in SLIPS if _ASSIGNMENT.match(line) else ():
                if old in line:
                    yield file, number + 1, "".join([*lines[:number], line.replace(old, new, 1), *lines[number + 1 :]])


def monitor_row(monitor: Path, library: Path, limit: float) -> list[object]:
    top = re.findall(r"^bind (\w+)", monitor.read_text(), re.MULTILINE)[0]
    files = files_for(monitor, library)
    own = next(each for each in files if each.stem == top).read_text()
    small = [
        word for name, value in SMALL.items() if f"parameter int {name} =" in own for word in ("-P", f"{name}={value}")
    ]
    flags = ["--top", top, "-I", library / "macros", "-D", "BR_ASSERT_ON", "-D", "BR_ENABLE_FPV", *small]
    run = check(*files, *flags, limit=limit)
    failing, is_open = labels(run, "fails"), labels(run, "unknown", "refused")
    if run.code not in (0, 1) or is_open:
        return [top, run, "no verdict", " ".join(is_open), "", ""]
    found = ["none found", ""]
    for tried, (file, line, text) in enumerate(mutants(files), 1):
        original = file.read_text()
        file.write_text(text)
        broken = [each for each in labels(check(*files, *flags, limit=limit), "fails") if each not in failing]
        file.write_text(original)
        if broken:
            found = [f"{file.name}:{line}, slip {tried}", broken[0]]
            break
    return [top, run, len(labels(run, "holds")), " ".join(failing), *found]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="", help="a pattern for the names of files")
    parser.add_argument("--limit", type=float, default=60, help="CPU seconds")
    parser.add_argument("--engines", nargs="+", default=["smtbmc z3", "abc pdr"], help="of SymbiYosys")
    arguments = parser.parse_args()
    folder, limit = arguments.folder, arguments.limit
    rows = (
        [task.file, task.mode, " ".join((*task.defines, *task.parameters)), ours(task, folder, limit)]
        + [symbiyosys(task, folder, engine, limit) for engine in arguments.engines]
        for task in TASKS
        if re.search(arguments.only, task.file)
    )
    print_table(["file", "task", "settings", "parasynth", *arguments.engines], rows)
    with tempfile.TemporaryDirectory() as scratch:
        library = shutil.copytree(folder / "bedrock-rtl", Path(scratch, "library"), copy_function=shutil.copyfile)
        bound = [each for each in sorted(library.rglob("*.sv")) if re.search(r"^bind ", each.read_text(), re.MULTILINE)]
        chosen = (each for each in bound if re.search(arguments.only, each.name))
        header = ["module", "seconds", "assertions that hold", "that fail", "planted bug", "caught by"]
        print_table(header, (monitor_row(each, library, limit) for each in chosen))


if __name__ == "__main__":
    main()
