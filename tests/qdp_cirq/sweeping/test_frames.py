"""`sweep` in Python."""

import math
import re
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from bloqs.memory import SelectSwap
from examples.tardiness import tardiness
from qdp_cirq import InputError, LimitError, QramDevice, Vector, estimate, ordering, sweep
from qdp_cirq.common import parallel
from qdp_cirq.common.machine import PRESETS
from qdp_cirq.planning import estimate as estimating
from qdp_cirq.sweeping.choices import choices_of


@pytest.fixture(scope="module")
def frame():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parallel, "cores", lambda: 1)
        models = ("ideal", QramDevice("a_b & 5% ^{x}", qubits=lambda entries, bits: bits))
        return sweep("tsp", sizes=np.array([6, 2, 5, 6.0]), qram=models, hardware="trapped-ion")


def test_rows_are_the_estimates_in_the_order_asked(frame):
    assert isinstance(frame, pd.DataFrame) and list(frame)[:3] == ["n", "qram", "t_count"]
    assert list(frame.n) == [2, 2, 5, 5, 6, 6]
    expected, row = estimate("tsp", n=6, hardware="trapped-ion"), frame.iloc[4]
    assert (row.qram, row.t_count, row.qram_reads) == (
        "ideal",
        expected.t_count,
        expected.qram.reads,
    )
    assert (row.speedup, row.quantum_seconds) == (
        expected.race.speedup,
        expected.race.quantum_seconds,
    )
    assert row.log10_t_count == pytest.approx(math.log10(expected.t_count))
    assert list(frame.qram_costs[4:]) == ["counted", "declared"]


def test_a_refusal_is_a_row_and_the_rest_still_plots(frame):
    assert list(frame.refused.notna()) == [True] * 2 + [False] * 4
    assert "at least 3" in frame.refused[0] and math.isnan(frame.t_count[0])
    (line,) = frame.plot(x="n", y="t_count", logy=True, ax=Figure().subplots()).lines
    assert line.get_ydata()[-1] == frame.t_count[5]


def test_latex_is_escaped_short_and_notes_the_refusals(frame, tmp_path):
    wide = frame.pivot(index="n", columns="qram", values="t_count")
    for each in frame, wide, frame.set_index("qram").t_count, frame[["qram", "refused"]]:
        text = each.to_latex()
        assert r"a\_b \& 5\% \textasciicircum{}\{x\}" in text
        assert not re.search(r"(?<!\\)[_%^]|\d{7}|\bnan\b", re.sub(r"\$.*?\$", "", text))
    text = frame.assign(mine=1.5).to_latex(caption="Counts")
    assert (
        r"n & qram & t\_count & logical\_qubits & qram\_reads & quantum\_seconds & speedup & mine"
        in text
    )
    assert text.count("refused$^{1}$") == 2 and text.count("at least 3") == 1
    frame.to_latex(tmp_path / "t.tex", columns=["n", "success_probability"], float_format="%.1f")
    assert "6 & 1.0 " in (tmp_path / "t.tex").read_text()
    assert "6 & 0.99" in frame[["n", "success_probability"]].to_latex()


def test_a_count_past_the_range_of_a_float_is_never_a_wrong_number(monkeypatch, tmp_path):
    real, huge = estimate("tsp", n=5, hardware="superconducting"), 3 * 10**500 + 1
    made = replace(real, t_count=huge, physical=replace(real.physical, runtime_seconds=10**490))
    monkeypatch.setattr(estimating, "estimate_job", lambda job: made)
    path = tmp_path / "huge.csv"
    for output in None, path, path:
        found = sweep("tsp", sizes=[2, 5], hardware="superconducting", output=output)
        assert found.t_count[1] == found.quantum_seconds[1] == math.inf
        assert math.isnan(found.speedup[1]) and found.log10_speedup[1] < -490
        assert found.log10_t_count[1] == pytest.approx(float(Decimal(huge).log10()))
        assert r"$3.00 \times 10^{500}$" in found.to_latex()
    assert r"$>10^{308}$" in found[["n", "t_count"]].to_latex()
    exact = sweep("tsp", sizes=[2, 5], hardware="superconducting", output=path, exact=True)
    assert list(exact.t_count) == [None, huge] and type(exact.toffolis[1]) is int
    assert f"{huge:,}" in exact.to_latex() and "t_count" in exact.to_string()
    read = pd.read_csv(path, dtype=str)
    assert (int(read.t_count[1]), round(float(read.log10_t_count[1]))) == (huge, 500)


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        ("tps", {}, "unknown problem"),
        ("tsp", {"colour": [1, 2]}, "no option --colour"),
        ("tsp", {"layers": [[1], [2]]}, "no option --layers"),
        ("tsp", {"qram": ["ideal", "qrm"]}, "unknown --qram 'qrm'"),
        ("tsp", {"algorithm": ["paper", "halve"]}, "unknown --algorithm"),
        ("tsp", {"hardware": ["superconducting", {"preset": "ion"}]}, "unknown preset"),
        ("tsp", {"error": [0.1, 2]}, "--error must be"),
        ("tsp", {"error": []}, "is empty"),
        ("tsp", {"n": 5}, "--sizes instead"),
        ("tsp", {"direction": "directed"}, "no input"),
        ("tsp", {"sizes": [5.5]}, "--sizes must be"),
        ("tsp", {"sizes": [1, 2]}, "at least 3"),
        ("tsp", {"qubit_budget": [4, 8]}, "only to --qram select-swap"),
        (tardiness, {"ranges": [{"wait": 3}]}, "no such datum"),
    ],
)
def test_a_mistake_is_an_error_at_once(problem, options, message, monkeypatch, tmp_path):
    monkeypatch.delattr(estimating, "estimate_job")
    with pytest.raises(InputError, match=message):
        sweep(problem, **{"sizes": [5, 6], **options}, output=tmp_path / "s.csv")
    assert not list(tmp_path.iterdir())


