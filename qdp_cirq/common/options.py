"""The one table of options, and their checks.

To add an option, add its row to `Options` and run scripts/write_options.py.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from qdp_cirq.common.errors import InputError
from qdp_cirq.common.limits import MAX_SETS
from qdp_cirq.common.machine import PRESETS, Hardware
from qdp_cirq.common.option_row import (
    CIRCUIT_COMMANDS,
    OptionRow,
    option,
    parse_count,
    parse_number_or_word,
    parse_ranges,
    parse_sizes,
)

if TYPE_CHECKING:
    from bloqs.memory import QramModel

QRAM_MODELS = ("ideal", "qrom", "select-swap", "bucket-brigade")
BUDGETED_MODEL = "select-swap"
SEARCHES = ("auto", "amplify", "scan")
PLANS = ("paper", "cheapest", "fastest")
ALGORITHMS = ("paper", "halving", "bags")
RECURSIONS = ("auto", "hypercube", "split")
SWITCH = ("auto", "on", "off")
SUBCUBES = ("auto", "recursion", "dp")
UNKNOWN_MU = "unknown"
MIN_ERROR = 1e-12
DEFAULT_HARDWARE = "superconducting"
DEFAULT_SPEED = 1e9
DEFAULT_WEIGHT_BITS = 16
DEFAULT_SETS = 1000
DEFAULT_SET_SIZE = 3
_HIGHEST_SPEED = 1e30
_PRICES = ("classical_speed", "toffoli_seconds", "read_seconds", "memory")


def flag(name: str) -> str:
    """An option as the command line spells it."""
    return {"n": "-n", "ranges": "--range"}.get(name, "--" + name.replace("_", "-"))


def whole_number(name: str, value: object, least: int, most: int | None = None) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if number >= least and (most is None or number <= most):
            return number
    span = f"of at least {least}" if most is None else f"from {least} to {most}"
    raise InputError(f"{flag(name)} must be a whole number {span}, not {value!r}")


def check_mu(mu: object) -> float:
    if isinstance(mu, Real) and not isinstance(mu, bool) and 1 <= float(mu) <= 2:
        return float(mu)
    raise InputError(f"--mu must be from 1 to 2, since mu^n of 2^n vertices are valid, not {mu!r}")


def check_speed(speed: object) -> float:
    if isinstance(speed, Real) and not isinstance(speed, bool) and 1 <= speed <= _HIGHEST_SPEED:  # type: ignore[operator]
        return float(speed)
    raise InputError(
        f"--classical-speed must be from 1 to 1e30 steps a second, such as 1e9, not {speed!r}"
    )


def one_of(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"unknown {flag(name)} {value!r}; use one of {', '.join(choices)}")


def check_model(model: str | QramModel | None, qubit_budget: int | None) -> None:
    if isinstance(model, type):
        raise InputError(f"the model is a class; pass an instance, as in {model.__name__}()")
    if model is not None and not hasattr(model, "reader"):
        one_of("qram", model, QRAM_MODELS)
    if qubit_budget is not None:
        whole_number("qubit_budget", qubit_budget, 0)
        if model not in (None, BUDGETED_MODEL):
            raise InputError(
                f"--qubit-budget applies only to --qram {BUDGETED_MODEL}; drop it here"
            )


def model_notices(model: str | QramModel) -> tuple[str, ...]:
    if isinstance(model, str) or not model.declared:
        return ()
    return (
        f"the QRAM {model.name} is declared: a read acts ideally, and its costs come from "
        "formulas that no circuit checks",
    )


def make_model(model: str | QramModel, qubit_budget: int | None) -> QramModel:
    from bloqs.memory import MODELS, SelectSwap

    if model == BUDGETED_MODEL:
        return SelectSwap(qubit_budget)
    return MODELS[model]() if isinstance(model, str) else model


def _error(name: str, error: object) -> float:
    if isinstance(error, Real) and MIN_ERROR <= float(error) < 1:
        return float(error)
    raise InputError(
        f"--error must be at least {MIN_ERROR} and below 1, not {error!r}; "
        "0.01 asks for success 99 times in 100"
    )


def _whole(least: int, most: int | None = None) -> Callable[[str, object], int]:
    return lambda name, value: whole_number(name, value, least, most)


def _limit(least: int) -> Callable[[str, object], int]:
    """A whole number that may be written as a float, such as 1e30."""

    def check(name: str, limit: object) -> int:
        whole = isinstance(limit, float) and limit.is_integer()
        return whole_number(name, int(Decimal(str(limit))) if whole else limit, least)

    return check


def _seconds(*, may_be_zero: bool) -> Callable[[str, object], float]:
    def check(name: str, time: object) -> float:
        number = float(time) if isinstance(time, Real) and not isinstance(time, bool) else -1
        if 1e-12 <= number <= 1e6 or (may_be_zero and number == 0):
            return number
        span = "0, or " * may_be_zero + "from 1e-12 to 1e6 seconds"
        raise InputError(f"{flag(name)} must be {span}, such as 1e-6, not {time!r}")

    return check


def _layers(name: str, layers: object) -> tuple[int, ...]:
    if isinstance(layers, str) or not isinstance(layers, Collection):
        raise InputError(f"--layers must list sizes, such as 3,5, not {layers!r}")
    return tuple(whole_number(name, size, 0) for size in layers)


def _ranges(name: str, ranges: object) -> dict[str, int]:
    if isinstance(ranges, Mapping) and all(isinstance(most, Integral) for most in ranges.values()):
        return {str(datum): int(most) for datum, most in ranges.items()}
    raise InputError(
        f'ranges must map names to whole numbers, as in {{"weight": 7}}, not {ranges!r}'
    )


def _choice(choices: tuple[str, ...], help: str, **rest: Any) -> Any:
    """The first choice is the default."""

    def check(name: str, value: object) -> object:
        one_of(name, value, choices)
        return value

    return option("|".join(choices), help, str, check, default=choices[0], **rest)


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the user asked for. A check that needs n is the problem's."""

    algorithm: str = option(
        "|".join(ALGORITHMS),
        "The last two [need no QRAM](without-qram.md). One that does not apply is refused",
        default="paper",
    )
    error: float = option(
        "E",
        "Bound on the chance that the answer is not optimal; from 1e-12",
        float,
        _error,
        default=0.01,
    )
    qram: str | QramModel = option(
        "MODEL",
        f"The [QRAM model](qram.md): {', '.join(QRAM_MODELS)}, or FILE.py:NAME for your own",
        default="ideal",
        default_in={"compile": "qrom"},
    )
    qubit_budget: int | None = option(
        "Q",
        "The most ancillas that `select-swap` may use",
        parse_count,
        commands=(*CIRCUIT_COMMANDS, "qram"),
    )
    hardware: Hardware | None = option(
        "NAME",
        "A [preset or TOML file](hardware.md). The hardware takes half of `--error`",
        default_in={"report": DEFAULT_HARDWARE},
        accepts="str | os.PathLike[str] | Mapping[str, Any] | Hardware",
    )
    toffoli_seconds: float | None = option(
        "T",
        "The [time of a Toffoli](hardware.md#stated-times), with its measurements",
        float,
        _seconds(may_be_zero=False),
        otherwise="by hardware",
    )
    read_seconds: float | None = option(
        "R",
        "The time of a read of an ideal or declared QRAM",
        float,
        _seconds(may_be_zero=True),
        otherwise="by hardware",
    )
    recursion: str = _choice(
        RECURSIONS,
        "Of those that [fit the problem](own-problem.md#the-recursion), `auto` takes the one with "
        "fewer T gates, or less time under `--plan fastest`",
    )
    levels: int | None = option(
        "K",
        "Search levels above the table. Fewer levels need a larger table",
        int,
        _whole(1),
        otherwise="the paper's",
    )
    search: str = _choice(
        SEARCHES,
        "For the inner levels; `auto` takes whichever counts lower. The top level is always "
        "amplified",
    )
    plan: str = _choice(PLANS, "How [sizes are chosen](plans.md)", default_in={"report": "fastest"})
    classical_speed: float | None = option(
        "S",
        "Classical steps a second, from 1 to 1e30, for `--plan fastest` and the race",
        float,
        lambda name, speed: check_speed(speed),
        otherwise="1e9",
    )
    max_table: int | None = option(
        "ENTRIES",
        "The largest table that a plan may read, such as `0`, `1e12` or `2^40`",
        parse_count,
        _limit(0),
        otherwise="by plan",
        accepts="float",
    )
    memory: int | None = option(
        "WORDS",
        "Limits the quantum side's tables and the [classical side](plans.md#the-classical-side) "
        "alike",
        parse_count,
        _limit(0),
        accepts="float",
    )
    max_qubits: int | None = option(
        "Q",
        "The most logical qubits. The planner [trades T gates](plans.md#fewer-qubits) to fit",
        parse_count,
        _limit(1),
        accepts="float",
    )
    index_tables: str = _choice(
        SWITCH,
        "Whether ranks and candidates are [read from small tables](method.md#subset-arithmetic)",
    )
    band_width: int | None = option(
        "D",
        "[Branch on sets](set-cover.md) larger than this",
        int,
        _whole(1),
        otherwise="by work",
        problems="`set-cover`",
    )
    layers: tuple[int, ...] | None = option(
        "A,B",
        "The [layers](hypercube.md), rising from the table's depth",
        parse_sizes,
        _layers,
        otherwise="by count",
        accepts="Collection[int]",
        problems="`hypercube-path`, orderings, compiled problems",
    )
    subcubes: str = _choice(
        SUBCUBES,
        "How [subcubes](hypercube.md) are solved",
        problems="`hypercube-path`, orderings, `bandwidth`, compiled problems",
    )
    threshold: str = _choice(
        SWITCH,
        "Whether to [bisect with yes/no searches](hypercube.md#vertex-orderings)",
        problems="min-max orderings",
    )
    mu: float | str | None = option(
        "MU",
        "At most MU^n [vertices are valid](variable-time.md#forbidden-vertices); or `unknown`",
        parse_number_or_word,
        lambda name, mu: mu if mu == UNKNOWN_MU else check_mu(mu),
        problems="`hypercube-path`",
    )
    cap: int | None = option(
        "C",
        "[Sweep assignments](bandwidth.md) of up to C valid sets",
        int,
        _whole(0),
        otherwise="by cost",
        problems="`bandwidth`",
    )
    ranges: Mapping[str, int] | None = option(
        "NAME=MOST",
        "Another range for a [declared datum](own-problem.md#data), or size for a universe. "
        "It can be repeated",
        parse_ranges,
        _ranges,
        otherwise="as declared",
        problems="compiled problems",
        commands=(*CIRCUIT_COMMANDS, "solve"),
    )
    weight_bits: int | None = option(
        "B",
        "The bits of an edge's weight",
        int,
        _whole(1, 1024),
        otherwise=str(DEFAULT_WEIGHT_BITS),
        problems="`tsp`",
        sized=True,
    )
    sets: int | None = option(
        "M",
        "How many sets there are",
        int,
        _whole(1, MAX_SETS),
        otherwise=str(DEFAULT_SETS),
        problems="`set-cover`",
        sized=True,
    )
    max_set_size: int | None = option(
        "D",
        "The elements of the largest set",
        int,
        _whole(1),
        otherwise=str(DEFAULT_SET_SIZE),
        problems="`set-cover`",
        sized=True,
    )

    def __post_init__(self) -> None:
        for name, row in _FIELDS.items():
            if row.check is not None and (value := getattr(self, name)) is not row.default:
                object.__setattr__(self, name, row.check(name, value))
        check_model(self.qram, self.qubit_budget)
        times = self.toffoli_seconds, self.read_seconds
        if self.hardware is None and (self.plan == "fastest" or times != (None, None)):
            object.__setattr__(self, "hardware", PRESETS[DEFAULT_HARDWARE])
        if self.hardware is not None and times != (None, None):
            object.__setattr__(self, "hardware", self.hardware.timed(*times))
        if self.read_seconds is not None and getattr(self.qram, "declared", False):
            object.__setattr__(self, "qram", self.model.changed(seconds=None))

    @property
    def model(self) -> QramModel:
        return make_model(self.qram, self.qubit_budget)

    @property
    def notices(self) -> tuple[str, ...]:
        return model_notices(self.qram)

    @property
    def speed(self) -> Fraction:
        """Classical steps a second, as the decimal that the user wrote."""
        return Fraction(str(self.classical_speed or DEFAULT_SPEED))

    @property
    def of_the_circuit(self) -> Hashable:
        """Equal for options under which a plan gives the same circuit, whatever it then costs."""
        values = {**vars(self), "hardware": self.hardware is None, "ranges": repr(self.ranges)}
        return tuple(value for name, value in values.items() if name not in _PRICES)

    def paper_levels(self, most: int) -> int | None:
        """The levels of the paper's plan. For the other plans, `levels` is only a limit."""
        return min(self.levels, most) if self.levels and self.plan != "paper" else self.levels

    def notices_on_levels(self, n: int, made: int) -> tuple[str, ...]:
        """Says so if the paper's plan has fewer levels than were asked for."""
        if self.levels and made < self.levels and self.plan == "paper":
            return (f"n = {n} has room for {made} of the {self.levels} levels asked for",)
        return ()

    @property
    def search_error(self) -> float:
        """What the searches may use of the error. The hardware has the other half."""
        return self.error if self.hardware is None else self.error / 2


