"""Chooses among the recursions that fit a problem, and says why."""

from collections.abc import Callable, Mapping
from decimal import Decimal

from bloqs.core.routine import T_PER_TOFFOLI
from qdp_cirq.common import wording
from qdp_cirq.common.errors import InputError, LimitError
from qdp_cirq.common.options import Options
from qdp_cirq.planning.choosing import price
from qdp_cirq.planning.qubits import TooFewQubitsError
from qdp_cirq.recursions.program import Program


def best_recursion(
    problem: str,
    options: Options,
    obstacles: Mapping[str, str | None],
    planned: Callable[[str], Program],
) -> Program:
    """`obstacles` is empty for a problem that has one recursion."""
    wanted = options.recursion
    if not obstacles:
        program = planned(wanted)
        if wanted not in ("auto", own := program.plan.recursion):
            raise InputError(
                f"--recursion {wanted} does not apply to {problem}, whose circuit here is built "
                f"for the {own} recursion alone; drop it"
            )
        return program
    if wanted != "auto":
        if obstacles[wanted]:
            raise InputError(
                f"--recursion {wanted} does not apply to {problem}, since "
                f"{obstacles[wanted]}; use auto"
            )
        return _because(planned(wanted), "it was asked for")
    programs, refusals = {}, {}
    for name in (name for name, obstacle in obstacles.items() if not obstacle):
        try:
            programs[name] = planned(name)
        except LimitError as error:
            refusals[name] = error
    if not programs:
        short = [each for each in refusals.values() if isinstance(each, TooFewQubitsError)]
        raise min(short, key=lambda each: each.least, default=next(iter(refusals.values())))

    # Timing a plan is slow, and one alone needs no price.
    contested = len(programs) > 1
    prices = {name: price(each, options) if contested else 0 for name, each in programs.items()}

    def passed_over(name: str) -> str:
        if obstacles[name]:
            return f"the {name} does not apply, as {obstacles[name]}"
        if name in refusals:
            return f"the {name} does not fit the limits"
        if options.plan == "fastest":
            top, bottom = prices[name].as_integer_ratio()
            return f"the {name} would take {wording.duration(Decimal(top) / bottom)}"
        return f"the {name} would take {wording.count(T_PER_TOFFOLI * int(prices[name]))} T gates"

    best = min(programs, key=prices.__getitem__)
    return _because(
        programs[best], " and ".join(passed_over(name) for name in obstacles if name != best)
    )


def _because(program: Program, reason: str) -> Program:
    sentence = f"The {program.plan.recursion} recursion runs, since {reason}."
    return program.detailing(recursion_reason=reason).assuming(sentence)
