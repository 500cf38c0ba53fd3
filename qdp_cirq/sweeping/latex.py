"""What a DataFrame of counts needs before pandas writes it as LaTeX."""

import math
import re
from collections.abc import Hashable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import pandas as pd

from qdp_cirq.common import wording
from qdp_cirq.common.options import TABLE
from qdp_cirq.sweeping.columns import HEADLINE, KINDS, LOG, VERSIONS

_ESCAPES = str.maketrans(
    {
        **{mark: "\\" + mark for mark in "&%$#_{}"},
        # After the end of a row, these two would be read as its arguments.
        **{mark: "{" + mark + "}" for mark in "[*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)
_MISSING = "--"
_WRAPPED = 45


def _escaped(text: str) -> str:
    return text.translate(_ESCAPES).replace("--", "-{}-")


def _power(number: Decimal) -> str:
    mantissa, exponent = f"{number:.2e}".split("e")
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$"


def _number(value: Any, name: Hashable = None, log: Any = None) -> str:
    """A logarithm stands in for a number that a float could not hold."""
    if isinstance(value, Integral):
        return f"{value:,}" if abs(int(value)) >= 10**4 else str(value)
    if pd.isna(value) or math.isinf(value):
        if isinstance(log, float) and abs(log) > 300:
            return _power(10 ** Decimal(log))
        return _MISSING if pd.isna(value) else r"$>10^{308}$" if value > 0 else r"$-\infty$"
    if name == "success_probability":
        return wording.at_least(value)
    if str(name).startswith(LOG):
        return f"${value:.2f}$"
    if value and not 1e-3 <= abs(value) < 1e6:
        return _power(Decimal(value))
    if value == round(value) or abs(value) >= 100:
        return _number(round(value))
    return f"${value:{'g' if name in TABLE else '.3g'}}$"


def _main_columns(frame: pd.DataFrame) -> list[Hashable]:
    names = list(frame.columns)
    leading = names[: names.index("t_count")]
    main = [name for name in names if name in (*leading, *HEADLINE) or name not in KINDS]
    return [name for name in main if name != "refused"]


def to_latex(frame: pd.DataFrame, given: Mapping[str, Any]) -> str:
    """Unless the user has selected columns: the main ones, with the refusals as notes below."""
    options = {name: value for name, value in given.items() if value is not None}
    names = options.pop("columns", None)
    if names is not None or not {"t_count", "toffolis", "refused", *VERSIONS} <= set(frame):
        table, options = _prepared(frame, frame if names is None else frame[list(names)], options)
        return str(table.to_latex(**options))
    main = _main_columns(frame)
    table, options = _prepared(frame, frame[main], options)
    marks = {reason: k for k, reason in enumerate(frame["refused"].dropna().unique(), 1)}
    for place, reason in enumerate(frame["refused"]):
        if reason in marks:
            table.iloc[place, main.index("t_count")] = f"refused$^{{{marks[reason]}}}$"
    width = table.shape[1] + table.index.nlevels * options["index"]
    note = rf"\multicolumn{{{width}}}{{p{{0.6\linewidth}}}}"
    notes = "".join(
        rf"{note}{{\footnotesize $^{{{mark}}}$ {_escaped(reason)}}} \\" + "\n"
        for reason, mark in marks.items()
    )
    text = str(table.to_latex(**options))
    return re.sub(r"(?=\\end\{(tabular|longtable)\})", lambda _: notes, text, count=1)


def _prepared(
    frame: pd.DataFrame, shown: pd.DataFrame, options: dict[str, Any]
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The cells of `shown` as LaTeX, and the arguments with which pandas leaves them so."""
    escape = _escaped if options.pop("escape", True) else str
    formatters = options.pop("formatters", {})
    if isinstance(formatters, list | tuple):
        formatters = dict(zip(shown.columns, formatters))
    style, missing = options.pop("float_format", None), options.pop("na_rep", _MISSING)

    def text(value: Any, name: Hashable = None, log: Any = None) -> str:
        if pd.isna(value) is True and pd.isna(log):
            return missing
        if name in formatters:
            return formatters[name](value)
        if isinstance(value, float) and math.isfinite(value) and style:
            return style % value if isinstance(style, str) else style(value)
        if isinstance(value, Real) and not isinstance(value, bool):
            return _number(value, name, log)
        return escape(str(value))

    def label(value: Any) -> Any:
        return None if value is None else escape(value) if isinstance(value, str) else text(value)

    cells, layout = {}, ""
    for place, (name, values) in enumerate(shown.items()):
        logs = frame.get(f"{LOG}{name}", [None] * len(frame))
        cells[place] = [text(value, name, log) for value, log in zip(values, logs)]
        longest = max((len(each) for each in values if isinstance(each, str)), default=0)
        layout += r"p{0.3\linewidth}" if longest > _WRAPPED else "l" if longest else "r"
    table = pd.DataFrame(cells, index=shown.index).set_axis(shown.columns, axis="columns")
    table = table.rename(index=label, columns=label).rename_axis(
        index=list(map(label, table.index.names)), columns=list(map(label, table.columns.names))
    )
    numbered = shown.index.names == [None] and pd.api.types.is_integer_dtype(shown.index)
    index = options.setdefault("index", not numbered)
    options.setdefault("column_format", "l" * shown.index.nlevels * index + layout)
    # Merged rows would need a further package.
    return table, {"multirow": False, **options, "escape": False}
