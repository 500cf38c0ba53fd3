"""Finds a preset, or reads a hardware file."""

import os
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from qdp_cirq.common.errors import InputError
from qdp_cirq.common.machine import PARAMETERS, PRESETS, Hardware, checked
from qdp_cirq.common.wording import quoted
from qdp_cirq.formats.text import TextFile, read_text

_REQUIRED = ("error_rate", "gate_time_ns", "measurement_time_ns")
_NAMES = ", ".join(PRESETS)
HardwareLike = str | os.PathLike[str] | Mapping[str, Any] | Hardware


def load_hardware(name_or_path: HardwareLike) -> Hardware:
    """A preset by its name, or the machine that a TOML file or a mapping of its keys describes."""
    if isinstance(name_or_path, Mapping):
        return _from_mapping(name_or_path)
    if isinstance(name_or_path, Hardware):
        return name_or_path
    if isinstance(name_or_path, str) and name_or_path.lower() in PRESETS:
        return PRESETS[name_or_path.lower()]
    if isinstance(name_or_path, os.PathLike) or _names_a_file(name_or_path):
        return _read(read_text(name_or_path))
    raise InputError(
        f"unknown --hardware {name_or_path!r}; use one of {_NAMES}, or the path of a TOML file"
    )


def _names_a_file(text: object) -> bool:
    return isinstance(text, str) and (
        text.lower().endswith(".toml") or os.sep in text or os.path.exists(text)
    )


def _made(
    given: Mapping[Any, Any], name: str, refusal: Callable[[str, Iterable[str]], InputError]
) -> Hardware:
    """`refusal` gets a message, and the keys that may be at fault."""
    values: dict[str, Any] = {}
    preset: dict[str, Any] = {}
    for key, value in given.items():
        try:
            if key == "preset":
                preset = asdict(_preset(value))
            elif key in PARAMETERS:
                values[key] = checked(key, value)
            else:
                raise InputError(
                    f"unknown key {quoted(str(key))}; use preset, {', '.join(PARAMETERS)}, "
                    "with no [table] above them"
                )
        except InputError as error:
            raise refusal(str(error), [key]) from None
    values = preset | values | {"name": name}
    if missing := [key for key in _REQUIRED if key not in values]:
        raise refusal(
            f"no value for {', '.join(missing)}; add what is missing, or start from a preset "
            'with a line such as preset = "superconducting"',
            [],
        )
    try:
        return Hardware(**values)
    except InputError as error:
        keys = (word for word in str(error).split() if word in PARAMETERS)
        raise refusal(str(error), [*keys, "threshold"]) from None


def _read(file: TextFile) -> Hardware:
    def refusal(message: str, keys: Iterable[str]) -> InputError:
        # The first key that the message names and the file sets.
        return file.error(message, next(filter(None, (_line_of(file, key) for key in keys)), None))

    return _made(_parse(file), Path(file.path).name, refusal)


def _from_mapping(given: Mapping[str, Any]) -> Hardware:
    def refusal(message: str, keys: Iterable[str]) -> InputError:
        message = message.replace(", with no [table] above them", "")
        return InputError("hardware: " + message.replace("a line such as preset =", '"preset":'))

    made = _made(given, Hardware.name, refusal)
    base = PRESETS.get(str(given.get("preset")).lower())
    if base is None:
        return made
    return (
        base
        if replace(made, name=base.name) == base
        else replace(made, name=f"{base.name}, changed")
    )


def _preset(name: object) -> Hardware:
    if isinstance(name, str) and name.lower() in PRESETS:
        return PRESETS[name.lower()]
    raise InputError(f"unknown preset {quoted(str(name))}; use one of {_NAMES}")


def _parse(file: TextFile) -> dict[str, Any]:
    try:
        return tomllib.loads(file.text + "\n")
    except (ValueError, RecursionError) as error:
        place = re.search(r" \(at line (\d+), column \d+\)", str(error))
        cause = str(error).replace(place[0], "") if place else str(error)
        raise file.error(
            f"not valid TOML ({cause}); give each key once, in lines such as "
            'error_rate = 1e-3 and preset = "superconducting"',
            int(place[1]) if place else None,
        ) from None


def _line_of(file: TextFile, key: str) -> int | None:
    start = re.compile(rf"""[\s\["']*{re.escape(key)}["']?\s*[=.\]]""")
    return next((line.number for line in file.lines if start.match(line.text)), None)
