"""`qdp sweep` and its file."""

import csv
import io
import json
import os
import random
import shlex
from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from qdp_cirq import InputError, QdpError, estimate, sweep
from qdp_cirq.cli import main
from qdp_cirq.cli.parser import make_parser
from qdp_cirq.common import files
from qdp_cirq.planning import estimate as estimating
from qdp_cirq.sweeping import collect, journal, rows

FILE = Path("s.csv")
BIG = 10**25 + 1
LONG = str(5 * BIG + 5)
OWN = """
from qdp_cirq import QramDevice, Vector, ordering
SCALE = 2
def scaled(x):
    return SCALE * x
@ordering("sum", weight=Vector(3))
def own(before, v, weight):
    return scaled(weight[v]) * len(before)
device = QramDevice("=tree", qubits=lambda entries, bits: 5 * bits)
"""


@cache
def template():
    return estimate("tsp", n=5, hardware="superconducting")


@pytest.fixture(autouse=True)
def jobs(monkeypatch, tmp_path):
    """The jobs that were counted, each at once and with a long T-count of its own."""
    made, seen = template(), []

    def count(job):
        seen.append(job)
        return replace(made, n=job.n, t_count=BIG * job.n + len(job.options.model.name))

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(estimating, "estimate_job", count)
    return seen


@pytest.fixture
def qdp(capsys):
    def run(words, output=FILE):
        """The JSON of a run, or the error of one that left the file alone."""
        before = output.read_bytes() if output.exists() else None
        status = main(["sweep", *shlex.split(words), "-o", str(output), "--json"])
        out, error = capsys.readouterr()
        if status:
            assert status == 2 and before == (output.read_bytes() if output.exists() else None)
        assert not list(Path().glob(".qdp*"))
        return error if status else json.loads(out)

    return run


def test_only_what_is_missing_is_counted_and_the_file_has_one_form(qdp, jobs):
    steps = ["--sizes 6", "--sizes 2,6,10", "--sizes 6 --qram qrom,ideal", "--sizes 10 --qram qrom"]
    assert [qdp(f"tsp {each}")["counted"] for each in steps] == [1, 2, 1, 1]
    whole = "tsp --sizes 2:10:4 --qram ideal --qram qrom"
    last = qdp(f"{whole} --error 0.01 --weight-bits 16")
    assert (last["counted"], last["rows"], last["refused"], len(jobs)) == (1, 6, 2, 4)
    qdp(whole, Path("fresh.csv"))
    assert FILE.read_bytes() == Path("fresh.csv").read_bytes()
    found = [
        (r["n"], r["qram"], r["t_count"]) for r in csv.DictReader(FILE.read_text().splitlines())
    ]
    assert found[3:5] == [("6", "qrom", str(6 * BIG + 4)), ("10", "ideal", str(10 * BIG + 5))]
    assert pd.read_csv(FILE, dtype={"t_count": float}).t_count[5] == pytest.approx(10 * BIG)


def test_python_reads_back_what_it_would_count(jobs):
    request, seen = {"sizes": [2, 5, 6], "memory": [None, 1e30], "exact": True}, []
    fresh = sweep("tsp", **request)
    sweep("tsp", **request | {"sizes": [2, 5]}, output=FILE)
    resumed = sweep("tsp", **request, output=FILE, progress=lambda *state: seen.append(state))
    pd.testing.assert_frame_equal(resumed, fresh, check_exact=True)
    assert seen == [(0, 2), (1, 2), (2, 2)]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("tsp --error 0.02", "have --error 0.1, and this run has 0.02; list the old value"),
        ("tsp", "have --error 0.1, and this run has 0.01"),
        ("tsp --error 0.2,0.3", "this run has 0.2 and 0.3"),
        ("tsp --error 0.1 --memory 1e12", "have --memory none, and this run has 1e12"),
        ("cutwidth --error 0.1", "have the problem tsp, and this run has cutwidth"),
    ],
)
def test_another_fixed_option_is_refused(qdp, words, message):
    qdp("tsp --sizes 5 --error 0.1")
    assert message in qdp(f"{words} --sizes 5,6")


def test_another_version_or_source_is_refused(qdp, monkeypatch):
    qdp("tsp --sizes 5")
    monkeypatch.setattr(journal, "fingerprint", lambda: "edited")
    assert "source of qdp-cirq was edited" in qdp("tsp --sizes 6")
    newer = replace(rows.versions(), qualtran="9.9")
    monkeypatch.setattr(rows, "versions", lambda: newer)
    assert "of qualtran, and this is 9.9" in qdp("tsp --sizes 6")


def test_a_row_from_a_worker_with_another_library_is_not_kept(monkeypatch):
    count = collect._count
    monkeypatch.setattr(collect, "_count", lambda task: count(task) | {"cirq_version": "0.1"})
    with pytest.raises(QdpError, match="a worker has cirq 0.1"):
        sweep("tsp", sizes=[5], output=FILE)
    assert len(FILE.read_text().splitlines()) == 1


@pytest.mark.parametrize(
    ("name", "old", "new", "subject"),
    [
        ("own.py", "SCALE = 2", "SCALE = 3", "the problem own"),
        ("own.py", "SCALE * x", "SCALE + x", "the problem own"),
        ("own.py", "Vector(3)", "Vector(4)", "the problem own"),
        ("own.py", "5 * bits", "6 * bits", "--qram =tree"),
        ("lab.toml", "1e-4", "2e-4", "--hardware lab.toml"),
    ],
)
def test_an_edited_definition_is_refused_and_a_comment_is_not(qdp, name, old, new, subject):
    Path("own.py").write_text(OWN)
    Path("lab.toml").write_text('preset = "trapped-ion"\nerror_rate = 1e-4\n')
    words = "own.py:own --qram ideal,own.py:device --hardware lab.toml --sizes 4"
    assert qdp(words)["counted"] == 2 and ",'=tree," in FILE.read_text()
    Path(name).write_text(text := "# a remark\n" + Path(name).read_text())
    assert qdp(f"./{words}")["counted"] == 0
    Path(name).write_text(text.replace(old, new))
    assert f"the definition of {subject} has changed" in qdp(words)


