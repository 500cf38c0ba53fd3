"""A checked request: a problem, an instance or a size, and options."""

import os
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from qdp_cirq.common.collector import collector_paused
from qdp_cirq.common.errors import InputError, LimitError
from qdp_cirq.common.files import Inputs, input_files
from qdp_cirq.common.limits import MAX_SIZE
from qdp_cirq.common.options import Options, checked_options, whole_number
from qdp_cirq.common.stated import Stated
from qdp_cirq.common.user_files import split_reference
from qdp_cirq.problems import find_problem
from qdp_cirq.problems.base import Instance, Problem, Units
from qdp_cirq.recursions.plans import RecursionPlan
from qdp_cirq.recursions.program import Build, Program

ResultT = TypeVar("ResultT")


@dataclass(frozen=True)
class Job:
    problem: Problem[Any]
    instance: Instance | None
    n: int
    options: Options
    #: The circuits so far. Jobs that differ only in their options may share them.
    built: dict[Hashable, Program] = field(default_factory=dict, compare=False, repr=False)

    @property
    def notices(self) -> tuple[str, ...]:
        return (() if self.instance is None else self.instance.notices) + self.options.notices

    @property
    def read_as(self) -> str | None:
        return None if self.instance is None else self.instance.summary

    def program(self) -> Program:
        return self._chosen()[1]

    def _chosen(self) -> tuple["Job", Program]:
        """The plan, and the job that found it."""
        from bloqs.core.interning import kept_alive
        from qdp_cirq.planning.choosing import price
        from qdp_cirq.planning.devices import uses

        found, refusals = [], []
        # The plans with and without each limit share most of their parts.
        with kept_alive():
            for options in uses(self.options):
                try:
                    found.append(replace(self, options=options)._limited())
                except LimitError as error:
                    refusals.append(error)
            if not found:
                raise refusals[0]
            if len(found) == 1:
                return found[0]
            return min(found, key=lambda each: price(each[1], self.options))

    def _limited(self) -> tuple["Job", Program]:
        """The plan, and the job with only the limits on tables that it took to find it.

        A limit changes which plans are tried, so one that is met is not passed on.
        """
        from qdp_cirq.planning.choosing import need_of

        memory, most = self.options.memory, self.options.max_table
        if memory is not None:
            limit, free = memory, self.with_options(memory=None)
            bound = self.with_options(max_table=memory if most is None else min(memory, most))
        elif most is not None:
            limit, free, bound = most, self.with_options(max_table=None), self
        else:
            return self, self._best()
        try:
            job, program = free._limited()
        except LimitError:
            # Memory never raises the default limit of the cheapest plan.
            if memory is not None and self.options.plan == "cheapest":
                raise
            return bound, bound._best()
        if need_of(program) > limit:
            return bound, bound._best()
        if memory is None and self.options.plan == "cheapest":
            # Here the limit also replaces the default, which is the paper's table.
            with suppress(LimitError):
                if (wider := self._best()).bloq.cost < program.bloq.cost:
                    return self, wider
        return job, program

    def _best(self) -> Program:
        from qdp_cirq.planning.qubits import choose_within
        from qdp_cirq.planning.recursions import best_recursion

        def planned(recursion: str) -> Program:
            return self.with_options(recursion=recursion)._planned(choose_within)

        obstacles = self.problem.recursions(self.instance, self.n, self.options)
        return best_recursion(self.problem.name, self.options, obstacles, planned)

    def ways(self) -> list["Job"]:
        """One for each recursion, and each use of a device, that the planner weighs."""
        from qdp_cirq.planning.devices import uses

        fitting = self.problem.recursions(self.instance, self.n, self.options)
        wanted = self.options.recursion
        names = [name for name, obstacle in fitting.items() if not obstacle and wanted == "auto"]
        return [
            replace(self, options=replace(options, recursion=name))
            for options in uses(self.options)
            for name in names or [wanted]
        ]

    def frontier(self) -> list[Program]:
        """The plan, and those with its table that take fewer qubits for more T gates."""
        from qdp_cirq.planning.qubits import frontier

        job, program = self._chosen()
        if self.problem.recursions(self.instance, self.n, self.options):
            job = job.with_options(recursion=program.plan.recursion)
        return job._planned(frontier)

    def build(self, plan: RecursionPlan | None) -> Program:
        """The circuit of one plan, or of the paper's. Its index tables shrink only if they must."""
        from qdp_cirq.planning.choosing import need_of
        from qdp_cirq.recursions.index_tables import roomy_limit

        most = self.options.max_table
        if most is None:
            return self._built(plan)
        whole = self.with_options(max_table=roomy_limit(most))._built(plan)
        return whole if need_of(whole) <= most else self._built(plan)

    def _built(self, plan: RecursionPlan | None) -> Program:
        if (key := (self.options.of_the_circuit, plan)) not in self.built:
            self.built[key] = self._counted(plan)
        return self.built[key]

    def _counted(self, plan: RecursionPlan | None) -> Program:
        from bloqs.imported import NoCircuitError
        from bloqs.search.outer import named
        from qdp_cirq.costing.tables import index_entries
        from qdp_cirq.costing.walk import Walk

        try:
            program = self.problem.program(self.instance, self.n, self.options, plan)
            bloq = named(program.bloq, f"{self.problem.name}(n={self.n})")
            _ = bloq.cost
        except NoCircuitError as error:
            raise InputError(str(error)) from error
        # An index table takes a step for each word.
        steps = program.precompute_steps + index_entries(Walk(bloq))
        reported = replace(program.plan, algorithm=self.options.algorithm)
        return replace(program, bloq=bloq, n=self.n, plan=reported, precompute_steps=steps)

    def _planned(self, choose: Callable[[Options, Build], ResultT]) -> ResultT:
        from bloqs.core.interning import kept_alive

        with collector_paused(), kept_alive():
            return choose(self.options, self.build)

    def units(self, program: Program) -> Units:
        return self.problem.units(self.instance, program.plan.recursion)

    def with_options(self, **changes: Any) -> "Job":
        return replace(self, options=replace(self.options, **changes))

    def needs_instance(self, verb: str) -> Instance:
        if self.instance is None:
            name = self.problem.reference or self.problem.name
            command = verb if verb in ("simulate", "solve") else "compile"
            needs = "a simulation" if verb == "simulate" else f"`{command}`"
            raise InputError(
                f"{needs} needs an instance, and there is nothing to {verb} in a size alone; "
                f"give an instance in place of -n: a file, as in `qdp {command} {name} FILE`, or "
                "in Python the data itself. docs/formats.md has the formats, and examples/ has "
                "small files. "
                f"`qdp estimate {name} -n {self.n}` counts a size"
            )
        return self.instance


