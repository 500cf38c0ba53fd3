"""The answer for every problem, made from the CSV files of the default reports."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from qdp_cirq.common.facts import REMOVED
from qdp_cirq.common.options import DEFAULT_HARDWARE, DEFAULT_SPEED
from qdp_cirq.common.versions import Versions
from qdp_cirq.common.wording import count, duration, speed
from qdp_cirq.problems import PROBLEMS
from qdp_cirq.reporting import answer, headline
from qdp_cirq.reporting.contests import SCENARIOS, Contest
from qdp_cirq.reporting.document import (
    Block,
    Bullets,
    Command,
    Contents,
    Heading,
    Link,
    PageTable,
    Paragraph,
    Section,
    Text,
    figures_in,
    to_html,
    to_markdown,
)
from qdp_cirq.reporting.machines import CELL_NM, YOKED
from qdp_cirq.reporting.page.explorer import Comparison
from qdp_cirq.reporting.page.subject import Subject
from qdp_cirq.reporting.request import make_request
from qdp_cirq.reporting.spreadsheet import read_grid
from qdp_cirq.reporting.standings import Standings, access_mark, access_note, table_words

SIZE = 100
_TITLE = "When does the quantum run win?"
_TABLELESS = "°"

_Reports = Mapping[str, Standings]


def published(folder: Path, problem: str) -> Standings:
    request = make_request(problem, None, f"reports/{problem}", None, None, {})
    return Standings.read(folder / problem, request)


def _table(headings: Iterable[str], rows: Iterable[tuple[str, Sequence[str]]]) -> Iterator[Block]:
    """A row for each problem, and then the note on free access if a cell needs it."""
    short = [(problem, [cell.removeprefix("n = ") for cell in cells]) for problem, cells in rows]
    body: list[list[Text]] = [
        [Link(problem, f"{problem}/report.md"), *cells] for problem, cells in short
    ]
    yield PageTable([["Problem", *headings], *body])
    yield from map(Paragraph, access_note(cell for _, cells in short for cell in cells))


def _grouped(texts: Mapping[str, str]) -> Bullets:
    groups: dict[str, list[str]] = {}
    for problem, text in texts.items():
        groups.setdefault(text, []).append(problem)
    return Bullets([f"{', '.join(names)}: {text}" for text, names in groups.items() if text])


def _crossing_seconds(report: Standings) -> list[float]:
    n = report.first(report.contests.lead)
    return [] if n is None else [float(report.races(report.contests.lead)[n].quantum)]


def _verdict(reports: _Reports) -> str:
    found = {problem: headline.headline(report) for problem, report in reports.items()}
    crossing = [each for each in found.values() if each.many_cores]
    text = (
        "With an ideal QRAM and the fastest plan, the quantum run overtakes one classical core on "
        f"{len(crossing)} of {len(reports)} problems."
    )
    if times := [each for report in reports.values() for each in _crossing_seconds(report)]:
        cores = [each.many_cores for each in crossing if each.many_cores]
        lost = sum(each.classical_seconds <= each.quantum_seconds for each in cores)
        text += (
            f" The shortest run at a crossover takes {duration(min(times))}. A known classical "
            f"algorithm removes {sum(bool(each.removed_by) for each in crossing)} of those "
            f"crossovers ({REMOVED}), and {lost} are lost to a classical computer that is sized to "
            "the quantum side's table."
        )
    if useful := [
        problem for problem, report in reports.items() if headline.wins_in_a_year(report)
    ]:
        return f"{text} It wins, and finishes within a year, on {', '.join(useful)}."
    return (
        f"{text} In practice it does not help: on no problem does it win and finish within a year."
    )


def _faster(report: Standings) -> str:
    request, bare = report.request, report.contests.bare
    if bare is None or bare.faster is None:
        return ""
    if bare.outgrown:
        return f"{REMOVED} {bare.faster.sentence}"
    found = report.crossover(bare)
    assert found is not None, f"{request.problem.name} has a race"
    return answer.against_bare(bare.faster, found)


def _headlines(reports: _Reports) -> Iterator[Block]:
    figures = {problem: headline.figures(report) for problem, report in reports.items()}
    first, *rest = next(iter(figures.values()))
    rows = []
    for problem, report in reports.items():
        crossover, *cells = figures[problem].values()
        rows.append(
            (problem, [crossover, "".join(map(duration, _crossing_seconds(report))), *cells])
        )
    yield from _table([first, "Quantum run there", *rest], rows)
    yield Paragraph(
        "Sizes are values of n, and “in a year” is the largest that a side solves. "
        f"“Never” is inferred from growth. {headline.COMES_AND_GOES} {headline.CORES}"
    )
    yield Paragraph(
        f"{REMOVED} marks a crossover that a classical algorithm with a lower exponent removes, "
        "where it applies and has the memory. These are all the faster ones known to this project:"
    )
    yield _grouped({problem: _faster(report) for problem, report in reports.items()})


def _changes(report: Standings) -> dict[str, Contest]:
    contests = report.contests
    assert contests.paper is not None
    return {
        "The paper's plan": contests.paper,
        **{f"Against {name}": contests.scenarios[name] for name in list(SCENARIOS)[1:]},
        **dict(zip((YOKED, "With light"), contests.machines, strict=True)),
        **{each.model: each for each in contests.other_models},
    }


def _others(reports: _Reports) -> Iterator[Block]:
    def cell(report: Standings, contest: Contest) -> str:
        size = report.first(contest) or report.request.focus
        tableless = contest in report.contests.other_models and size in report.tableless_at(contest)
        return report.outcome(contest) + f" {_TABLELESS}" * tableless

    first = next(iter(reports.values()))
    machines = (f"{name} takes {speed(steps)}" for name, steps in list(SCENARIOS.items())[1:])
    yield Paragraph(
        f"Each column changes one thing, and gives the crossover. Here {', and '.join(machines)}. "
        f"With light, each read waits for it to cross cells of {CELL_NM:g} nm, which takes more of "
        "the lead at larger sizes. The last three pay for reads in gates."
    )
    rows = ((p, [cell(r, each) for each in _changes(r).values()]) for p, r in reports.items())
    yield from _table(_changes(first), rows)
    yield Paragraph(
        f"{_TABLELESS} The best plan reads no table, so the model's cost plays no part. That is at "
        f"the crossover, or else at n = {first.request.focus}."
    )


def _without_qram(reports: _Reports) -> Iterator[Block]:
    rows, losers = [], dict[str, list[str]]()
    for problem, report in reports.items():
        for contest, bare in report.contests.without_qram:
            if (n := report.first(contest)) is None:
                reach = max(report.races(contest))
                outcome = f"With {contest.algorithm}, there is no crossover up to n = {reach} on"
                losers.setdefault(outcome, []).append(problem)
                continue
            run, bound = duration(report.races(contest)[n].quantum), bare and report.outcome(bare)
            rows.append((problem, [contest.algorithm, report.outcome(contest), run, bound or ""]))
    yield Paragraph(
        [
            Link("These algorithms", "../docs/without-qram.md"),
            " read no table, in a QRAM or in qubits. The best classical bound is raced as a bare "
            "exponential.",
        ]
    )
    yield from _table(["Algorithm", "Crossover", "Quantum run there", "Against that bound"], rows)
    yield from (Paragraph(f"{text} {', '.join(names)}.") for text, names in losers.items())


def _cases(reports: _Reports) -> Iterator[Block]:
    rows = {problem: each.row(SIZE, each.contests.lead) for problem, each in reports.items()}
    yield Paragraph(f"Every figure rests on such a case. At n = {SIZE} it is:")
    yield _grouped({problem: f"{row['case']}." for problem, row in rows.items()})
    yield Paragraph("The classical program there is:")
    yield _grouped({problem: f"{row['best']}." for problem, row in rows.items()})


def _paper_table(reports: _Reports) -> Iterator[Block]:
    def cells(report: Standings) -> list[str]:
        assert report.contests.paper is not None
        row, facts = report.row(SIZE, report.contests.paper), report.request.facts
        plain = row["t_count_without_index_tables"]
        t_count = count(int(row["t_count"])) + (f" ({count(int(plain))})" if plain else "")
        steps = (int(row[key]) for key in ("precompute_steps", "best_steps"))
        counts = map(count, (int(row["logical_qubits"]), table_words(row), *steps))
        return [facts.classical_bound, facts.quantum_bound, t_count + access_mark(row), *counts]

    yield Paragraph(
        f"For n = {SIZE}, on the paper's plan with an ideal QRAM. The bounds are the paper's, or "
        "those of the best recursion that fits, and most leave out polynomial factors. "
        f"{answer.INDEX_TABLES} The hardware takes half of the failure bound, so T-counts are a "
        "little higher than those of an estimate without it."
    )
    headings = ["Classical", "Quantum", "T-count", "Logical qubits", "Table words"]
    headings += ["Precomputation", "Classical steps"]
    yield from _table(headings, ((problem, cells(each)) for problem, each in reports.items()))


def _versions(reports: _Reports) -> str:
    """Those that counted the rows, which need not be those that run now."""
    rows = (each.row(SIZE, each.contests.lead) for each in reports.values())
    packages = ("qdp_cirq", "qualtran", "cirq")
    found = (Versions(*(row[f"{package}_version"] for package in packages)) for row in rows)
    return "; ".join(dict.fromkeys(map(str, found)))


def summary(folder: Path) -> dict[str, str]:
    """The text of each file, by name."""
    reports = {problem: published(folder, problem) for problem in PROBLEMS}
    subjects = [Subject(r.request, read_grid(folder / p), r.races) for p, r in reports.items()]
    made_with = _versions(reports)
    reproduce = [
        Paragraph(
            [
                f"Made with {made_with}. Each report has its assumptions and CSV files of "
                "exact counts; see ",
                Link("the manual", "../docs/reports.md"),
                ".",
            ]
        ),
        Command("python scripts/make_reports.py"),
    ]
    sections = [
        Section("practice", "In practice", list(_headlines(reports))),
        Section("others", "Other plans, machines and QRAMs", list(_others(reports))),
        Section("without-qram", "What wins with no QRAM", list(_without_qram(reports))),
        Section("cases", "What a size stands for", list(_cases(reports))),
        Section("counts", "The paper's Table 1, with counts", list(_paper_table(reports))),
        Section("reproduce", "Reproduce", reproduce),
    ]
    terms = (
        f"The quantum hardware is “{DEFAULT_HARDWARE}”, with a failure bound of 0.01. "
        f"{answer.NO_IDEAL_QRAM} The core takes {speed(DEFAULT_SPEED)}, and also does the quantum "
        f"run's precomputation. {answer.PRACTICE}"
    )
    blocks = [Heading(_TITLE, 1), Paragraph(_verdict(reports)), Comparison(subjects, made_with)]
    blocks += [Paragraph(terms), Contents(sections), *sections]
    return {
        **{figure.file: figure.svg + "\n" for figure in figures_in(blocks)},
        "README.md": to_markdown(blocks),
        "index.html": to_html(_TITLE, blocks, made_with),
    }
