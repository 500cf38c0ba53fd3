"""Trades T gates for qubits. What is tried never depends on the limit, so the least is exact."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from qdp_cirq.common.errors import LimitError
from qdp_cirq.common.options import BUDGETED_MODEL, Options
from qdp_cirq.planning.choosing import choose, need_of, price, table_flag
from qdp_cirq.recursions.plans import Alternative, RecursionPlan, Thrift
from qdp_cirq.recursions.program import Build, Program

_SPACINGS = (1.25, 1.5, 2, 2.5, 3)
# As shares of the bits that address the tables in qubits.
_ROOMS = (0.85, 0.7, 0.55, 0.4, 0.25, 0)
_LAYERS = (None, 2, 1)
_TABLE_DEPTHS = 8


class TooFewQubitsError(LimitError):
    """`least` is the limit that would work."""

    least: int


def _best_trades(programs: Iterable[Program]) -> list[Program]:
    """Those that no other beats in both Toffolis and qubits, by falling qubits."""
    best: list[Program] = []
    for program in sorted(programs, key=lambda p: (p.bloq.cost.toffolis, p.bloq.qubits)):
        if not best or program.bloq.qubits < best[-1].bloq.qubits:
            best.append(program)
    return best


def _thrifty(program: Program, build: Build) -> list[Program]:
    """The plan, and others on the same table."""

    def built(thrifts: Iterable[Thrift]) -> list[Program]:
        return [build(replace(program.chosen, thrift=thrift)) for thrift in thrifts]

    held = program.writable_entries.bit_length()
    rooms = [None, *sorted({max(2, round(share * held)) for share in _ROOMS if held})]
    rooms = [*program.rooms] or rooms
    layers = _LAYERS if program.chosen.has_layers else (None,)
    shapes = built(Thrift(True, 1, room, most) for room in rooms for most in layers)
    found = [program, *shapes, *built(Thrift(room=room) for room in program.rooms)]
    for shape in _best_trades(shapes):
        for spacing in _SPACINGS:
            found += built([shape.chosen.thrift._replace(spacing=spacing)])
            if found[-1].bloq is shape.bloq:
                break
    return found


def frontier(options: Options, build: Build) -> list[Program]:
    return _best_trades(_thrifty(choose(options, build), build))


def _other_tables(paper: Program, limit: float) -> Iterator[RecursionPlan]:
    """The best plan, by the model, at each of a spread of the depths of table that fit."""
    best: dict[int, list[Alternative]] = {}
    for other in sorted(paper.alternatives(limit), key=lambda each: each.doublings):
        best.setdefault(other.precompute_steps, []).append(other)
    depths = sorted(best)
    for place in sorted({(len(depths) - 1) * i // _TABLE_DEPTHS for i in range(_TABLE_DEPTHS + 1)}):
        if depths:
            first, *others = best[depths[place]]
            # The model cannot tell these from the first.
            yield from (each.plan for each in (first, *others) if each.doublings == first.doublings)


def choose_within(options: Options, build: Build) -> Program:
    """The plan that the options ask for, within `max_qubits`."""
    unlimited, most = choose(options, build), options.max_qubits
    if most is None or (unlimited.bloq.qubits <= most and not unlimited.rooms):
        return unlimited
    paper = build(None)
    limit = need_of(paper) if options.plan == "cheapest" else math.inf
    limit = limit if options.max_table is None else options.max_table
    tables = [unlimited.chosen]
    tables += (
        []
        if options.plan == "paper" or unlimited.rooms
        else [paper.chosen, *_other_tables(paper, limit)]
    )
    # Select-swap gets whatever qubits the rest leaves.
    spare = options.qram == BUDGETED_MODEL

    def filled(program: Program) -> Program:
        if not spare:
            return program
        budget = most - program.bloq.qubits
        if options.qubit_budget is not None:
            budget = min(budget, options.qubit_budget)
        wider = build(replace(program.chosen, qubit_budget=budget))
        return wider if wider.bloq.qubits <= most else program

    fitting: list[tuple[Fraction | int, Program]] = []
    least = unlimited.bloq.qubits
    for start in sorted(map(build, tables), key=lambda each: price(each, options)):
        # Among tables, thrift only adds to the price.
        if fitting and price(start, options) >= min(cost for cost, _ in fitting):
            break
        with suppress(LimitError):
            lean = build(replace(start.chosen, qubit_budget=0)) if spare else start
            for program in _thrifty(lean, build):
                if need_of(program) <= limit:
                    least = min(least, program.bloq.qubits)
                    if program.bloq.qubits <= most:
                        fitting.append((price(fit := filled(program), options), fit))
    if fitting:
        return min(fitting, key=lambda each: each[0])[1]
    further = {
        "paper": "or add --plan cheapest with a larger --max-table",
        "cheapest": f"or raise {table_flag(options)}",
        "fastest": "or drop any option that fixes the plan",
    }
    advice = further["fastest" if unlimited.rooms else options.plan]
    refusal = TooFewQubitsError(
        f"no plan with these options has so few qubits at this size; the least that works is "
        f"--max-qubits {least}. Use that, {advice}"
    )
    refusal.least = least
    raise refusal
