"""What `qdp estimate` prints."""

from decimal import Decimal

from qdp_cirq.common.layouts.rows import REASON, read_as, recursion, shown, title_of
from qdp_cirq.common.results import (
    ClassicalWork,
    Estimate,
    Physical,
    Plan,
    QramUse,
    Rival,
    Timing,
    layout,
)
from qdp_cirq.common.text import bullets, table
from qdp_cirq.common.wording import at_least, count, duration, rounded, share, short_time, speed

_MAX_PLAN_ROWS = 16
# Below this speed-up, the race's floats may have been rounded to zero.
_FAINT = 1e-300


def _heading(result: Estimate) -> str:
    """Says what is priced, and what is taken to be free."""
    qram, title = result.qram, title_of(result.problem, result.instance or result.case, result.n)
    if qram.declared:
        return f"{title}, on the declared QRAM {qram.model}"
    free = ["an ideal QRAM"] if qram.reads > qram.writable_reads else []
    free += ["free random access into qubits"] if qram.writable_reads else []
    return f"{title}, assuming {' and '.join(free)}" if free and qram.model == "ideal" else title


def _time(seconds: float | int) -> str:
    return short_time(seconds) if seconds < 1 else duration(seconds)


def _race(timing: Timing) -> str:
    winner = "quantum" if timing.quantum_seconds < timing.classical_seconds else "classical"
    rows = [
        ("quantum, with precomputation", _time(timing.quantum_seconds)),
        ("classical", _time(timing.classical_seconds)),
        ("faster", winner),
    ]
    faint = timing.speedup is not None and timing.speedup < _FAINT and timing.classical_seconds > 0
    if timing.speedup is not None:
        ratio = Decimal(timing.classical_seconds) / Decimal(timing.quantum_seconds)
        rows.append(("speed-up", f"{ratio:.2e}" if faint else _figures(timing.speedup)))
        rows.append(("precomputation", f"{100 * timing.precompute_share:.3g}% of the quantum time"))
    if timing.toffoli_seconds is not None:
        tie = timing.break_even_toffoli_seconds
        rows.append(("a Toffoli takes", short_time(timing.toffoli_seconds)))
        if tie:
            rows.append(("it would tie at", short_time(tie)))
        elif not faint:
            rows.append(("with free Toffolis", "the quantum run would still not win"))
    return f"The race, at {speed(timing.classical_speed)}\n{table(rows)}"


def _rivals(work: ClassicalWork, mark: str) -> str:
    rows = [("program", "steps", "live words", "")]
    for each in work.rivals:
        best = each == Rival(work.best, work.best_steps, work.best_words)
        verdict = mark if best else "does not fit" * (each.steps < work.best_steps)
        rows.append((each.name, count(each.steps), count(each.words), verdict))
    return f"Classical rivals\n{table(rows)}"


def _plan(plan: Plan) -> str:
    rows = [("search", "size", "parts", "candidates", "method", "stages", "iterates", "success")]
    rows += [
        (
            level.name,
            str(level.size),
            " + ".join(map(str, level.parts)),
            count(level.candidates),
            "sift, amplify" if level.sift_iterates else level.method,
            str(len(level.iterates) or "-"),
            count(sum(level.iterates)) if level.iterates else "-",
            at_least(level.success_probability),
        )
        for level in plan.levels[:_MAX_PLAN_ROWS]
    ]
    held = f"a classical table up to size {plan.table_size}" if plan.table_size else "no table"
    name = plan.name if plan.algorithm == "paper" else f"the algorithm {plan.algorithm}"
    lines = [f"Plan: {name}, with {held}"]
    if details := {key: v for key, v in plan.details.items() if key != REASON}:
        lines.append(table((key.replace("_", " "), shown(v)) for key, v in details.items()))
    if plan.levels:
        lines.append(table(rows))
    if len(plan.levels) > _MAX_PLAN_ROWS:
        lines.append(f"  and {len(plan.levels) - _MAX_PLAN_ROWS} more, which --json lists")
    return "\n".join(lines)


def _breakdown(result: Estimate) -> str:
    rows = [("level", "T gates", "share", "spent on")]
    for level in result.breakdown:
        parts = [(part, t) for part, t in level.parts.items() if 100 * t >= level.t_count]
        spent = ", ".join(f"{part} {round(100 * t / level.t_count)}%" for part, t in parts[:4])
        rows.append(
            (level.level, count(level.t_count), share(level.t_count, result.t_count), spent)
        )
    return "Where the T gates go\n" + table(rows)


