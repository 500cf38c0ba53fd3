"""The command `qdp sweep`, on whose command line an option may have several values."""

import argparse
import os
import re
import sys
from collections import defaultdict
from contextlib import ExitStack, redirect_stdout
from dataclasses import dataclass
from functools import partial
from typing import Any

from qdp_cirq.api import ProblemLike
from qdp_cirq.cli.report import progress_line
from qdp_cirq.cli.streams import tell
from qdp_cirq.common.option_row import OptionRow, parse_count, parse_ranges, parse_sizes
from qdp_cirq.common.results import Result, layout
from qdp_cirq.common.text import paragraphs
from qdp_cirq.common.user_files import blaming, load_model, names_a_file, split_reference

EPILOG = (
    "To sweep an option, give it several values, as in --qram ideal,qrom, or repeat its flag. "
    "--layers can only be repeated. The word none stands for an option's default. Example: "
    "qdp sweep tsp --sizes 20:100:20 --qram ideal,qrom -o tsp.csv"
)
_DEFAULT_WORDS = ("none", "default")
_MOST_SIZES = 10**5


@dataclass(frozen=True)
class Swept(Result):
    output: str
    #: The rows that were asked for. `counted` of them are new, and `refused` have no counts.
    rows: int
    counted: int
    refused: int
    #: With the rows of earlier runs that this one did not ask for.
    rows_in_file: int
    first_refusal: str | None
    notices: tuple[str, ...]


@layout.register
def _layout(result: Swept) -> str:
    kept = result.rows_in_file - result.counted
    rows = f"{result.rows_in_file:,} row" + "s" * (result.rows_in_file != 1)
    lines = [f"{result.output} has {rows}: {result.counted:,} counted now, {kept:,} from before"]
    if result.refused:
        lines.append(
            paragraphs([f"{result.refused:,} refused. The first is {result.first_refusal}"])
        )
    return "\n".join(lines)


def _sizes(text: str) -> list[int]:
    sizes: list[int] = []
    for word in text.split(","):
        found = re.fullmatch(r"(\d{1,9})(?::(\d{1,9})(?::(\d{1,9}))?)?", word.strip())
        first, last, step = map(int, found.groups("-1")) if found else (1, 0, 1)
        if not step or 0 <= last < first:
            raise argparse.ArgumentTypeError(
                f"{text!r} is not a list such as 20,40,60, or FIRST:LAST:STEP such as 20:200:10"
            )
        sizes += range(first, max(first, last) + 1, abs(step))[:_MOST_SIZES]
    return sizes


def _counts(text: str) -> list[str]:
    """Elsewhere a comma may group thousands. Here it does so only where it cannot make a list."""
    words = [word.strip() for word in text.split(",")]
    padded = any(re.fullmatch(r"0\d\d", word) for word in words[1:])
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+", text):
        if padded:
            return [text]
        raise argparse.ArgumentTypeError(
            f"{text!r} could be one number or {len(words)}; write {''.join(words)} for one, or "
            "repeat the flag for each"
        )
    if padded:
        raise argparse.ArgumentTypeError(
            f"{text!r} has commas both within numbers and between them; write 1000,2000"
        )
    return words


def _ranges(text: str) -> list[dict[str, int]]:
    pairs = (word.partition("=") for word in re.split(r",(?=[^,]*=)", text))
    return [
        parse_ranges(name + sign + word) for name, sign, most in pairs for word in _counts(most)
    ]


def _values(row: OptionRow, text: str) -> list[Any]:
    if row.parse is parse_ranges:
        return _ranges(text)
    path, name = split_reference(text)
    if row.parse is parse_sizes or (row.parse is str and "," not in name and os.path.isfile(path)):
        words = [text]
    else:
        words = _counts(text) if row.parse is parse_count else text.split(",")
    try:
        return [
            None if w.lower() in _DEFAULT_WORDS else row.parse(w) for w in map(str.strip, words)
        ]
    except ValueError:
        wanted = "whole number" if row.parse is int else "number"
        raise argparse.ArgumentTypeError(f"{text!r} is not a {wanted}, or a list of them") from None


def listing(row: OptionRow) -> dict[str, Any]:
    """How argparse reads an option of a sweep."""
    return {"action": "extend", "type": partial(_values, row)}


def add_sweep_options(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EPILOG
    add = parser.add_argument_group("the sweep").add_argument
    add(
        "--sizes",
        required=True,
        action="extend",
        type=_sizes,
        metavar="20,40,60",
        help="the values of n; 20:200:10 is every tenth from 20 to 200",
    )
    add("-o", "--output", required=True, metavar="FILE.csv", help="its rows are not counted again")
    add("--scheduler", metavar="ADDRESS", help="run the estimates on this Dask cluster")


def _by_datum(ranges: list[dict[str, int]]) -> dict[str, int | list[int]]:
    values = defaultdict(list)
    for name, most in (pair for each in ranges for pair in each.items()):
        values[name].append(most)
    return {name: each if each[1:] else each[0] for name, each in values.items()}


def sweep(
    problem: ProblemLike, sizes: list[int], output: str, scheduler: str | None, **lists: Any
) -> Swept:
    from qdp_cirq.sweeping.collect import collect
    from qdp_cirq.sweeping.grid import make_grid

    if lists["ranges"]:
        lists["ranges"] = [_by_datum(lists["ranges"])]
    with redirect_stdout(sys.stderr), ExitStack() as stack:
        for place, model in enumerate(lists["qram"] or ()):
            if model and names_a_file(model):
                lists["qram"][place] = load_model(model)
                stack.enter_context(blaming(model))
        options = {name: each if each[1:] else each[0] for name, each in lists.items() if each}
        grid = make_grid(problem, sizes, options)
        try:
            with progress_line("rows") as progress:
                found = collect(grid, output, progress, scheduler)
        except KeyboardInterrupt:
            tell(f"{output} keeps the finished rows, and the same command counts the rest")
            raise
    refusals = [f"at n = {row['n']}: {row['refused']}" for row in found.rows if row["refused"]]
    notices = [f"{output}: its last line was cut short, and has been dropped"] * found.torn
    return Swept(
        output=output,
        rows=len(found.rows),
        counted=found.counted,
        refused=len(refusals),
        rows_in_file=found.stored,
        first_refusal=refusals[0] if refusals else None,
        notices=(
            *notices,
            *list(dict.fromkeys(str(r["notices"]) for r in found.rows if r["notices"]))[:3],
        ),
    )
