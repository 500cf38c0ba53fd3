"""A report's order of parts, and its sections on the circuit."""

import math
from collections.abc import Callable, Iterator

from qdp_cirq.common.results import Estimate
from qdp_cirq.common.versions import versions
from qdp_cirq.common.wording import YEAR_SECONDS, count, duration
from qdp_cirq.hardware.race import log10, race_of
from qdp_cirq.reporting import answer, race_sections, verified
from qdp_cirq.reporting.charts import BLACK, BLUE, GREEN, GREY, ORANGE, RED, Chart, Series, figures
from qdp_cirq.reporting.contests import Contest
from qdp_cirq.reporting.crossover import RUN, SHORT_RUN
from qdp_cirq.reporting.document import (
    Block,
    Bullets,
    Command,
    Contents,
    Heading,
    PageTable,
    Paragraph,
    Section,
)
from qdp_cirq.reporting.page.explorer import Explorer
from qdp_cirq.reporting.page.hierarchy import Hierarchy
from qdp_cirq.reporting.race_sections import PAPER
from qdp_cirq.reporting.standings import access_mark, access_note, table_words
from qdp_cirq.reporting.sweep import Sweep
from qdp_cirq.sweeping.rows import row_of

_SHOWN = ("lead", "map", "run-time", "t-count", "frontier", "hierarchy")
# An earlier release wrote these, and a new report removes them.
_RETIRED = ("break-even", "qubits", "qram-t-count", "qram-qubits", "table", "without-qram")
FIGURES = tuple(f"{name}.svg" for name in (*_SHOWN, *_RETIRED))
_UNIVERSE_SECONDS = 13_800_000_000 * YEAR_SECONDS


def _own_mark(
    sweep: Sweep, label: str, colour: str, value: Callable[[Estimate], float]
) -> list[Series]:
    if sweep.request.instance is None:
        return []
    return [Series(f"{answer.OWN}: {label}", colour, [(sweep.at(None).n, value(sweep.at(None)))])]


def _time_chart(sweep: Sweep) -> Chart:
    request, crossing = sweep.request, sweep.crossover().n
    # Sizes that were counted for a bare exponential would squeeze the rest.
    top = max(200, 1.25 * max(request.sizes[-1], crossing)) if crossing else math.inf
    races = {n: race for n, race in sweep.races().items() if n <= top}
    series = [
        Series("quantum", BLUE, [(n, log10(race.quantum)) for n, race in races.items()]),
        Series("classical", BLACK, [(n, log10(race.classical)) for n, race in races.items()]),
        *_own_mark(sweep, "quantum", RED, lambda e: log10(race_of(e).quantum)),
        *_own_mark(sweep, "classical", ORANGE, lambda e: log10(race_of(e).classical)),
    ]
    levels = [("a year", log10(YEAR_SECONDS)), ("age of the universe", log10(_UNIVERSE_SECONDS))]
    mark = request.facts.mark(request.algorithm)
    return Chart("Run time in seconds", series, levels=levels, crossing=crossing, mark=mark)


def _work_chart(sweep: Sweep) -> Chart:
    request = sweep.request

    def curve(
        value: Callable[[Estimate], int], contest: Contest | None = None
    ) -> list[tuple[float, float]]:
        return [(n, log10(value(sweep.at(n, contest)))) for n in request.sizes]

    series = [
        Series("T gates", BLUE, curve(lambda e: e.t_count)),
        Series("classical steps", BLACK, curve(lambda e: e.classical.best_steps)),
        Series("steps of precomputation", GREEN, curve(lambda e: e.classical.precompute_steps)),
    ]
    if paper := sweep.contests.paper:
        series.append(Series(f"T gates on {PAPER}", ORANGE, curve(lambda e: e.t_count, paper)))
    if (base := request.facts.quantum_base) and request.algorithm == "paper":
        guide = [(n, n * math.log10(base)) for n in request.sizes]
        series.append(Series(f"the paper's bare exponent, {base:.4f}ⁿ", GREY, guide, "6 4"))
    series += _own_mark(sweep, "T gates", RED, lambda e: log10(e.t_count))
    return Chart("Gates and steps", series)


