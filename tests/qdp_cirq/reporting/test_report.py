import csv
import json
import os
import shlex
import shutil
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import replace
from functools import partial
from io import StringIO
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import qdp_cirq
from qdp_cirq.cli import main
from qdp_cirq.hardware import PRESETS
from qdp_cirq.reporting import crossover, sections, writing
from qdp_cirq.reporting.bench import Bench
from qdp_cirq.reporting.charts import BLUE, Chart, Series
from qdp_cirq.reporting.contests import Contests
from qdp_cirq.reporting.document import Command, PageTable
from qdp_cirq.reporting.machines import other_machines
from qdp_cirq.reporting.request import make_request
from qdp_cirq.reporting.spreadsheet import read_rows

NAME = "=1+1 <script>alert(1)</script> [a](b) | *c*"
ARGUMENTS = ["report", "tsp", "my tour's.tsp", "--weight-bits", "6"]
ARGUMENTS += ["--sizes", "4,6", "--classical-speed", "1000", "-o", "out dir"]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A folder with a report on a file, and the command's JSON."""
    folder = tmp_path_factory.mktemp("report")
    cities = "".join(f"{k} {k * k} {7 * k % 5}\n" for k in range(1, 6))
    (folder / ARGUMENTS[2]).write_text(
        f"NAME: {NAME}\nTYPE: TSP\nDIMENSION: 5\nEDGE_WEIGHT_TYPE: EUC_2D\n"
        f"NODE_COORD_SECTION\n{cities}EOF\n"
    )
    (folder / "out dir").mkdir()
    (folder / "out dir" / "notes.txt").write_text("mine")
    with (
        chdir(folder),
        redirect_stdout(out := Printed()),
        redirect_stderr(err := Printed()),
        pytest.MonkeyPatch.context() as patch,
    ):
        # With few rows to guide them, the searches must still end at the right sizes.
        patch.setattr("qdp_cirq.reporting.request._SPREAD", (30, 70))
        assert main([*ARGUMENTS, "--json"]) == 0
    assert "steps" in err.getvalue()
    return folder / "out dir", json.loads(out.getvalue())


class Printed(StringIO):
    encoding = "utf-8"


def read(folder, name):
    return (folder / name).read_text(encoding="utf-8")


def test_it_writes_its_files_and_leaves_others(made):
    folder, result = made
    assert sorted(os.listdir(folder)) == sorted([*result["files"], "notes.txt"])
    assert read(folder, "notes.txt") == "mine"
    for name in result["files"]:
        if name.endswith(".svg"):
            assert f"]({name})" in read(folder, "report.md")
            tags = {each.tag.split("}")[1] for each in ElementTree.parse(folder / name).iter()}
            assert tags <= {"svg", "title", "rect", "path", "text", "tspan", "metadata"}


def sides(n, speed=1000, plan="fastest", hardware="superconducting"):
    options = {"weight_bits": 6, "hardware": hardware, "classical_speed": speed}
    e = qdp_cirq.estimate("tsp", n=n, plan=plan, **options)
    work = e.classical
    return e.physical.runtime_seconds + work.precompute_steps / speed, work.best_steps / speed


def ahead(n, **options):
    quantum, classical = sides(n, **options)
    return quantum < classical


def test_the_crossovers_follow_from_estimates_with_their_precomputation(made):
    folder, result = made
    fastest, *built, paper, bare = result["crossovers"]
    assert (fastest["plan"], paper["plan"], fastest["model"]) == ("fastest", "paper", "ideal")
    for each in (fastest, paper):
        outcomes = [ahead(each["n"] + step, plan=each["plan"]) for step in (-1, 0, 1, 9)]
        assert outcomes == [False, True, True, True]
    opening = read(folder, "report.md")[:1500]
    assert f"overtakes the classical one at n = {fastest['n']}" in opening[:900]
    assert f"| the paper's plan | n = {paper['n']} ‡ |" in read(folder, "report.md")
    assert fastest["n"] <= paper["n"]
    for each in built:
        assert each["n"] is None and each["quantum_growth"] > each["classical_growth"]
    assert (bare["against"], bare["outcome"]) == ("bare 1.657^n", "never")
    for row in read_rows(folder):
        total = float(row["runtime_seconds"]) + int(row["precompute_steps"]) / 1000
        assert float(row["quantum_seconds"]) == pytest.approx(total, rel=1e-5)
        wins = float(row["quantum_seconds"]) < int(row["best_steps"]) / 1000
        assert wins == (float(row["toffoli_seconds"]) < float(row["break_even_toffoli_seconds"]))


