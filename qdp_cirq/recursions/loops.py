"""A plan with loops in place of its searches is a classical algorithm. This finds the best one.

A step is one term of the recurrence: a candidate of a loop, or an offer to a table entry.
"""

import math
from collections.abc import Callable, Mapping, Set
from functools import cache, lru_cache

import numpy as np


# A report asks for the best loops within each of a hundred memories.
@lru_cache(maxsize=256)
def _split_loops(
    roots: tuple[tuple[int, int], ...],
    table: int,
    slack: int,
    candidates: Callable[[int, int], int],
    log_splits: Callable[[int, np.ndarray], np.ndarray],
) -> tuple[int, set[int]]:
    """The fewest candidates that loops try on the roots, and the sizes that they look up.

    Logarithms choose the cuts.
    """
    n = max(roots)[0]
    costs, choices = np.full(n + 1, -np.inf), {}
    for size in range(min(table + 1, n), n + 1):
        last = (size + slack) // 2
        logs = log_splits(size, np.arange(1, last + 1))
        if slack:
            # A band is the patterns of slack + 1 neighbouring sizes.
            sums = np.logaddexp2.accumulate(np.concatenate([[-np.inf], logs]))
            logs = sums[slack + 1 :] + np.log2(1 - np.exp2(sums[: -slack - 1] - sums[slack + 1 :]))
        firsts = np.arange(slack + 1, last + 1)
        logs = logs + np.logaddexp2(0, np.logaddexp2(costs[firsts], costs[size + slack - firsts]))
        costs[size], choices[size] = logs.min(), int(firsts[logs.argmin()])

    leaves = set()

    @cache
    def steps(size: int) -> int:
        if size not in choices:
            leaves.add(size)
            return 0
        first = choices[size]
        return candidates(size, first) * (1 + steps(first) + steps(size + slack - first))

    return sum(count * max(1, steps(size)) for size, count in roots), leaves


def best_split_loops(
    roots: Mapping[int, int],
    slack: int,
    candidates: Callable[[int, int], int],
    log_splits: Callable[[int, np.ndarray], np.ndarray],
    table_steps: Callable[[int], int],
    to_beat: float,
    fits: Callable[[int, Set[int]], bool] = lambda table, leaves: True,
) -> tuple[int, int] | None:
    """The steps and the table's size of the best looped split recursion, if it beats `to_beat`.

    Args:
        roots: How many problems of each size are to be solved.
        fits: Whether there is room for a table of this size, of which these sizes are looked up.
    """
    best, n = None, max(roots)
    for table in range((n + slack + 1) // 2, slack, -1) if n > slack + 1 else ():
        if not fits(table, set()):
            continue
        loops, leaves = _split_loops(tuple(roots.items()), table, slack, candidates, log_splits)
        if loops >= to_beat:  # A smaller table only lengthens the loops.
            break
        if (steps := loops + table_steps(table)) < to_beat and fits(table, leaves):
            best, to_beat = (steps, table), steps
    return best


def _side_loops(size: int, depth: int) -> int:
    """The fewest steps that reach a vertex `size` steps out from a table of this depth."""
    reach = {depth: 0}
    for above in range(depth + 1, size + 1):
        # The step across one dimension is the candidate's own term.
        reach[above] = min(
            math.comb(above, below) * (1 + steps + (gap << gap >> 1 if gap > 1 else 0))
            for below, steps in reach.items()
            for gap in [above - below]
        )
    return reach.get(size, 0)


def best_cube_loops(
    n: int, valid_middle: int, table_steps: Callable[[int], int], to_beat: int
) -> tuple[int, int] | None:
    """The same for the hypercube recursion, which goes on only from valid middle vertices.

    Subcubes use the plain DP: loops over a whole subcube would try each of its edges at least once.
    """
    best, half = None, (n + 1) // 2
    for depth in range(half, -1, -1):
        sides = _side_loops(half, depth) + _side_loops(n - half, depth)
        loops = math.comb(n, half) + valid_middle * sides
        if loops >= to_beat:
            break
        if (steps := loops + table_steps(depth)) < to_beat:
            best, to_beat = (steps, depth), steps
    return best
