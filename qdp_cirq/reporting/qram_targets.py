"""How slow and how faulty a QRAM may be, before a counted plan loses its win."""

import math
from dataclasses import dataclass
from fractions import Fraction

from qdp_cirq.common.machine import Hardware, tile_qubits
from qdp_cirq.common.results import Estimate, Physical, Record
from qdp_cirq.hardware.costs import as_number
from qdp_cirq.hardware.race import log10, race_of
from qdp_cirq.reporting.request import Request
from qdp_cirq.reporting.sweep import Sweep

_TRIED_SHARES = (0.99, 0.8, 0.5, 0.25)
# What --read-seconds takes.
_SHORTEST_STATED, _LONGEST_STATED = Fraction(1, 10**12), Fraction(10**6)


@dataclass(frozen=True)
class QramTarget(Record):
    """Limits on the mean time and on the error of a read, with the plan and the gates fixed."""

    n: int
    read_seconds: float | int
    read_error_log10: float


def _distance_for(seconds: Fraction, machine: Physical, hardware: Hardware, budget: float) -> int:
    """What this machine's tiles need to last so long. `budget` is their error's logarithm."""
    stored = machine.storage.physical_qubits if machine.storage else 0
    tiles = (machine.data_qubits + machine.qram_qubits - stored) // tile_qubits(
        machine.code_distance
    )
    steps = seconds / (machine.code_distance * hardware.round_seconds)
    # Storage takes half of the tiles' share.
    chances = tiles * steps * (2 if stored else 1)
    return hardware.distance_for((budget - log10(chances)) * math.log(10))


def _longest_read(estimate: Estimate, hardware: Hardware) -> Fraction:
    machine, race, reads = estimate.physical, race_of(estimate), estimate.qram.reads
    assert machine is not None and machine.qram_read_error_log10 is not None
    spare = race.classical - race.quantum
    # The tiles have the same share of the error as all the reads.
    budget = machine.qram_read_error_log10 + log10(reads)
    distance = _distance_for(Fraction(machine.runtime_seconds) + spare, machine, hardware, budget)
    # The longer run may need a larger distance, which slows the gates at most in proportion.
    slowing = max(Fraction(0), Fraction(distance, machine.code_distance) - 1)
    spare = max(Fraction(0), spare - slowing * Fraction(machine.gate_seconds))
    return Fraction(machine.qram_read_seconds or 0) + spare / reads


def _wins(request: Request, n: int, read_seconds: Fraction) -> bool:
    from qdp_cirq.planning.estimate import estimate_job

    job = request.job(n, request.model, read_seconds=float(read_seconds))
    return race_of(estimate_job(job, by_gates_too=False)).ahead


def qram_target(request: Request, estimate: Estimate) -> QramTarget | None:
    """For an estimate that wins. None if its reads are gates, or if it has none."""
    machine, hardware = estimate.physical, request.options["hardware"]
    assert machine is not None
    if machine.qram_read_seconds is None or machine.qram_read_error_log10 is None:
        return None
    present, longest = Fraction(machine.qram_read_seconds), _longest_read(estimate, hardware)
    # With storage, slow reads can favour a smaller and slower working area, which no formula
    # foresees. So the limit is tried, unless the time of a read is a device's own.
    if hardware.storage != "none" and not estimate.qram.declared:
        trials = (present + Fraction(kept) * (longest - present) for kept in _TRIED_SHARES)
        allowed = dict.fromkeys(min(each, _LONGEST_STATED) for each in trials)
        longer = (each for each in allowed if each > max(present, _SHORTEST_STATED))
        longest = next((each for each in longer if _wins(request, estimate.n, each)), present)
    return QramTarget(estimate.n, as_number(longest), machine.qram_read_error_log10)


def qram_targets(sweep: Sweep) -> tuple[QramTarget, ...]:
    """At the crossover, and where the lead is tenfold."""
    sizes = {sweep.crossover(each).n for each in (sweep.contests.lead, sweep.contests.tenfold)}
    found = (qram_target(sweep.request, sweep.at(n)) for n in sorted(filter(None, sizes)))
    return tuple(each for each in found if each is not None)