def test_the_crossover_alone_is_the_reports(made):
    found = qdp_cirq.crossover("tsp", sizes=[4, 6], weight_bits=6, classical_speed=1000)
    assert (found.n, found.outcome) == (made[1]["crossovers"][0]["n"], "overtakes")
    quantum, classical = sides(found.n)
    assert (found.seconds, found.speedup) == pytest.approx((quantum, classical / quantum))


def test_the_headline_follows_from_estimates(made):
    headline, found = made[1]["headline"], made[1]["crossovers"][0]["n"]
    n = headline["tenfold_lead"]
    assert headline["crossover"] == found
    assert [c > 10 * q for q, c in map(sides, (n - 1, n))] == [False, True]
    assert [each["n"] for each in made[1]["qram_targets"]] == [found, n]


def test_each_scenario_has_its_own_crossover(made):
    scenarios = made[1]["scenarios"]
    assert [each["classical_speed"] for each in scenarios] == [1e9, 1e13, 1e18]
    for each in scenarios:
        n, speed = each["n"], each["classical_speed"]
        assert not ahead(n - 1, speed=speed) and ahead(n, speed=speed)
        assert each["seconds"] == pytest.approx(sides(n, speed)[0])


def test_each_machine_has_its_own_crossover(made):
    folder, result = made
    machines = [(each["hardware"], each["qram_cell_nm"]) for each in result["machines"]]
    plain, yoked = "superconducting", "superconducting-yoked"
    assert machines == [(plain, 0), (yoked, 0), (plain, 1000)]
    for each in result["machines"]:
        n, hardware = each["n"], PRESETS[each["hardware"]]
        hardware = replace(hardware, qram_cell_nm=each["qram_cell_nm"])
        assert not ahead(n - 1, hardware=hardware) and ahead(n, hardware=hardware)
        assert each["seconds"] == pytest.approx(sides(n, hardware=hardware)[0], rel=1e-12)
    for name, expected in ("estimates.csv", machines[:1]), ("machines.csv", machines[1:]):
        rows = read_rows(folder, name)
        assert {(row["hardware"], float(row["qram_cell_nm"])) for row in rows} == set(expected)
    assert f"| “{yoked}” | n = {result['machines'][1]['n']} ‡ |" in read(folder, "report.md")


def test_each_other_machine_changes_one_thing():
    def others(**options):
        request = make_request("tsp", None, "out", None, None, options)
        return [machine.hardware(request) for machine in other_machines(request)]

    plain, yoked = PRESETS["superconducting"], PRESETS["superconducting-yoked"]
    assert others(hardware=yoked, qram="qrom") == [plain]
    own = replace(plain, gate_time_ns=9, qram_cell_nm=5)
    presets = [replace(each, qram_cell_nm=5) for each in (plain, yoked)]
    assert others(hardware=own) == [*presets, replace(own, qram_cell_nm=0)]


def test_the_largest_sizes_within_a_day_and_a_year(made):
    for deadline in made[1]["deadlines"]:
        for side, n in enumerate([deadline["quantum"], deadline["classical"]]):
            assert sides(n)[side] <= deadline["seconds"] < sides(n + 1)[side]


def test_the_released_columns_come_first(made):
    assert read(made[0], "estimates.csv").startswith(
        "problem,instance,series,n,qram,plan,max_table,t_count,toffolis,toffoli_depth,"
        "logical_qubits,qram_reads,qram_entries,word_bits,writable_entries,precompute_steps,"
        "baseline_steps,code_distance,physical_qubits,runtime_seconds,quantum_seconds,"
        "classical_seconds,best_steps,break_even_toffoli_seconds,"
    )


