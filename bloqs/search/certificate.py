"""Upper bounds on the failure probability of a schedule, over every distribution.

docs/success-bound.md has the proof. Cells are numbered upwards from the promised mass, which is
edge 0, to the angle pi/2, which is edge `depth`. A stage's position is the edge it is tuned for.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, reduce
from typing import NamedTuple

import numpy as np

from bloqs.search.angles import (
    OCTAVE,
    Floats,
    Odds,
    edge_masses,
    growth,
    odds_between,
    tuned_iterates,
)

# A stage updates the cells this far below and above its position.
_BELOW = 4 * OCTAVE
_ABOVE = 7 * OCTAVE
# From this depth on, rounding a stage to an odd length changes it by at most a factor 1 + _SLACK.
_SHARED_DEPTH = 12 * OCTAVE
_SLACK = 2.0**-12
# A shape's gap changes at these positions.
_BAND_ENDS = (2 * OCTAVE, 4 * OCTAVE, 8 * OCTAVE)
# By this position the bound has settled, and each further stage only adds a constant to it.
_STEADY = 64 * OCTAVE
_STEADY_GROWTH = 1 + 1e-8
# Covers the relative rounding error of one stage, in which all terms are non-negative.
_ROUNDING = 1 + 1e-9


@dataclass(frozen=True)
class Shape:
    """Stage positions, last stage first, that serve every mass.

    Attributes:
        descent: Whether a hit only lowers the threshold; if not, it ends the search.
        closing: The positions of the last stages, rising.
        gaps: Cells between the stages before those: below 2, 4 and 8 octaves, and beyond.
    """

    descent: bool
    closing: tuple[int, ...]
    gaps: tuple[int, ...]

    def positions_to(self, last: int) -> list[int]:
        """The positions up to `last`, rising."""
        positions = list(self.closing)
        while (band := bisect_right(_BAND_ENDS, positions[-1])) < len(_BAND_ENDS):
            positions.append(positions[-1] + self.gaps[band])
        positions += range(positions[-1] + self.gaps[-1], last + 1, self.gaps[-1])
        return positions[: bisect_right(positions, last)]

    def long_stages(self, depth: int) -> list[int]:
        """Iterates, in running order, of the stages so long that rounding them hardly matters."""
        return [tuned_iterates(depth - p) for p in self.positions_to(depth - _SHARED_DEPTH)[::-1]]

    def short_stages(self, depth: int) -> list[int]:
        """Iterates, in running order, of the stages before those."""
        positions = self.positions_to(depth)
        del positions[: bisect_right(positions, depth - _SHARED_DEPTH)]
        return [tuned_iterates(depth - position) for position in reversed(positions)]


class _Bound(NamedTuple):
    """Failure bounds for the cells from `start` on; cells past the array count as failed."""

    start: int
    cells: Floats
    frozen_peak: float  # the envelope at `start`
    frozen_mean: float  # its mean over the mass below `start`

    @property
    def peak(self) -> float:
        return float(self.cells.max(initial=self.frozen_peak))


_NO_STAGES = _Bound(0, np.ones(0), 0.0, 0.0)


def _prepend_stage(
    bound: _Bound, start: int, masses: Floats, odds: Odds, *, descent: bool
) -> _Bound:
    """The bound one stage earlier, given the edge masses from `bound.start` on, up to a factor."""
    cells = np.ones(len(masses) - 1)
    cells[: len(bound.cells)] = bound.cells[: len(cells)]
    frozen = start - bound.start
    peak = float(cells[:frozen].max(initial=bound.frozen_peak))
    if not descent:
        return _Bound(start, cells[frozen:] * odds.most_miss * _ROUNDING, peak, 0.0)
    envelope = np.maximum(np.maximum.accumulate(cells), bound.frozen_peak)
    area = np.cumsum(envelope * (masses[1:] - masses[:-1])) + bound.frozen_mean * masses[0]
    mean = area * _ROUNDING / masses[1:]
    after_hit, after_miss = mean[frozen:], cells[frozen:] * _ROUNDING
    worst = np.maximum(
        odds.least_hit * after_hit + odds.most_miss * after_miss,
        odds.most_hit * after_hit + odds.least_miss * after_miss,
    )
    return _Bound(start, worst, peak, float(mean[frozen - 1]) if frozen else bound.frozen_mean)


@cache
def _scale_free_window() -> tuple[Floats, Odds]:
    """Squared angles standing in for masses, and the odds around any long stage's position."""
    squares = growth(2 * np.arange(2 * (_BELOW + _ABOVE)))
    return squares, odds_between(growth(np.arange(-_BELOW, _ABOVE + 1)), _SLACK)


