"""The sections of a report on who wins, and on what it would take."""

from collections.abc import Iterator

from qdp_cirq.common.facts import REMOVED
from qdp_cirq.common.wording import at_most, count, duration, longest_time, short_time, speed
from qdp_cirq.hardware.race import race_of
from qdp_cirq.reporting import answer, headline
from qdp_cirq.reporting.contests import Contest
from qdp_cirq.reporting.document import Block, PageTable, Paragraph
from qdp_cirq.reporting.machines import LARGE_SIZE, Machine, own_machine, stated_times
from qdp_cirq.reporting.qram_targets import qram_targets
from qdp_cirq.reporting.request import Request
from qdp_cirq.reporting.standings import Standings, access_note
from qdp_cirq.reporting.sweep import Sweep

PAPER = "the paper's plan"


def practice(sweep: Sweep) -> Iterator[Block]:
    standings = Standings.of(sweep)
    figures = headline.figures(standings)
    yield PageTable([("Figure", "Value"), *figures.items()], words=(0, 1))
    yield from map(Paragraph, (*access_note(figures.values()), *headline.meaning(standings)))


def qram(sweep: Sweep) -> Iterator[Block]:
    """Nothing if the leading circuit waits for no QRAM, or has no win to keep."""
    if not (targets := qram_targets(sweep)):
        return
    mark = sweep.request.facts.mark(sweep.request.algorithm)
    rows = [["n", "Speed-up", "Read, as priced", "Longest read", "Largest error a read"]]
    rows[0] += ["Break-even Toffoli"]
    for target in targets:
        e = sweep.at(target.n)
        assert e.physical is not None and e.race is not None
        tie = e.race.break_even_toffoli_seconds
        rows.append(
            [
                f"{target.n}{mark}",
                answer.ratio(race_of(e)),
                short_time(e.physical.qram_read_seconds or 0),
                longest_time(target.read_seconds),
                at_most(target.read_error_log10),
                short_time(tie) if tie else "",
            ]
        )
    yield PageTable(rows)
    yield Paragraph(
        "Each limit holds the plan and all else fixed; another plan may bear more. The longest "
        "read allows for a larger code distance. A larger error breaks the bound on failure."
    )


def _change_of_machine(request: Request, other: Machine) -> str:
    if other.name != own_machine(request).name:
        kept = ["a read"] * request.declared(request.model)
        own = " and ".join(what for what in stated_times(request) if what not in kept)
        return f"“{other.name}”" + f", with its own time for {own}" * bool(own)
    if other.cell_nm:
        return f"reads wait for light across {other.cell_nm:g} nm cells"
    return "reads do not wait for light"


def _changes(sweep: Sweep) -> Iterator[tuple[str, Contest]]:
    request, contests = sweep.request, sweep.contests
    yield "none" + " (declared QRAM)" * request.declared(request.model), contests.lead
    if contests.paper:
        terms = [answer.with_model(request)] * (request.algorithm != "paper")
        terms += ["no limit on memory"] * (request.memory is not None)
        yield PAPER + f", with {' and '.join(terms)}" * bool(terms), contests.paper
    for name, contest in contests.scenarios.items():
        if contest != contests.lead:
            yield f"{name}, at {speed(contest.speed)}", contest
    for contest in contests.machines:
        assert contest.machine is not None
        yield _change_of_machine(request, contest.machine), contest
    for contest in contests.other_models:
        yield f"{contest.model} QRAM", contest
    for contest, bare in contests.without_qram:
        if contest != contests.lead:
            yield f"{contest.algorithm}, with no QRAM", contest
            if bare and bare.faster and not bare.outgrown:
                yield f"{contest.algorithm}, against a bare {bare.faster.base}ⁿ steps", bare


def _light(sweep: Sweep) -> Iterator[str]:
    """It can leave the crossover where it is, and still take much of the lead later."""
    own = own_machine(sweep.request)
    for contest in sweep.contests.machines:
        races = [sweep.races(each).get(LARGE_SIZE) for each in (sweep.contests.lead, contest)]
        if contest.machine and contest.machine.name == own.name and races[0] and races[1]:
            before, after = map(answer.ratio, filter(None, races[:: -1 if own.cell_nm else 1]))
            yield f"Light takes the speed-up at n = {LARGE_SIZE} from {before} to {after}."


def _paid_models(standings: Standings) -> Iterator[str]:
    request, contests = standings.request, standings.contests
    models = (contests.lead, *contests.other_models) if contests.other_models else ()
    paid = {answer.model_label(request, c.model): c for c in models if c.model != "ideal"}
    t_counts = [
        f"{count(standings.row(request.focus, contest)['t_count'])} with {name}"
        for name, contest in paid.items()
    ]
    if t_counts:
        subject = answer.subject(request)
        yield f"Paying for reads, the T-count for {subject} is {', '.join(t_counts)}."
    # Models that are never used cost the same, which would otherwise look like a mistake.
    tableless: dict[tuple[int, ...], list[str]] = {}
    for name, contest in paid.items():
        if sizes := standings.tableless_at(contest):
            tableless.setdefault(sizes, []).append(name)
    for sizes, names in tableless.items():
        yield (
            f"With {' or '.join(names)}, {answer.plan_name(request)} reads no table at "
            f"n = {' and '.join(map(str, sizes))}, so the model plays no part there."
        )


def others(sweep: Sweep) -> Iterator[Block]:
    standings, request = Standings.of(sweep), sweep.request
    rows = [["Change", "Crossover", "Quantum run there", "Physical qubits there"]]
    footnotes = set()
    for label, contest in _changes(sweep):
        there = ["", ""]
        if (n := standings.first(contest)) is not None:
            e = sweep.at(n, contest)
            there = [duration(race_of(e).quantum), answer.physical_qubits(e)]
        rows.append([label, standings.outcome(contest), *there])
        if REMOVED in rows[-1][1]:
            footnotes.add(request.facts.footnote(contest.algorithm))
    yield PageTable(rows, words=(0, 1))
    sentences = [
        "Each row is planned afresh. Physical qubits leave out an ideal QRAM.",
        *_light(sweep),
        *_paid_models(standings),
        *access_note(row[1] for row in rows),
        # The verdict has the leading algorithm's footnote.
        *(footnotes - {request.facts.footnote(request.algorithm)}),
    ]
    yield Paragraph(" ".join(sentences))
