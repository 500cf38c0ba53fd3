"""Chooses among whole plans by their exact counts, within a limit on the table."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from qdp_cirq.common import wording
from qdp_cirq.common.errors import LimitError
from qdp_cirq.common.options import Options
from qdp_cirq.costing.tables import table_need
from qdp_cirq.costing.walk import Walk
from qdp_cirq.hardware.circuits import physical_of
from qdp_cirq.hardware.costs import least_toffoli_seconds
from qdp_cirq.hardware.race import Race, log2
from qdp_cirq.recursions.plans import Alternative
from qdp_cirq.recursions.program import Build, Program

# A plan is counted unless it would lose even with this many doublings fewer Toffolis than the model
# gives it. Up to the size below, where rounding decides, every plan is.
_MARGIN = 4
_EXHAUSTIVE_SIZE = 16
# Rounding misleads the model less as n grows, so the fastest plan's margin is this over n.
_FALLING_MARGIN, _LEAST_MARGIN = 256, 0.5
# From plan to plan, the code distance or the overlap changes a Toffoli's time by less than this.
_RATE_MARGIN = 1
# A plan's depth is found unless it would lose even with this much more overlap than the best has.
_OVERLAP_MARGIN = Fraction(5, 4)


class Timed(NamedTuple):
    """A counted plan. The logarithm is of the seconds for a Toffoli."""

    program: Program
    seconds: Fraction
    log_toffoli: float
    #: Classical steps a second.
    speed: Fraction
    #: Whether a larger table brings wider lookups, whose Toffolis this hardware overlaps.
    widens: bool

    @staticmethod
    def of(program: Program, options: Options, overlap: Fraction | None = None) -> "Timed":
        """A given `overlap` of Toffolis spares the search for the circuit's depth."""
        assert options.hardware is not None
        physical = physical_of(Walk(program.bloq), options, overlap)
        seconds = Race.quantum_seconds(physical, program.precompute_steps, options.speed)
        # Reads are left out of the rate, since another plan may have none.
        toffoli = least_toffoli_seconds(options.hardware, physical)
        reacts = options.hardware.reaction_time_ns is not None
        widens = reacts and not options.model.free_reads and options.qram != "qrom"
        return Timed(program, seconds, log2(toffoli), options.speed, widens)

    def forecast(self, log_toffolis: float, steps: int) -> float:
        """log2 of another plan's seconds, at this one's rates."""
        if self.widens:
            # At best, the Toffolis that run at once grow in proportion to the table.
            log_toffolis -= max(0, log2(steps) - log2(max(1, self.program.precompute_steps)))
        return float(np.logaddexp2(log_toffolis + self.log_toffoli, log2(steps) - log2(self.speed)))

    def may_lose_to(self, log_toffolis: float, steps: int) -> bool:
        return self.forecast(log_toffolis, steps) <= log2(self.seconds)

    def may_lose_on_depth(self, program: Program, options: Options) -> bool:
        """Prices a plan without its depth, which is slow to find."""
        assert options.hardware is not None
        if options.hardware.reaction_time_ns is None:
            return True
        own, toffolis = self.program.bloq, max(1, program.bloq.cost.toffolis)
        overlap = _OVERLAP_MARGIN * Fraction(own.cost.toffolis or 1, own.depth or 1)
        hoped = physical_of(
            Walk(program.bloq), options, Fraction(toffolis) if self.widens else overlap
        )
        return Race.quantum_seconds(hoped, program.precompute_steps, options.speed) < self.seconds


def price(program: Program, options: Options) -> Fraction | int:
    """What the plan that is asked for makes least."""
    timed = options.plan == "fastest"
    return Timed.of(program, options).seconds if timed else program.bloq.cost.toffolis


def log_toffolis(program: Program) -> float:
    return math.log2(max(1, program.bloq.cost.toffolis))


def need_of(program: Program) -> int:
    return table_need(Walk(program.bloq))


def table_flag(options: Options) -> str:
    """The option that limits the table, to name in a refusal."""
    binds = options.memory is not None and options.memory == options.max_table
    return "--memory" if binds else "--max-table"


def choose(options: Options, build: Build) -> Program:
    """The plan that the options ask for."""
    paper, limit, flag = build(None), options.max_table, table_flag(options)
    if options.plan == "paper":
        if limit is not None and (need := need_of(paper)) > limit:
            raise LimitError(
                f"the paper's plan reads a table of {wording.count(need)} entries, more than "
                f"{flag} {wording.count(limit)}; add --plan cheapest or --plan fastest to "
                "fit within it"
            )
        return paper
    if options.plan == "cheapest":
        limit = need_of(paper) if limit is None else limit
        best = _cheapest(paper, limit, build)
    else:
        best = _fastest(paper, options, build)
    if best is None:
        raise LimitError(
            f"no plan with these options fits a table of {wording.count(limit or 0)} entries; "
            f"raise {flag}, or leave --levels, --layers, --subcubes, --band-width and --cap "
            "to the planner"
        )
    return best


def _cheapest(paper: Program, limit: int, build: Build) -> Program | None:
    best, base = paper if need_of(paper) <= limit else None, log_toffolis(paper)
    for other in sorted(paper.alternatives(limit), key=lambda each: each.doublings):
        least = math.inf if best is None else log_toffolis(best)
        if paper.n > _EXHAUSTIVE_SIZE and base + other.doublings > least + _MARGIN:
            break
        program = build(other.plan)
        if (best is None or program.bloq.cost < best.bloq.cost) and need_of(program) <= limit:
            best = program
    return best


def ranked(paper: Program, own: Timed, limit: float) -> list[tuple[Alternative, bool]]:
    """The other plans, likeliest first, and whether each is one of the few that are always counted.

    The model errs most where a level goes, so those are the best of each of two depths.
    """
    base = log_toffolis(paper)
    if need_of(paper) <= limit:
        # An entry takes a step, so a larger table is not even filled in the paper's time.
        limit = min(limit, math.ceil(own.seconds * own.speed))
    others = sorted(
        paper.alternatives(limit),
        key=lambda each: own.forecast(base + each.doublings, each.precompute_steps),
    )
    firsts: dict[int, int] = {}
    for place, each in enumerate(others):
        firsts.setdefault(each.precompute_steps, place)
    sure = [*firsts.values()][:2]
    return [(each, place in sure) for place, each in enumerate(others)]


def _fastest(paper: Program, options: Options, build: Build) -> Program | None:
    limit = math.inf if options.max_table is None else options.max_table

    def fits(program: Program) -> bool:
        return options.max_table is None or need_of(program) <= limit

    own, base = Timed.of(paper, options), log_toffolis(paper)
    best = own if fits(paper) else None
    margin = math.inf
    if paper.n > _EXHAUSTIVE_SIZE:
        margin = min(_MARGIN, max(_LEAST_MARGIN, _FALLING_MARGIN / paper.n))
    for (doublings, plan, steps), sure in ranked(paper, own, limit):
        if not sure and best and not best.may_lose_to(base + doublings - margin, steps):
            continue
        program = build(plan)
        if best and not best.may_lose_to(log_toffolis(program) - _RATE_MARGIN, steps):
            continue
        if not sure and best and not best.may_lose_on_depth(program, options):
            continue
        timed = Timed.of(program, options)
        if (best is None or timed.seconds < best.seconds) and fits(program):
            best = timed
            if math.isfinite(doublings):
                # The model errs alike on similar plans, so it is set right on the best one.
                base = log_toffolis(program) - doublings
    return best.program if best else None
