"""Makes a report's estimates. Each circuit of a size is counted once, and priced for each race."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from qdp_cirq.common.errors import QdpError
from qdp_cirq.common.results import Estimate
from qdp_cirq.hardware.race import Race
from qdp_cirq.planning.job import Job
from qdp_cirq.reporting.contests import Contests, Point
from qdp_cirq.reporting.request import Request

# The circuits of the latest sizes are kept while they have fewer parts than this.
_MOST_PARTS = 60_000
ResultT = TypeVar("ResultT")


class Bench:
    def __init__(self, request: Request) -> None:
        self.request = request
        self._kept: dict[int | None, tuple[Job, set[Any]]] = {}

    @contextmanager
    def job(self, n: int | None, model: str, **changes: Any) -> Iterator[Job]:
        """One that shares its circuits with the earlier ones of its size."""
        from bloqs.core.interning import kept_alive

        job = self.request.job(n, model, **changes)
        first, parts = self._kept.pop(n, (job, set()))
        while sum(len(others) for _, others in self._kept.values()) > _MOST_PARTS:
            del self._kept[next(iter(self._kept))]
        self._kept[n] = first, parts
        with kept_alive() as made:
            yield replace(job, problem=first.problem, instance=first.instance, built=first.built)
            parts |= made

    def _is_tabulated(self, point: Point) -> bool:
        contests = Contests.of(self.request)
        shown = (each.point(point.n) for each in (contests.lead, contests.paper) if each)
        return point.n in (None, *self.request.sizes) and point in shown

    def _made(self, point: Point, make: Callable[[Job], ResultT]) -> ResultT | None:
        """None if the user's options rule out a point that the report added."""
        request, machine = self.request, point.machine and point.machine.hardware(self.request)
        added = {"hardware": machine, "max_table": point.limit, "memory": point.memory}
        added = {name: value for name, value in added.items() if value is not None}
        changes = {"plan": point.plan, "classical_speed": point.speed, "algorithm": point.algorithm}
        try:
            with self.job(point.n, point.model, **changes, **added) as job:
                return make(job)
        except QdpError as error:
            if added or point.n not in (None, *request.sizes):
                return None
            if point.n and {"max_qubits", "memory"} & set(request.options):
                raise type(error)(f"at n = {point.n} with --qram {point.model}: {error}") from None
            raise

    def estimate(self, point: Point, *, tabulated: bool = True) -> Estimate | None:
        from qdp_cirq.planning.estimate import estimate_job

        by_gates_too = tabulated and self._is_tabulated(point)
        return self._made(point, partial(estimate_job, by_gates_too=by_gates_too))

    def probe(self, point: Point, lead: Fraction, recursion: str | None) -> Race | None:
        """With the recursion that is likely to run, the race may understate the lead."""
        from qdp_cirq.planning.probing import hopeful_race, planned_race

        if recursion is None or "max_qubits" in self.request.options:
            return self._made(point, planned_race)
        return self._made(point, partial(hopeful_race, lead=lead, recursion=recursion))
