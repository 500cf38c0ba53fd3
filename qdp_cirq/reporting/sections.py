"""The body of a report: its figures and tables, section by section."""

import math
from collections.abc import Callable, Iterator

from qdp_cirq.common.results import Estimate
from qdp_cirq.common.wording import at_least, count, share, speed
from qdp_cirq.export.drawing import CallGraph
from qdp_cirq.hardware.race import log10
from qdp_cirq.reporting import answer, machine_section, race_sections, verified
from qdp_cirq.reporting.answer import duration, physical_qubits
from qdp_cirq.reporting.charts import BLACK, BLUE, GREEN, GREY, ORANGE, RED, Chart, Series, figures
from qdp_cirq.reporting.contests import Contest
from qdp_cirq.reporting.crossover import DEGREE, RUN
from qdp_cirq.reporting.document import (
    Block,
    Bullets,
    Command,
    Figure,
    Figures,
    Heading,
    PageTable,
    Paragraph,
)
from qdp_cirq.reporting.race_sections import OWN, PAPER, listed, own_mark
from qdp_cirq.reporting.sweep import Sweep, race_of

_CHARTS = ("run-time", "lead", "break-even", "t-count", "qubits", "qram-t-count", "qram-qubits")
FIGURES = tuple(
    f"{name}.svg" for name in (*_CHARTS, "table", "without-qram", "frontier", "hierarchy")
)
_MODEL_COLOURS = (BLUE, RED, GREEN, ORANGE, GREY)


def _curve(
    sweep: Sweep, value: Callable[[Estimate], int], contest: Contest | None = None
) -> list[tuple[float, float]]:
    return [(n, log10(value(sweep.at(n, contest)))) for n in sweep.request.sizes]


def _subject(sweep: Sweep) -> str:
    return OWN if sweep.request.focus is None else f"n = {sweep.request.focus}"


def _baseline(sweep: Sweep) -> Series:
    steps = _curve(sweep, lambda e: e.classical.best_steps)
    return Series("steps of the best classical program", BLACK, steps)


def _logical(sweep: Sweep) -> Iterator[Block]:
    request = sweep.request
    yield Heading("T-count and qubits")
    precompute = _curve(sweep, lambda e: e.classical.precompute_steps)
    work = [
        Series("T gates", BLUE, _curve(sweep, lambda e: e.t_count)),
        _baseline(sweep),
        Series("steps of classical precomputation", GREEN, precompute),
    ]
    if paper := sweep.contests.paper:
        work.append(
            Series(f"T gates on {PAPER}", ORANGE, _curve(sweep, lambda e: e.t_count, paper))
        )
    text = (
        f"Exact counts with {answer.memory(request)}, on {answer.plan_name(request)}. "
        f"{answer.case(sweep)}"
    )
    base = request.facts.quantum_base
    if base and sweep.request.algorithm == "paper":
        guide = [(n, n * math.log10(base)) for n in request.sizes]
        work.append(Series(f"the paper's exponent, {base:.4f}ⁿ", GREY, guide, "6 4"))
        text += " The paper's exponent is drawn bare, with no constant or polynomial factor."
    if any(sweep.at(n, c).qram.index_reads for n in request.sizes for c in (None, paper)):
        text += f" {answer.INDEX_TABLES}"
    yield Paragraph(text)
    physical = _curve(sweep, lambda e: e.physical.physical_qubits if e.physical else 0)
    space = [
        Series("logical qubits", BLUE, _curve(sweep, lambda e: e.logical_qubits)),
        Series("physical qubits", GREEN, physical),
        *own_mark(sweep, "logical qubits", RED, lambda e: log10(e.logical_qubits)),
    ]
    work += own_mark(sweep, "T gates", RED, lambda e: log10(e.t_count))
    yield figures(t_count=Chart("Gates and steps", work), qubits=Chart("Qubits", space))
    yield _counts(listed(sweep))
    if paper := sweep.contests.paper:
        yield Paragraph(f"On {PAPER}:")
        rows = [(label, None if OWN in label else e.n) for label, e in listed(sweep)]
        yield _counts([(label, sweep.at(n, paper)) for label, n in rows])


