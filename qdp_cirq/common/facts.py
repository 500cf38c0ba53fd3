"""What a report says of a problem, beyond what it counts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

_BAGS_BASE = 1.618
#: Follows a crossover that a known classical algorithm removes.
REMOVED = "‡"


class Faster(NamedTuple):
    """A classical algorithm with a lower exponent than the baseline's.

    The sentence names it, and the instances that it covers.
    """

    base: float
    sentence: str

    @property
    def name(self) -> str:
        return f"bare {self.base}^n"


@dataclass(frozen=True)
class Facts:
    """All but the title may be left out, and a report then claims nothing of them.

    Attributes:
        source: Where the bounds are published.
        classical_bound: The classical running time as the source prints it, such as "n² 2ⁿ".
        quantum_bound: The same for the quantum algorithm.
        quantum_base: The base of that bound, unrounded.
        least_base: The base of the best plan, where that is below `quantum_base`.
        halving_base: The base of `--algorithm halving`; see docs/without-qram.md.
        faster: The best known classical bound, where that is below the baseline's.
        adjust: Gives the facts under the user's options, where they depend on those.
    """

    title: str
    source: str = ""
    classical_bound: str = ""
    quantum_bound: str = ""
    quantum_base: float | None = None
    least_base: float | None = None
    halving_base: float = 2.0
    faster: Faster | None = None
    adjust: "Callable[[Facts, Mapping[str, Any]], Facts] | None" = None

    def under(self, options: Mapping[str, Any]) -> "Facts":
        return self if self.adjust is None else self.adjust(self, options)

    def base_without_qram(self, algorithm: str) -> float:
        return _BAGS_BASE if algorithm == "bags" else self.halving_base

    def outgrows(self, faster: Faster, algorithm: str) -> bool:
        """Whether every plan of the quantum algorithm has a larger exponent."""
        if algorithm != "paper":
            return faster.base < self.base_without_qram(algorithm)
        return faster.base < (self.least_base or self.quantum_base or 0)

    def removed_by(self, algorithm: str) -> Faster | None:
        """The classical algorithm against which no crossover of this quantum one lasts."""
        return self.faster if self.faster and self.outgrows(self.faster, algorithm) else None

    def mark(self, algorithm: str) -> str:
        """What follows a crossover of the algorithm, wherever it is shown."""
        return f" {REMOVED}" if self.removed_by(algorithm) else ""

    def footnote(self, algorithm: str) -> str:
        """Explains the mark, and is empty if there is none."""
        if (faster := self.removed_by(algorithm)) is None:
            return ""
        return (
            f"{REMOVED} {faster.sentence} That grows more slowly than the quantum time, so where "
            "it applies, and has the memory, it removes each crossover with this mark."
        )
