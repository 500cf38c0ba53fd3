"""The `qdp` command."""

import copy
import io
import json
import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from typing import Any

from qdp_cirq.cli.parser import make_parser
from qdp_cirq.cli.streams import ClosedPipeError, show, tell
from qdp_cirq.common.errors import QdpError
from qdp_cirq.common.results import Result
from qdp_cirq.common.user_files import blaming, load_model, load_reference, names_a_file
from qdp_cirq.problems.base import Problem


def _parse(argv: Sequence[str] | None) -> dict[str, Any]:
    # argparse would hide a failure to print --help or --version.
    printed = io.StringIO()
    try:
        with redirect_stdout(printed):
            return vars(make_parser().parse_args(argv))
    finally:
        if text := printed.getvalue():
            show(text.removesuffix("\n"))


def _run(command: Callable[..., Result], arguments: dict[str, Any]) -> Result:
    for key in "qram", "model":
        if isinstance(reference := arguments.get(key), str) and names_a_file(reference):
            with redirect_stdout(sys.stderr):
                model = load_model(reference)
                with blaming(reference):
                    return _run(command, {**arguments, key: model})
    if not names_a_file(reference := arguments.get("problem", "")):
        return command(**arguments)
    # What the user's code prints is no part of the result.
    with redirect_stdout(sys.stderr):
        advice = "make one with @ordering, HypercubeProblem or SplitProblem"
        problem = copy.copy(load_reference(reference, Problem, "problem", advice))
        problem.reference = reference
        with blaming(reference):
            return command(**{**arguments, "problem": problem})


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = _parse(argv)
        command, as_json = arguments.pop("command"), arguments.pop("json")
        result = _run(command, arguments)
        record = result.to_dict()
        for notice in record.get("notices", ()):
            tell(f"notice: {notice}")
        show(json.dumps(record, indent=2, default=str) if as_json else str(result))
    except QdpError as error:
        tell(f"qdp: error: {error}")
        return 141 if isinstance(error, ClosedPipeError) else 2
    except KeyboardInterrupt:
        tell("qdp: interrupted")
        return 130
    return 0 if record.get("ok", True) else 1