_FIELDS: Mapping[str, OptionRow] = {
    each.name: replace(row, accepts=row.accepts or str(each.type))
    for each in fields(Options)
    if (row := each.metadata.get("row"))
}
_READERS = (*CIRCUIT_COMMANDS, "solve")
#: The first three say how the input is read. `Stated` checks and keeps them.
TABLE: Mapping[str, OptionRow] = {
    "input_format": OptionRow(
        "NAME",
        "The [input's format](formats.md)",
        otherwise="detected",
        accepts="str",
        commands=_READERS,
    ),
    "columns": OptionRow(
        "A,B",
        "The [columns](formats.md) that hold the data, such as `from,to,km`",
        otherwise="detected",
        accepts="str | Sequence[str | int] | Mapping[str, str | int]",
        commands=_READERS,
    ),
    "direction": OptionRow(
        "directed|undirected",
        "Whether edges have a direction",
        otherwise="detected",
        accepts="str",
        commands=_READERS,
    ),
    **_FIELDS,
}


def checked_options(
    given: Mapping[str, Any],
    problem: str,
    takes: Collection[str],
    algorithms: Collection[str],
    *,
    sized: bool,
) -> Options:
    """`takes` names the problem's options beyond those of all problems. `sized` is for -n."""
    known = [*(name for name, row in _FIELDS.items() if not row.problems), *takes]
    for name in given:
        if name not in known:
            listed = ", ".join(map(flag, known))
            raise InputError(f"{problem} has no option {flag(name)}; it takes {listed}")
        if TABLE[name].sized and not sized:
            raise InputError(f"{flag(name)} describes the instance priced with -n; drop it here")
    if (algorithm := given.get("algorithm", "paper")) not in tuple(algorithms):
        verdict = "does not apply to" if algorithm in ALGORITHMS else "is unknown for"
        raise InputError(
            f"--algorithm {algorithm} {verdict} {problem}; use {' or '.join(algorithms)}"
        )
    return Options(**given)
