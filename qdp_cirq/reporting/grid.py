"""The plans and rivals at each of a spread of sizes, which a page prices as its reader wishes."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from qdp_cirq.common.results import Rival


class PlanRow(NamedTuple):
    """One counted circuit. It takes Toffolis × t + reads × r + precomputation / speed."""

    recursion: str
    table_size: int
    levels: int
    toffolis: int
    #: Those that the machine waits for. A read that is a circuit is among the Toffolis.
    reads: int
    precompute_steps: int
    #: What `--memory` limits.
    largest_table: int
    logical_qubits: int
    #: t and r on the report's own hardware, where the code distance sets them.
    toffoli_seconds: float
    read_seconds: float


class SizeRows(NamedTuple):
    """At each setting, one of `plans` is the report's plan, and one of `rivals` the quickest."""

    n: int
    plans: tuple[PlanRow, ...]
    #: By rising steps and falling words.
    rivals: tuple[Rival, ...]


Grid = tuple[SizeRows, ...]


def flattened(grid: Grid, part: str) -> Iterator[dict[str, Any]]:
    """The `plans` or the `rivals`, as the rows of a table."""
    for size in grid:
        for each in getattr(size, part):
            yield {"n": size.n, **(each._asdict() if part == "plans" else each.to_dict())}


def from_rows(plans: Iterable[Mapping[str, str]], rivals: Iterable[Mapping[str, str]]) -> Grid:
    """From the text of those two tables."""
    found: dict[int, tuple[list[PlanRow], list[Rival]]] = {}
    for row in plans:
        plan = PlanRow(*(kind(row[key]) for key, kind in PlanRow.__annotations__.items()))
        found.setdefault(int(row["n"]), ([], []))[0].append(plan)
    for row in rivals:
        found[int(row["n"])][1].append(Rival(row["name"], int(row["steps"]), int(row["words"])))
    return tuple(SizeRows(n, tuple(own), tuple(others)) for n, (own, others) in found.items())
