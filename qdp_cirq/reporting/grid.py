"""The plans and rivals at each of a spread of sizes, which a page prices as its reader wishes."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from qdp_cirq.common.results import Rival
from qdp_cirq.hardware.race import Race

#: The rivals are listed for memories from this many words.
LEAST_MEMORY = 10**6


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
    #: Whether a plan that was not counted may be better where this one is the best of the rows.
    beside_gap: bool = False

    def seconds(self, speed: Fraction) -> Fraction:
        gates = self.toffolis * Fraction(self.toffoli_seconds)
        return gates + self.reads * Fraction(self.read_seconds) + self.precompute_steps / speed


class SizeRows(NamedTuple):
    """At each setting, one of `plans` is the report's plan, and one of `rivals` the quickest."""

    n: int
    plans: tuple[PlanRow, ...]
    #: By rising steps and falling words.
    rivals: tuple[Rival, ...]

    def fastest(self, speed: Fraction, memory: int | None) -> PlanRow | None:
        fitting = (each for each in self.plans if memory is None or each.largest_table <= memory)
        return min(fitting, key=lambda each: each.seconds(speed), default=None)


Grid = tuple[SizeRows, ...]


def priced(grid: Grid, speed: Fraction, memory: int | None) -> dict[int, Race]:
    """The fastest plan against the quickest rival, at the sizes where both fit."""
    races = {}
    for size in grid:
        plan = size.fastest(speed, memory)
        steps = [each.steps for each in size.rivals if memory is None or each.words <= memory]
        if plan and steps and (seconds := plan.seconds(speed)):
            races[size.n] = Race(seconds, min(steps) / speed)
    return races


def flattened(grid: Grid, part: str) -> Iterator[dict[str, Any]]:
    """The `plans` or the `rivals`, as the rows of a table."""
    for size in grid:
        for each in getattr(size, part):
            yield {"n": size.n, **(each._asdict() if part == "plans" else each.to_dict())}


def from_rows(plans: Iterable[Mapping[str, str]], rivals: Iterable[Mapping[str, str]]) -> Grid:
    """From the text of those two tables."""
    found: dict[int, tuple[list[PlanRow], list[Rival]]] = {}
    kinds = {**PlanRow.__annotations__, "beside_gap": lambda cell: cell == "True"}
    for row in plans:
        plan = PlanRow(*(kind(row[key]) for key, kind in kinds.items()))
        found.setdefault(int(row["n"]), ([], []))[0].append(plan)
    for row in rivals:
        found[int(row["n"])][1].append(Rival(row["name"], int(row["steps"]), int(row["words"])))
    return tuple(SizeRows(n, tuple(own), tuple(others)) for n, (own, others) in found.items())
