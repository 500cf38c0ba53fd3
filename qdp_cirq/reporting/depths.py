"""Counts the rows of one size: a plan for each depth of table, and a rival for each memory."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from operator import le
from typing import NamedTuple

from qdp_cirq.common.errors import LimitError
from qdp_cirq.common.results import Rival
from qdp_cirq.costing.tables import table_need, table_reads
from qdp_cirq.costing.walk import Walk
from qdp_cirq.hardware.circuits import physical_of
from qdp_cirq.planning.choosing import Timed, log_toffolis
from qdp_cirq.planning.job import Job
from qdp_cirq.recursions.plans import Alternative
from qdp_cirq.recursions.program import Program
from qdp_cirq.reporting.grid import LEAST_MEMORY, PlanRow, SizeRows

# Every depth of table is counted up to this size.
_WHOLE_SIZE = 110
# Past it, with ample memory, a plan near a tie precomputes this share of the rival's steps or more.
_LEAST_SHARE = Fraction(1, 300)
# With little memory it has the deepest table that fits. Each is counted up to so many steps,
_SMALL_STEPS = 10**27
# unless it saves more classical steps than this for each Toffoli, which is far from any tie.
_FAR_AHEAD = 10**18
# Doublings by which the model may err.
_DOUBT = 3
# Up to this size rounding decides, so no plan is left out.
_SMALL_SIZE = 40


class _Counted(NamedTuple):
    """A plan is no better than one that has less of each of the first four."""

    toffolis: int
    steps: int
    need: int
    reads: int
    program: Program
    walk: Walk
    beside_gap: bool

    @staticmethod
    def of(program: Program, *, beside_gap: bool) -> "_Counted":
        walk, toffolis = Walk(program.bloq), program.bloq.cost.toffolis
        costs = toffolis, program.precompute_steps, table_need(walk), table_reads(walk).total()
        return _Counted(*costs, program, walk, beside_gap)


def _rivals(job: Job, program: Program) -> Iterator[Rival]:
    memory = None
    while memory is None or memory >= LEAST_MEMORY:
        rivals = job.problem.rivals(job.instance, job.with_options(memory=memory).options, program)
        if not (fitting := [each for each in rivals if memory is None or each.words <= memory]):
            return
        yield (best := min(fitting, key=lambda each: each.steps))
        memory = best.words - 1


def _by_depth(paper: Program, limit: float) -> list[list[Alternative]]:
    """From the shallowest table. Each has the plans that the model cannot rule out."""
    depths: dict[int, list[Alternative]] = {}
    for other in sorted(paper.alternatives(limit), key=lambda each: each.doublings):
        same = depths.setdefault(other.precompute_steps, [])
        # Those that the model cannot tell apart differ only at small sizes.
        twin = same and paper.n > _SMALL_SIZE and math.isclose(other.doublings, same[-1].doublings)
        twin = twin and math.isfinite(other.doublings)
        if not same or (other.doublings <= same[0].doublings + _DOUBT and not twin):
            same.append(other)
    return [depths[steps] for steps in sorted(depths)]


def _plans(
    job: Job, paper: Program, limit: float, rivals: Sequence[Rival], others: Sequence[Program]
) -> Iterator[_Counted]:
    """`others` are those of another recursion, which may beat these."""
    base, depths = log_toffolis(paper), _by_depth(paper, limit)

    def beaten(plan: Alternative) -> bool:
        hoped = base + plan.doublings - _DOUBT
        smaller = (each for each in others if each.precompute_steps <= plan.precompute_steps)
        return any(log_toffolis(each) < hoped for each in smaller)

    def may_tie(plan: Alternative) -> bool:
        steps = plan.precompute_steps
        if steps > _SMALL_STEPS:
            return _LEAST_SHARE <= Fraction(steps, rivals[0].steps) <= 1 / _LEAST_SHARE
        rival = next((each for each in rivals if each.words <= steps), rivals[-1])
        saved = math.log2(max(1, rival.steps)) - base - plan.doublings
        return not math.isfinite(saved) or saved < math.log2(_FAR_AHEAD)

    open_ = [place for place, plans in enumerate(depths) if not beaten(plans[0])]
    # Of the tables that any memory holds, the deepest is the best, unless reads are too slow.
    tiny = [place for place in open_ if depths[place][0].precompute_steps <= LEAST_MEMORY]
    tiny = tiny[1:-1] if job.n > _SMALL_SIZE and job.options.qram == "ideal" else []
    open_ = [place for place in open_ if place not in tiny]
    far = [place for place in open_ if job.n > _WHOLE_SIZE and not may_tie(depths[place][0])]
    own = Timed.of(paper, job.options, Fraction(1))
    times = [own.forecast(base + first.doublings, first.precompute_steps) for first, *_ in depths]
    # These keep a bound near the truth: the least table, and the best at the report's own speed.
    skipped = set(far) - {*far[:1], *sorted(open_, key=times.__getitem__)[:2]}
    seen = set()
    for place in open_:
        for plan in depths[place] if place not in skipped else ():
            with suppress(LimitError):
                gap = bool({place - 1, place + 1} & skipped) or place + 1 in tiny
                if (program := job.build(plan.plan)).bloq not in seen:
                    seen.add(program.bloq)
                    yield _Counted.of(program, beside_gap=gap)


def _row(job: Job, counted: _Counted) -> PlanRow:
    toffolis, steps, need, reads, program, walk, beside_gap = counted
    physical = physical_of(walk, job.options)
    read = physical.qram_read_seconds
    return PlanRow(
        program.plan.recursion,
        program.plan.table_size,
        len({level.name for level in program.plan.levels}),
        toffolis,
        0 if read is None else reads,
        steps,
        need,
        program.bloq.qubits,
        float(Fraction(physical.gate_seconds) / max(1, toffolis)),
        float(read or 0),
        # Under a limit on qubits, the planner also tries thriftier forms of each plan.
        beside_gap or job.options.max_qubits is not None,
    )


def _unbeaten(found: Iterable[_Counted]) -> list[_Counted]:
    """By falling Toffolis."""
    kept: list[_Counted] = []
    for each in sorted(found, key=lambda each: each[:4]):
        if not any(all(map(le, better[:4], each[:4])) for better in kept):
            kept.append(each)
    return kept[::-1]


def size_rows(job: Job) -> SizeRows:
    """No plans, if the options allow none at this size."""
    options, papers = job.options, []
    for way in job.ways():
        with suppress(LimitError):
            papers.append((way, way.build(None)))
    if not papers:
        return SizeRows(job.n, (), ())
    papers.sort(key=lambda each: each[1].bloq.cost.toffolis)
    rivals = tuple(_rivals(job, papers[0][1]))
    found: list[_Counted] = []
    for way, paper in papers:
        own = _Counted.of(paper, beside_gap=False)
        limit = own.need if options.plan == "cheapest" else math.inf
        limit = limit if options.max_table is None else options.max_table
        others = [each.program for each in found]
        counted = [] if options.plan == "paper" else [*_plans(way, paper, limit, rivals, others)]
        if all(each.steps != own.steps or each.beside_gap for each in counted):
            own = own._replace(beside_gap=any(each.beside_gap for each in counted))
        found += [each for each in (*counted, own) if each.need <= limit]
    if options.max_qubits is not None:
        found = [each for each in found if each.program.bloq.qubits <= options.max_qubits]
        with suppress(LimitError):
            found.append(_Counted.of(job.program(), beside_gap=True))
    return SizeRows(job.n, tuple(_row(job, each) for each in _unbeaten(found)), rivals)