def test_a_step_that_does_not_compile_is_an_error_at_once():
    @ordering("sum", weight=Vector(3))
    def halved(before, v, weight):
        return weight[v] / 2

    with pytest.raises(InputError, match="test_frames.py, line"):
        sweep(halved, sizes=[4, 5])


@pytest.mark.parametrize(
    "grid", [{"sizes": range(10**15)}, {"sizes": range(101), "sets": range(1, 101)}]
)
def test_too_many_rows_are_refused(grid):
    with pytest.raises(LimitError, match="10,000 rows"):
        sweep("set-cover", **grid)


def test_every_value_has_a_label_of_its_own(tmp_path):
    def labels(name, given):
        choices, swept = choices_of(name, given)
        return [each.label for each in choices] if swept else choices[0].label

    assert labels("layers", [2, 3]) == "2,3"
    assert labels("layers", [[2, 3], np.array([2, 4]), None]) == ["2,3", "2,4", "auto"]
    assert labels("ranges", [{"w": 7, "d": 3}, {}]) == ["d=3, w=7", "declared"]
    assert labels("ranges", {"w": range(6, 8), "d": 3}) == ["d=3, w=6", "d=3, w=7"]
    assert labels("memory", np.array([1e3, 1e30, 1000])) == [1000, 10**30]
    assert labels("weight_bits", {None, 8, 16}) == [16, 8]
    files = [tmp_path / folder / "lab.toml" for folder in "ab"]
    for path, rate in zip(files, ("1e-4", "2e-4")):
        path.parent.mkdir()
        path.write_text(f'preset = "trapped-ion"\nerror_rate = {rate}')
    changed = {"preset": "trapped-ion", "error_rate": 1e-5}
    slow = replace(PRESETS["trapped-ion"], prefactor=0.5)
    assert labels("hardware", [None, "Trapped-Ion", changed, slow, *files]) == [
        *("none", "trapped-ion", "trapped-ion, error_rate=1e-05", "trapped-ion (prefactor=0.5)"),
        *map(str, files),
    ]
    devices = [QramDevice("tree", toffolis=lambda entries, bits, k=k: k) for k in (1, 2, 1)]
    assert labels("qram", devices) == ["tree #1", "tree #2"]
    assert len(set(labels("qram", ["select-swap", SelectSwap(10), SelectSwap(20)]))) == 3


def test_a_problem_and_a_device_of_the_users_are_counted_in_another_process(monkeypatch):
    @ordering("sum", weight=Vector(3))
    def local(before, v, weight):
        return weight[v] * len(before)

    monkeypatch.setattr(parallel, "cores", lambda: 2)
    monkeypatch.setattr(parallel, "_PATIENCE_SECONDS", 0)
    here, real = [], estimating.estimate_job
    monkeypatch.setattr(estimating, "estimate_job", lambda job: here.append(job) or real(job))
    device, ranges = QramDevice("d", qubits=lambda _, bits: bits), [{"weight": 1}, {"weight": 9}]
    found = sweep(local, sizes=[3, 4], qram=device, ranges=ranges)
    assert len(here) < 4 and "speedup" not in found
    counts = [estimate(local, n=n, qram=device, ranges=r).t_count for n in (3, 4) for r in ranges]
    assert list(found.t_count) == counts
