"""Every estimate of a report as a row of CSV, with exact counts."""

import csv
from pathlib import Path
from typing import Any

from qdp_cirq.common.options import ALGORITHMS
from qdp_cirq.reporting.contests import Point
from qdp_cirq.reporting.grid import Grid, flattened, from_rows
from qdp_cirq.reporting.machines import own_machine
from qdp_cirq.reporting.sweep import Sweep
from qdp_cirq.sweeping.rows import Row, csv_text, row_of, version_cells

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
# These keep their places. Any other column of a row follows them.
_FIRST_COLUMNS = (
    "problem instance series n qram plan max_table t_count toffolis toffoli_depth logical_qubits "
    "qram_reads qram_entries word_bits writable_entries precompute_steps baseline_steps "
    "code_distance physical_qubits runtime_seconds quantum_seconds classical_seconds best_steps "
    "break_even_toffoli_seconds toffoli_seconds measurements writable_reads classical_speed case "
    "algorithm hardware qram_cell_nm qram_read_seconds widest_word_bits index_reads "
    "t_count_without_index_tables reads_without_index_tables recursion memory best best_words "
    "qram_costs"
)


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


def _row(sweep: Sweep, point: Point) -> Row:
    options = sweep.request.options_for(point.model, plan=point.plan, algorithm=point.algorithm)
    machine = point.machine or own_machine(sweep.request)
    return {
        **row_of(sweep.estimates[point]),
        "series": _series(sweep, point),
        "qram": point.model,
        "plan": point.plan,
        "max_table": options.get("max_table") if point.limit is None else point.limit,
        "memory": point.memory or options.get("memory"),
        "hardware": machine.name,
        "qram_cell_nm": f"{machine.cell_nm:g}",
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
        rows = [row | version_cells() for row in flattened(sweep.grid, _GRID_FILES[name])]
        return csv_text(rows[0], rows)
    points = [p for p in sweep.estimates if _FILES.get(_series(sweep, p), FILES[0]) == name]
    columns = dict.fromkeys([*_FIRST_COLUMNS.split(), *_row(sweep, next(iter(sweep.estimates)))])
    return csv_text(columns, (_row(sweep, point) for point in sorted(points, key=place)))


def read_rows(folder: Path, name: str = "estimates.csv") -> list[dict[str, str]]:
    with open(folder / name, newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def read_grid(folder: Path) -> Grid:
    return from_rows(*(read_rows(folder, name) for name in _GRID_FILES))