@pytest.mark.parametrize("content", [b"n,t_count\n5,7\n", b"\xff\x00PK", b",,,\n", b"notes"])
def test_a_file_that_is_no_sweep_is_left_alone(qdp, content):
    FILE.write_bytes(content)
    assert "heading of a sweep" in qdp("tsp --sizes 5")


def test_a_file_cut_anywhere_is_completed(qdp):
    words = "tsp --sizes 2,5,6 --qram ideal,qrom"
    qdp(words)
    whole = FILE.read_bytes()
    cuts = random.Random(0).sample(range(whole.index(b"\n"), len(whole)), 12)
    for cut in (*cuts, len(whole) - 1, len(whole) - 2):
        FILE.write_bytes(whole[:cut] + b"\0" * 9 * (cut == cuts[0]))
        assert qdp(words)["counted"] == whole[cut + 1 :].count(b"\n")
        assert FILE.read_bytes() == whole


def saved_again(change=lambda cells: cells, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(map(change, csv.reader(FILE.read_text().splitlines())))
    FILE.write_bytes(text.getvalue().encode(encoding))


def in_german(cells):
    return [c.replace(".", ",") if c.count(".") == 1 and c[0].isdigit() else c for c in cells]


@pytest.mark.parametrize(
    "form",
    [
        {"encoding": "utf-8-sig", "quoting": csv.QUOTE_ALL},
        {"encoding": "utf-16", "delimiter": "\t"},
        {"change": in_german, "delimiter": ";"},
        {"change": lambda cells: [*(c.removeprefix("'") for c in cells), "", ""]},
    ],
)
def test_a_file_saved_again_reads_like_the_first(qdp, form):
    qdp(words := "tsp --sizes 2,5 --error 0.1,0.01")
    whole = FILE.read_bytes()
    saved_again(**form)
    assert qdp(words)["counted"] == 0 and FILE.read_bytes() == whole


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda r: [f"{float(c):.5E}" if c == LONG else c for c in r], "t_count is '5.0"),
        (lambda r: [c[:15] + "0" * 11 if c == LONG else c for c in r], "rounded its"),
        (lambda r: ["7" if r[0] == "5" else r[0], *r[1:]], "line 2: this row is not as it was"),
        (lambda r: r[::-1], "in another order"),
        (lambda r: [*r, "mine"], "a column 'mine'"),
        (lambda r: r[:2] + r[3:], "lacks the column logical_qubits"),
    ],
)
def test_a_changed_value_or_column_is_refused(qdp, change, cause):
    qdp("tsp --sizes 5")
    saved_again(change)
    assert cause in qdp("tsp --sizes 5,6")


def test_an_interruption_or_a_full_disk_keeps_the_finished_rows(qdp, monkeypatch):
    def interrupt(done, total):
        if done == 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep("tsp", sizes=[5, 6, 7], output=FILE, progress=interrupt)

    def full(descriptor):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert "No space left" in qdp("tsp --sizes 5:7")
    assert qdp("tsp --sizes 5:7")["counted"] == 2


def test_a_second_run_on_one_file_is_refused():
    Path("link.csv").symlink_to(FILE)
    with files.exclusively("link.csv"), pytest.raises(InputError, match="another run is writing"):
        sweep("tsp", sizes=[5], output=FILE)
    assert len(sweep("tsp", sizes=[5], output=FILE)) == 1


@pytest.mark.parametrize(
    ("words", "name", "values"),
    [
        ("--sizes 7,10:20:5", "sizes", [5, 7, 10, 15, 20]),
        ("--memory 1,000 --memory 1e12,2^3,none", "memory", [1000, 10**12, 8, None]),
        ("--max-qubits 500,6000", "max_qubits", [500, 6000]),
        ("--layers 3,5 --layers 3,6", "layers", [[3, 5], [3, 6]]),
        ("--mu 1.5,unknown", "mu", [1.5, "unknown"]),
        ("--range a=7,15,b=1,000", "ranges", [{"a": 7}, {"a": 15}, {"b": 1000}]),
        ("--hardware a,b.toml", "hardware", ["a,b.toml"]),
    ],
)
def test_lists_on_the_command_line(words, name, values):
    Path("a,b.toml").touch()
    parsed = make_parser().parse_args(f"sweep tsp -o s.csv --sizes 5 {words}".split())
    assert getattr(parsed, name) == values


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--memory 500,600", "one number or 2; write 500600"),
        ("--memory 1,000,2,000", "both within numbers and between"),
        ("--sizes 9:5", "FIRST:LAST:STEP"),
        ("--sizes 5:9:0", "FIRST:LAST:STEP"),
        ("--levels 1,x", "not a whole number"),
    ],
)
def test_an_unclear_list_is_refused(qdp, capsys, words, message):
    with pytest.raises(SystemExit):
        qdp(f"tsp --sizes 5 {words}")
    assert message in capsys.readouterr().err


def test_ranges_of_several_data_are_combined(qdp, jobs):
    qdp("weighted-tardiness --sizes 3 --range weight=1,2 --range duration=3 --range duration=4")
    assert [tuple(job.options.ranges.values()) for job in jobs] == [(1, 3), (1, 4), (2, 3), (2, 4)]
