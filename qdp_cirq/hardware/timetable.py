"""How long a circuit runs, and how many tiles it keeps busy, at a given code distance."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from qdp_cirq.common.machine import Hardware, seconds
from qdp_cirq.hardware.storage import STEPS_PER_SWAP, WorkingSet

# Beverland et al., equations D3 and D4.
STEPS_PER_TOFFOLI = 3
STATES_PER_TOFFOLI = 4
#: A Toffoli that starts before the last has ended holds its T states and a Bell pair per operand.
QUBITS_IN_FLIGHT = STATES_PER_TOFFOLI + 2 * 3


def tiles_for(qubits: int) -> int:
    """2Q + ceil(sqrt(8Q)) + 1, the fast block layout with its routing space."""
    root = math.isqrt(8 * qubits)
    return 2 * qubits + root + (root**2 < 8 * qubits) + 1


class DeclaredReads(NamedTuple):
    """A device's formulas, summed over all its reads. None where it has no formula."""

    seconds: Fraction | None
    errors: Fraction | None


@dataclass(frozen=True)
class Timetable:
    """Gates, ideal reads and swaps with storage take turns. A last step reads the answer."""

    hardware: Hardware
    toffolis: int
    measurements: int
    logical_qubits: int
    working: WorkingSet
    reads: int
    bits: int
    #: What light adds to the mean read.
    light_seconds: Fraction
    declared: DeclaredReads | None = None
    #: The most Toffolis that start in one reaction time.
    pace: Fraction = Fraction(1)

    @property
    def stored(self) -> int:
        return self.logical_qubits - self.working.qubits

    @property
    def depth(self) -> int:
        return self.toffolis if self.working.depth is None else self.working.depth

    @property
    def tree_levels(self) -> int:
        return max(1, (self.bits - 1).bit_length())

    def step_seconds(self, distance: int) -> Fraction:
        return distance * self.hardware.round_seconds

    def read_seconds(self, distance: int) -> Fraction:
        if self.declared and self.declared.seconds is not None:
            return self.declared.seconds / self.reads + self.light_seconds
        if self.hardware.qram_read_time_ns is None:
            return self.tree_levels * self.step_seconds(distance) + self.light_seconds
        return seconds(self.hardware.qram_read_time_ns) + self.light_seconds

    @cached_property
    def _reaction_rounds(self) -> Fraction | None:
        """From the start of one layer of Toffolis to the next, if the distance does not set it."""
        reaction = self.hardware.toffoli_time_ns or self.hardware.reaction_time_ns
        return None if reaction is None else seconds(reaction) / self.hardware.round_seconds

    @cached_property
    def _reactions(self) -> Fraction:
        if not self.toffolis:
            return Fraction(self.measurements)
        if self.hardware.toffoli_time_ns:
            return Fraction(self.toffolis)
        # Brent's bound: a layer of w Toffolis takes at most 1 + (w - 1) / pace reactions.
        layers = self.depth + (self.toffolis - self.depth) / self.pace
        # Most measurements undo an And, so they overlap as the Toffolis do.
        return layers * (self.toffolis + self.measurements) / self.toffolis

    def gate_steps(self, distance: int) -> int:
        if self._reaction_rounds is None:
            return STEPS_PER_TOFFOLI * self.toffolis + self.measurements
        # The last Toffoli to start has still to finish.
        last = STEPS_PER_TOFFOLI * bool(self.toffolis)
        return math.ceil(self._reactions * self._reaction_rounds / distance) + last

    def steps(self, distance: int) -> int:
        """All but the waits for storage to finish its checks."""
        reading = math.ceil(self.reads * self.read_seconds(distance) / self.step_seconds(distance))
        return self.gate_steps(distance) + reading + STEPS_PER_SWAP * self.working.swaps + 1

    def states_per_round(self, distance: int) -> Fraction:
        """At the reaction limit, the peak rate. Otherwise the gates' average, without the reads."""
        if self._reaction_rounds is None:
            rounds = self.gate_steps(distance) * distance
            return Fraction(STATES_PER_TOFFOLI * self.toffolis, rounds)
        return STATES_PER_TOFFOLI * self.pace / self._reaction_rounds

    def tiles(self, distance: int) -> int:
        in_flight = 0
        if self._reaction_rounds is not None:
            started = math.ceil(self.pace * STEPS_PER_TOFFOLI * distance / self._reaction_rounds)
            in_flight = min(self.toffolis, started)
        return tiles_for(self.working.qubits + QUBITS_IN_FLIGHT * in_flight)
