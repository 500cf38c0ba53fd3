"""The command line's grammar. Values are checked where the Python interface checks them."""

import argparse
import re
from collections.abc import Callable
from typing import Any

from qdp_cirq.cli import commands, report, sweep
from qdp_cirq.common.option_row import OptionRow, parse_count, parse_ranges, parse_sizes
from qdp_cirq.common.options import QRAM_MODELS, TABLE, flag
from qdp_cirq.common.results import Result
from qdp_cirq.common.versions import versions
from qdp_cirq.problems import PROBLEMS

_OUTPUTS = "OUT.qasm for OpenQASM, OUT.json for Cirq JSON, OUT.qref.json for QREF"
_OWN_DATA = "the size, for a problem that holds its own data"
_DIALECT = "of OpenQASM (default qasm3); Qiskit loads qasm2"


class _Version(argparse.Action):
    """Only this flag asks git for the version, so that `--help` stays quick."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: Any = None) -> None:
        print(f"qdp-cirq {versions().qdp_cirq}")
        parser.exit()


def _add_problem(parser: argparse.ArgumentParser) -> None:
    names = f"{', '.join(PROBLEMS)}, or FILE.py:NAME for your own"
    parser.add_argument("problem", metavar="PROBLEM", help=names)


def _add_instance(parser: argparse.ArgumentParser) -> None:
    _add_problem(parser)
    parser.add_argument(
        "file", metavar="FILE", nargs="?", help="an instance, or - for standard input"
    )


class _Merge(argparse.Action):
    """Each use of the flag adds to one mapping."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: Any = None) -> None:
        setattr(namespace, self.dest, {**(getattr(namespace, self.dest) or {}), **values})


def _help(row: OptionRow, command: str) -> str:
    text = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", row.help)
    text = (f"{row.problems}: " * bool(row.problems) + text[0].lower() + text[1:]).replace("`", "")
    return f"{text} (default: {row.shown_default(command)})"


def _heading(row: OptionRow) -> str:
    if row.problems:
        return "without a file" if row.sized else "for some problems"
    return "the input" if "solve" in row.commands else "the circuit"


def _one_value(row: OptionRow) -> dict[str, Any]:
    return {"action": _Merge if row.parse is parse_ranges else "store", "type": row.parse}


def _add_options(parser: argparse.ArgumentParser, command: str) -> None:
    # A crossover has a report's options and, like a sweep, reads no file.
    like = ("report", "sweep") if command == "crossover" else (command,)
    reading = sweep.listing if command == "sweep" else _one_value
    groups: dict[str, argparse._ArgumentGroup] = {}
    for name, row in TABLE.items():
        if all(map(row.taken_by, like)):
            if (heading := _heading(row)) not in groups:
                groups[heading] = parser.add_argument_group(heading)
            groups[heading].add_argument(
                flag(name),
                dest=name,
                metavar=row.metavar,
                help=_help(row, like[0]),
                **reading(row),
            )


