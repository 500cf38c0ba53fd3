"""Counts all that a report shows: first the sizes that it lists, then the search of each race."""

from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from functools import partial
from typing import Any

from qdp_cirq.common.collector import collector_paused
from qdp_cirq.common.errors import QdpError
from qdp_cirq.common.limits import MAX_VERIFIED_SIZE, VERIFIED_SAMPLES
from qdp_cirq.common.parallel import Workers
from qdp_cirq.common.results import Estimate
from qdp_cirq.common.verdicts import Verification
from qdp_cirq.reporting.bench import Bench
from qdp_cirq.reporting.contests import Contest, Contests, Point
from qdp_cirq.reporting.grid import Grid, SizeRows
from qdp_cirq.reporting.machines import LARGE_SIZE
from qdp_cirq.reporting.request import Request
from qdp_cirq.reporting.searching import Search
from qdp_cirq.reporting.sweep import Anatomy, Sweep

_TRADE_STEPS = 4
Estimates = Mapping[Point, Estimate | None]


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


def _anatomy(bench: Bench) -> Anatomy:
    from bloqs.core.routine import T_PER_TOFFOLI
    from qdp_cirq.costing.tables import table_need
    from qdp_cirq.costing.tree import call_tree
    from qdp_cirq.costing.walk import Walk

    request, walks, frontiers = bench.request, [], {}
    for plan in dict.fromkeys([request.plan, *["paper"] * (request.algorithm == "paper")]):
        with bench.job(request.focus, request.model, plan=plan) as job:
            walks.append(Walk(job.program().bloq))
            bloqs = (each.bloq for each in job.frontier())
            frontiers[plan] = [(each.qubits, T_PER_TOFFOLI * each.cost.toffolis) for each in bloqs]
    tree = call_tree(walks[0], request.problem.name)
    return Anatomy(tree, table_need(walks[-1]), table_need(walks[0]), frontiers)


def _limits(anatomy: Anatomy, memory: int | None) -> list[int]:
    """From no table to the paper's, evenly on a log scale, and that of the leading plan."""
    digits = len(str(anatomy.paper_table)) - 1
    between = {10 ** (digits * step // _TRADE_STEPS) for step in range(1, _TRADE_STEPS)}
    ends = (0, anatomy.paper_table, anatomy.own_table)
    limits = {*ends, *(limit for limit in between if limit > 1)}
    return sorted(limits if memory is None else {min(limit, memory) for limit in limits})


@collector_paused()
def _rows(bench: Bench, n: int | None) -> SizeRows | None:
    from qdp_cirq.reporting.depths import size_rows

    # The user's options need not allow a size that the report added.
    with suppress(QdpError), bench.job(n, bench.request.model, memory=None) as job:
        return size_rows(job)
    return None


@collector_paused()
def _at_size(request: Request, n: int | None) -> tuple[Estimates, SizeRows | None, Anatomy | None]:
    bench, contests, points, anatomy = Bench(request), Contests.of(request), [], None
    if n in (None, *request.sizes):
        points += [contest.point(n) for contest in contests.listed]
    if n == LARGE_SIZE:
        # Light matters most there, and the same circuits serve.
        lit = (each for each in contests.machines if each.machine and each.machine.cell_nm)
        points += [contest.point(n) for contest in lit]
    estimates = {point: bench.estimate(point) for point in dict.fromkeys(points)}
    if n == request.focus:
        anatomy, cheapest = _anatomy(bench), contests.lead.point(n)._replace(plan="cheapest")
        for limit in _limits(anatomy, request.memory) if request.algorithm == "paper" else ():
            point = cheapest._replace(limit=limit)
            estimates[point] = bench.estimate(point)
    return estimates, _rows(bench, n) if n in request.spread else None, anatomy


def _together(contests: Contests) -> list[list[Contest]]:
    """Races that meet the same circuits, the longest first."""
    groups: dict[object, list[Contest]] = {}
    for each in contests.all:
        own = each.model == contests.lead.model
        key = each.plan, each.algorithm, each.speed, own, bool(each.memory)
        groups.setdefault(key, []).append(each)
    return [*groups.values()]


@collector_paused()
def _settled(request: Request, group: int, known: Estimates, grid: Grid) -> Estimates:
    search = Search(request, known, grid)
    search.settle_together(_together(search.contests)[group])
    return {point: each for point, each in search.estimates.items() if point not in known}


def _run(task: Callable[[], Any]) -> Any:
    return task()


def run_sweep(
    request: Request,
    scheduler: str | None,
    progress: Callable[[int, int], None],
    *,
    verify: bool = True,
) -> Sweep:
    """`progress` counts steps: a size, a group of races, or the verification."""
    sizes: list[int | None] = [*sorted({*request.spread, *request.sizes}, reverse=True)]
    sizes += [] if request.instance is None else [None]
    groups = range(len(_together(Contests.of(request))))
    total = len(sizes) + len(groups) + verify
    progress(0, total)
    with closing(Workers(scheduler)) as workers:

        def run(tasks: list[partial[Any]], before: int) -> list[Any]:
            return workers.run_all(_run, tasks, lambda done, _: progress(before + done, total))

        counted = run([partial(_at_size, request, n) for n in sizes], 0)
        known = {point: each for estimates, _, _ in counted for point, each in estimates.items()}
        grid = tuple(rows for _, rows, _ in reversed(counted) if rows and rows.plans)
        if not grid:
            # The options allow none of the spread, and a page needs the rows of some size.
            larger = partial(_rows, Bench(request), request.sizes[0])
            grid = tuple(filter(None, workers.run_all(_run, [larger])))
        tasks = [partial(_settled, request, group, known, grid) for group in groups]
        found = run([*tasks, *[partial(verification, request)] * verify], len(sizes))
    for estimates in found[: len(groups)]:
        known |= estimates
    (anatomy,) = (each for _, _, each in counted if each)
    made = {point: each for point, each in known.items() if each}
    return Sweep(request, made, anatomy, grid, found[-1] if verify else None)
