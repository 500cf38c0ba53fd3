"""What a hardware estimate rests on, in sentences."""

import math
from collections.abc import Iterator

from qdp_cirq.common.machine import Hardware, seconds
from qdp_cirq.common.wording import count, short_time
from qdp_cirq.hardware.floor_plan import FACTORY_SHARE, FloorPlan
from qdp_cirq.hardware.storage import STEPS_PER_SWAP, check_rounds, qubits_each
from qdp_cirq.hardware.timetable import (
    QUBITS_IN_FLIGHT,
    STATES_PER_TOFFOLI,
    STEPS_PER_TOFFOLI,
    Timetable,
)


def assumptions(floor_plan: FloorPlan, read_error_log10: float | None) -> tuple[str, ...]:
    reading = () if read_error_log10 is None else _qram(floor_plan, read_error_log10)
    timetable = floor_plan.timetable
    return (*_qubits(timetable.hardware), *_gates(timetable), *_storage(floor_plan), *reading)


def _qubits(hardware: Hardware) -> Iterator[str]:
    yield (
        f"The hardware has a physical error rate of {hardware.error_rate:g} "
        f"({hardware.raw_t_error:g} for T states), {hardware.gate_time_ns:g} ns gates and "
        f"{hardware.measurement_time_ns:g} ns measurements."
    )
    yield (
        "A surface-code tile of distance d fails in a logical step with probability "
        f"{hardware.prefactor:g} * ({hardware.error_rate:g} / {hardware.threshold:g})^((d + 1) / 2)"
        ", however large d is."
    )


def _gates(timetable: Timetable) -> Iterator[str]:
    if stated := timetable.hardware.toffoli_time_ns:
        yield (
            f"A Toffoli is stated to take {short_time(seconds(stated))} with its measurements, at "
            f"any code distance. Factories supply {STATES_PER_TOFFOLI} T states a Toffoli at that "
            f"rate, and a Toffoli in flight holds {QUBITS_IN_FLIGHT} more logical qubits. Nothing "
            "checks that the circuit can overlap so many."
        )
        return
    if (reaction := timetable.hardware.reaction_time_ns) is None:
        yield (
            f"Toffolis run one at a time, each in {STEPS_PER_TOFFOLI} logical steps with "
            f"{STATES_PER_TOFFOLI} T states. Each measurement takes one more step. Clifford gates "
            "and decoding add no time."
        )
        return
    yield (
        f"Each Toffoli and each measurement waits one reaction time of "
        f"{short_time(seconds(reaction))} for the decoder, at any code distance. Factories supply "
        f"{STATES_PER_TOFFOLI} T states a Toffoli at the peak rate, and a Toffoli in flight holds "
        f"{QUBITS_IN_FLIGHT} more logical qubits. Clifford gates and routing add no time."
    )
    limit = f"factories of over {float(FACTORY_SHARE):.0%} of the data qubits"
    depth = f"a Toffoli depth of {count(timetable.depth)}"
    depth += " (with no overlap across swaps)" * bool(timetable.stored)
    if timetable.pace > 1:
        at_once = (
            count(round(timetable.pace)) if timetable.pace > 100 else f"{float(timetable.pace):.3g}"
        )
        capped = timetable.pace * timetable.depth < timetable.toffolis
        yield (
            f"With {depth}, up to {at_once} Toffolis start in each reaction time, "
            "and measurements are taken to overlap as much. "
            + (f"More would need {limit}." if capped else "That is the mean for a layer.")
        )
    elif timetable.depth < timetable.toffolis:
        yield f"Toffolis start one at a time. To use {depth} would need {limit}."


def _storage(floor_plan: FloorPlan) -> Iterator[str]:
    timetable, inner = floor_plan.timetable, floor_plan.storage_distance
    if timetable.hardware.storage == "none":
        return
    if inner is None:
        yield "No qubit is in yoked storage: none is known to be idle for long enough to gain."
        return
    wait = check_rounds(inner) * timetable.hardware.round_seconds
    yield (
        f"{count(timetable.working.qubits)} logical qubits are working, and "
        f"{count(timetable.stored)} wait in yoked storage at {count(qubits_each(inner))} physical "
        "qubits each. That split has the least qubits times run time of those tried."
    )
    yield (
        f"A swap with storage takes {STEPS_PER_SWAP} logical steps, and each batch of swaps first "
        f"waits {short_time(wait)} for the storage's checks. Nothing else runs meanwhile."
    )
    yield (
        "The storage's error is a fit to simulations at an error rate of 0.001, extrapolated to "
        f"this hardware and to patches of distance {inner}."
    )


def _qram(floor_plan: FloorPlan, error_log10: float) -> Iterator[str]:
    timetable, hardware = floor_plan.timetable, floor_plan.timetable.hardware
    reason = "as the hardware states"
    if hardware.qram_read_time_ns is None:
        reason = (
            f"one logical step for each level of a binary tree of depth {timetable.tree_levels}"
        )
    latency = timetable.read_seconds(floor_plan.distance) - timetable.light_seconds
    declared = timetable.declared
    if declared and declared.seconds is not None:
        yield f"A read is declared to take {short_time(latency)} on average, beside its Toffolis."
    else:
        kind = "A declared" if declared else "An ideal"
        yield f"{kind} QRAM read is assumed to take {float(latency):.3g} seconds, {reason}."
    if hardware.qram_cell_nm:
        yield (
            "It also waits for light in a vacuum to cross its table and return, which takes "
            f"{short_time(timetable.light_seconds)} on average. "
            "Each table, in a QRAM or in qubits, "
            f"is a cube with a cell of {hardware.qram_cell_nm:g} nm for each bit."
        )
    exponent = math.floor(error_log10)
    leading = math.floor(10 ** (error_log10 - exponent + 1)) / 10
    kind, bits = "declared" if declared else "ideal", count(timetable.bits)
    yield f"Each {kind} read must fail with probability at most {leading}e{exponent}."
    if declared:
        yield f"Of the QRAM and its {bits} bits, physical qubits count only the declared qubits."
    else:
        yield f"Physical qubits leave out the ideal QRAM and its {bits} bits."
