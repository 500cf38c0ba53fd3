"""The steps and words of the programs in `orders.py`, and the quickest of them in a given memory.

A piece's size is its elements in an order, and its edges in a tour.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from qdp_cirq.common.results import Rival
from qdp_cirq.recursions.binomials import log_comb
from qdp_cirq.rivals.orders import Mixture

#: Floats count layers exactly below this. Above it they are rounded up, by `_MARGIN`.
_EXACT = 2**50
_MARGIN = 1 + Fraction(1, 10**10)


def _cube(size: int) -> tuple[int, int, int]:
    """Its sets, its edges, and its paths of two edges."""
    return 1 << size, size << size >> 1, size * (size - 1) << size >> 2


def _lattice(elements: int, mixture: Mixture) -> tuple[int, int, int]:
    """The same of the sets that one bucket order allows."""
    k, early = mixture.groups, mixture.group_size // 2
    late = mixture.group_size - early
    sets, edges, turns = map(sum, zip(_cube(early), _cube(late), (-1, 0, early * late)))
    others, two_others = k * sets ** max(k - 1, 0), k * (k - 1) * sets ** max(k - 2, 0)
    sets, edges, turns = sets**k, others * edges, others * turns + two_others * edges**2
    free_sets, free_edges, free_turns = _cube(elements - k * mixture.group_size)
    return (
        sets * free_sets,
        edges * free_sets + sets * free_edges,
        turns * free_sets + 2 * edges * free_edges + sets * free_turns,
    )


def _power(row: np.ndarray, exponent: int) -> np.ndarray:
    if not exponent:
        return np.ones(1)
    half = _power(row, exponent // 2)
    square = np.convolve(half, half)
    return np.convolve(square, row) if exponent % 2 else square


@lru_cache(maxsize=256)
def _binomials(size: int) -> np.ndarray:
    """Over 2^size."""
    return _power(np.full(2, 0.5), size)


def _two_layers(elements: int, mixture: Mixture, tour: bool) -> int:
    """The states of the widest two adjacent layers. In a tour a state is a set and its last."""
    k, early = mixture.groups, mixture.group_size // 2
    if not k:
        return (
            elements * math.comb(elements, elements // 2)
            if tour
            else (math.comb(elements + 1, (elements + 1) // 2))
        )
    late, free = mixture.group_size - early, elements - k * mixture.group_size
    group = np.concatenate([_binomials(early) / 2 ** (late - early), _binomials(late)[1:]])
    # Each group is scaled so that its sets add up to about 1, and no power of it overflows.
    shift = (2**early + 2**late - 1).bit_length()
    group *= 2.0 ** (late - shift)
    others, loose = _power(group, k - 1), _binomials(free)
    if tour:
        lasts = group * np.concatenate([np.arange(early + 1), np.arange(1, late + 1)])
        states = k * np.convolve(lasts, loose) + np.convolve(group, loose * np.arange(free + 1))
    else:
        states = np.convolve(group, loose)
    layers = np.convolve(others, states)
    widest = Fraction(float((layers[1:] + layers[:-1]).max())) * 2 ** (k * shift + free)
    return round(widest) if widest < _EXACT else math.ceil(widest * _MARGIN)


@dataclass(frozen=True)
class Mixtures:
    """For a best order of n elements under any step, or for a tour of n vertices."""

    n: int
    tour: bool = False

    @property
    def most_halvings(self) -> int:
        return max(0, self.n.bit_length() - 1)

    @lru_cache(maxsize=64)  # noqa: B019
    def _pieces(self, halvings: int) -> tuple[int, Counter[int]]:
        """The steps of the halving itself, and how many pieces it leaves of so many elements."""
        steps, sizes = 0, Counter({self.n: 1})
        for _ in range(halvings):
            above, sizes = sizes, Counter()
            for size, times in above.items():
                ways = (
                    math.comb(size - 2, size // 2 - 1) * (size - 1)
                    if self.tour
                    else (math.comb(size, size // 2))
                )
                steps += times * ways
                sizes[size // 2] += times * ways
                sizes[size - size // 2] += times * ways
        return steps, Counter({size - self.tour: times for size, times in sizes.items()})

    def _name(self, mixture: Mixture) -> str:
        halvings, groups, size = mixture
        inner = "Held-Karp" if self.tour else "DP over subsets"
        if groups:
            inner = f"bucket orders on {groups} group{'s' * (groups > 1)} of {size}"
        elif halvings and halvings == self.most_halvings:
            return "halving"
        return f"halving to depth {halvings}, then {inner}" if halvings else inner

    @lru_cache(maxsize=4096)  # noqa: B019
    def rival(self, mixture: Mixture = Mixture()) -> Rival:  # noqa: B008
        halvings, groups, size = mixture
        steps, pieces = self._pieces(halvings)
        for elements, times in pieces.items():
            _, edges, turns = _lattice(elements, mixture)
            run = turns + elements - groups * (size // 2) if self.tour else edges
            steps += times * math.comb(size, size // 2) ** groups * run
        words = _two_layers(max(pieces), mixture, self.tour) + 2 * halvings + (groups > 0)
        return Rival(self._name(mixture), steps, words)

    @lru_cache(maxsize=16)  # noqa: B019
    def _bounds(self, halvings: int) -> tuple[np.ndarray, ...]:
        """Each mixture's log2 of steps, rising, and of a bound on its words; then its k and m."""
        own, pieces = self._pieces(halvings)
        least = min(pieces)
        sizes = np.arange(2, least + 1)
        counts = least // sizes
        m = np.append(2, np.repeat(sizes, counts))
        k = np.append(0, np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts) + 1)
        a, b = m // 2, m - m // 2
        # A group's sets, edges and paths of two edges, over 2^b.
        low, one = np.exp2(a - b), np.exp2(-b.astype(float))
        sets = 1 + low - one
        edges = (a * low + b) / 2 / sets
        turns = ((a * (a - 1) * low + b * (b - 1)) / 4 + a * b * one) / sets
        steps = np.full(len(m), math.log2(own) if own else -np.inf)
        for elements, times in sorted(pieces.items()):
            free = elements - k * m
            lattice = k * (b + np.log2(sets)) + free
            each = k * edges + free / 2
            if self.tour:
                each = each**2 + k * (turns - edges**2) - free / 4
                each += (elements - k * a) * np.exp2(-lattice)
            run = lattice + np.log2(np.maximum(each, 1e-9))
            steps = np.logaddexp2(steps, math.log2(times) + k * log_comb(m, a) + run)
        # By Chebyshev's inequality, 2/3 of the sets lie within 3^(1/2) deviations of the mean size.
        spread = np.sqrt(3 * (k * (m * m / 16 + m / 4) + free / 4))
        words = lattice + np.log2(2 / 3 / (spread + 1.5))
        ranked = np.argsort(steps, kind="stable")
        return steps[ranked], words[ranked], k[ranked], m[ranked]

    def _ranked(self, halvings: int, memory: int) -> Iterator[tuple[float, Mixture]]:
        """By the logarithm of their steps, the mixtures that a bound on their words leaves in."""
        steps, words, k, m = self._bounds(halvings)
        for i in np.flatnonzero(words <= math.log2(memory)):
            yield steps[i], Mixture(halvings, int(k[i]), int(m[i]))

    @lru_cache(maxsize=256)  # noqa: B019
    def quickest(self, memory: int) -> Rival | None:
        best = None
        for halvings in range(self.most_halvings + 1) if memory and self.n else ():
            if best and self._pieces(halvings)[0] >= best.steps:
                break
            for steps, mixture in self._ranked(halvings, memory):
                if best and steps > math.log2(best.steps) + 1e-9:
                    break
                rival = self.rival(mixture)
                if rival.words <= memory and not (best and best.steps <= rival.steps):
                    best = rival
        return best

    def rivals(self, memory: int | None) -> list[Rival]:
        """The DP, the quickest mixture that fits and is smaller than the DP, and halving alone."""
        plain = self.rival()
        smaller = self.quickest(plain.words - 1 if memory is None else min(memory, plain.words - 1))
        return [plain, *filter(None, [smaller]), self.rival(Mixture(self.most_halvings))]