def _figures(number: float | int) -> str:
    """An integer here is past the range of a float."""
    return count(number) if isinstance(number, int) else f"{number:.3g}"


def _physical(machine: Physical, declared: bool = False) -> str:
    rows = [
        ("code distance", str(machine.code_distance)),
        ("physical qubits", rounded(machine.physical_qubits)),
        ("  for data", rounded(machine.data_qubits)),
        (
            "  for factories",
            f"{rounded(machine.factory_qubits)}, in {count(machine.factories)} factories of "
            f"{machine.distillation_levels} distillation levels",
        ),
        ("  for QRAM", rounded(machine.qram_qubits)),
        ("run time", _time(machine.runtime_seconds)),
    ]
    if (pace := machine.toffolis_per_reaction) is not None:
        rows.append(("Toffolis in a reaction time", f"up to {_figures(pace)}"))
    if storage := machine.storage:
        rows += [
            ("working logical qubits", count(storage.working_logical_qubits)),
            (
                "stored logical qubits",
                f"{count(storage.stored_logical_qubits)}, in {rounded(storage.physical_qubits)} of "
                f"the physical qubits, at distance {storage.code_distance}",
            ),
            (
                "swaps with storage",
                f"{count(storage.swaps)}, in {_time(storage.moving_seconds)} of the run time",
            ),
        ]
    if machine.qram_read_seconds is not None:
        read = "a read of the declared QRAM" if declared else "ideal read, assumed"
        rows.append((read, short_time(machine.qram_read_seconds)))
        if machine.qram_light_seconds is not None:
            rows.append(("  for light", short_time(machine.qram_light_seconds)))
        rows.append(("error per read, needed", f"10^{machine.qram_read_error_log10:.1f}"))
    return f"Hardware: {machine.hardware}\n{table(rows)}"


def _by_gates(result: Estimate) -> list[tuple[str, str]]:
    if (plain := result.without_index_tables) is None:
        return []
    times = plain.t_count / result.t_count
    return [("  without index tables", f"{count(plain.t_count)}, or {times:.1f} times as many")]


def _word_width(qram: QramUse) -> str:
    narrower = qram.word_bits < qram.widest_word_bits
    others = f" ({qram.word_bits}-bit outside index tables)" * narrower
    return f"{qram.widest_word_bits}-bit at the widest{others}"


@layout.register
def _estimate(result: Estimate) -> str:
    qram, classical = result.qram, result.classical
    rows = [
        *read_as(result.read_as),
        *recursion(result.plan),
        ("T-count", count(result.t_count)),
        *_by_gates(result),
        ("Toffolis", count(result.toffolis)),
        ("Toffoli depth", f"at most {count(result.toffoli_depth)}"),
        ("measurements", count(result.measurements)),
        ("logical qubits", count(result.logical_qubits)),
        ("success probability", f"at least {at_least(result.success_probability)}"),
        (f"QRAM reads ({qram.model})", count(qram.reads)),
        *[("  from tables in qubits", count(qram.writable_reads))] * bool(qram.writable_reads),
        ("read-only QRAM", f"{count(qram.entries)} words, {_word_width(qram)}"),
    ]
    if qram.writable_entries:
        rows.append(("writable memory", f"{count(qram.writable_entries)} words, held in qubits"))
    if result.oracle:
        each = count(result.oracle.toffolis_per_call)
        most = "up to " * bool(result.oracle.restrictions)
        rows.append(
            ("oracle calls", f"{count(result.oracle.calls)}, of {most}{each} Toffolis each")
        )
        if most:
            rows.append(("restrictions to a subcube", count(result.oracle.restrictions)))
        if result.oracle.validity_calls:
            rows.append(("validity oracle calls", count(result.oracle.validity_calls)))
    rows += [
        ("classical precomputation", f"{count(classical.precompute_steps)} steps"),
        ("classical baseline", f"{count(classical.baseline_steps)} steps ({classical.baseline})"),
    ]
    if classical.best != classical.baseline:
        rows.append(
            ("best classical plan", f"{count(classical.best_steps)} steps ({classical.best})")
        )
    sections = [
        _heading(result) + "\n" + table(rows),
        *([_physical(result.physical, result.qram.declared)] if result.physical else []),
        *([_race(result.race)] if result.race else []),
        _rivals(classical, "raced" if result.race else "best"),
        _plan(result.plan),
        _breakdown(result),
        "Assumptions\n" + bullets(result.assumptions),
    ]
    return "\n\n".join(sections)
