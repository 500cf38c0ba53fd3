"""The estimates that settle a race. Which are made depends on neither the cores nor the clock."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product

import numpy as np

from qdp_cirq.common.collector import collector_paused
from qdp_cirq.common.results import Estimate
from qdp_cirq.hardware.race import Race
from qdp_cirq.reporting import crossover
from qdp_cirq.reporting.bench import Bench
from qdp_cirq.reporting.contests import Contest, Contests, Point
from qdp_cirq.reporting.deadlines import DEADLINES, largest_within, sizes_to_time
from qdp_cirq.reporting.grid import Grid, PlanRow, priced
from qdp_cirq.reporting.machines import LARGE_SIZE
from qdp_cirq.reporting.request import Request
from qdp_cirq.reporting.sweep import SIDES, races_of


class Search:
    """It probes for an outcome, and then estimates each size that the outcome names.

    `estimates` has those that were given and those that it made, with None for a refusal.
    """

    def __init__(
        self, request: Request, estimates: Mapping[Point, Estimate | None], grid: Grid = ()
    ) -> None:
        self.request, self.contests = request, Contests.of(request)
        self.estimates = dict(estimates)
        self._probes: dict[Point, Race | None] = {}
        self._grid, self._bench = grid, Bench(request)

    def _new(self, contest: Contest, sizes: Iterable[int | None]) -> list[Point]:
        points = (contest.point(n) for n in sorted(set(filter(None, sizes))))
        return [point for point in points if point not in self.estimates]

    def estimate(self, contest: Contest, sizes: Iterable[int | None]) -> bool:
        """Whether any of them was new."""
        new = self._new(contest, sizes)
        self.estimates |= {point: self._bench.estimate(point, tabulated=False) for point in new}
        return bool(new)

    def probe(self, contest: Contest, sizes: Iterable[int]) -> bool:
        """The same. A report's headline is estimated at each size."""
        if contest == self.contests.lead and self._grid:
            return self.estimate(contest, sizes)
        new = [point for point in self._new(contest, sizes) if point not in self._probes]
        plans = self._plans(contest)
        for point in new:
            nearest = min(plans, key=lambda n: abs(n - (point.n or 0)), default=None)
            recursion = None if nearest is None else plans[nearest].recursion
            self._probes[point] = self._bench.probe(point, contest.lead, recursion)
        return bool(new)

    def made(self, contest: Contest) -> dict[int, Estimate]:
        return {n: each for n, each in contest.among(self.estimates).items() if each}

    def races(self, contest: Contest) -> dict[int, Race]:
        probes = {n: race for n, race in contest.among(self._probes).items() if race}
        return contest.against_rival(dict(sorted((probes | races_of(self.made(contest))).items())))

    def _rows(self, contest: Contest) -> tuple[Grid, Fraction, int | None]:
        """The grid, if the contest's plans are among its rows, and what it is priced at."""
        request = self.request
        own = (contest.model, contest.algorithm) == (request.model, request.algorithm)
        served = own and contest.plan == request.plan == "fastest"
        return self._grid if served else (), Fraction(str(contest.speed)), contest.words(request)

    def _plans(self, contest: Contest) -> dict[int, PlanRow]:
        grid, speed, memory = self._rows(contest)
        return {size.n: plan for size in grid if (plan := size.fastest(speed, memory))}

    def known(self, contest: Contest) -> dict[int, Race]:
        """The races that were run and, away from those, the ones that the grid foretells."""
        run, rows = self.races(contest), contest.against_rival(priced(*self._rows(contest)))
        near = {n: race.lead for n, race in run.items() if n != LARGE_SIZE}
        if contest.machine and near and rows:
            # The rows are priced on another machine, so they are shifted to meet its own races.
            foretold = np.interp([*near], [*rows], [race.lead for race in rows.values()])
            errors = np.interp([*rows], [*near], foretold - [*near.values()]).clip(-99, 99)
            for (n, race), error in zip(rows.copy().items(), errors):
                rows[n] = Race(race.quantum * Fraction(10**error), race.classical)
        refused = self._refused(contest)
        ahead = {n: race.ahead for n, race in contest.handicapped(rows | run).items()}

        def is_news(n: int) -> bool:
            """Beside a race that was run, a row stays only if it has the other outcome."""
            beside = [ahead[m] for m in (n - 1, n + 1) if m in run]
            return (not beside or set(beside) != {ahead[n]}) and all(
                abs(n - m) > 1 for m in refused
            )

        far = {n: race for n, race in rows.items() if is_news(n)}
        return dict(sorted((far | run).items()))

    def _refused(self, contest: Contest) -> list[int]:
        tried: dict[Point, object] = {**self._probes, **self.estimates}
        return [n for n, each in contest.among(tried).items() if each is None]

    def _next_sizes(self, contest: Contest, races: Mapping[int, Race], most: int) -> list[int]:
        request, lead = self.request, self.contests.lead
        races, refused = contest.handicapped(races), self._refused(contest)
        if contest.memory and self._rows(contest)[0]:
            # Where no row fits, the rows were too far from a tie to be counted.
            refused += [size.n for size in self._grid if size.n not in races]
        # So close a race can turn again, as set cover's does once n passes the number of sets.
        unchecked = contest.faster is None and most not in (*races, *refused)
        if unchecked and crossover.leads_late(races, contest.lead):
            return [most]
        leading = contest._replace(lead=lead.lead) == lead
        smooth = contest.plan == "fastest" and contest.words(request) is None
        alone = leading and (contest == lead or not self._grid)
        return crossover.sizes_to_count(
            races,
            request.least,
            thorough=alone,
            # A bare exponential is too rough a rival for the last few sizes to matter.
            rough=contest.faster is not None,
            # The fastest plan need not take a step that loses time, unless memory forces it to.
            sampled=not smooth and contest.memory is None,
            run=crossover.SHORT_RUN if smooth and not alone else crossover.RUN,
            # The other models pay for reads, and the other races can only be like the leading one.
            reach=None if contest in self.contests.listed and contest.model == lead.model else 1,
            refused=refused,
            most=most,
        )

    def _step(self, contest: Contest, most: int) -> bool:
        """Whether there was anything left to do."""
        if not (known := self.known(contest)):
            return self.probe(contest, self.request.sizes[-1:])
        if self.probe(contest, self._next_sizes(contest, known, most)):
            return True
        found = contest.crossover(known)
        wall = min((n for n in self._refused(contest) if n > found.counted_to), default=0)
        # The options rule out larger sizes, and the lead may start just below those.
        leading = contest._replace(lead=Fraction(1)) == self.contests.lead
        open_ = leading and found.outcome == "not found" and wall > found.counted_to + 1
        if open_ and self.probe(contest, [(found.counted_to + wall) // 2]):
            return True
        slowed = contest.handicapped(known)
        ahead = [n for n, race in slowed.items() if race.ahead]
        early = [n for n in ahead if found.n is None or n < found.n]
        # A lead that goes again is named by its ends and by a gap, if it has one. In limited
        # memory it is also named by the sizes on each side.
        limited, ends = contest.words(self.request) is not None, []
        if early and (limited or not found.n):
            gaps = [n for n in known if early[0] < n < early[-1] and n not in early]
            ends = [early[0], *gaps[:1], early[-1]]
        if limited and early and early[0] > min(known):
            behind = max(n for n in known if n < early[0])
            leads = slowed[behind].lead, slowed[early[0]].lead
            if self.probe(contest, crossover.between(behind, early[0], *leads)):
                return True
            ends.append(behind)
        # What a probe finds behind may be ahead, and then the search goes on.
        if self.estimate(contest, [found.behind_at]):
            return True
        if limited and early:
            ends.append(min(n for n in known if n > early[-1]))
        shown = found.n is None
        return self.estimate(
            contest, [found.n, *ends, *[found.growth_from, found.counted_to] * shown]
        )

    def settle(self, contest: Contest) -> None:
        lead, most = self.contests.lead, self.request.most
        if contest.machine and lead.crossover(self.races(lead)).outcome == "never":
            most = min(most, LARGE_SIZE)
        if contest == lead and self._grid:
            # The rows would stand in for these, and the verdict would then stop short of them.
            self.estimate(lead, crossover.opening_sizes(self.request.least, most))
        while not contest.outgrown and self._step(contest, most):
            pass

    def settle_together(self, contests: Sequence[Contest]) -> None:
        """An estimate for one race, or for a deadline, may move another's crossover."""

        def named(contest: Contest) -> int | None:
            races = contest.against_rival(races_of(self.made(contest)))
            return contest.crossover(races).n if races else None

        settled: dict[Contest, int | None] = {}
        while waiting := [each for each in contests if settled.get(each, -1) != named(each)]:
            for contest in waiting:
                self.settle(contest)
                settled[contest] = named(contest)
                if contest == self.contests.lead:
                    self._settle_deadlines()

    def _settle_deadlines(self) -> None:
        lead, least, most = self.contests.lead, self.request.least, self.request.most

        def step(side: str, deadline: int) -> bool:
            seconds = {n: getattr(race, side) for n, race in self.known(lead).items()}
            fits = largest_within(seconds, deadline) or least
            wanted = sizes_to_time(seconds, deadline, least, most)
            return self.estimate(lead, wanted) or self.estimate(lead, (fits, min(most, fits + 1)))

        for deadline, side in product(DEADLINES.values(), SIDES):
            while step(side, deadline):
                pass


def run_leading_race(request: Request, lead: Fraction) -> dict[int, Estimate]:
    """The search of a report's headline alone, by size. It is too short to repay a process."""
    search = Search(request, {})
    contest = search.contests.lead._replace(lead=lead)
    with collector_paused():
        while True:
            search.settle(contest)
            races = contest.handicapped(search.races(contest))
            first = contest.crossover(search.races(contest)).n
            # A report's own sizes can move a crossover only if they are past it.
            sizes = [n for n in request.sizes if n > (first or 0)]
            if not search.probe(
                contest, sizes if request.memory is None else {*request.sizes, *request.spread}
            ):
                early = [n for n, race in races.items() if race.ahead and n < (first or math.inf)]
                search.estimate(contest, [*early, max(races), min(races)])
                return search.made(contest)
