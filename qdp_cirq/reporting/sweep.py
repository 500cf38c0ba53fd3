"""All the estimates behind a report. Which are made depends on neither the cores nor the clock."""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from qdp_cirq.common.errors import QdpError
from qdp_cirq.common.limits import MAX_VERIFIED_SIZE, VERIFIED_SAMPLES
from qdp_cirq.common.parallel import Workers
from qdp_cirq.common.results import CallNode, Estimate
from qdp_cirq.common.verdicts import Verification
from qdp_cirq.hardware.race import Race
from qdp_cirq.reporting.contests import Contest, Contests, Point
from qdp_cirq.reporting.crossover import Crossover, leads_late, sizes_to_count
from qdp_cirq.reporting.deadlines import DEADLINES, sizes_to_time
from qdp_cirq.reporting.grid import Grid
from qdp_cirq.reporting.request import Request

_TRADE_STEPS = 4
SIDES = ("quantum", "classical")
# Neighbouring estimates share many parts, so each process keeps those of its last few.
_RECENT_PARTS: deque[set[Any]] = deque(maxlen=4)


class Anatomy(NamedTuple):
    """The call tree of the circuit that is examined closely, and two plans' tables."""

    tree: CallNode
    paper_table: int
    own_table: int
    #: For each plan, the logical qubits and T gates that `--max-qubits` can give on its table.
    frontiers: Mapping[str, list[tuple[int, int]]]


def _anatomy(request: Request) -> Anatomy:
    from bloqs.core.routine import T_PER_TOFFOLI
    from qdp_cirq.costing.tables import table_need
    from qdp_cirq.costing.tree import call_tree
    from qdp_cirq.costing.walk import Walk

    plans = (request.plan, "paper") if request.algorithm == "paper" else (request.plan,) * 2
    jobs = {plan: request.job(request.focus, request.model, plan=plan) for plan in plans}
    own, paper = (Walk(jobs[plan].program().bloq) for plan in plans)
    frontiers = {
        plan: [(each.bloq.qubits, T_PER_TOFFOLI * each.bloq.cost.toffolis) for each in programs]
        for plan, job in jobs.items()
        for programs in [job.frontier()]
    }
    return Anatomy(
        call_tree(own, request.problem.name), table_need(paper), table_need(own), frontiers
    )


def verification(request: Request) -> Verification | None:
    from qdp_cirq.verification.run import verify_job

    job = request.job(request.verified, request.model)
    if job.n > MAX_VERIFIED_SIZE:
        return None
    result = verify_job(job, VERIFIED_SAMPLES, 0, None)
    if not result.ok:
        found = result.mismatches[0]
        raise QdpError(
            f"no report was written: at n = {job.n}, {found.part} fails its check of {found.what}; "
            "`qdp verify` gives the details"
        )
    return result


def _in_table_of_counts(request: Request, point: Point) -> bool:
    """The summary has such a table too, for the paper's plan at one of the default sizes."""
    contests = Contests.of(request)
    shown = (contest.point(point.n) for contest in (contests.lead, contests.paper) if contest)
    return point.n in (None, *request.sizes) and point in shown


def _count(task: tuple[Request, Point | None], *, tabulated: bool = True) -> Any:
    """A point's estimate, or None if the user's options rule out one that the report added."""
    from bloqs.core.interning import kept_alive
    from qdp_cirq.planning.estimate import estimate_job

    request, point = task
    if point is None:
        return _anatomy(request)
    changes: dict[str, Any] = {"plan": point.plan, "classical_speed": point.speed}
    changes["algorithm"] = point.algorithm
    if point.machine is not None:
        changes["hardware"] = point.machine.hardware(request)
    if point.memory is not None:
        changes["memory"] = point.memory
    if point.limit is not None:
        changes["max_table"] = point.limit
    try:
        with kept_alive() as parts:
            job = request.job(point.n, point.model, **changes)
            by_gates_too = tabulated and _in_table_of_counts(request, point)
            estimate = estimate_job(job, by_gates_too=by_gates_too)
        _RECENT_PARTS.append(parts)
        return estimate
    except QdpError as error:
        if (point.limit, point.machine, point.memory) == (None,) * 3 and point.n in (
            None,
            *request.sizes,
        ):
            if point.n and {"max_qubits", "memory"} & set(request.options):
                raise type(error)(f"at n = {point.n} with --qram {point.model}: {error}") from None
            raise
        return None


