"""reports/ against the circuits of today. If one of these fails, run scripts/make_reports.py."""

import re
from fractions import Fraction
from pathlib import Path

import pytest

import qdp_cirq
from qdp_cirq.common.wording import count, duration
from qdp_cirq.reporting import headline
from qdp_cirq.reporting.crossover import Race
from qdp_cirq.reporting.spreadsheet import read_rows
from qdp_cirq.reporting.summary import SIZE, published, summary

REPORTS = Path(__file__).resolve().parents[3] / "reports"
SPEED = Fraction(10**9)
STALE = "reports/ is stale; run scripts/make_reports.py"
REMOVED = {"tsp", "hamiltonian-cycle", "treewidth", "fill-in"}


def text_of(name):
    return (REPORTS / name).read_text(encoding="utf-8")


def recount(row):
    options = {"qram": row["qram"], "plan": row["plan"], "hardware": "superconducting"}
    options["algorithm"] = row["algorithm"]
    options |= {key: int(row[key]) for key in ("max_table", "memory") if row[key]}
    e = qdp_cirq.estimate(row["problem"], n=int(row["n"]), **options)
    counts = {
        "t_count": e.t_count,
        "logical_qubits": e.logical_qubits,
        "qram_entries": e.qram.entries,
        "precompute_steps": e.classical.precompute_steps,
        "baseline_steps": e.classical.baseline_steps,
        "best_steps": e.classical.best_steps,
        "measurements": e.measurements,
        "physical_qubits": e.physical.physical_qubits,
    }
    assert {key: int(row[key]) for key in counts} == counts, STALE
    race = Race.of(e, SPEED)
    assert float(row["quantum_seconds"]) == pytest.approx(float(race.quantum), rel=1e-6), STALE
    return e, race


@pytest.mark.parametrize(("number", "problem"), list(enumerate(qdp_cirq.PROBLEMS)))
def test_sampled_figures_are_current(number, problem):
    rows = read_rows(REPORTS / problem)
    e, race = recount(next(r for r in rows if (r["n"], r["qram"]) == (str(SIZE), "ideal")))
    line = re.search(rf"^\| {SIZE} \| {count(e.t_count)}.*", text_of(f"{problem}/report.md"), re.M)
    by_gates = [f"({count(e.without_index_tables.t_count)})"] if e.without_index_tables else []
    times = f"| {duration(race.quantum)} | {duration(race.classical)} |"
    for figure in (*by_gates, f"| {count(e.logical_qubits)} |", times):
        assert line and figure in line[0], STALE
    # The other kinds of row take turns.
    if number % 3 == 0:
        recount(next(r for r in rows if (r["n"], r["plan"]) == (str(SIZE), "paper")))
    elif number % 3 == 1:
        built = [row for row in rows if row["n"] == "60" and row["qram"] != "ideal"]
        recount(built[number // 3 % 3])
    elif number % 6 == 2:
        recount(min(read_rows(REPORTS / problem, "memories.csv"), key=lambda row: int(row["n"])))


def test_the_summary_follows_from_the_csv_files():
    for name, text in summary(REPORTS).items():
        assert text_of(name) == text, STALE


@pytest.mark.parametrize("problem", qdp_cirq.PROBLEMS)
def test_a_report_has_the_headline_of_its_csv_files(problem):
    page = text_of(f"{problem}/report.md")
    for label, figure in headline.figures(published(REPORTS, problem)).items():
        assert f"| {label} | {figure} |" in page, STALE
    assert "Practical solvers" in page.split("\n## ")[0]


@pytest.mark.parametrize(
    ("problem", "rival"),
    [("treewidth", "1.735ⁿ"), ("fill-in", "1.735ⁿ"), ("bandwidth", "4.383ⁿ"), ("tsp", "1.657ⁿ")],
)
def test_the_opening_names_a_faster_classical_algorithm(problem, rival):
    assert rival in text_of(f"{problem}/report.md").split("\n## ")[0]


@pytest.mark.parametrize(
    ("problem", "algorithm"), [("treewidth", "bags"), ("bandwidth", "halving")]
)
def test_what_wins_with_no_qram_wins_where_its_report_says(problem, algorithm):
    page = text_of(f"{problem}/report.md")
    n = int(re.search(rf"\| {algorithm}, with no QRAM \| n = (\d+) \|", page)[1])
    rows = {int(r["n"]): r for r in read_rows(REPORTS / problem) if r["algorithm"] == algorithm}
    (_, behind), (e, ahead) = recount(rows[n - 1]), recount(rows[n])
    assert behind.lead < 0 < ahead.lead and e.qram.reads == 0


def test_every_crossover_that_is_removed_is_marked_and_no_other():
    lines = text_of("README.md").split("## What wins with no QRAM")[0].splitlines()
    for problem in qdp_cirq.PROBLEMS:
        first, second = (line.split(" | ") for line in lines if line.startswith(f"| [{problem}]"))
        cells = [first[1], first[3], *first[7:9], *second[1:]]
        table = text_of(f"{problem}/report.md").split("| Change |")[1].split("\n\n")[0]
        cells += re.findall(r"^\| (?!bags).*? \| n = (.*?) \|", table, re.M)
        marks = {"‡" in cell for cell in cells if cell[0].isdigit()}
        assert marks <= {problem in REMOVED} and (marks or problem == "set-cover"), problem
    for problem in REMOVED:
        assert re.search(r"at n = \d+ ‡", text_of(f"{problem}/report.md").split("\n\n")[1])
        for chart in ("lead.svg", "run-time.svg"):
            assert "‡" in text_of(f"{problem}/{chart}")


def test_a_model_that_is_never_read_is_said_to_be():
    rows = {row["qram"]: row for row in read_rows(REPORTS / "tsp") if row["n"] == "60"}
    assert [model for model, row in rows.items() if row["qram_reads"] == "0"] == [
        "qrom",
        "bucket-brigade",
    ]
    assert "With qrom or bucket-brigade, the fastest plan reads no table at n = 60" in text_of(
        "tsp/report.md"
    )
    line = re.findall(r"^\| \[tsp\].*", text_of("README.md"), re.M)[1]
    assert ["°" in cell for cell in line.split(" | ")[-3:]] == [True, False, True]


def test_a_qram_as_slow_as_a_report_allows_keeps_the_win():
    row = re.search(r"^\| (\d+) ‡ \| \S+ \| \S+ ms \| (\S+) ms \|", text_of("tsp/report.md"), re.M)
    e = qdp_cirq.estimate("tsp", n=int(row[1]), plan="fastest", read_seconds=float(row[2]) / 1000)
    assert 1 < e.race.speedup < 1.01


def test_the_readme_gives_the_published_answer():
    readme, verdict = text_of("../README.md"), text_of("tsp/report.md").split("\n\n")[1]
    for label, figure in headline.figures(published(REPORTS, "tsp")).items():
        assert f"| {label} | {figure} |" in readme
    for pattern in (r"\S+ years", r"\S+ words", r"\S+ physical qubits"):
        assert re.search(pattern, verdict)[0] in readme
    assert "on no problem does it win and finish within a year" in text_of("README.md")
