"""Counts the rows of a grid that its file lacks."""

import os
from collections import deque
from contextlib import ExitStack, closing
from typing import Any, NamedTuple

from qdp_cirq.common.errors import InputError, QdpError
from qdp_cirq.common.parallel import Progress, Workers
from qdp_cirq.common.signals import signals_unwinding
from qdp_cirq.problems.base import Problem
from qdp_cirq.sweeping import columns
from qdp_cirq.sweeping.grid import Grid, Point, check_some_row_is_possible
from qdp_cirq.sweeping.journal import opened
from qdp_cirq.sweeping.rows import Row, version_cells

Task = tuple[Problem[Any], Point]
_RECENT_PARTS: deque[set[Any]] = deque(maxlen=4)


class Collected(NamedTuple):
    #: One for each point of the grid.
    rows: list[Row]
    #: How many of them this run counted.
    counted: int
    #: The file may also hold rows that this run did not ask for.
    stored: int
    torn: bool


def _count(task: Task) -> Row:
    from bloqs.core.interning import kept_alive
    from qdp_cirq.planning.estimate import estimate_job

    problem, point = task
    try:
        with kept_alive() as parts:
            estimate = estimate_job(point.job(problem))
        _RECENT_PARTS.append(parts)
        return columns.counted(estimate)
    except QdpError as error:
        return columns.refused(problem.name, point.n, str(error))


def _stamp(row: Row) -> None:
    """A cluster's workers have our source, though git may be missing there to name its version."""
    own = version_cells()
    row["qdp_cirq_version"] = own["qdp_cirq_version"]
    for name in (name for name in own if row[name] != own[name]):
        raise QdpError(
            f"a worker has {name.removesuffix('_version')} {row[name]}, and this machine "
            f"{own[name]}; install the same version on both"
        )


def collect(
    grid: Grid,
    output: str | os.PathLike[str] | None,
    progress: Progress | None,
    scheduler: str | None,
) -> Collected:
    if output is not None and not isinstance(output, str | os.PathLike):
        raise InputError(f"output must be the path of a CSV file, not {output!r}")
    with signals_unwinding(), ExitStack() as stack:
        journal = None if output is None else stack.enter_context(opened(output, grid))
        rows = [None if journal is None else journal.find(point) for point in grid.points]
        # The smallest come first, so a run that is given up as too slow has the most to show.
        tasks = [(grid.problem, point) for point, row in zip(grid.points, rows) if row is None]
        if tasks:
            # This runs the user's code, so the file has taken its digest first.
            check_some_row_is_possible(grid)

        def keep(task: Task, row: Row) -> None:
            _stamp(row)
            if journal is not None:
                journal.add(task[1], row)

        stack.callback(_RECENT_PARTS.clear)
        workers = stack.enter_context(closing(Workers(scheduler if tasks else None)))
        if journal is not None:
            journal.tidy()
        if tasks and progress is not None:
            progress(0, len(tasks))
        fresh = iter(workers.run_all(_count, tasks, progress, keep=keep, group=lambda t: t[1].n))
        whole = [row or next(fresh) for row in rows]
        if journal is None:
            return Collected(whole, len(tasks), 0, torn=False)
        journal.tidy()
        return Collected(whole, len(tasks), len(journal), journal.torn)
