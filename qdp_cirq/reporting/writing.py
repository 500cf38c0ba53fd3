"""Makes a report and writes its files."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Unpack

from qdp_cirq.common.errors import InputError
from qdp_cirq.common.files import Inputs, check_writable, write_together
from qdp_cirq.common.keywords import Keywords, lists_options
from qdp_cirq.common.results import Record, Result, layout
from qdp_cirq.common.text import paragraphs
from qdp_cirq.planning.job import job_inputs
from qdp_cirq.problems.base import Problem
from qdp_cirq.reporting import answer, sections, spreadsheet
from qdp_cirq.reporting.collecting import run_sweep
from qdp_cirq.reporting.contests import Contest
from qdp_cirq.reporting.crossover import Crossover
from qdp_cirq.reporting.deadlines import DEADLINES, largest_within
from qdp_cirq.reporting.document import figures_in, to_html, to_markdown
from qdp_cirq.reporting.headline import Headline, headline
from qdp_cirq.reporting.machines import own_machine
from qdp_cirq.reporting.qram_targets import QramTarget, qram_targets
from qdp_cirq.reporting.request import make_request
from qdp_cirq.reporting.standings import Standings
from qdp_cirq.reporting.sweep import SIDES, Sweep

PAGE = "index.html"
_FILES = (*sections.FIGURES, *spreadsheet.FILES, "report.md", PAGE)


@dataclass(frozen=True)
class Scenario(Record):
    """The crossover against one classical machine, and the quantum run's seconds there."""

    name: str
    classical_speed: float
    n: int | None
    seconds: float | int | None


@dataclass(frozen=True)
class MachineRace(Record):
    """The crossover on one quantum machine, and the run's seconds and physical qubits there."""

    hardware: str
    qram_cell_nm: float
    outcome: str
    n: int | None
    seconds: float | int | None
    physical_qubits: int | None


@dataclass(frozen=True)
class Deadline(Record):
    """The largest n that each side finishes in this many seconds."""

    name: str
    seconds: int
    quantum: int | None
    classical: int | None


@dataclass(frozen=True)
class Report(Result):
    """`answer` has the opening paragraphs, and `files` are in `directory`."""

    problem: str
    instance: str | None
    answer: tuple[str, ...]
    crossovers: tuple[Crossover, ...]
    directory: str
    files: tuple[str, ...]
    notices: tuple[str, ...]
    scenarios: tuple[Scenario, ...]
    deadlines: tuple[Deadline, ...]
    machines: tuple[MachineRace, ...]
    headline: Headline
    qram_targets: tuple[QramTarget, ...]


@layout.register
def _layout(result: Report) -> str:
    page = os.path.join(result.directory, PAGE)
    return f"{paragraphs(result.answer)}\n\nWrote {page}, with report.md, its figures and CSV files"


def _scenario(sweep: Sweep, name: str) -> Scenario:
    contest = sweep.contests.scenarios[name]
    n = sweep.crossover(contest).n
    timing = None if n is None else sweep.at(n, contest).race
    return Scenario(name, contest.speed, n, timing.quantum_seconds if timing else None)


def _machine(sweep: Sweep, contest: Contest) -> MachineRace:
    found, machine = sweep.crossover(contest), contest.machine or own_machine(sweep.request)
    if found.n is None:
        return MachineRace(*machine, found.outcome, None, None, None)
    e = sweep.at(found.n, contest)
    assert e.race is not None and e.physical is not None
    there = e.race.quantum_seconds, e.physical.physical_qubits
    return MachineRace(*machine, found.outcome, found.n, *there)


def _check_directory(output: object, inputs: Inputs) -> Path:
    if not isinstance(output, str | os.PathLike) or not os.fspath(output):
        raise InputError(f"-o must name a directory, not {output!r}")
    directory = Path(output)
    nearest = next(path for path in (directory, *directory.parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"{nearest}: this is not a directory; give -o a directory")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{nearest}: the directory cannot be written to; choose another")
    # In new/../old, the directory new does not exist yet, but old may.
    found = directory if nearest == directory else Path(os.path.realpath(directory))
    for name in _FILES if os.path.isdir(found) else ():
        if (found / name).is_dir():
            raise InputError(f"{found / name}: a directory is in the way; choose another -o")
        check_writable(found / name, inputs)
    return directory


def render(sweep: Sweep) -> dict[str, str]:
    """The text of each file, by name."""
    blocks = sections.blocks(sweep)
    return {
        **{figure.file: figure.svg + "\n" for figure in figures_in(blocks)},
        **{name: spreadsheet.to_csv(sweep, name) for name in spreadsheet.FILES},
        "report.md": to_markdown(blocks),
        PAGE: to_html(sections.title(sweep), blocks),
    }


def _contents(path: Path) -> bytes:
    try:
        return path.read_bytes() if path.is_file() else b""
    except OSError:
        return b""


def _old_figures(directory: Path) -> list[str]:
    """Those that the report now in the directory shows. A namesake may be the user's own."""
    markdown, page = _contents(directory / "report.md"), _contents(directory / PAGE)
    return [
        name
        for name in sections.FIGURES
        if (drawing := _contents(directory / name).strip())
        and (f"]({name})".encode() in markdown or drawing in page)
    ]


def write_files(directory: Path, files: dict[str, str]) -> None:
    """Replaces the report in the directory as a whole."""
    write_together(
        directory, files, [name for name in _old_figures(directory) if name not in files]
    )


@lists_options("report")
def report(
    problem: str | Problem[Any],
    instance: Any = None,
    *,
    output: str | os.PathLike[str],
    sizes: Iterable[int] | None = None,
    verify: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    **options: Unpack[Keywords],
) -> Report:
    """Writes index.html, report.md with its figures, and CSV files into a directory.

    `progress(done, total)` counts steps, whose total is known from the start.
    """
    inputs = job_inputs(problem, instance, options)
    directory = _check_directory(output, inputs)
    speed = options.pop("classical_speed", None)
    request = make_request(problem, instance, output, sizes, speed, {**options, "verify": verify})
    sweep = run_sweep(request, scheduler, progress or (lambda done, total: None))
    files = render(sweep)
    write_files(directory, files)
    focus = sweep.at(request.focus)
    return Report(
        problem=request.problem.name,
        instance=focus.instance,
        answer=tuple(answer.opening(sweep)),
        crossovers=tuple(map(sweep.crossover, sweep.contests.listed)),
        directory=os.fspath(output),
        files=tuple(files),
        notices=focus.notices,
        scenarios=tuple(_scenario(sweep, name) for name in sweep.contests.scenarios),
        deadlines=tuple(
            Deadline(name, limit, *(largest_within(sweep.seconds(side), limit) for side in SIDES))
            for name, limit in DEADLINES.items()
        ),
        machines=tuple(
            _machine(sweep, each) for each in (sweep.contests.lead, *sweep.contests.machines)
        ),
        headline=headline(Standings.of(sweep)),
        qram_targets=qram_targets(sweep),
    )
