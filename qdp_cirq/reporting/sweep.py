"""All that was counted for a report."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from qdp_cirq.common.results import CallNode, Estimate
from qdp_cirq.common.verdicts import Verification
from qdp_cirq.hardware.race import Race, race_of
from qdp_cirq.reporting.contests import Contest, Contests, Point
from qdp_cirq.reporting.crossover import Crossover
from qdp_cirq.reporting.grid import Grid
from qdp_cirq.reporting.request import Request

SIDES = ("quantum", "classical")


class Anatomy(NamedTuple):
    """The call tree of the circuit that is examined closely, and two plans' tables."""

    tree: CallNode
    paper_table: int
    own_table: int
    #: For each plan, the logical qubits and T gates that `--max-qubits` can give on its table.
    frontiers: Mapping[str, list[tuple[int, int]]]


def races_of(estimates: Mapping[int, Estimate]) -> dict[int, Race]:
    return {n: race_of(estimates[n]) for n in sorted(estimates)}


@dataclass(frozen=True)
class Sweep:
    """Where a method takes a contest, the default is the leading one."""

    request: Request
    estimates: Mapping[Point, Estimate]
    anatomy: Anatomy
    grid: Grid = ()
    #: None if the size is past the limit for it.
    verification: Verification | None = None

    @cached_property
    def contests(self) -> Contests:
        return Contests.of(self.request)

    def at(self, n: int | None, contest: Contest | None = None) -> Estimate:
        return self.estimates[(contest or self.contests.lead).point(n)]

    def races(self, contest: Contest | None = None) -> dict[int, Race]:
        """For every size that was counted."""
        contest = contest or self.contests.lead
        return contest.against_rival(races_of(contest.among(self.estimates)))

    def crossover(self, contest: Contest | None = None) -> Crossover:
        return (contest or self.contests.lead).crossover(self.races(contest))

    def seconds(self, side: str) -> dict[int, Fraction]:
        return {n: getattr(race, side) for n, race in self.races().items()}
