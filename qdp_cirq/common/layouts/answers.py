"""What `qdp solve` and `qdp simulate` print."""

from collections.abc import Mapping
from typing import Any

from qdp_cirq.common.layouts.rows import read_as, recursion, shown, title_of
from qdp_cirq.common.results import Simulation, Solution, layout
from qdp_cirq.common.text import table
from qdp_cirq.common.wording import at_least, count


def _lines(value: Any) -> list[str]:
    if not isinstance(value, Mapping):
        return [shown(value)]
    return [f"{key}: {shown(item)}" for key, item in value.items()] or ["none"]


def _answer(result: Solution) -> list[tuple[str, str]]:
    rows = read_as(result.read_as)
    rows += [(result.value_name, "no solution" if result.value is None else shown(result.value))]
    if result.witness is not None:
        rows.append((result.witness_name, shown(result.witness)))
    for key, value in result.details.items():
        first, *rest = _lines(value)
        rows += [(key.replace("_", " "), first), *(("", line) for line in rest)]
    return rows


@layout.register
def _solution(result: Solution) -> str:
    title = title_of(result.problem, result.instance, result.n)
    return f"{title}: exact classical answer\n{table(_answer(result))}"


@layout.register
def _simulation(result: Simulation) -> str:
    rows = _answer(result) + [
        ("success probability", f"at least {at_least(result.success_probability)}"),
        ("logical qubits", count(result.logical_qubits)),
        ("T-count", count(result.t_count)),
        ("amplified levels", str(result.amplified_levels)),
        *recursion(result.plan),
        ("engine", result.engine),
        ("seed", str(result.seed)),
    ]
    title = title_of(result.problem, result.instance, result.n)
    if result.shots is None:
        return f"{title}: measured answer\n{table(rows)}"
    best = "measured answer" if result.shots == 1 else f"best of {count(result.shots)} shots"
    return f"{title}: {best}\n{table(rows)}\n\n{_distribution(result)}"


def _distribution(result: Simulation) -> str:
    """The best value and those that a shot gave or was likely to. The others share a row."""
    assert result.shots and result.distribution
    rows = [(result.value_name, "shots", "measured", "predicted", "certified")]
    others = []
    for place, each in enumerate(result.distribution):
        chance = each.probability
        if place and not each.count and chance is not None and chance * result.shots < 0.5:
            others.append(chance)
            continue
        # Without a prediction, the best value measured is not known to be the optimum.
        optimal = place == 0 and chance is not None
        rows.append(
            (
                "no solution" if each.value is None else shown(each.value),
                count(each.count),
                f"{each.count / result.shots:.6g}",
                "-" if chance is None else f"{chance:.6g}",
                f"at least {at_least(result.success_probability)}" if optimal else "",
            )
        )
    if others:
        rows.append((f"{count(len(others))} more", "0", "0", f"{sum(others):.6g}", ""))
    return f"Distribution\n{table(rows)}"
