"""The other plans of a split recursion that `--plan cheapest` and `fastest` weigh."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Protocol

import numpy as np

from bloqs.core import Routine
from bloqs.search.indexing import IndexTables
from bloqs.search.solver import TableRead
from qdp_cirq.common.options import Options
from qdp_cirq.recursions.plans import Alternative
from qdp_cirq.recursions.split.cuts import ALPHA, Cut, SplitPlan, paper_cuts
from qdp_cirq.recursions.split.model import SplitModel

# Up to this size, scanning or amplifying every inner level can beat choosing level by level.
_SMALL = 24
# Past this size each depth is slow to model. With free reads, a table this much shallower than both
# the paper's and the deepest that fits is left out.
_LARGE, _SHALLOWER = 400, 40


class Splits(Protocol):
    """What the model of the cost needs to know of a split recursion."""

    n: int
    slack: int
    join_toffolis: int
    options: Options

    @property
    def plan(self) -> SplitPlan: ...

    @property
    def tables(self) -> IndexTables: ...

    def stored_entries(self, cut: Cut) -> int: ...

    def address(self, size: int) -> tuple[Routine, int]: ...

    def table_read(self, size: int, *, wired: bool) -> TableRead: ...

    def value_bits(self, size: int) -> int: ...

    def log_splits(self, size: int, firsts: np.ndarray) -> np.ndarray: ...

    def precompute_steps(self, table_size: int) -> int: ...


def model_of(recursion: Splits, largest: int, *, wired: bool = False) -> SplitModel:
    n, leaf = recursion.n, [math.inf]
    indexed = not wired and recursion.tables.most_entries > 0
    for size in range(1, largest + 1):
        read = recursion.table_read(size, wired=wired).lookup
        bits = math.log2(read.table.entries)
        ranking = n + (bits if indexed else size * (n - size + bits / 2) / 2)
        leaf.append(math.log2(int(ranking) + read.cost.toffolis))
    descent = recursion.value_bits(n) > 1
    return SplitModel(
        n,
        recursion.slack,
        descent,
        np.array(leaf),
        recursion.log_splits,
        recursion.join_toffolis,
        recursion.plan.search,
        indexed,
    )


def other_cuts(recursion: Splits, limit: float, own: float) -> Iterator[Alternative]:
    """The plans whose table fits. `own` is the modelled cost of the paper's."""
    n, slack, options = recursion.n, recursion.slack, recursion.options
    paper = recursion.plan
    entries = {
        size: recursion.address(size)[1] for size in range(1, min(n, (n + slack + 1) // 2) + 1)
    }
    sizes = [size for size in entries if size > slack and entries[size] <= limit]
    found: dict[tuple[Cut, bool], float] = {}
    if sizes:
        model, held = model_of(recursion, sizes[-1]), np.arange(sizes[-1] + 1)
        if n > _LARGE and paper.model.free_reads:
            sizes = [k for k in sizes if k >= min(paper.cut.table_size, sizes[-1]) - _SHALLOWER]
        # The second kind of row spares the entries of sizes just below the largest.
        sliver = slack + max(1, round(ALPHA * n / 4))
        rows = [held <= size for size in sizes] + [
            (held == size) | (held <= min(size, sliver)) for size in sizes
        ]
        shaped = (paper_cuts(n, size, slack=slack) for size in sizes if 5 * size >= n)
        for cut in (*model.best_cuts(np.array(rows), options.levels), *shaped):
            if recursion.stored_entries(cut) <= limit:
                found[cut, False] = model.cost(cut)
    if not slack:
        model = model_of(recursion, 1, wired=True)
        found |= {
            (cut, True): model.cost(cut)
            for cut in model.best_cuts(np.ones((1, 2), bool), options.levels)
        }
    free = paper.search == "auto" and n <= _SMALL
    for (cut, wired), cost in found.items():
        if options.levels is None or cut.depth <= options.levels:
            steps = recursion.precompute_steps(0 if wired else cut.table_size)
            for search in ("auto", "scan", "amplify") if free else (paper.search,):
                plan = replace(paper, cut=cut, wired=wired, search=search)
                yield Alternative(cost - own, plan, steps)