def _counts(estimates: list[tuple[str, Estimate]]) -> PageTable:
    rows = [["n", "T-count", "Logical qubits", "Read-only words", "Words in qubits"]]
    rows[0] += ["Precomputation", "Classical steps"]
    for label, e in estimates:
        words = (e.qram.entries, e.qram.writable_entries)
        steps = (e.classical.precompute_steps, e.classical.best_steps)
        rows.append([label, *map(count, (e.t_count, e.logical_qubits, *words, *steps))])
    if any(e.without_index_tables for _, e in estimates):
        plain = (count((e.without_index_tables or e).t_count) for _, e in estimates)
        for row, cell in zip(rows, ["Without index tables", *plain]):
            row.insert(2, cell)
    return PageTable(rows)


def _models(sweep: Sweep) -> Iterator[Block]:
    request, lead = sweep.request, sweep.contests.lead
    contests = {answer.model_label(request, m): lead._replace(model=m) for m in request.models}

    def curves(value: Callable[[Estimate], int]) -> list[Series]:
        # The bucket brigade is dashed because it often lies on the QROM.
        return [
            Series(m, colour, _curve(sweep, value, contests[m]), "5 5" * (m == "bucket-brigade"))
            for m, colour in zip(contests, _MODEL_COLOURS)
        ]

    yield Heading("QRAM models")
    yield Paragraph(
        "The ideal model reads for free, from tables held in qubits too. The other shipped models "
        f"are circuits. Each is on {answer.plan_name(request)} for that model, and the counts in "
        f"the table are for {_subject(sweep)}."
    )
    yield figures(
        qram_t_count=Chart("T-count by QRAM", [*curves(lambda e: e.t_count), _baseline(sweep)]),
        qram_qubits=Chart("Logical qubits by QRAM", curves(lambda e: e.logical_qubits)),
    )
    rows = [["Model", "Crossover", "T-count", "Logical qubits", "Physical qubits", "Quantum run"]]
    reasons = []
    for model, contest in contests.items():
        e, crossover = sweep.at(sweep.request.focus, contest), sweep.crossover(contest)
        counts = (count(e.t_count), count(e.logical_qubits), physical_qubits(e))
        rows.append([model, answer.outcome(crossover), *counts, duration(race_of(e).quantum)])
        reasons.append(f"{model}: {answer.growth(crossover)}.")
        if crossover.n is not None:
            race = sweep.races(contest)[crossover.n]
            both = f"{duration(race.quantum)} against {duration(race.classical)}"
            reasons[-1] += f" At n = {crossover.n} it takes {both}."
    yield PageTable(rows, words=(0, 1))
    yield Bullets(reasons)


def _trade(sweep: Sweep) -> Iterator[Block]:
    trade = sweep.trade
    yield Heading("Time against table size")
    if not trade:
        yield Paragraph("No plan with these options fits any limit up to the paper's table.")
        return
    classical = race_of(sweep.at(sweep.request.focus)).classical
    yield Paragraph(
        f"The plan with the fewest T gates found for {_subject(sweep)}, under limits from no table "
        "to those of the plans above. A limit also bounds each table that is read from qubits. "
        f"The classical run takes {duration(classical)}."
    )
    times = [(log10(max(1, limit)), log10(race_of(e).quantum)) for limit, e in trade.items()]
    series = [
        Series("quantum, with precomputation", BLUE, times),
        Series("classical", BLACK, [(x, log10(classical)) for x, _ in times], "6 4"),
    ]
    axis = "limit on the table in words, with no table at 1"
    yield figures(table=Chart("Run time in seconds, by table size", series, axis, log_x=True))
    rows = [
        ["Limit", "Read-only words", "T-count", "Logical qubits", "Precomputation", "Quantum run"]
    ]
    for limit, e in trade.items():
        counts = (limit, e.qram.entries, e.t_count, e.logical_qubits, e.classical.precompute_steps)
        rows.append([*map(count, counts), duration(race_of(e).quantum)])
    yield PageTable(rows, words=())


def _frontier(sweep: Sweep) -> Iterator[Block]:
    frontiers = {
        answer.plan_name(sweep.request) if plan == sweep.request.plan else PAPER: points
        for plan, points in sweep.anatomy.frontiers.items()
    }
    yield Heading("Qubits against T gates")
    yield Paragraph(
        f"What --max-qubits can trade for {_subject(sweep)}, with each plan's table as it is. Of "
        "the circuits counted, these are the ones that no other beats in both."
    )
    series = [
        Series(name, colour, [(log10(qubits), log10(t)) for qubits, t in points])
        for (name, points), colour in zip(frontiers.items(), (BLUE, ORANGE))
    ]
    yield figures(frontier=Chart("T-count, by logical qubits", series, "logical qubits", True))
    rows = [[name, *map(count, point)] for name, points in frontiers.items() for point in points]
    yield PageTable([["Table of", "Logical qubits", "T-count"], *rows], words=(0,))