def test_the_file_has_its_own_exact_rows(made):
    folder, _ = made
    rows = [row for row in read_rows(folder) if row["series"] == "file"]
    assert len(rows) == 4
    for row in rows:
        path = folder.parent / ARGUMENTS[2]
        e = qdp_cirq.estimate("tsp", path, qram=row["qram"], plan="fastest", classical_speed=1000)
        assert (row["t_count"], row["logical_qubits"]) == (str(e.t_count), str(e.logical_qubits))


def test_a_name_stays_text(made):
    folder, result = made
    assert {row["instance"] for row in read_rows(folder)} == {"", f"'{NAME}"}
    for name in set(result["files"]) - {"estimates.csv"}:
        assert "<script>alert" not in read(folder, name)
    escaped = r"=1+1 &lt;script&gt;alert(1)&lt;/script&gt; \[a\](b) \| \*c\*"
    assert read(folder, "report.md").startswith(f"# tsp on {escaped}")
    assert PageTable([["a\n|b"], ["c"]]).markdown().splitlines()[0] == r"| a \|b |"
    assert Command("qdp '```'").markdown().startswith("````sh")


def test_the_command_is_what_was_typed(made):
    folder, result = made
    command = read(folder, "report.md").splitlines()[-2]
    assert shlex.split(command) == ["qdp", *ARGUMENTS]
    assert not any(str(folder.parent) in read(folder, name) for name in result["files"])
    request = make_request("tsp", np.ones((4, 4), int), Path("-x"), None, 2.5e12, {})
    assert request.command == "qdp report tsp FILE --classical-speed 2.5e12 -o ./-x"
    assert request.sizes == (3, 4, 6, 8)


def test_the_whole_page_on_a_phone(made):
    width = 360
    api = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    address, events = (made[0] / "index.html").as_uri(), []
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=quiet)
        page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
        for kind in ("console", "pageerror", "dialog", "request"):
            page.on(kind, lambda event: events.append(getattr(event, "url", event)))
        page.goto(address)
        assert NAME in page.inner_text("h1")
        page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        charts = [name for name in made[1]["files"] if name.endswith(".svg")]
        assert page.locator("svg").count() == len(charts) > 0
        clipped = page.evaluate("""[...document.querySelectorAll('svg text')].filter(text => {
            const a = text.getBoundingClientRect(), b = text.closest('svg').getBoundingClientRect();
            if (!a.width) return false;
            return a.left < b.left || a.right > b.right || a.top < b.top || a.bottom > b.bottom;
        }).map(text => text.textContent)""")
        browser.close()
    assert (events, clipped) == ([address], [])


def test_a_dask_cluster_gives_the_same_files(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")

    # It holds its own data, so no search goes past its sizes.
    @qdp_cirq.ordering("max")
    def crowding(before, v):
        return len(before & {0, 1}) * v

    report = partial(qdp_cirq.report, crowding, sizes=[3, 4], output=tmp_path)
    expected = {name: read(tmp_path, name) for name in report().files}
    monkeypatch.setattr("qdp_cirq.common.parallel._Cores", None)
    (tmp_path / "estimates.csv").unlink()
    place = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **place) as cluster:
        files = report(scheduler=cluster.scheduler_address).files
    assert {name: read(tmp_path, name) for name in files} == expected


