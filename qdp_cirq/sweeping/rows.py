"""An estimate as one flat row of exact values, and rows as CSV."""

import csv
import io
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from qdp_cirq.common.results import Estimate
from qdp_cirq.common.versions import versions
from qdp_cirq.common.wording import printable
from qdp_cirq.hardware.race import race_of

#: A count is an int, a time or a ratio of times a Fraction, and a probability or share a float.
Value = int | Fraction | float | Decimal | str | None
Row = dict[str, Value]

_FORMULA_STARTS = ("=", "+", "-", "@")


class Column(NamedTuple):
    kind: type
    #: Its value in an estimate. Only a column of `PRICES` may assume that there is hardware.
    of: Callable[[Any], Any]


def _speedup(estimate: Estimate) -> Fraction | None:
    race = race_of(estimate)
    return race.classical / race.quantum if race.quantum else None


def _by_gates(name: str) -> Column:
    return Column(int, lambda e: e.without_index_tables and getattr(e.without_index_tables, name))


COUNTS: Mapping[str, Column] = {
    "problem": Column(str, lambda e: e.problem),
    "instance": Column(str, lambda e: e.instance),
    "n": Column(int, lambda e: e.n),
    "qram": Column(str, lambda e: e.qram.model),
    "plan": Column(str, lambda e: e.plan.name),
    "t_count": Column(int, lambda e: e.t_count),
    "toffolis": Column(int, lambda e: e.toffolis),
    "toffoli_depth": Column(int, lambda e: e.toffoli_depth),
    "measurements": Column(int, lambda e: e.measurements),
    "logical_qubits": Column(int, lambda e: e.logical_qubits),
    "success_probability": Column(float, lambda e: e.success_probability),
    "qram_reads": Column(int, lambda e: e.qram.reads),
    "qram_entries": Column(int, lambda e: e.qram.entries),
    "largest_table": Column(int, lambda e: e.qram.largest_table),
    "table_size": Column(int, lambda e: e.plan.table_size),
    "word_bits": Column(int, lambda e: e.qram.word_bits),
    "widest_word_bits": Column(int, lambda e: e.qram.widest_word_bits),
    "writable_entries": Column(int, lambda e: e.qram.writable_entries),
    "writable_reads": Column(int, lambda e: e.qram.writable_reads),
    "index_reads": Column(int, lambda e: e.qram.index_reads),
    "t_count_without_index_tables": _by_gates("t_count"),
    "reads_without_index_tables": _by_gates("reads"),
    "precompute_steps": Column(int, lambda e: e.classical.precompute_steps),
    "baseline_steps": Column(int, lambda e: e.classical.baseline_steps),
    "best_steps": Column(int, lambda e: e.classical.best_steps),
    "best_words": Column(int, lambda e: e.classical.best_words),
    "best": Column(str, lambda e: e.classical.best),
    "algorithm": Column(str, lambda e: e.plan.algorithm),
    "recursion": Column(str, lambda e: e.plan.recursion),
    "qram_costs": Column(str, lambda e: "declared" if e.qram.declared else "counted"),
    "case": Column(str, lambda e: e.case),
}
#: These are None without hardware.
PRICES: Mapping[str, Column] = {
    "hardware": Column(str, lambda e: e.physical.hardware),
    "code_distance": Column(int, lambda e: e.physical.code_distance),
    "physical_qubits": Column(int, lambda e: e.physical.physical_qubits),
    "runtime_seconds": Column(Fraction, lambda e: e.physical.runtime_seconds),
    "quantum_seconds": Column(Fraction, lambda e: race_of(e).quantum),
    "classical_seconds": Column(Fraction, lambda e: race_of(e).classical),
    "speedup": Column(Fraction, _speedup),
    "precompute_share": Column(float, lambda e: e.race.precompute_share),
    "toffoli_seconds": Column(Fraction, lambda e: e.race.toffoli_seconds),
    "break_even_toffoli_seconds": Column(Fraction, lambda e: e.race.break_even_toffoli_seconds),
    "qram_read_seconds": Column(Fraction, lambda e: e.physical.qram_read_seconds),
    "classical_speed": Column(Fraction, lambda e: e.race.classical_speed),
}


def version_cells() -> dict[str, str]:
    return {f"{package}_version": version for package, version in versions().to_dict().items()}


def row_of(estimate: Estimate) -> Row:
    """Every estimate gives the same keys: `COUNTS`, `PRICES` and the three versions."""
    row: Row = dict.fromkeys((*COUNTS, *PRICES))
    for name, column in (COUNTS if estimate.physical is None else {**COUNTS, **PRICES}).items():
        if (value := column.of(estimate)) is not None:
            row[name] = column.kind(value)
    return {**row, **version_cells()}


def cell(value: Value) -> str:
    """A count in full, a time to seven figures, and text that no spreadsheet runs as a formula."""
    if value is None:
        return ""
    if isinstance(value, str):
        text = printable(value)
        return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
    if isinstance(value, Fraction):
        return f"{Decimal(value.numerator) / value.denominator:.6e}" if value else "0"
    return f"{value:e}" if isinstance(value, Decimal) else repr(value)


def text_of(cell: str) -> str:
    """The text that a cell was made from."""
    return cell.removeprefix("'") if cell[1:].lstrip().startswith(_FORMULA_STARTS) else cell


def csv_line(values: Iterable[Value]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(map(cell, values))
    return text.getvalue()


def csv_text(columns: Iterable[str], rows: Iterable[Mapping[str, Value]]) -> str:
    """A heading, and those columns of each row."""
    names = list(columns)
    return "".join([csv_line(names), *(csv_line(row[name] for name in names) for row in rows)])