def _t_count(estimate: Estimate) -> str:
    plain = estimate.without_index_tables
    brackets = f" ({count(plain.t_count)})" if plain else ""
    return count(estimate.t_count) + brackets + access_mark(row_of(estimate))


def _counts(sweep: Sweep) -> Iterator[Block]:
    request, paper = sweep.request, sweep.contests.paper
    yield figures(run_time=_time_chart(sweep), t_count=_work_chart(sweep))
    rows = [["n", "T-count", "Logical qubits", "Table words", "Quantum run", "Classical run"]]
    rows[0] += [f"T-count on {PAPER}"] * bool(paper)
    for n in (*[None] * (request.instance is not None), *request.sizes):
        e = sweep.at(n)
        sizes = count(e.logical_qubits), count(table_words(row_of(e)))
        times = duration(race_of(e).quantum), duration(race_of(e).classical)
        rows.append([f"{e.n}" + f", {answer.OWN}" * (n is None), _t_count(e), *sizes, *times])
        rows[-1] += [_t_count(sweep.at(n, paper))] if paper else []
    yield PageTable(rows)
    cells = [cell for row in rows for cell in row]
    notes = [answer.INDEX_TABLES] * any("(" in cell for cell in cells) + access_note(cells)
    if notes:
        yield Paragraph(" ".join(notes))


def _circuit(sweep: Sweep) -> Iterator[Block]:
    yield Hierarchy(f"Bloq hierarchy at n = {sweep.at(sweep.request.focus).n}", sweep.anatomy.tree)
    series = [
        Series(
            answer.plan_name(sweep.request) if plan == sweep.request.plan else PAPER,
            colour,
            [(log10(qubits), log10(t_count)) for qubits, t_count in points],
        )
        for (plan, points), colour in zip(sweep.anatomy.frontiers.items(), (BLUE, ORANGE))
    ]
    title = f"T-count under --max-qubits, for {answer.subject(sweep.request)}"
    yield figures(frontier=Chart(title, series, "logical qubits", True))


def _assumptions(sweep: Sweep) -> Iterator[Block]:
    request, focus = sweep.request, sweep.at(sweep.request.focus)
    assert focus.physical is not None
    error = request.job(request.focus, request.model).options.error
    # The first states the hardware's parameters, and the manual has the model behind the others.
    modelled = focus.physical.assumptions[1:]
    yield Bullets(
        [
            f"A crossover is the first of {RUN} sizes in a row that are ahead ({SHORT_RUN} in most "
            "side races), with no larger counted size behind. “Never” is inferred from growth.",
            f"A run may fail with probability {error:g}. Better circuits may exist.",
        ]
    )
    yield Paragraph(f"For {answer.subject(sweep.request)}:")
    yield Bullets(
        [
            f"The classical program is: {focus.classical.best}. A step is one term, whatever its "
            "oracle.",
            *(each for each in focus.assumptions if each not in modelled),
            *focus.notices,
        ]
    )


def _reproduce(sweep: Sweep) -> Iterator[Block]:
    yield Paragraph(
        f"Made with {versions()}. The CSV files have the exact counts, and qdp estimate lists the "
        "hardware's other assumptions."
    )
    yield Command(sweep.request.command)


_SECTIONS = {
    "practice": ("In practice", race_sections.practice),
    "qram": ("What a QRAM must achieve", race_sections.qram),
    "others": ("Other plans, machines and QRAMs", race_sections.others),
    "counts": ("Counts by size", _counts),
    "circuit": ("The circuit", _circuit),
    "assumptions": ("Assumptions", _assumptions),
    "verified": ("What was verified", verified.section),
    "reproduce": ("Reproduce", _reproduce),
}


def title(sweep: Sweep) -> str:
    instance = sweep.request.instance
    subject = sweep.request.facts.title + ("" if instance is None else f" on {instance.name}")
    return f"{subject}: when does the quantum algorithm win?"


def blocks(sweep: Sweep) -> list[Block]:
    sections = [
        Section(name, heading, parts)
        for name, (heading, make) in _SECTIONS.items()
        if (parts := list(make(sweep)))
    ]
    *verdict, terms = map(Paragraph, answer.verdict(sweep))
    opening = [Heading(title(sweep), 1), *verdict, Explorer(sweep), terms]
    return [*opening, Contents(sections), *sections]