class _Subcommand(argparse.ArgumentParser):
    """Lets options stand between PROBLEM and an optional FILE."""

    _intermixing = False

    def parse_known_args(self, args=None, namespace=None):  # type: ignore[no-untyped-def]
        if self._intermixing:
            return super().parse_known_args(args, namespace)
        self._intermixing = True
        try:
            return self.parse_known_intermixed_args(args, namespace)
        finally:
            self._intermixing = False


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qdp",
        description="Price and run the quantum dynamic programming algorithms of arXiv:1807.05209.",
        epilog="example: qdp estimate tsp -n 100",
    )
    parser.add_argument(
        "--version",
        action=_Version,
        nargs=0,
        default=argparse.SUPPRESS,
        help="show the version and exit",
    )
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND", parser_class=_Subcommand)

    def command(run: Callable[..., Result], summary: str) -> argparse.ArgumentParser:
        name = run.__name__.rstrip("_")
        sub = subparsers.add_parser(name, help=summary, description=summary)
        sub.set_defaults(command=run)
        sub.add_argument("--json", action="store_true", help="print JSON, with exact counts")
        _add_options(sub, name)
        return sub

    estimate = command(commands.estimate, "count the T gates, qubits and QRAM of a circuit")
    _add_instance(estimate)
    estimate.add_argument(
        "-n", type=int, help="price this size; the heading says for what kind of instance"
    )

    simulate = command(commands.simulate, "run the circuit and measure the answer")
    _add_instance(simulate)
    simulate.add_argument("-n", type=int, help=_OWN_DATA)
    simulate.add_argument(
        "--engine",
        default="gates",
        metavar="gates|levels",
        help="follow every amplitude (default), or evaluate each level and amplify it exactly",
    )
    simulate.add_argument("--seed", type=int, metavar="S", help="repeat a run's measurements")
    simulate.add_argument(
        "--shots", type=parse_count, metavar="K", help="run K times, and predict the distribution"
    )
    simulate.add_argument("--scheduler", metavar="ADDRESS", help="run the shots on a Dask cluster")

    verify = command(commands.verify, "run each part of the counted circuit against its definition")
    _add_instance(verify)
    verify.add_argument("-n", type=int, help="verify this size")
    verify.add_argument(
        "--samples", type=int, metavar="K", help="inputs for each part (default 24)"
    )
    verify.add_argument("--seed", type=int, metavar="S", help="chooses the inputs (default 0)")

    solve = command(commands.solve, "find the exact answer classically")
    _add_instance(solve)
    solve.add_argument("-n", type=int, help=_OWN_DATA)

    compile_ = command(commands.compile_, "write the circuit as OpenQASM, Cirq JSON or QREF")
    _add_instance(compile_)
    compile_.add_argument(
        "-n", type=int, help="this size; as QREF only, unless the problem holds its data"
    )
    compile_.add_argument("-o", "--output", required=True, metavar="OUT", help=_OUTPUTS)
    compile_.add_argument("--dialect", metavar="qasm3|qasm2", help=_DIALECT)

    add = command(commands.qram, "price one table lookup under each QRAM model").add_argument
    add("table", metavar="TABLE", nargs="?", help="a file of whole numbers, one for each word")
    add("--entries", type=parse_count, metavar="N", help="a shape's words, such as 1000 or 2^800")
    add("--bits", type=int, metavar="B", help="the width of a word")
    models = f"only one of {', '.join(QRAM_MODELS)}, or FILE.py:NAME for your own"
    add("--qram", dest="model", metavar="MODEL", help=models)
    add("--hardware", metavar="NAME", help="also price one read on this preset or TOML file")
    add("--error", type=float, metavar="E", help="the chance that it fails there (default 0.01)")
    add("--writable", action="store_true", help="the table is held in qubits")
    add("-o", "--output", metavar="OUT", help=f"write the circuit (default qrom): {_OUTPUTS}")
    add("--dialect", metavar="qasm3|qasm2", help=_DIALECT)

    sweep_ = command(sweep.sweep, "count a grid of sizes and options into a CSV file")
    _add_problem(sweep_)
    sweep.add_sweep_options(sweep_)

    report_ = command(report.report, "write a page on when the quantum run beats the classical one")
    _add_instance(report_)
    report.add_report_options(report_, parse_sizes)

    crossover = command(report.crossover, "find the n from which the quantum run wins")
    _add_problem(crossover)
    add = crossover.add_argument
    add("--lead", type=float, default=1, metavar="L", help="by this many times (default 1)")
    add("--sizes", type=parse_sizes, metavar="20,40,60", help="sizes to count, as in a report")

    add = command(commands.exponents, "solve the paper's equations for its constants").add_argument
    add("--layers", type=int, metavar="K", help="layers of the hypercube recursion (default 6)")
    add("--mu", type=float, help="also solve for MU^n valid vertices")
    add("--plot", metavar="FILE", help="draw the paper's Figure 1 as .svg, .png or .pdf")
    return parser
