"""A plan of the split recursion with loops in place of its searches, within a memory.

The words are an upper bound: the table's last two layers and those that the loops read, and two
for each level that there could be. `tables.py` has the programs.
"""

import math
from collections.abc import Callable, Iterable, Set
from itertools import accumulate

import numpy as np

from qdp_cirq.common.results import Rival
from qdp_cirq.recursions.binomials import log_comb, subsets_up_to
from qdp_cirq.recursions.loops import best_split_loops
from qdp_cirq.recursions.program import Classical
from qdp_cirq.recursions.split.path_table import table_steps


def to_beat(others: Iterable[Rival], memory: int | None) -> float:
    fitting = (each.steps for each in others if memory is None or each.words <= memory)
    return min(fitting, default=math.inf)


def looped(
    roots: dict[int, int],
    slack: int,
    candidates: Callable[[int, int], int],
    log_splits: Callable[[int, np.ndarray], np.ndarray],
    steps: Callable[[int], int],
    entries: Callable[[int, Set[int]], int],
    memory: int | None,
    others: Iterable[Rival],
) -> list[Rival]:
    """The quickest that fits, if it beats the others. `steps` and `entries` are the table's."""

    words: dict[int, int] = {}

    def fits(table: int, leaves: Set[int]) -> bool:
        words[table] = entries(table, leaves) + 2 * (max(roots) - table)
        return memory is None or words[table] <= memory

    best = best_split_loops(
        roots, slack, candidates, log_splits, steps, to_beat(others, memory), fits
    )
    return [] if best is None else [Rival(Classical.looping(*best).name, best[0], words[best[1]])]


def _kept(layer: Callable[[int], int]) -> Callable[[int, Set[int]], int]:
    return lambda table, leaves: sum(map(layer, {table - 1, table, *leaves}))


def _binomial(n: int, k: int) -> int:
    """From sums that are cached."""
    return subsets_up_to(n, k) - subsets_up_to(n, k - 1)


def looped_orders(
    n: int, memory: int | None, others: Iterable[Rival], starts: Callable[[int], int] = lambda _: 1
) -> list[Rival]:
    """The table holds each set of a size at so many starts."""
    layers = [1, *(_binomial(n, k) * starts(k) for k in range(1, (n + 1) // 2 + 1))]
    steps = list(accumulate(k * layer for k, layer in enumerate(layers)))
    entries = _kept(layers.__getitem__)
    return looped({n: 1}, 0, math.comb, log_comb, steps.__getitem__, entries, memory, others)


def _path_cuts(size: int, first: int) -> int:
    return (size - 1) * math.comb(size - 2, first - 1)


def _log_path_cuts(size: int, firsts: np.ndarray) -> np.ndarray:
    return log_comb(size - 2, firsts - 1) + np.log2(size - 1)


def looped_tours(n: int, memory: int | None, others: Iterable[Rival]) -> list[Rival]:
    return looped(
        {n: 1},
        0,
        _path_cuts,
        _log_path_cuts,
        lambda table: table_steps(n, table),
        _kept(lambda size: n * (n - 1) * _binomial(n - 2, size - 1)),
        memory,
        others,
    )
