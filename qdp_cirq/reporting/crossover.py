"""Where the quantum run overtakes the classical one. Every size that is named has been counted."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction

from qdp_cirq.common.limits import MAX_SIZE
from qdp_cirq.common.results import Record
from qdp_cirq.hardware.race import Race, log10

#: Rounding in the plans makes the lead jagged, so this many sizes in a row must all be ahead.
RUN = 8
#: In ample memory the fastest plan is smoother, so this many serve beside the headline.
SHORT_RUN = 4
#: A gap that widens faster than n to this power is taken to widen exponentially.
DEGREE = 15
# A plan that gains a level can lose an order of magnitude at once. Sizes are sampled past the run
# until the trend should have put the lead beyond that.
_SAFE_LEAD, _STRIDE, _MOST_SAMPLED = 1.3, 5, 50
_FIRST_SIZES = (100, 200)
_BRIEF_LIMIT = 400
_OVERSHOOT = 1.6
#: The usual rival. The other kind is a bare exponential.
BEST_PLAN = "best classical plan"


@dataclass(frozen=True)
class Crossover(Record):
    """The race of one plan under one QRAM model, against one rival; see docs/reports.md."""

    model: str
    outcome: str
    n: int | None
    behind_at: int | None
    counted_to: int
    growth_from: int
    quantum_growth: float
    classical_growth: float
    plan: str
    against: str
    algorithm: str = "paper"


def _span(races: Mapping[int, Race]) -> tuple[int, int]:
    """The largest size, and one far enough below it for rounding to matter little."""
    top = max(races)
    return max((n for n in races if 2 * n <= top), default=min(races)), top


def _hopeless(races: Mapping[int, Race]) -> bool:
    low, top = _span(races)
    widening = races[low].lead - races[top].lead
    return not races[top].ahead and widening > DEGREE * math.log10(top / low)


def _bracket(races: Mapping[int, Race]) -> tuple[int | None, int | None]:
    """The largest size that is behind, and the next one counted."""
    behind = max((n for n, race in races.items() if not race.ahead), default=None)
    return behind, min((n for n in races if behind is None or n > behind), default=None)


def between(low: int, high: int, at_low: float, at_high: float, step: int = 1) -> list[int]:
    """Two sizes around the zero of a line through two others, well inside them."""
    part = at_low / (at_low - at_high) if at_low != at_high else math.nan
    part = 0.5 if math.isnan(part) else min(0.9, max(0.1, part))
    guess = low + math.ceil(part * (high - low))
    return [n for n in (guess - (step + 1) // 2, guess + step // 2) if low < n < high]


def opening_sizes(least: int, most: int) -> tuple[int, ...]:
    """Those with which every search starts."""
    return _FIRST_SIZES if most >= _FIRST_SIZES[-1] else (max(least, most // 2), most)


def sizes_to_count(
    races: Mapping[int, Race],
    least: int,
    *,
    thorough: bool,
    rough: bool = False,
    sampled: bool = True,
    run: int = RUN,
    reach: int | None = None,
    refused: Collection[int] = (),
    most: int = MAX_SIZE,
) -> list[int]:
    """The next sizes that the search needs, or none.

    Args:
        thorough: Without it, the search goes past `_BRIEF_LIMIT` only for a gap that is closing
            fast enough.
        rough: Whether one size ahead is enough and, among the largest sizes, a bracket of 2%.
        sampled: Whether to look past the first run of sizes for a plan that loses its lead.
        run: How many sizes in a row must be ahead.
        reach: Takes the place of `_BRIEF_LIMIT`.
        refused: Sizes at which the options allow no plan.
        most: The largest size that may be counted.
    """
    if missing := [n for n in opening_sizes(least, most) if n not in races and n not in refused]:
        return missing
    (low, top), (behind, first) = _span(races), _bracket(races)
    slope = (races[top].lead - races[low].lead) / max(1, top - low)
    shrinking = slope <= 0 and min(most, 2 * top) not in refused
    if top < most and (first is None or shrinking):
        promising = races[top].ahead or races[top].lead + slope * (most - top) > 0
        if _hopeless(races) or not (thorough or promising or top < (reach or _BRIEF_LIMIT)):
            return []
        if top >= _BRIEF_LIMIT and promising and slope > 0:
            # Large sizes are slow to count, so it goes just past where the trend crosses.
            return [min(most, top + math.ceil(_OVERSHOOT * (1 - races[top].lead / slope)))]
        return [min(most, 2 * top)]
    if first is None:
        return []
    if behind is None and first > least and max(least, first // 2) not in refused:
        return [max(least, first // 2)]
    step = first // 100 if rough and first > _BRIEF_LIMIT else 1
    if behind is not None and first - behind > 2 * step - 1:
        return between(behind, first, races[behind].lead, races[first].lead, step)
    if rough:
        return []
    ahead = min(_MOST_SAMPLED, math.ceil(_SAFE_LEAD / slope)) if sampled and slope > 0 else 0
    samples = (n for n in range(first + run + 1, first + ahead) if n % _STRIDE == 0)
    return [n for n in (*range(first, first + run), *samples) if n <= most and n not in races]


def leads_late(races: Mapping[int, Race], lead: Fraction) -> bool:
    """Whether the quantum run, slowed `lead` times in `races`, wins only past `_BRIEF_LIMIT`."""
    race = races.get(_BRIEF_LIMIT)
    behind = race is not None and race.quantum > lead * race.classical
    return behind and any(each.ahead for n, each in races.items() if n > _BRIEF_LIMIT)


def conclude(
    model: str,
    races: Mapping[int, Race],
    plan: str = "paper",
    against: str = BEST_PLAN,
    *,
    outgrown: bool = False,
) -> Crossover:
    """With `outgrown`, the quantum time is known to have the larger exponent."""
    (low, top), (behind, first) = _span(races), _bracket(races)
    first, never = (None, True) if outgrown else (first, _hopeless(races))
    # Growth among small sizes says little of the exponent.
    never = never and (outgrown or top >= _FIRST_SIZES[0])

    def growth(early: Fraction, late: Fraction) -> float:
        return round(10 ** (log10(late / early) / max(1, top - low)), 4)

    return Crossover(
        model=model,
        outcome="overtakes" if first is not None else "never" if never else "not found",
        n=first,
        behind_at=behind,
        counted_to=top,
        growth_from=low,
        quantum_growth=growth(races[low].quantum, races[top].quantum),
        classical_growth=growth(races[low].classical, races[top].classical),
        plan=plan,
        against=against,
    )
