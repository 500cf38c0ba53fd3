"""A checked request for a report, and the command that repeats it."""

import math
import os
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

from qdp_cirq.common.errors import InputError, LimitError
from qdp_cirq.common.facts import Facts
from qdp_cirq.common.limits import MAX_SIZE, MAX_VERIFIED_SIZE
from qdp_cirq.common.options import (
    BUDGETED_MODEL,
    DEFAULT_HARDWARE,
    DEFAULT_SPEED,
    QRAM_MODELS,
    TABLE,
    check_speed,
    flag,
    whole_number,
)
from qdp_cirq.common.stated import Stated
from qdp_cirq.planning.job import Job, as_problem, make_job
from qdp_cirq.problems import is_shipped
from qdp_cirq.problems.base import Problem
from qdp_cirq.problems.bounds import of_recursion

DEFAULT_PLAN = TABLE["plan"].default_in["report"]
_MOST_SIZES = 200
_SPREAD = (*range(10, 111, 10), 130, 150, 175, 200)
_LARGEST_ROWS, _MOST_OWN_ROWS = 300, 12
#: What a page's reader may change.
SETTINGS = ("classical_speed", "toffoli_seconds", "read_seconds", "memory")
_LIMITS = ("max_table", "max_qubits", "memory")
# These mean something else, or nothing, to another algorithm.
_FOR_THE_LEAD = ("levels", "max_table", "max_qubits", "cap", "subcubes", "index_tables")