def _limits(anatomy: Anatomy, memory: int | None) -> list[int]:
    """From no table to the paper's, evenly on a log scale, and that of the leading plan."""
    digits = len(str(anatomy.paper_table)) - 1
    between = {10 ** (digits * step // _TRADE_STEPS) for step in range(1, _TRADE_STEPS)}
    ends = (0, anatomy.paper_table, anatomy.own_table)
    limits = {*ends, *(limit for limit in between if limit > 1)}
    return sorted(limits if memory is None else {min(limit, memory) for limit in limits})


def race_of(estimate: Estimate) -> Race:
    assert estimate.race is not None
    return Race.of(estimate, Fraction(str(estimate.race.classical_speed)))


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
        sizes = sorted(p.n for p in self.estimates if p.n and p == contest.point(p.n))
        return contest.against_rival({n: race_of(self.at(n, contest)) for n in sizes})

    def crossover(self, contest: Contest | None = None) -> Crossover:
        return (contest or self.contests.lead).crossover(self.races(contest))

    def seconds(self, side: str) -> dict[int, Fraction]:
        return {n: getattr(race, side) for n, race in self.races().items()}

    @property
    def trade(self) -> dict[int, Estimate]:
        """The cheapest plans, by their limit on the table."""
        found = {p.limit: each for p, each in self.estimates.items() if p.limit is not None}
        return dict(sorted(found.items()))


def _next_sizes(
    request: Request,
    contest: Contest,
    races: Mapping[int, Race],
    refused: Collection[int],
) -> list[int]:
    races, lead = contest.handicapped(races), contest.lead
    # So close a race can turn again, as set cover's does once n passes the number of sets.
    unchecked = contest.faster is None and request.most not in (*races, *refused)
    if unchecked and leads_late(races, lead):
        return [request.most]
    return sizes_to_count(
        races,
        request.least,
        thorough=contest._replace(lead=Fraction(1)) == Contests.of(request).lead,
        # A bare exponential is too rough a rival for the last few sizes to matter.
        rough=contest.faster is not None,
        # The fastest plan need not take a step that loses time, unless memory forces it to.
        sampled=contest.plan != "fastest" or (contest.memory or request.memory) is not None,
        refused=refused,
        most=request.most,
    )


def _next_points(sweep: Sweep, refused: set[Point]) -> Iterator[Point]:
    contests, least, most = sweep.contests, sweep.request.least, sweep.request.most
    for contest in contests.all:
        if not contest.outgrown:
            ruled_out = {p.n for p in refused if p.n and p == contest.point(p.n)}
            sizes = _next_sizes(sweep.request, contest, sweep.races(contest), ruled_out)
            yield from map(contest.point, sizes)
    for side in SIDES:
        for deadline in DEADLINES.values():
            yield from map(
                contests.lead.point, sizes_to_time(sweep.seconds(side), deadline, least, most)
            )


def run_sweep(
    request: Request, scheduler: str | None, progress: Callable[[int, int], None]
) -> Sweep:
    """Counts the listed sizes, then rounds of further sizes until each answer is settled."""
    estimates: dict[Point, Estimate] = {}
    asked: set[Point] = set()

    def count(workers: Workers, points: list[Point], *first: None) -> list[Any]:
        before = len(asked)
        # The longest start first.
        points = sorted(
            set(points) - asked,
            key=lambda p: (
                -(p.n or 0),
                p[1:4],
                p.limit or 0,
                p.algorithm,
                p.machine or (),
                p.memory or 0,
            ),
        )
        asked.update(points)
        tasks = [(request, point) for point in (*points, *first)]
        results = workers.run_all(
            _count, tasks, lambda done, _: progress(min(before + done, len(asked)), len(asked))
        )
        estimates.update((point, each) for point, each in zip(points, results) if each)
        return results

    contests = Contests.of(request)
    sizes = [*([] if request.instance is None else [None]), *request.sizes]
    points = [contest.point(n) for n in sizes for contest in contests.listed]
    points += map(contests.lead.point, request.surveyed)
    points += [contest.point(request.sizes[-1]) for contest in contests.scenarios.values()]
    points += [each.point(n) for each in contests.memories.values() for n in range(20, 201, 10)]
    with closing(Workers(scheduler)) as workers, ExitStack() as afterwards:
        afterwards.callback(_RECENT_PARTS.clear)
        sweep = Sweep(request, estimates, count(workers, points, None)[-1])
        focus = contests.lead.point(request.focus)._replace(plan="cheapest")
        limits = _limits(sweep.anatomy, request.memory) if request.algorithm == "paper" else []
        points = [focus._replace(limit=limit) for limit in limits]
        while count(workers, [*points, *_next_points(sweep, asked - set(estimates))]):
            pass
        grid = workers.run_all(_size_rows, [(request, n) for n in request.spread])
    return replace(sweep, grid=tuple(grid))


def _size_rows(task: tuple[Request, int]) -> Any:
    from bloqs.core.interning import kept_alive
    from qdp_cirq.common.collector import collector_paused
    from qdp_cirq.reporting.depths import size_rows

    request, n = task
    with kept_alive(), collector_paused():
        return size_rows(request.job(n, request.model, memory=None))


def races_of(estimates: Mapping[int, Estimate]) -> dict[int, Race]:
    return {n: race_of(estimates[n]) for n in sorted(estimates)}


def run_leading_race(request: Request, lead: Fraction) -> dict[int, Estimate]:
    """The search of a report's headline alone, by size. It is too short to repay a process."""
    contest = Contests.of(request).lead._replace(lead=lead)
    estimates: dict[int, Estimate] = {}
    asked: set[int] = set()
    wanted = [request.sizes[-1]]
    with ExitStack() as afterwards:
        afterwards.callback(_RECENT_PARTS.clear)
        while sizes := sorted(set(wanted) - asked, reverse=True):
            asked.update(sizes)
            counted = (_count((request, contest.point(n)), tabulated=False) for n in sizes)
            estimates.update((n, each) for n, each in zip(sizes, counted) if each)
            races = races_of(estimates)
            wanted = _next_sizes(request, contest, races, asked - set(estimates))
            if asked.issuperset(wanted):
                # A report's own sizes can move a crossover only if they are past it.
                first = contest.crossover(races).n if request.memory is None else None
                wanted = [n for n in request.surveyed if n > (first or 0)]
    return estimates