def test_a_declared_qram_in_limited_memory(tmp_path, monkeypatch):
    # Another process would not see the shortened search.
    monkeypatch.setattr("qdp_cirq.common.parallel.cores", lambda: 1)
    for name, value in {"_FIRST_SIZES": (6, 8), "_BRIEF_LIMIT": 8}.items():
        monkeypatch.setattr(crossover, name, value)
    for name, value in {"MAX_SIZE": 8, "_SPREAD": ()}.items():
        monkeypatch.setattr(f"qdp_cirq.reporting.request.{name}", value)
    device = qdp_cirq.QramDevice("=tree", toffolis=lambda entries, bits: 7 * bits)
    options = {"qram": device, "memory": 500, "weight_bits": 2}
    steps = []
    result = qdp_cirq.report(
        "tsp", sizes=[6], output=tmp_path, progress=lambda *step: steps.append(step), **options
    )
    assert steps == [(done, len(steps) - 1) for done in range(len(steps))]
    alone = qdp_cirq.crossover("tsp", sizes=[6], **options)
    for opening in result.answer[0], alone.answer[0]:
        assert "the declared QRAM “=tree”" in opening and "500 words of memory" in opening
    assert "| none (declared QRAM) |" in read(tmp_path, "report.md")
    rows = read_rows(tmp_path)
    assert {row["qram"] for row in rows if row["qram_costs"] == "declared"} == {"'=tree"}
    assert all(int(row["best_words"]) <= 500 for row in rows if row["series"] != "paper")
    own = next(row for row in rows if (row["series"], row["qram"]) == ("sizes", "'=tree"))
    assert int(own["t_count"]) == qdp_cirq.estimate("tsp", n=6, plan="fastest", **options).t_count


def interrupt(*_):
    raise KeyboardInterrupt


def test_an_interrupted_sweep_writes_nothing(tmp_path):
    (tmp_path / "estimates.csv").write_text("old")
    for output in (tmp_path, tmp_path / "new"):
        with pytest.raises(KeyboardInterrupt):
            qdp_cirq.report("tsp", sizes=[4], output=output, progress=interrupt)
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {"estimates.csv": "old"}


def test_an_interrupted_write_leaves_the_old_file(tmp_path, monkeypatch):
    (tmp_path / "estimates.csv").write_text("old")
    monkeypatch.setattr(os, "replace", interrupt)
    with pytest.raises(KeyboardInterrupt):
        writing.write_files(tmp_path, {"estimates.csv": "new"})
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {"estimates.csv": "old"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("tsp --sizes 2,40", "--sizes"),
        ("tsp --sizes 20,2001", "past the limit"),
        ("tsp --classical-speed 0", "--classical-speed"),
        ("tsp --classical-speed nan", "--classical-speed"),
        ("tsp --hardware abacus", "abacus"),
        ("tsp --qram magic", "--qram"),
        ("tsp --sets 5", "no option --sets"),
        ("tsp --plan paper --max-table 1e9", "--plan cheapest"),
        ("tsp --plan paper --memory 1e9", "--plan cheapest"),
        ("tsp estimates.csv --weight-bits 0", "--weight-bits"),
        ("cutwidth --layers 3,4", "--layers"),
        ("tps", "unknown problem"),
        ("tsp absent.tsp", "absent.tsp"),
        ("tsp -o estimates.csv/below", "not a directory"),
        ("tsp estimates.csv -o .", "would replace it"),
    ],
)
def test_bad_options_are_refused_before_any_work(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(writing, "run_sweep", None)
    with open("estimates.csv", "w", newline="") as stream:
        csv.writer(stream).writerows([[0, 5, 6], [5, 0, 7], [6, 7, 0]])
    assert main(["report", "-o", "out", *arguments.split()]) == 2
    assert cause in capsys.readouterr().err
    assert os.listdir() == ["estimates.csv"]


def test_a_chart_holds_counts_past_floats_and_zero():
    points = [(n, crossover.log10(count)) for n, count in ((1, 0), (2, 1), (2000, 5**2000))]
    svg = Chart("<b>", [Series("a & b", BLUE, points)]).svg
    labels = ["".join(each.itertext()) for each in ElementTree.fromstring(svg)]
    assert {"<b>", "a & b", "1", "101400", "2000"} <= set(labels)
    assert "inf" not in svg and "nan" not in svg


def test_tables_of_counts_give_the_t_count_without_index_tables():
    request = make_request("tsp", None, "out", [8, 9], None, {"index_tables": "on"})
    lead = Contests.of(request).lead._replace(plan="paper")
    shown, other = (Bench(request).estimate(lead.point(n)) for n in (8, 10))
    assert other.qram.index_reads and other.without_index_tables is None
    plain = qdp_cirq.estimate("tsp", n=8, index_tables="off", hardware="superconducting")
    assert sections._t_count(shown) == f"{shown.t_count:,} ({plain.t_count:,})"