class _SharedPass:
    """The bounds before a shape's long stages, which hold for every small enough mass."""

    def __init__(self, shape: Shape) -> None:
        self._shape = shape
        self._positions = shape.positions_to(_STEADY)
        self._stride = max(1, 2 * OCTAVE // shape.gaps[-1])
        self._checkpoints = [_NO_STAGES]

    def before(self, stages: int) -> _Bound:
        """The bound before the last `stages` stages."""
        wanted = min(stages, len(self._positions) - 1) // self._stride
        while len(self._checkpoints) <= wanted:
            done = (len(self._checkpoints) - 1) * self._stride
            positions = self._positions[done : done + self._stride]
            self._checkpoints.append(reduce(self._prepend, positions, self._checkpoints[-1]))
        bound, done = self._checkpoints[wanted], wanted * self._stride
        if stages >= len(self._positions):
            return self._extend(bound, self._positions[done], stages - done)
        return reduce(self._prepend, self._positions[done:stages], bound)

    def _extend(self, bound: _Bound, position: int, stages: int) -> _Bound:
        """Prepends many evenly spaced stages, by induction from the one at `position`."""
        following = self._prepend(bound, position)
        now, then = (np.append(b.cells, (b.frozen_peak, b.frozen_mean)) for b in (bound, following))
        drift = float((then - now * _STEADY_GROWTH).max(initial=0.0))
        # (1 + g)^n <= 1 / (1 - n g), and no failure is above 1.
        room = max(1 - 2 * stages * (_STEADY_GROWTH - 1), 1e-300)
        grown = np.minimum((now + stages * drift) / room, 1.0)
        start = bound.start + stages * self._shape.gaps[-1]
        return _Bound(start, grown[:-2], float(grown[-2]), float(grown[-1]))

    def _prepend(self, bound: _Bound, position: int) -> _Bound:
        squares, odds = _scale_free_window()
        start = max(0, position - _BELOW)
        odds = Odds(*(column[start - (position - _BELOW) :] for column in odds))
        masses = squares[: position + _ABOVE - bound.start + 1]
        return _prepend_stage(bound, start, masses, odds, descent=self._shape.descent)


_shared_pass = lru_cache(maxsize=12)(_SharedPass)


@lru_cache(maxsize=1024)
def _exact_window(iterates: int) -> tuple[int, int, Odds]:
    """The depths between which a stage of known length updates cells, and its odds there."""
    calls = 2 * iterates + 1
    position = int(np.searchsorted(_lengths(), calls))
    deepest, shallowest = position + _BELOW, max(0, position - _ABOVE)
    return deepest, shallowest, odds_between(calls * growth(np.arange(-deepest, 1 - shallowest)))


@cache
def _lengths() -> Floats:
    return growth(np.arange(28 * OCTAVE))


def _finish(bound: _Bound, depth: int, last_first: Iterable[int], *, descent: bool) -> float:
    reached = bound.start + len(bound.cells)
    for iterates in last_first:
        if not 0 <= iterates < 1 << 26:
            raise ValueError(f"a stage of {iterates} iterates cannot be certified on its own")
        deepest, shallowest, odds = _exact_window(iterates)
        start, reached = max(bound.start, depth - deepest), depth - shallowest
        if start >= reached:
            return 1.0
        odds = Odds(*(column[start - (depth - deepest) :] for column in odds))
        masses = edge_masses(depth - bound.start, shallowest)
        bound = _prepend_stage(bound, start, masses, odds, descent=descent)
    return min(1.0, bound.peak) if reached == depth else 1.0


def schedule_failure(iterates: Sequence[int], depth: int, *, descent: bool) -> float:
    """Bounds the failure of any stages, in running order, at a depth of at most 24 octaves."""
    if depth > 24 * OCTAVE:
        raise ValueError("too large a search to certify stage by stage; use shape_failure")
    return _finish(_NO_STAGES, depth, reversed(iterates), descent=descent)


def shape_failure(shape: Shape, depth: int, opening: Sequence[int]) -> float:
    """Bounds the failure of any short `opening` followed by `shape.long_stages(depth)`."""
    bound = _shared_pass(shape).before(len(shape.positions_to(depth - _SHARED_DEPTH)))
    return _finish(bound, depth, reversed(opening), descent=shape.descent)


def miss_bounds(iterates: int) -> Floats:
    """The most that one stage misses, in each cell of the 12 octaves below the angle pi/2."""
    deepest, shallowest, odds = _exact_window(iterates)
    misses = np.ones(max(deepest, _SHARED_DEPTH))
    misses[len(misses) - deepest : len(misses) - shallowest] = odds.most_miss
    return misses[-_SHARED_DEPTH:]
