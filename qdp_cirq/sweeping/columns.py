"""The columns of a sweep, in its DataFrame and its file alike."""

import math
import sys
from collections.abc import Iterable, Mapping
from decimal import Context, Decimal
from fractions import Fraction

from qdp_cirq.common.results import Estimate
from qdp_cirq.common.wording import printable
from qdp_cirq.sweeping.rows import COUNTS, PRICES, Row, Value, row_of, version_cells

LOG = "log10_"
#: These come first, and are what a table in LaTeX shows.
HEADLINE = ("t_count", "logical_qubits", "qram_reads", "quantum_seconds", "speedup", "refused")
VERSIONS = ("qdp_cirq_version", "qualtran_version", "cirq_version")
_ESTIMATED = {name: each.kind for name, each in {**COUNTS, **PRICES}.items() if name != "instance"}
_BOUNDED = (
    *("n", "table_size", "word_bits", "widest_word_bits", "code_distance"),
    *("toffoli_seconds", "classical_speed"),
)
#: These can pass the range of a float, so each has a logarithm beside it.
UNBOUNDED = [k for k, kind in _ESTIMATED.items() if kind in (int, Fraction) and k not in _BOUNDED]
KINDS: Mapping[str, type] = {
    **dict.fromkeys(HEADLINE, str),
    **_ESTIMATED,
    **{LOG + name: float for name in UNBOUNDED},
    **dict.fromkeys(("notices", *VERSIONS), str),
}


def names(swept: Iterable[str]) -> list[str]:
    """A swept option takes the place of a result of the same name."""
    return list(dict.fromkeys(("n", *swept, *KINDS)))


def real(number: Fraction | Decimal) -> float | Decimal:
    """A float, if one can hold it. Only a logarithm is negative, and a float holds that."""
    if number <= 0 or sys.float_info.min < number < sys.float_info.max:
        return float(number)
    if isinstance(number, Fraction):
        number = Context(prec=17).divide(number.numerator, number.denominator)
    return number.normalize()


def _log10(value: Value) -> float | None:
    if not isinstance(value, int | Fraction) or not value:
        return None
    return math.log10(value.numerator) - math.log10(value.denominator)


def _kept(value: Value) -> Value:
    if isinstance(value, str):
        return printable(value).strip() or None
    return real(value) if isinstance(value, Fraction) else value


def counted(estimate: Estimate) -> Row:
    row = row_of(estimate)
    row |= {LOG + name: _log10(row[name]) for name in UNBOUNDED}
    row["notices"] = "; ".join(estimate.notices)
    return {name: _kept(row.get(name)) for name in KINDS}


def refused(problem: str, n: int, reason: str) -> Row:
    row: Row = {"problem": problem, "n": n, "refused": reason or "refused", **version_cells()}
    return {name: _kept(row.get(name)) for name in KINDS}
