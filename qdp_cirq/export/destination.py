"""Where a circuit goes, and the record of what was written."""

import os
from dataclasses import dataclass

from qdp_cirq.common.errors import InputError
from qdp_cirq.common.files import Inputs, check_writable
from qdp_cirq.common.layouts.rows import read_as
from qdp_cirq.common.options import one_of
from qdp_cirq.common.results import Result, layout
from qdp_cirq.common.text import table
from qdp_cirq.common.wording import count

QREF = "qref"
_DIALECTS = {"qasm3": "openqasm3", "qasm2": "openqasm2"}


@dataclass(frozen=True)
class Export(Result):
    """`problem` and `n` are None for a bloq that solves no problem, such as a lookup."""

    problem: str | None
    n: int | None
    path: str
    format: str
    bytes: int
    toffolis: int
    t_count: int
    logical_qubits: int
    notices: tuple[str, ...]
    read_as: str | None = None
    case: str | None = None


@layout.register
def _layout(result: Export) -> str:
    rows = [
        *read_as(result.read_as),
        *([("priced", f"n = {result.n}, {result.case}")] if result.case else []),
        ("size", f"{result.bytes:,} bytes"),
        ("Toffolis", count(result.toffolis)),
        ("logical qubits", count(result.logical_qubits)),
    ]
    return f"Wrote {result.path}\n{table(rows)}"


def check_destination(
    path: str | os.PathLike[str], dialect: str | None = None, inputs: Inputs = ()
) -> str:
    """The format that the ending and the dialect ask for, if a file can be written there."""
    if dialect is not None:
        one_of("dialect", dialect, tuple(_DIALECTS))
    file = check_writable(path, inputs)
    ending = file.suffix.lower()
    if ending == ".qasm":
        return _DIALECTS[dialect or "qasm3"]
    if ending != ".json":
        raise InputError(
            f"{os.fspath(path)}: the ending names no circuit format; use .qasm for OpenQASM 3 or "
            "2, .json for Cirq JSON, or .qref.json for QREF"
        )
    if dialect is not None:
        raise InputError(
            f"{os.fspath(path)}: --dialect applies only to OpenQASM; drop it, or end the name in "
            ".qasm"
        )
    return QREF if file.name.lower().endswith(".qref.json") else "cirq-json"
