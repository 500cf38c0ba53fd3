"""Estimates over sizes and options, as a DataFrame."""

import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from qdp_cirq.problems.base import Problem
from qdp_cirq.sweeping.collect import collect
from qdp_cirq.sweeping.grid import make_grid

if TYPE_CHECKING:
    import pandas


def sweep(
    problem: str | Problem[Any],
    *,
    sizes: Iterable[int],
    exact: bool = False,
    output: str | os.PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> "pandas.DataFrame":
    """A row for each size and each combination of the listed options; see docs/sweeps.md.

    A job that is refused is a row with the reason in `refused`.

    Args:
        exact: Counts are Python's integers, in place of floats that plot.
        output: A CSV file that takes each row as it is counted. Its rows are not counted again.
        progress: Gets how many rows are done, and how many this run has to count.
        scheduler: The address of a Dask scheduler, in place of this machine's cores.
        options: Those of `estimate`, with its defaults. One that is given as a list is swept, and
            `layers` as a list of lists. In a list, None stands for the default.
    """
    grid = make_grid(problem, sizes, options)
    rows = collect(grid, output, progress, scheduler).rows
    from qdp_cirq.sweeping.frame import as_frame

    return as_frame(grid, rows, exact=exact)
