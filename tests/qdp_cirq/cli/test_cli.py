import json
import subprocess
import sys
from pathlib import Path

import pytest

from qdp_cirq.cli import main

ROOT = Path(__file__).parents[3]
RING = str(ROOT / "examples" / "ring8.tsp")


def run_json(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_estimate_has_the_fixed_keys_and_exact_counts(capsys):
    report = run_json(capsys, "estimate", "tsp", "-n", "60", "--error", "0.001")
    assert {"problem", "n", "logical_qubits", "plan", "breakdown"} <= report.keys()
    assert report["qram"].keys() >= {"model", "reads", "entries", "word_bits", "writable_entries"}
    assert report["classical"].keys() >= {"precompute_steps", "baseline_steps"}
    assert report["t_count"] == report["t_gates"] + 4 * report["toffolis"] > 2**64
    assert report["rotations"] == 0 and report["success_probability"] >= 0.999


def test_estimate_as_text_states_its_assumptions(capsys):
    assert main(["estimate", "tsp", "--levels", "2", RING]) == 0
    text = capsys.readouterr().out
    assert "T-count" in text and "level 2" in text and "QRAM is ideal" in text


def test_a_seed_repeats_a_simulation(capsys):
    first = run_json(capsys, "simulate", "tsp", RING)
    assert run_json(capsys, "simulate", "tsp", RING, "--seed", str(first["seed"])) == first
    assert first.keys() >= {"witness", "success_probability", "logical_qubits", "amplified_levels"}
    assert first["value"] >= run_json(capsys, "solve", "tsp", RING)["value"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("estimate tps -n 9", "did you mean tsp"),
        ("estimate tsp", "either an instance file or a size"),
        ("estimate tsp RING -n 9", "not both"),
        ("estimate tsp -n 2", "at least 3"),
        ("estimate tsp -n 100000", "limit of 2000"),
        ("estimate tsp -n 9 --error 0", "--error must be"),
        ("estimate tsp -n 9 --error nan", "--error must be"),
        ("estimate tsp -n 9 --levels 0", "--levels must be"),
        ("estimate tsp -n 9 --levels 4", "use 1, 2 or 3"),
        ("estimate tsp -n 9 --qram magic", "use one of ideal"),
        ("estimate tsp -n 9 --weight-bits 0", "--weight-bits must be"),
        ("estimate tsp RING --weight-bits 8", "priced with -n"),
        ("simulate tsp RING --seed -1", "--seed must be"),
        ("solve tsp nowhere.tsp", "nowhere.tsp: no such file"),
    ],
)
def test_refusals_name_the_cause(capsys, arguments, cause):
    assert main([RING if word == "RING" else word for word in arguments.split()]) == 2
    printed = capsys.readouterr()
    assert cause in printed.err and not printed.out


def test_jobs_past_the_limits_are_refused(capsys, tmp_path):
    large = tmp_path / "large.txt"
    large.write_text(("1 " * 40 + "\n") * 40)
    for command in ("simulate", "solve"):
        assert main([command, "tsp", str(large)]) == 2
        assert "qdp estimate" in capsys.readouterr().err


@pytest.mark.parametrize(
    "arguments", [["--help"], ["estimate", "tsp", "-n", "1"], ["solve", "tsp", RING]]
)
def test_what_needs_no_circuit_does_not_import_qualtran(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "qdp_cirq", *arguments]
    imported = subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stderr
    assert "qdp_cirq.cli" in imported and "qualtran" not in imported and "| cirq" not in imported


@pytest.mark.parametrize("command", ["crossover", "sweep"])
def test_a_command_that_reads_no_file_offers_no_option_for_one(capsys, command):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    text = capsys.readouterr().out
    assert "--plan" in text and "--input-format" not in text