@dataclass(frozen=True)
class Request:
    """`options` are as the user gave them, with the hardware loaded."""

    problem: Problem[Any]
    instance: Any
    sizes: tuple[int, ...]
    speed: float
    options: Mapping[str, Any]
    command: str
    #: The size whose circuit is verified, or None for the user's instance.
    verified: int | None
    #: `qdp estimate` with all the user's options but `settings`. It lacks only -n.
    estimate_words: tuple[str, ...]
    #: Those of `SETTINGS` that the user gave, and always the classical speed.
    settings: Mapping[str, float]

    @cached_property
    def facts(self) -> Facts:
        if (facts := self.problem.facts) is not None:
            return facts.under(self.options)
        plan = self.job(self.focus, self.model).program().plan
        return of_recursion(self.problem.name, plan.recursion)

    @property
    def model(self) -> str:
        """The name of the leading QRAM model, which a user's own shares with no shipped one."""
        if isinstance(given := self.options.get("qram", "ideal"), str):
            return given
        return f"own {given.name}" if given.name in QRAM_MODELS else given.name

    @property
    def models(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*QRAM_MODELS, self.model)))

    def declared(self, model: str) -> bool:
        """Whether that model is given by formulas, and not by circuits."""
        given = self.options.get("qram", "ideal")
        return model == self.model and not isinstance(given, str) and given.declared

    @property
    def memory(self) -> int | None:
        return self.options.get("memory")

    @property
    def spread(self) -> list[int]:
        """The sizes whose rows a page holds. Each is dear, so only a few are the user's own."""
        own = [n for n in self.sizes if n <= _LARGEST_ROWS] or self.sizes[: self.problem.holds_data]
        own = own[:: -math.ceil(len(own) / _MOST_OWN_ROWS) or 1]
        more = () if self.problem.holds_data else _SPREAD
        return sorted({n for n in (*own, *more) if self.least <= n <= self.most})

    @property
    def focus(self) -> int | None:
        """The size that is examined closely, or None for the user's instance."""
        return self.sizes[(len(self.sizes) - 1) // 2] if self.instance is None else None

    @property
    def plan(self) -> str:
        return self.options["plan"]

    @property
    def algorithm(self) -> str:
        return self.options["algorithm"]

    @property
    def least(self) -> int:
        return _least(self.problem)

    @property
    def most(self) -> int:
        """The largest size that a search may count."""
        return self.sizes[-1] if self.problem.holds_data else MAX_SIZE

    def options_for(self, model: str, **changes: Any) -> dict[str, Any]:
        options = {**self.options, **changes}
        if model != self.model:
            options["qram"] = model
        if model != BUDGETED_MODEL:
            options.pop("qubit_budget", None)
        if options["plan"] == "paper" != self.plan:
            # These limit the search for a plan, and the paper's is shown as it stands.
            options |= dict.fromkeys(("levels", *_LIMITS))
        if options["algorithm"] != self.algorithm:
            options = {name: value for name, value in options.items() if name not in _FOR_THE_LEAD}
        return options

    def job(self, n: int | None, model: str, **changes: Any) -> Job:
        """For the stated case of size n or, with None, for the user's instance."""
        options = self.options_for(model, **changes)
        if n is not None:
            return make_job(self.problem, None, n, options)
        return make_job(self.problem, self.instance, None, _for_file(options))


def _least(problem: Problem[Any]) -> int:
    return max(2, problem.smallest)


def _for_file(options: Mapping[str, Any]) -> dict[str, Any]:
    """A file fixes for itself what these options assume of a size."""
    assumed = {name for name, row in TABLE.items() if row.sized}
    if isinstance(options.get("mu"), Real):
        assumed.add("mu")
    return {name: value for name, value in options.items() if name not in assumed}


def _sizes(given: object, least: int) -> tuple[int, ...]:
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if not listed:
        raise InputError(f"--sizes must list values of n, such as 20,40,60, not {given!r}")
    sizes = sorted({whole_number("sizes", n, least) for n in listed})
    if sizes[-1] > MAX_SIZE:
        raise LimitError(f"n = {sizes[-1]} is past the limit of {MAX_SIZE}; use smaller --sizes")
    if len(sizes) > _MOST_SIZES:
        raise LimitError(f"a report takes at most {_MOST_SIZES} sizes; list fewer in --sizes")
    return tuple(sizes)


def _around(n: int, least: int) -> tuple[int, ...]:
    step = max(2, n // 4)
    return tuple(sorted({min(MAX_SIZE, max(least, n + k * step)) for k in range(-2, 3)}))


def _word(value: Any, placeholder: str) -> str:
    if isinstance(value, float):
        short = f"{value:g}".replace("e+0", "e").replace("e+", "e")
        return short if float(short) == value else repr(float(value))
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return str(value) if isinstance(value, str | Real) else placeholder


def _operand(value: Any) -> str:
    word = _word(value, "FILE")
    return f"./{word}" if word.startswith("-") and word != "-" else word


def _words(verb: str, problem: Problem[Any], instance: Any, given: Mapping[str, Any]) -> list[str]:
    """Paths appear as they were given. An object passed from Python has a placeholder."""
    named = _operand(problem.reference or (problem.name if is_shipped(problem) else "PROBLEM"))
    words = ["qdp", verb, named, *([] if instance is None else [_operand(instance)])]
    for name, value in given.items():
        if name == "ranges":
            words += [
                word for pair in value.items() for word in (flag(name), "{}={}".format(*pair))
            ]
        elif name == "qram":
            words += [flag(name), _word(value, "FILE.py:NAME")]
        else:
            words += [flag(name), _operand(value)]
    return words


def _check_sizes_vary(problem: Problem[Any], sizes: tuple[int, ...]) -> None:
    advice = (
        "A report varies n, so it needs declared data, a function from n to a bloq, or two or more "
        "--sizes that the problem's own data covers. `qdp estimate -n N --hardware "
        f"{DEFAULT_HARDWARE}` gives the race at one size"
    )
    if len(sizes) < 2:
        raise InputError(f"{problem.name} holds its own data, and one size is listed. {advice}")
    for n in sizes:
        try:
            job = make_job(problem, None, n, {})
            job.problem.recursions(job.instance, n, job.options)
        except InputError as error:
            raise InputError(
                f"{problem.name} has no circuit at n = {n}: {error}\n{advice}"
            ) from None


def make_request(
    problem: str | Problem[Any],
    instance: Any,
    output: str | os.PathLike[str],
    sizes: Iterable[int] | None,
    classical_speed: float | None,
    given: Mapping[str, Any],
) -> Request:
    problem = as_problem(problem)
    least = _least(problem)
    given = {name: value for name, value in sorted(given.items()) if value is not None}
    if "n" in given:
        raise InputError("the search covers several sizes; give --sizes instead of -n")
    if "layers" in given:
        raise InputError("--layers fits one size, and the search covers several; try --levels")
    for limit in _LIMITS:
        if limit in given and given.get("plan") == "paper":
            raise InputError(
                f"the search goes on to sizes where the paper's plan passes any {flag(limit)}; "
                "use --plan fastest or --plan cheapest"
            )
    speed = check_speed(DEFAULT_SPEED if classical_speed is None else classical_speed)
    listed = None if sizes is None else _sizes(sizes, least)
    options: dict[str, Any] = {
        "hardware": DEFAULT_HARDWARE,
        "plan": DEFAULT_PLAN,
        "algorithm": "paper",
        "classical_speed": speed,
        **given,
    }
    if (verified := options.pop("verify", None)) is not None:
        verified = whole_number("verify", verified, least, MAX_VERIFIED_SIZE)
    if instance is None:
        if problem.holds_data:
            _check_sizes_vary(problem, listed or problem.report_sizes)
        first = make_job(problem, None, (listed or problem.report_sizes)[0], options)
    else:
        first = make_job(problem, instance, None, _for_file(options))
    if columns := Stated.taken_from(options).columns:
        given["columns"] = ",".join(columns)
    options["hardware"] = first.options.hardware
    for name in {"max_table", "memory", "qram"} & set(options):
        options[name] = getattr(first.options, name)
    if listed is not None:
        given["sizes"] = ",".join(map(str, listed))
    if classical_speed is not None:
        given["classical_speed"] = speed
    listed = listed or (problem.report_sizes if instance is None else _around(first.n, least))
    command = shlex.join([*_words("report", problem, instance, given), "-o", _operand(output)])
    sized = {name: value for name, value in given.items() if name in options}
    sized = {"plan": options["plan"], "hardware": DEFAULT_HARDWARE, **sized}
    fixed = {name: value for name, value in sized.items() if name not in SETTINGS}
    settings = {name: getattr(first.options, name) for name in SETTINGS if name in options}
    # The hardware holds these two by now, and the other machines have times of their own.
    options = {
        k: value for k, value in options.items() if k not in ("toffoli_seconds", "read_seconds")
    }
    verified = verified or (listed[0] if instance is None else None)
    # A problem that holds its own data implies an instance at every size.
    loaded = None if instance is None else first.instance
    request = Request(
        problem,
        loaded,
        listed,
        speed,
        options,
        command,
        verified,
        tuple(_words("estimate", problem, None, fixed)),
        settings,
    )
    for n in (*listed, verified):
        request.job(n, request.model)
    return request
