"""The options as typed keywords. scripts/write_options.py writes both classes from the table."""

import inspect
import os
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar, get_args

from qdp_cirq.common.machine import Hardware
from qdp_cirq.common.options import TABLE

if TYPE_CHECKING:
    from bloqs.memory import QramModel

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


class InstanceKeywords(TypedDict, total=False):
    input_format: str | None
    columns: str | Sequence[str | int] | Mapping[str, str | int] | None
    direction: str | None
    algorithm: str | None
    error: float | None
    qram: "str | QramModel | None"
    qubit_budget: int | None
    hardware: str | os.PathLike[str] | Mapping[str, Any] | Hardware | None
    toffoli_seconds: float | None
    read_seconds: float | None
    recursion: str | None
    levels: int | None
    search: str | None
    plan: str | None
    classical_speed: float | None
    max_table: float | None
    memory: float | None
    max_qubits: float | None
    index_tables: str | None
    band_width: int | None
    layers: Collection[int] | None
    subcubes: str | None
    threshold: str | None
    mu: float | str | None
    cap: int | None
    ranges: Mapping[str, int] | None


class Keywords(InstanceKeywords, total=False):
    weight_bits: int | None
    sets: int | None
    max_set_size: int | None


def lists_options(command: str) -> Callable[[FunctionT], FunctionT]:
    """Spells out `**options: Unpack[...]` for `help()` and `inspect.signature`."""

    def keyword(name: str, annotation: Any) -> inspect.Parameter:
        row = TABLE[name]
        # Other problems refuse a problem's own option, even at its default.
        default = None if row.problems else row.default_in.get(command, row.default)
        annotation = getattr(annotation, "__forward_arg__", annotation)
        kind = inspect.Parameter.KEYWORD_ONLY
        return inspect.Parameter(name, kind, default=default, annotation=annotation)

    def decorate(function: FunctionT) -> FunctionT:
        signature = inspect.signature(function)
        *named, options = signature.parameters.values()
        (keywords,) = get_args(options.annotation)
        named += [keyword(*each) for each in keywords.__annotations__.items()]
        function.__signature__ = signature.replace(parameters=named)  # type: ignore[attr-defined]
        return function

    return decorate
