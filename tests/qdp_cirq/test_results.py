"""Every result prints as the command line does, and every result and export names the versions."""

import json
import pickle
import re
from dataclasses import replace
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import cirq
import pytest
from IPython.core.compilerop import CachingCompiler
from IPython.core.formatters import DisplayFormatter
from qref import SchemaV1

import qdp_cirq
from qdp_cirq.cli import main
from qdp_cirq.common.versions import Versions

VERSIONS = {
    "qdp_cirq": qdp_cirq.__version__,
    "qualtran": metadata.version("qualtran"),
    "cirq": cirq.__version__,
}
LINE = "qdp-cirq {qdp_cirq}, Qualtran {qualtran}, Cirq {cirq}".format(**VERSIONS)
CALLS = {
    "estimate tsp -n 8 --hardware superconducting": lambda: qdp_cirq.estimate(
        "tsp", n=8, hardware="superconducting"
    ),
    "solve cutwidth path.txt": lambda: qdp_cirq.solve("cutwidth", "path.txt"),
    "simulate cutwidth path.txt --engine levels --seed 1 --shots 2": lambda: qdp_cirq.simulate(
        "cutwidth", "path.txt", engine="levels", seed=1, shots=2
    ),
    "verify cutwidth path.txt --samples 1": lambda: qdp_cirq.verify(
        "cutwidth", "path.txt", samples=1
    ),
    "compile tsp -n 6 -o out.qref.json": lambda: qdp_cirq.compile_circuit(
        "tsp", n=6, path="out.qref.json"
    ),
    "qram --entries 8 --bits 2": lambda: qdp_cirq.compare_qram(entries=8, bits=2),
    "exponents --layers 1": lambda: qdp_cirq.exponents(layers=1),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("path.txt").write_text("a b\nb c\n")


def printed(capsys, command):
    assert main(command.split()) == 0
    return capsys.readouterr().out


@pytest.mark.parametrize("command", CALLS)
def test_a_result_shows_as_its_command_does(capsys, command):
    result = CALLS[command]()
    assert printed(capsys, command) == f"{result}\n"
    assert str(result).endswith(f"\n\n{LINE}") and repr(result) not in str(result)
    shown = DisplayFormatter().format(result)[0]
    assert shown["text/plain"] == str(result)
    assert list(ElementTree.fromstring(f"<p>{shown['text/html']}</p>"))[-1].text == str(result)
    assert result["versions"] == VERSIONS
    assert json.dumps(result.to_dict()).count('"versions"') == 1
    assert str(pickle.loads(pickle.dumps(result))) == str(result)


def test_a_result_inside_another_does_not_repeat_the_versions(capsys):
    command = "qram --entries 4 --bits 1 --writable -o out.qasm"
    record = json.loads(printed(capsys, f"{command} --json"))
    assert record["versions"] == VERSIONS and "versions" not in record["export"]
    text = printed(capsys, command)
    assert text.count(LINE) == 1 and "One read of" in text and "Wrote out.qasm" in text


def test_versions_and_labels_change_neither_equality_nor_the_keys():
    result = qdp_cirq.solve("cutwidth", "path.txt")
    assert replace(result, versions=Versions("1", "2", "3")) == result
    old = ["problem", "instance", "n", "value", "witness", "details", "notices", "read_as"]
    assert result.keys() == [*old, "versions"]
    assert "\n  order " in str(result) and repr(result).startswith("Solution(problem='cutwidth'")


def test_a_notebook_shows_the_notices_as_text():
    result = replace(qdp_cirq.solve("cutwidth", "path.txt"), notices=("<b> was dropped",))
    assert "notice: &lt;b&gt; was dropped" in result._repr_html_()


def test_every_export_names_the_versions(capsys):
    lookup = "qram --entries 4 --bits 1 --writable -o"
    for dialect in "qasm2", "qasm3":
        printed(capsys, f"{lookup} out.qasm --dialect {dialect}")
        assert f"\n// {LINE}\n" in Path("out.qasm").read_text()
    printed(capsys, f"{lookup} out.qref.json")
    program = SchemaV1(**json.loads(Path("out.qref.json").read_text())).program
    assert program.meta["versions"] == VERSIONS
    printed(capsys, f"{lookup} out.json")
    stored = json.loads(Path("out.json").read_text())
    assert stored.pop("versions") == VERSIONS
    assert cirq.read_json("out.json") == cirq.read_json(json_text=json.dumps(stored))
    graph = qdp_cirq.call_graph("tsp", n=6)
    assert ElementTree.fromstring(graph.svg).findtext("{*}metadata") == LINE
    assert str(graph).endswith(LINE) and graph.versions.to_dict() == VERSIONS


@pytest.mark.parametrize("ending", ["svg", "png", "pdf"])
def test_the_plot_names_the_versions(capsys, ending):
    printed(capsys, f"exponents --layers 1 --plot plot.{ending}")
    assert LINE.encode() in Path(f"plot.{ending}").read_bytes()


def rows_of(result):
    return {
        row[0]: row[1:] for row in (re.split(" {2,}", e.strip()) for e in str(result).split("\n"))
    }


def test_short_times_have_units_that_suit_them():
    rows = rows_of(qdp_cirq.estimate("tsp", n=8, hardware="superconducting", read_seconds=0.000932))
    assert rows["ideal read, assumed"] == ["932 µs"]
    assert rows["classical"][0].endswith(" µs") and rows["run time"][0].endswith(" seconds")
    assert "with free Toffolis" in rows and "it would tie at" not in rows


def test_a_speed_up_too_small_for_a_float_is_not_printed_as_zero():
    result = qdp_cirq.estimate("tsp", n=8, hardware="superconducting")
    times = {"quantum_seconds": 4 * 10**900, "classical_seconds": 10**500}
    race = replace(result.race, **times, speedup=0.0, break_even_toffoli_seconds=0.0)
    rows = rows_of(replace(result, race=race))
    assert rows["speed-up"] == ["2.50e-401"] and "with free Toffolis" not in rows


@pytest.mark.parametrize(("hardware", "mark"), [(None, "best"), ("superconducting", "raced")])
def test_a_rival_is_raced_only_on_hardware(hardware, mark):
    assert rows_of(qdp_cirq.estimate("tsp", n=8, hardware=hardware))["Held-Karp"][-1] == mark


def test_a_bloq_from_a_builder_is_not_named_by_its_class():
    step = qdp_cirq.ordering("sum")(lambda before, v: v * len(before))
    oracle = qdp_cirq.step_bloq(step, n=3).as_composite_bloq()
    text = str(qdp_cirq.estimate(qdp_cirq.HypercubeProblem("mine", oracle, combine="sum")))
    assert text.startswith("mine, your own bloq, n = 3") and "CompositeBloq" not in text


@pytest.mark.parametrize("step", ["lambda before, v: min(before)", "lambda before, v, w: w"])
def test_a_refusal_in_a_notebook_names_the_cell(monkeypatch, step):
    compiler = CachingCompiler()
    monkeypatch.setattr("IPython.get_ipython", lambda: SimpleNamespace(compile=compiler))
    cell = f"from qdp_cirq import *\nestimate(ordering('sum')({step}), n=3)\n"
    with pytest.raises(qdp_cirq.QdpError, match=r"^Cell In\[7\], line 2: "):
        exec(compile(cell, compiler.cache(cell, 7), "exec"), {})
