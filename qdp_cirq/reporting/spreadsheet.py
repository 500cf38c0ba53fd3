"""Every estimate of a sweep as a row of CSV, with exact counts."""

import csv
import io
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from qdp_cirq.common.options import ALGORITHMS
from qdp_cirq.common.wording import printable
from qdp_cirq.reporting.contests import Point
from qdp_cirq.reporting.grid import Grid, flattened, from_rows
from qdp_cirq.reporting.machines import own_machine
from qdp_cirq.reporting.sweep import Sweep, race_of

_SERIES = (
    "file",
    "sizes",
    "crossover",
    "table",
    "paper",
    "algorithm",
    "scenario",
    "machine",
    "memory",
)
# The other series are in estimates.csv.
_FILES = {"scenario": "scenarios.csv", "machine": "machines.csv", "memory": "memories.csv"}
_GRID_FILES = {"plans.csv": "plans", "rivals.csv": "rivals"}
FILES = ("estimates.csv", *_FILES.values(), *_GRID_FILES)


def _text(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    name = printable(name)
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name


def _seconds(time: Fraction | float | None) -> str:
    if time is None:
        return ""
    top, bottom = time.as_integer_ratio()
    return f"{Decimal(top) / bottom:.6e}" if top else "0"


def _series(sweep: Sweep, point: Point) -> str:
    if point.limit is not None:
        return "table"
    if point.machine is not None:
        return "machine"
    if point.memory is not None:
        return "memory"
    if point.speed != sweep.request.speed:
        return "scenario"
    if point.algorithm not in ("paper", sweep.request.algorithm):
        return "algorithm"
    if (point.plan, point.algorithm) != (sweep.request.plan, sweep.request.algorithm):
        return "paper"
    return "file" if point.n is None else "sizes" if point.n in sweep.request.sizes else "crossover"


def _row(sweep: Sweep, point: Point) -> dict[str, Any]:
    estimate = sweep.estimates[point]
    changes = {"plan": point.plan, "algorithm": point.algorithm}
    options = sweep.request.options_for(point.model, **changes)
    limit = options.get("max_table")
    race, physical, timing = race_of(estimate), estimate.physical, estimate.race
    assert physical is not None and timing is not None
    machine = point.machine or own_machine(sweep.request)
    plain = estimate.without_index_tables
    return {
        "problem": _text(estimate.problem),
        "instance": _text(estimate.instance or ""),
        "series": _series(sweep, point),
        "n": estimate.n,
        "qram": _text(point.model),
        "plan": point.plan,
        "max_table": limit if point.limit is None else point.limit,
        "t_count": estimate.t_count,
        "toffolis": estimate.toffolis,
        "toffoli_depth": estimate.toffoli_depth,
        "logical_qubits": estimate.logical_qubits,
        "qram_reads": estimate.qram.reads,
        "qram_entries": estimate.qram.entries,
        "word_bits": estimate.qram.word_bits,
        "writable_entries": estimate.qram.writable_entries,
        "precompute_steps": estimate.classical.precompute_steps,
        "baseline_steps": estimate.classical.baseline_steps,
        "code_distance": physical.code_distance,
        "physical_qubits": physical.physical_qubits,
        "runtime_seconds": _seconds(Fraction(physical.runtime_seconds)),
        "quantum_seconds": _seconds(race.quantum),
        "classical_seconds": _seconds(race.classical),
        "best_steps": estimate.classical.best_steps,
        "break_even_toffoli_seconds": _seconds(timing.break_even_toffoli_seconds),
        "toffoli_seconds": _seconds(timing.toffoli_seconds),
        "measurements": estimate.measurements,
        "writable_reads": estimate.qram.writable_reads,
        "classical_speed": _seconds(point.speed),
        "case": estimate.case or "",
        "algorithm": point.algorithm,
        "hardware": _text(machine.name),
        "qram_cell_nm": f"{machine.cell_nm:g}",
        "qram_read_seconds": _seconds(physical.qram_read_seconds),
        "widest_word_bits": estimate.qram.widest_word_bits,
        "index_reads": estimate.qram.index_reads,
        "t_count_without_index_tables": plain and plain.t_count,
        "reads_without_index_tables": plain and plain.reads,
        "recursion": estimate.plan.recursion,
        "memory": point.memory or options.get("memory"),
        "best": estimate.classical.best,
        "best_words": estimate.classical.best_words,
        "qram_costs": "declared" if sweep.request.declared(point.model) else "counted",
    }


def to_csv(sweep: Sweep, name: str) -> str:
    """One of `FILES`."""

    def place(point: Point) -> tuple[Any, ...]:
        series = _SERIES.index(_series(sweep, point))
        kind = ALGORITHMS.index(point.algorithm), sweep.request.models.index(point.model)
        return (
            series,
            point.machine or (),
            point.memory or 0,
            point.speed,
            *kind,
            point.n or 0,
            point.limit or 0,
        )

    if name in _GRID_FILES:
        rows = list(flattened(sweep.grid, _GRID_FILES[name]))
        return _table(list(rows[0]), rows)
    points = [p for p in sweep.estimates if _FILES.get(_series(sweep, p), FILES[0]) == name]
    columns = list(_row(sweep, next(iter(sweep.estimates))))
    return _table(columns, (_row(sweep, point) for point in sorted(points, key=place)))


def _table(columns: list[str], rows: Iterable[dict[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def read_rows(folder: Path, name: str = "estimates.csv") -> list[dict[str, str]]:
    with open(folder / name, newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def read_grid(folder: Path) -> Grid:
    return from_rows(*(read_rows(folder, name) for name in _GRID_FILES))
