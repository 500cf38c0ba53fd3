"""The physical qubits and run time of a circuit.

Counts are integers, times are fractions and probabilities are logarithms, so nothing overflows.
"""

import math
import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from numbers import Integral, Real

from qdp_cirq.common.errors import InputError
from qdp_cirq.common.machine import Hardware, seconds, tile_qubits
from qdp_cirq.common.results import Physical, Storage
from qdp_cirq.hardware.assumptions import assumptions
from qdp_cirq.hardware.floor_plan import FloorPlan, best_floor_plan
from qdp_cirq.hardware.light import mean_round_trip
from qdp_cirq.hardware.loading import HardwareLike, load_hardware
from qdp_cirq.hardware.storage import STEPS_PER_SWAP, WorkingSet, check_rounds
from qdp_cirq.hardware.timetable import STEPS_PER_TOFFOLI, DeclaredReads, Timetable, tiles_for

# Rounding in the logarithms is far below this, so the reported bound errs upwards.
_MARGIN = 1e-8


def physical_costs(
    hardware: HardwareLike,
    *,
    toffolis: int,
    logical_qubits: int,
    measurements: int = 0,
    qram_qubits: int = 0,
    ideal_reads: int = 0,
    ideal_bits: int = 0,
    reads_by_bits: Mapping[int, int] | None = None,
    toffoli_depth: int | None = None,
    working_sets: Iterable[WorkingSet] = (),
    declared: DeclaredReads | None = None,
    error: float,
) -> Physical:
    """Prices a circuit on a surface-code machine.

    Args:
        hardware: Anything that `load_hardware` takes.
        toffolis: The circuit's non-Clifford gates, in Toffolis.
        logical_qubits: Its peak number of qubits.
        measurements: Its one-qubit measurements, among them one for each And that is undone.
        qram_qubits: The logical qubits that belong to lookups or to tables held in qubits.
        ideal_reads: Its reads of an ideal QRAM.
        ideal_bits: All the bits that the ideal QRAM stores: entries times word size.
        reads_by_bits: For `qram_cell_nm`, the ideal reads by the bits of the table that they read.
            By default each reads all `ideal_bits`.
        toffoli_depth: For `reaction_time_ns`. By default no Toffolis overlap.
        working_sets: For `storage`, the ways to run with some qubits stored. By default none is.
        declared: The seconds and errors of all the ideal reads, where a device states them.
        error: The budget for logical errors, faulty T states and faulty ideal reads together.
    """
    hardware = load_hardware(hardware)
    toffolis = _count("toffolis", toffolis)
    logical_qubits = _count("logical_qubits", logical_qubits)
    measurements = _count("measurements", measurements)
    qram_qubits = _count("qram_qubits", qram_qubits)
    reads, bits = _count("ideal_reads", ideal_reads), _count("ideal_bits", ideal_bits)
    if qram_qubits > logical_qubits:
        raise InputError("qram_qubits is a part of logical_qubits, so it cannot be the larger")
    if not isinstance(error, Real) or not sys.float_info.min <= float(error) < 1:
        raise InputError(f"the hardware's error budget must be above 0 and below 1, not {error!r}")

    whole = WorkingSet(logical_qubits, depth=toffoli_depth)
    choices = [whole, *(working_sets if hardware.storage == "yoked" else ())]
    light = Fraction(0)
    if reads and hardware.qram_cell_nm:
        light = mean_round_trip(hardware.qram_cell_nm, _reads_by_bits(reads_by_bits, reads, bits))
    plain = Timetable(
        hardware, toffolis, measurements, logical_qubits, whole, reads, bits, light, declared
    )
    log_share = math.log(error) - math.log(1 + bool(toffolis) + bool(reads)) - 2 * _MARGIN
    timetables = (replace(plain, working=_checked(each, plain)) for each in choices)
    return _physical(best_floor_plan(timetables, log_share), qram_qubits, log_share)


