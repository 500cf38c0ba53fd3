"""Makes a report's estimates. Each circuit of a size is counted once, and priced for each race."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from qdp_cirq.common.errors import QdpError
from qdp_cirq.common.results import Estimate
from qdp_cirq.planning.job import Job
from qdp_cirq.reporting.contests import Contests, Point
from qdp_cirq.reporting.request import Request

# The circuits of the latest sizes are kept while they have fewer parts than this.
_MOST_PARTS = 60_000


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

    def estimate(self, point: Point, *, tabulated: bool = True) -> Estimate | None:
        """None if the user's options rule out one that the report added."""
        from qdp_cirq.planning.estimate import estimate_job

        request, machine = self.request, point.machine and point.machine.hardware(self.request)
        added = {"hardware": machine, "max_table": point.limit, "memory": point.memory}
        added = {name: value for name, value in added.items() if value is not None}
        changes = {"plan": point.plan, "classical_speed": point.speed, "algorithm": point.algorithm}
        try:
            with self.job(point.n, point.model, **changes, **added) as job:
                return estimate_job(job, by_gates_too=tabulated and self._is_tabulated(point))
        except QdpError as error:
            if added or point.n not in (None, *request.sizes):
                return None
            if point.n and {"max_qubits", "memory"} & set(request.options):
                raise type(error)(f"at n = {point.n} with --qram {point.model}: {error}") from None
            raise