def _hierarchy(sweep: Sweep) -> Iterator[Block]:
    estimate = sweep.at(sweep.request.focus)
    yield Heading("Where the T gates go")
    yield Paragraph(
        f"The circuit for {_subject(sweep)} has {count(estimate.t_count)} T gates. The table gives "
        "each level's own share. In the tree, a bloq's share includes the bloqs that it calls."
    )
    rows = [["Level", "T gates", "Share", "Spent on"]]
    for level in estimate.breakdown:
        parts = [(part, t) for part, t in level.parts.items() if 100 * t >= level.t_count]
        spent = ", ".join(f"{part} {share(t, level.t_count)}" for part, t in parts[:4])
        own = level.t_count
        rows.append([level.level, count(own), share(own, estimate.t_count), spent])
    if estimate.breakdown:
        yield PageTable(rows, words=(0, 3))
    graph = CallGraph(f"Bloq hierarchy at n = {estimate.n}", sweep.anatomy.tree)
    yield Figures([Figure("hierarchy.svg", graph.title, graph.svg)], wide=True)


def _assumptions(sweep: Sweep) -> Iterator[Block]:
    request = sweep.request
    focus, options = sweep.at(request.focus), request.job(request.focus, request.model).options
    fits = "" if request.memory is None else f", within {count(request.memory)} words"
    yield Heading("Assumptions")
    yield Bullets(
        [
            f"The classical side takes the quickest of the programs that an estimate lists{fits}. "
            f"For {_subject(sweep)} that is: {focus.classical.best}. A step is one term of its "
            "recurrence or sum, whatever its oracle, "
            f"and the machine takes {speed(request.speed)}.",
            "The quantum run is the classical precomputation, at the same speed, and then the "
            "circuit.",
            f"The plan is “{options.plan}”, and a run may fail with probability {options.error:g}. "
            f"For {_subject(sweep)} the proven chance of success is at least "
            f"{at_least(focus.success_probability)}.",
            f"Rounding in the plans makes the times jagged in n. A crossover is the first of {RUN} "
            "sizes in a row that are ahead, with no larger counted size behind. Not every size is "
            "counted. Against a bare exponential, one size ahead is enough.",
            f"“Never” rests on growth: the gap widens faster than n^{DEGREE} between two counted "
            "sizes, and is taken to go on widening.",
            "The counts are exact for these circuits, and better circuits may exist.",
        ]
    )
    yield Paragraph(f"The estimate for {_subject(sweep)} also assumes:")
    yield Bullets(focus.assumptions)
    n = request.sizes[-1] if request.focus is None else sweep.crossover().n
    if n and (more := [each for each in sweep.at(n).assumptions if each not in focus.assumptions]):
        yield Paragraph(f"At n = {n}, these differ:")
        yield Bullets(more)
    if focus.notices:
        yield Paragraph("Notices:")
        yield Bullets(focus.notices)


def title(sweep: Sweep) -> str:
    instance = sweep.request.instance
    subject = sweep.request.facts.title + ("" if instance is None else f" on {instance.name}")
    return f"{subject}: when does the quantum algorithm win?"


def blocks(sweep: Sweep) -> list[Block]:
    races = (
        race_sections.race,
        race_sections.tie,
        machine_section.section,
        race_sections.scenarios,
        race_sections.deadlines,
    )
    tables = (_models, _trade) if sweep.request.algorithm == "paper" else ()
    sections = (
        *races,
        _logical,
        *tables,
        race_sections.without_qram,
        _frontier,
        _hierarchy,
        _assumptions,
    )
    return [
        Heading(title(sweep), 1),
        *map(Paragraph, answer.opening(sweep)),
        *(block for section in sections for block in section(sweep)),
        *verified.section(sweep),
        Heading("Reproduce"),
        Paragraph(
            "The exact counts are in estimates.csv, scenarios.csv and machines.csv. This writes "
            "the report again:"
        ),
        Command(sweep.request.command),
    ]
