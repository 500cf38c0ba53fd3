"""What several layouts share."""

from typing import Any

from qdp_cirq.common.results import Plan
from qdp_cirq.common.wording import count

REASON = "recursion_reason"


def title_of(problem: str, instance: str | None, n: int) -> str:
    return f"{problem}, {instance}, n = {n}"


def read_as(summary: str | None) -> list[tuple[str, str]]:
    return [] if summary is None else [("read as", summary)]


def recursion(plan: Plan) -> list[tuple[str, str]]:
    """For a problem that has a choice."""
    reason = plan.details.get(REASON)
    return [("recursion", f"{plan.recursion}, since {reason}")] if reason else []


def shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return " -> ".join(map(str, value))
    if (
        isinstance(value, list)
        and len(value) > 4
        and isinstance(value[-1], int)
        and value[-1] > 10**9
    ):
        return f"{len(value)} values, from {count(value[0])} to {count(value[-1])}"
    if isinstance(value, list):
        return ", ".join(str(x) if not isinstance(x, tuple) else shown(x) for x in value) or "none"
    return count(value) if isinstance(value, int) and value >= 10**18 else str(value)
