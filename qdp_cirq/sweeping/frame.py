"""The rows of a sweep as a DataFrame whose numbers plot."""

import math
import os
import sys
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import pandas as pd

from qdp_cirq.common.files import write_atomically
from qdp_cirq.sweeping import columns, latex
from qdp_cirq.sweeping.grid import Grid
from qdp_cirq.sweeping.rows import PRICES, Row


class _Typeset:
    def to_latex(self, buf: Any = None, *, encoding: str | None = None, **options: Any) -> Any:
        """A table that compiles, with text escaped and large numbers as powers of ten.

        Of a whole sweep it shows n, the swept options, the main counts and any column that you
        added. Select columns for others. The arguments are those of `DataFrame.to_latex`.
        """
        text = latex.to_latex(pd.DataFrame(self), options)
        if buf is None:
            return text
        if hasattr(buf, "write"):
            buf.write(text)
        else:
            write_atomically(os.path.expanduser(buf), text.encode(encoding or "utf-8"))
        return None


class SweepSeries(_Typeset, pd.Series):
    """A pivot passes through a column, which must lead back to a `SweepFrame`."""

    _constructor = property(lambda _: SweepSeries)
    _constructor_expanddim = property(lambda _: SweepFrame)


class SweepFrame(_Typeset, pd.DataFrame):
    """A DataFrame in all but the defaults of `to_latex`."""

    _constructor = property(lambda _: SweepFrame)
    _constructor_sliced = property(lambda _: SweepSeries)


def _float(value: Any) -> float:
    """Nothing that a float cannot hold passes for a number: it is infinite, or else missing."""
    if value is None or (isinstance(value, Decimal) and value < 1):
        return math.nan
    return math.inf if value > sys.float_info.max else float(value)


def _result(name: str, values: Sequence[Any], *, exact: bool) -> "pd.Series[Any]":
    kind = columns.KINDS[name]
    if kind is str:
        return pd.Series(values)
    if kind is int and name not in columns.UNBOUNDED and None not in values:
        return pd.Series(values, dtype="int64")
    if kind is int and exact:
        return pd.Series(values, dtype=object)
    # Even where 64 bits hold the counts, a product of two would wrap round unseen.
    return pd.Series(map(_float, values), dtype="float64")


def _option(labels: Sequence[Any], *, exact: bool) -> "pd.Series[Any]":
    given = [each for each in labels if each is not None]
    if any(isinstance(each, str) for each in given):
        return pd.Series(["none" if each is None else str(each) for each in labels])
    whole, most = all(isinstance(each, int) for each in given), max(given, default=0)
    if whole and len(given) == len(labels) and most < 2**31:
        return pd.Series(labels, dtype="int64")
    if whole and (exact or most > sys.float_info.max):
        return pd.Series(labels, dtype=object)
    return pd.Series(map(_float, labels), dtype="float64")


def as_frame(grid: Grid, rows: Sequence[Row], *, exact: bool) -> SweepFrame:
    priced = "hardware" in grid.choices or any(row["physical_qubits"] is not None for row in rows)
    series = {}
    for name in columns.names(grid.swept):
        if name in grid.swept:
            series[name] = _option([each.choices[name].label for each in grid.points], exact=exact)
        elif priced or name.removeprefix(columns.LOG) not in PRICES:
            series[name] = _result(name, [row[name] for row in rows], exact=exact)
    return SweepFrame(series)