def _physical(floor_plan: FloorPlan, qram_qubits: int, log_share: float) -> Physical:
    timetable, hardware, log_failures = (
        floor_plan.timetable,
        floor_plan.timetable.hardware,
        floor_plan.log_failures,
    )
    read_seconds = read_error_log10 = None
    if timetable.reads:
        read_seconds = as_number(timetable.read_seconds(floor_plan.distance))
        read_error_log10 = (log_share - math.log(timetable.reads)) / math.log(10)
        errors = timetable.declared.errors if timetable.declared else None
        if errors is None:
            log_failures.append(log_share)
        elif errors:
            log_failures.append(min(0, math.log(errors.numerator) - math.log(errors.denominator)))
    failure = min(1.0, math.fsum(math.exp(each + _MARGIN) for each in log_failures))
    for_qram = _qram_part(floor_plan, qram_qubits)
    return Physical(
        hardware=hardware.name,
        code_distance=floor_plan.distance,
        physical_qubits=floor_plan.qubits,
        runtime_seconds=as_number(floor_plan.seconds),
        data_qubits=floor_plan.floor.qubits - for_qram,
        factory_qubits=floor_plan.factory_qubits,
        qram_qubits=for_qram,
        factories=floor_plan.factories,
        distillation_levels=len(floor_plan.factory.distances),
        distillation_distances=floor_plan.factory.distances,
        failure_probability=max(failure, sys.float_info.min),
        qram_read_seconds=read_seconds,
        qram_read_error_log10=read_error_log10,
        assumptions=assumptions(floor_plan, read_error_log10),
        qram_light_seconds=as_number(timetable.light_seconds) if timetable.light_seconds else None,
        toffolis_per_reaction=as_number(timetable.pace) if hardware.reaction_time_ns else None,
        storage=_storage(floor_plan),
        gate_seconds=as_number(floor_plan.gate_seconds),
    )


def _qram_part(floor_plan: FloorPlan, qram_qubits: int) -> int:
    qubits = floor_plan.timetable.logical_qubits
    if floor_plan.timetable.stored:
        # Qubits move in and out of storage, so none has a place of its own.
        return floor_plan.floor.qubits * qram_qubits // qubits
    return (tiles_for(qubits) - tiles_for(qubits - qram_qubits)) * tile_qubits(floor_plan.distance)


def _storage(floor_plan: FloorPlan) -> Storage | None:
    if (inner := floor_plan.storage_distance) is None:
        return None
    working = floor_plan.timetable.working
    rounds = STEPS_PER_SWAP * floor_plan.distance * working.swaps
    rounds += check_rounds(inner) * working.exchanges
    return Storage(
        working_logical_qubits=working.qubits,
        stored_logical_qubits=floor_plan.timetable.stored,
        code_distance=inner,
        physical_qubits=floor_plan.floor.storage_qubits,
        swaps=working.swaps,
        moving_seconds=as_number(rounds * floor_plan.timetable.hardware.round_seconds),
    )


def least_toffoli_seconds(hardware: Hardware, machine: Physical) -> Fraction:
    """What a Toffoli takes on this machine with no measurement, read or swap."""
    if hardware.toffoli_time_ns is not None:
        return seconds(hardware.toffoli_time_ns)
    if hardware.reaction_time_ns is None:
        return STEPS_PER_TOFFOLI * machine.code_distance * hardware.round_seconds
    return seconds(hardware.reaction_time_ns) / Fraction(machine.toffolis_per_reaction or 1)


def _checked(given: WorkingSet, timetable: Timetable) -> WorkingSet:
    if not isinstance(given, WorkingSet):
        raise InputError(f"working_sets must hold WorkingSet values, not {given!r}")
    qubits, swaps, exchanges = (
        _count(f"a working set's {name}", value) for name, value in zip(given._fields, given[:3])
    )
    if qubits > timetable.logical_qubits:
        raise InputError("a working set is a part of logical_qubits, so it cannot be the larger")
    if qubits == timetable.logical_qubits and (swaps or exchanges):
        raise InputError("a working set of all the logical_qubits has no storage to swap with")
    depth = None if given.depth is None else _count("toffoli_depth", given.depth)
    if depth is not None and not bool(timetable.toffolis) <= depth <= timetable.toffolis:
        raise InputError(f"toffoli_depth must be from 1 to toffolis, or 0 with none, not {depth}")
    return WorkingSet(qubits, swaps, exchanges, depth)


def _reads_by_bits(given: Mapping[int, int] | None, reads: int, bits: int) -> Mapping[int, int]:
    if given is None:
        if not bits:
            raise InputError("qram_cell_nm needs the size of the memory; give ideal_bits")
        return {bits: reads}
    counts = {_count("reads_by_bits", k): _count("reads_by_bits", n) for k, n in given.items()}
    if sum(counts.values()) != reads:
        raise InputError("the reads in reads_by_bits must add up to ideal_reads")
    return counts


def _count(name: str, value: object) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 0:
        return int(value)
    raise InputError(f"{name} must be a whole number of at least 0, not {value!r}")


def as_number(exact: Fraction) -> float | int:
    try:
        return float(exact)
    except OverflowError:
        return math.ceil(exact)
