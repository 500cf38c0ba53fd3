"""The values of one option in a sweep: checked, and each with a label of its own."""

import os
from argparse import ArgumentTypeError
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from itertools import islice, product
from typing import Any, NamedTuple

from qdp_cirq.common.errors import InputError
from qdp_cirq.common.machine import PRESETS
from qdp_cirq.common.options import ALGORITHMS, TABLE, check_model, flag, one_of, whole_number
from qdp_cirq.common.wording import printable
from qdp_cirq.hardware import load_hardware
from qdp_cirq.sweeping.digests import digest, fields_of

MAX_ROWS = 10_000
Label = int | float | str | None


class Setting(NamedTuple):
    """A value as a file records it. Where a word is only a name, the digest tells what it named."""

    word: str
    digest: str = ""

    @property
    def identity(self) -> str:
        return self.digest or self.word


class Choice(NamedTuple):
    #: What `estimate` gets.
    value: Any
    label: Label
    digest: str = ""

    @property
    def setting(self) -> Setting:
        return Setting(word(self.label), self.digest)


def word(label: Label) -> str:
    """Exact, and short for a round number."""
    if isinstance(label, float) and (not label.is_integer() or label >= 1e16):
        return repr(label).replace("e+", "e")
    if not isinstance(label, int | float):
        return label or ""
    digits = str(int(label))
    if not digits.endswith("000000"):
        return digits
    return f"{digits[0]}.{digits[1:]}".rstrip("0").rstrip(".") + f"e{len(digits) - 1}"


def is_list(given: object) -> bool:
    scalar = isinstance(given, str | bytes | Mapping) or getattr(given, "ndim", 1) == 0
    return isinstance(given, Iterable) and not scalar


def listed(name: str, given: Any) -> list[Any]:
    """No more than it takes to pass the limit, as a range can be endless."""
    values = [_plain(each) for each in islice(given, MAX_ROWS + 1)]
    if not values:
        raise InputError(f"the list for {flag(name)} is empty; give it a value")
    if isinstance(given, Set):
        values.sort(key=lambda each: (each if isinstance(each, int | float) else 0, str(each)))
    return values


def _plain(value: Any) -> Any:
    return value.tolist() if type(value).__module__ == "numpy" else value


def _combined(ranges: Mapping[str, Any]) -> Iterable[dict[str, Any]]:
    """Each value of a datum with each value of the others."""
    lists = (listed("ranges", each) if is_list(each) else [each] for each in ranges.values())
    return (dict(zip(ranges, each)) for each in product(*lists))


def choices_of(name: str, given: Any) -> tuple[list[Choice], bool]:
    """The distinct values, and whether they came as a list."""
    if name == "ranges" and isinstance(given, Mapping) and any(map(is_list, given.values())):
        given = _combined(given)
    swept = is_list(given)
    values = listed(name, given) if swept else [_plain(given)]
    if name == "layers" and swept and not any(each is None or is_list(each) for each in values):
        swept, values = False, [values]
    distinct: dict[str, tuple[Any, Choice]] = {}
    for value in values:
        choice = _choice(name, value)
        distinct.setdefault(choice.setting.identity, (value, choice))
    return _told_apart(*zip(*distinct.values())), swept


def default_of(name: str) -> Choice:
    row = TABLE[name]
    if row.default is None and row.otherwise[0].isdigit():
        with suppress(ValueError, ArgumentTypeError):
            return Choice(None, row.parse(row.otherwise))
    # Grouping a DataFrame would drop the rows with no label.
    return Choice(
        None, {"hardware": "none", "layers": "auto", "ranges": "declared"}.get(name, row.default)
    )


def _choice(name: str, value: Any) -> Choice:
    if value is None or (name == "ranges" and isinstance(value, Mapping) and not value):
        return default_of(name)
    if name == "hardware":
        return _hardware(value)
    if name == "qram":
        check_model(value, None)
        if not isinstance(value, str):
            return Choice(value, printable(value.name), digest(value))
    elif name == "algorithm":
        one_of(name, value, ALGORITHMS)
    elif name == "qubit_budget":
        value = whole_number(name, value, 0)
    elif check := TABLE[name].check:
        value = check(name, value)
    if isinstance(value, Mapping):
        return Choice(value, ", ".join(f"{datum}={value[datum]}" for datum in sorted(value)))
    return Choice(value, ",".join(map(str, value)) or "none" if name == "layers" else value)


def _hardware(given: Any) -> Choice:
    machine = load_hardware(given)
    if PRESETS.get(machine.name) == machine:
        return Choice(machine, machine.name)
    label = machine.name
    if isinstance(given, Mapping):
        stated = (f"{key}={word(getattr(machine, key))}" for key in given if key != "preset")
        label = ", ".join([*[str(given.get("preset")).lower()] * ("preset" in given), *stated])
    return Choice(machine, printable(label).strip(), digest(machine))


def _told_apart(given: Sequence[Any], choices: Sequence[Choice]) -> list[Choice]:
    """Files that share a name get their paths, and objects the fields in which they differ."""

    def described(place: int, choice: Choice) -> str:
        if isinstance(given[place], str | os.PathLike):
            return printable(os.path.normpath(given[place]))
        own = fields_of(choice.value)
        namesakes = (each.value for each in choices if each.label == choice.label)
        others = [fields_of(each) for each in namesakes if not isinstance(each, str | None)]
        differing = ", ".join(
            f"{key}={word(value) or 'none'}"
            for key, value in own.items()
            if isinstance(value, Label) and any(other.get(key) != value for other in others)
        )
        return printable(f"{choice.label} ({differing})") if differing else str(choice.label)

    for relabel in described, lambda place, choice: f"{choice.label} #{place + 1}":
        uses = Counter(each.label for each in choices)
        choices = [
            each._replace(label=relabel(place, each))
            if uses[each.label] > 1 and each.digest
            else each
            for place, each in enumerate(choices)
        ]
    return list(choices)
