"""The estimates that settle a race. Which are made depends on neither the cores nor the clock."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import takewhile

import numpy as np

from qdp_cirq.common.collector import collector_paused
from qdp_cirq.common.results import Estimate
from qdp_cirq.hardware.race import Race
from qdp_cirq.reporting import crossover
from qdp_cirq.reporting.bench import Bench
from qdp_cirq.reporting.contests import Contest, Contests, Point
from qdp_cirq.reporting.deadlines import DEADLINES, sizes_to_time
from qdp_cirq.reporting.grid import Grid, priced
from qdp_cirq.reporting.machines import LARGE_SIZE
from qdp_cirq.reporting.request import Request
from qdp_cirq.reporting.sweep import SIDES, races_of


class Search:
    """`estimates` has those that were given and those that it made, with None for a refusal."""

    def __init__(
        self, request: Request, estimates: Mapping[Point, Estimate | None], grid: Grid = ()
    ) -> None:
        self.request, self.contests = request, Contests.of(request)
        self.estimates = dict(estimates)
        self._grid, self._bench = grid, Bench(request)

    def count(self, contest: Contest, sizes: Iterable[int]) -> bool:
        """Whether any of them was new."""
        new = sorted(
            {*map(contest.point, sizes)} - {*self.estimates}, key=lambda point: point.n or 0
        )
        self.estimates |= {point: self._bench.estimate(point, tabulated=False) for point in new}
        return bool(new)

    def made(self, contest: Contest) -> dict[int, Estimate]:
        return {n: each for n, each in contest.among(self.estimates).items() if each}

    def races(self, contest: Contest) -> dict[int, Race]:
        return contest.against_rival(races_of(self.made(contest)))

    def _guide(self, contest: Contest) -> dict[int, Race]:
        """The races that the grid foretells, except near those that have been estimated."""
        lead, exact = self.contests.lead, self.races(contest)
        if (contest.model, contest.plan, contest.algorithm) != (
            lead.model,
            "fastest",
            lead.algorithm,
        ):
            return {}
        memory, speed = contest.memory or self.request.memory, Fraction(str(contest.speed))
        rows = contest.against_rival(priced(self._grid, speed, memory))
        near = {n: race.lead for n, race in exact.items() if n != LARGE_SIZE}
        if contest.machine and near and rows:
            # The rows are priced on another machine, so they are shifted to meet the estimates.
            foretold = np.interp([*near], [*rows], [race.lead for race in rows.values()])
            errors = foretold - [*near.values()]
            for n, error in zip(rows, np.interp([*rows], [*near], errors)):
                rows[n] = Race(
                    rows[n].quantum * Fraction(10 ** min(300.0, error)), rows[n].classical
                )
        return {n: race for n, race in rows.items() if all(abs(n - m) > 1 for m in exact)}

    def _next_sizes(self, contest: Contest, races: Mapping[int, Race], most: int) -> list[int]:
        request, lead = self.request, self.contests.lead
        refused = [n for n, each in contest.among(self.estimates).items() if not each]
        races = contest.handicapped(races)
        # So close a race can turn again, as set cover's does once n passes the number of sets.
        unchecked = contest.faster is None and most not in (*races, *refused)
        if unchecked and crossover.leads_late(races, contest.lead):
            return [most]
        leading = contest._replace(lead=lead.lead) == lead
        smooth = contest.plan == "fastest" and (contest.memory or request.memory) is None
        alone = leading and (contest == lead or not self._grid)
        return crossover.sizes_to_count(
            races,
            request.least,
            thorough=alone,
            # A bare exponential is too rough a rival for the last few sizes to matter.
            rough=contest.faster is not None,
            # The fastest plan need not take a step that loses time, unless memory forces it to.
            sampled=not smooth and contest.memory is None,
            run=crossover.RUN if alone or contest.plan != "fastest" else crossover.SHORT_RUN,
            # The other models pay for reads, and the other races can only be like the leading one.
            reach=None if contest in self.contests.listed and contest.model == lead.model else 1,
            refused=refused,
            most=most,
        )

    def _wanted(self, contest: Contest) -> Iterable[Iterable[int]]:
        """Batches of sizes. Each is wanted only once those before it have been estimated."""
        guide = self._guide(contest)
        known = dict(sorted((guide | self.races(contest)).items()))
        if not known:
            yield self.request.sizes[-1:]
            return
        yield self._next_sizes(contest, known, self.request.most)
        found = contest.crossover(known)
        ahead = [n for n, race in contest.handicapped(known).items() if race.ahead]
        early = [n for n in ahead if found.n is None or n < found.n]
        # Every size that the outcome names rests on an estimate.
        named = [found.n, found.behind_at] if found.n else [found.growth_from, found.counted_to]
        yield filter(None, [*named, *early[:1], *early[-1:]])
        if found.n is None and early and contest.memory:
            # The lead goes again, but where it begins is still of interest.
            top = max(takewhile(early.__contains__, (n for n in known if n >= early[0])))
            before = {n: race for n, race in known.items() if n <= top}
            if (behind := max((n for n in before if n < early[0]), default=None)) is not None:
                leads = known[behind].lead, known[early[0]].lead
                yield crossover.between(behind, early[0], *leads) or [behind]

    def settle(self, contest: Contest) -> None:
        while not contest.outgrown and any(
            self.count(contest, sizes) for sizes in self._wanted(contest)
        ):
            pass

    def settle_deadlines(self) -> None:
        lead, least, most = self.contests.lead, self.request.least, self.request.most

        def wanted(side: str, deadline: int) -> Iterable[Iterable[int]]:
            known = self._guide(lead) | self.races(lead)
            seconds = {n: getattr(race, side) for n, race in known.items()}
            yield sizes_to_time(seconds, deadline, least, most)
            fits = max((n for n, taken in seconds.items() if taken <= deadline), default=least)
            yield range(fits, min(most, fits + 2) + 1)

        for deadline in DEADLINES.values():
            for side in SIDES:
                while any(self.count(lead, sizes) for sizes in wanted(side, deadline)):
                    pass


def run_leading_race(request: Request, lead: Fraction) -> dict[int, Estimate]:
    """The search of a report's headline alone, by size. It is too short to repay a process."""
    search = Search(request, {})
    contest = search.contests.lead._replace(lead=lead)
    with collector_paused():
        while True:
            search.settle(contest)
            # A report's own sizes can move a crossover only if they are past it.
            first = contest.crossover(search.races(contest)).n if request.memory is None else None
            sizes = request.sizes if request.memory is None else request.spread
            if not search.count(contest, (n for n in sizes if n > (first or 0))):
                return search.made(contest)