def as_problem(problem: str | Problem[Any]) -> Problem[Any]:
    return problem if isinstance(problem, Problem) else find_problem(problem)


def job_inputs(problem: object, instance: object, options: Mapping[str, Any]) -> Inputs:
    """The files that a job reads, which no output may replace."""
    reference = problem.reference if isinstance(problem, Problem) else None
    source = reference and split_reference(reference)[0]
    return input_files(problem=source, instance=instance, hardware=options.get("hardware"))


def make_job(
    problem: str | Problem[Any], instance: Any, n: int | None, given: Mapping[str, Any]
) -> Job:
    problem = as_problem(problem)
    given = {name: value for name, value in given.items() if value is not None}
    stated = Stated.taken_from(given)
    if instance is None and (instance := problem.implied_instance(n)) is not None:
        n = None
    if (instance is None) == (n is None):
        raise InputError(
            "give either an instance file or a size with -n, and not both; a simulation or a "
            "solution needs the instance"
        )
    if "hardware" in given:
        from qdp_cirq.hardware import load_hardware

        given = {**given, "hardware": load_hardware(given["hardware"])}
    options = checked_options(
        given, problem.name, problem.takes, problem.algorithms, sized=instance is None
    )
    where, problem = "", problem.configured(options)
    if isinstance(instance, str | os.PathLike):
        where, instance = f"{os.fspath(instance)}: ", problem.load(instance, stated)
    elif instance is not None:
        instance = problem.convert(instance, stated)
    else:
        stated.refuse("a size has no input to read")
    size = whole_number("n", n, problem.smallest) if instance is None else instance.n
    if size < problem.smallest:
        raise InputError(
            f"{where}{problem.name} needs n of at least {problem.smallest}, but this instance has "
            f"n = {size}; use a larger one"
        )
    if size > MAX_SIZE:
        raise LimitError(f"{where}n = {size} is past the limit of {MAX_SIZE}; use a smaller size")
    problem.check_options(size, options)
    return Job(problem, instance, size, options)
