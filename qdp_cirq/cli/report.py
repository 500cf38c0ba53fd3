"""The commands `qdp report` and `qdp crossover`."""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from qdp_cirq.api import ProblemLike
from qdp_cirq.cli.streams import tell
from qdp_cirq.common.parallel import Progress
from qdp_cirq.common.results import Result

_SECONDS_BETWEEN_LINES = 3


def add_report_options(parser: argparse.ArgumentParser, sizes: Callable[[str], list[int]]) -> None:
    add = parser.add_argument_group("the report").add_argument
    add("-o", "--output", required=True, metavar="DIR", help="made if it does not exist")
    add("--sizes", type=sizes, metavar="20,40,60", help="default 20 to 200, or around FILE's n")
    add(
        "--verify", type=int, metavar="N", help="the size to verify (default FILE, or the smallest)"
    )
    add("--scheduler", metavar="ADDRESS", help="run the estimates on this Dask cluster")


@contextmanager
def progress_line(unit: str) -> Iterator[Progress]:
    """One line that is redrawn on a terminal, and a line every few seconds in a log."""
    redraw, due, width = sys.stderr is not None and sys.stderr.isatty(), 0.0, 0

    def show(done: int, total: int) -> None:
        nonlocal due, width
        if redraw or done == total or time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_BETWEEN_LINES
            width = max(width, len(line := f"{done} of {total} {unit}"))
            tell(line, "\r" if redraw else "\n")

    try:
        yield show
    finally:
        if redraw:
            tell(" " * width, "\r")


def crossover(problem: ProblemLike, **options: Any) -> Result:
    from qdp_cirq.api.crossover import crossover as find

    return find(problem, **options)


def report(problem: ProblemLike, file: str | None, **options: Any) -> Result:
    from qdp_cirq.reporting import writing

    with progress_line("steps") as progress:
        return writing.report(problem, file, progress=progress, **options)
