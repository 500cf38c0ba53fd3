"""A checked request for a sweep: every size with every combination of the listed options."""

import copy
import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from qdp_cirq.common.errors import InputError, LimitError
from qdp_cirq.common.options import TABLE, checked_options, whole_number
from qdp_cirq.common.stated import Stated
from qdp_cirq.common.wording import printable
from qdp_cirq.planning.job import Job, as_problem, make_job
from qdp_cirq.problems import is_shipped
from qdp_cirq.problems.base import Problem
from qdp_cirq.sweeping.choices import MAX_ROWS, Choice, Setting, choices_of, is_list, listed
from qdp_cirq.sweeping.digests import digest


class Point(NamedTuple):
    """What one row is about."""

    n: int
    choices: Mapping[str, Choice]

    def job(self, problem: Problem[Any]) -> Job:
        return make_job(problem, None, self.n, {k: each.value for k, each in self.choices.items()})


@dataclass(frozen=True)
class Grid:
    problem: Problem[Any]
    sizes: tuple[int, ...]
    choices: Mapping[str, list[Choice]]
    #: The options that came as lists.
    swept: tuple[str, ...]

    @cached_property
    def points(self) -> list[Point]:
        """By size, and then in the order of the lists."""
        combinations = [
            dict(zip(self.choices, c)) for c in itertools.product(*self.choices.values())
        ]
        return [Point(n, each) for n in self.sizes for each in combinations]

    def problem_setting(self) -> Setting:
        name = printable(self.problem.name)
        if is_shipped(self.problem):
            return Setting(name)
        # The same problem may be reached by another path, or from Python.
        plain = copy.copy(self.problem)
        vars(plain).pop("reference", None)
        return Setting(name, digest(plain))


def make_grid(problem: str | Problem[Any], sizes: Any, options: Mapping[str, Any]) -> Grid:
    problem = as_problem(problem)
    given = {name: value for name, value in options.items() if value is not None}
    if "n" in given:
        raise InputError("a sweep covers several sizes; give --sizes instead of -n")
    Stated.taken_from(given).refuse("a size has no input to read")
    for name in given:
        if name not in TABLE or (TABLE[name].problems and name not in problem.takes):
            # This has the words for an option that the problem lacks.
            checked_options({name: None}, problem.name, problem.takes, ("paper",), sized=True)
    wanted = listed("sizes", sizes) if is_list(sizes) else [sizes]
    # numpy's linspace and a DataFrame's columns give whole numbers as floats.
    wanted = [int(n) if isinstance(n, float) and n.is_integer() else n for n in wanted]
    distinct = sorted({whole_number("sizes", n, 0) for n in wanted})
    found = {name: choices_of(name, value) for name, value in given.items()}
    choices = {name: each for name, (each, _) in found.items()}
    if max(len(wanted), len(distinct) * math.prod(map(len, choices.values()))) > MAX_ROWS:
        raise LimitError(
            f"this sweep has more than the limit of {MAX_ROWS:,} rows; list fewer sizes or values"
        )
    return Grid(problem, tuple(distinct), choices, tuple(name for name in found if found[name][1]))


class _PlanningReachedError(Exception):
    pass


def check_some_row_is_possible(grid: Grid) -> None:
    """A mistake that is in every row, such as a step that does not compile, is no result."""

    def stop(recursion: str) -> Any:
        raise _PlanningReachedError

    mistakes = []
    for point in grid.points:
        try:
            job = point.job(grid.problem)
            # Only now, since an error in the arguments must not wait for Qualtran.
            from qdp_cirq.planning.recursions import best_recursion

            obstacles = job.problem.recursions(job.instance, job.n, job.options)
            best_recursion(job.problem.name, job.options, obstacles, stop)
        except InputError as error:
            mistakes.append(error)
        except (_PlanningReachedError, LimitError):
            return
    raise mistakes[0]
