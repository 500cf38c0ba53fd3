"""The quantum run against the best classical plan, in exact seconds."""

import math
from dataclasses import dataclass
from fractions import Fraction

from qdp_cirq.common.results import Estimate, Physical, Timing
from qdp_cirq.hardware.costs import as_number


def log2(number: int | float | Fraction) -> float:
    """Of any size, and minus infinity at zero."""
    top, bottom = number.as_integer_ratio()
    return math.log2(top) - math.log2(bottom) if top else -math.inf


def log10(number: int | float | Fraction) -> float:
    return log2(number) / math.log2(10)


@dataclass(frozen=True)
class Race:
    """Seconds for the circuit with its precomputation, and for the classical side."""

    quantum: Fraction
    classical: Fraction

    @staticmethod
    def quantum_seconds(physical: Physical, precompute_steps: int, speed: Fraction) -> Fraction:
        return Fraction(physical.runtime_seconds) + precompute_steps / speed

    @staticmethod
    def of(estimate: Estimate, speed: Fraction) -> "Race":
        assert estimate.physical is not None
        work = estimate.classical
        quantum = Race.quantum_seconds(estimate.physical, work.precompute_steps, speed)
        return Race(quantum, work.best_steps / speed)

    @property
    def ahead(self) -> bool:
        return self.quantum < self.classical

    @property
    def lead(self) -> float:
        """In orders of magnitude."""
        return log10(self.classical / self.quantum)


def race_of(estimate: Estimate) -> Race:
    assert estimate.race is not None
    return Race.of(estimate, Fraction(str(estimate.race.classical_speed)))


def read_seconds(estimate: Estimate) -> Fraction:
    """The wait for an ideal QRAM. Other reads are among the gates."""
    assert estimate.physical is not None
    return estimate.qram.reads * Fraction(estimate.physical.qram_read_seconds or 0)


def break_even(estimate: Estimate, speed: Fraction, reads: Fraction) -> Fraction | None:
    """The seconds a Toffoli may take for a tie, when reads take `reads` seconds in all."""
    work = estimate.classical
    spare = (work.best_steps - work.precompute_steps) / speed - reads
    return max(Fraction(0), spare) / estimate.toffolis if estimate.toffolis else None


def timing(estimate: Estimate, speed: Fraction) -> Timing:
    assert estimate.physical is not None
    race, reads = Race.of(estimate, speed), read_seconds(estimate)
    gates, tie = Fraction(estimate.physical.gate_seconds), break_even(estimate, speed, reads)
    precompute = estimate.classical.precompute_steps / speed
    return Timing(
        classical_speed=float(speed),
        quantum_seconds=as_number(race.quantum),
        classical_seconds=as_number(race.classical),
        toffoli_seconds=float(gates / estimate.toffolis) if estimate.toffolis else None,
        break_even_toffoli_seconds=None if tie is None else as_number(tie),
        speedup=as_number(race.classical / race.quantum) if race.quantum else None,
        precompute_share=float(precompute / race.quantum) if precompute else 0.0,
    )
