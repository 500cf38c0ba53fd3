"""A short name for what a user's object computes, the same in every process.

It follows a function into the constants and functions that it reads. So it changes with the code
and its data, and not with a comment, a line number or another definition in the same file.
"""

import dataclasses
import hashlib
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping, Set
from functools import cached_property
from numbers import Number
from types import CodeType, FunctionType, ModuleType
from typing import Any

import attrs
import numpy as np

from qdp_cirq.compiler.language.source import Sources, outer_names

DIGITS = 10
_INSTALLED = tuple(map(sysconfig.get_path, ("stdlib", "purelib", "platlib")))


def digest(value: object) -> str:
    return _Walk().of(value)[:DIGITS]


def _is_users(module: str | None) -> bool:
    """The code of a library is known by its name."""
    package = str(module).partition(".")[0]
    if package in ("qdp_cirq", "bloqs", *sys.stdlib_module_names):
        return False
    file = getattr(sys.modules.get(package), "__file__", None) or ""
    installed = file.startswith(_INSTALLED) or "site-packages" in file or "dist-packages" in file
    return package == "__main__" or not installed


def _meaningful(names: Mapping[Any, Any], owner: type = object) -> dict[Any, Any]:
    """Without what Python adds, and what a first use fills in."""
    return {
        name: value
        for name, value in names.items()
        if not isinstance(getattr(owner, str(name), None), cached_property)
        # A generated `__hash__` holds a number that differs from process to process.
        and (not str(name).startswith("__") or (callable(value) and name != "__hash__"))
    }


class _Walk:
    def __init__(self) -> None:
        # Each object is kept, so that no other takes its id.
        self._seen: dict[int, tuple[object, str]] = {}

    def of(self, value: Any) -> str:
        if isinstance(value, int):
            return f"{value:#x}"
        if value is None or isinstance(value, str | bytes | Number):
            return repr(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "a loop"
            text = ",".join(map(self.of, self._parts(value)))
            self._seen[id(value)] = value, hashlib.sha256(ascii(text).encode()).hexdigest()
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> Iterable[object]:
        kind = type(value)
        if kind in (list, tuple):
            return kind.__name__, *value
        if kind is dict:
            return "dict", *value.items()
        if isinstance(value, Set):
            return "set", *sorted(map(self.of, value))
        if isinstance(value, np.ndarray):
            content = value.tolist() if value.dtype.hasobject else value.tobytes()
            return str(value.dtype), value.shape, content
        if isinstance(value, CodeType):
            return value.co_code, value.co_consts, value.co_names, value.co_varnames
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, ModuleType):
            return [_meaningful(vars(value)) if _is_users(value.__name__) else value.__name__]
        if isinstance(value, type):
            if _is_users(value.__module__):
                return value.__name__, value.__bases__, _meaningful(vars(value))
            return value.__module__, value.__qualname__
        return kind, *self._state(value)

    def _function(self, function: FunctionType) -> Iterator[object]:
        yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
        if _is_users(function.__module__):
            yield outer_names(function)
        else:
            enclosed = function.__code__.co_freevars
            yield {name: each for name, each in outer_names(function).items() if name in enclosed}

    def _state(self, value: Any) -> Iterator[object]:
        kind = type(value)
        if isinstance(value, Sources):
            return
        if isinstance(value, property):
            yield value.fget
        elif isinstance(value, cached_property):
            yield value.func
        elif isinstance(value, staticmethod | classmethod):
            yield value.__func__
        elif dataclasses.is_dataclass(kind) or attrs.has(kind):
            yield fields_of(value)
        else:
            yield getattr(value, "__dict__", {}).get("__wrapped__")
            try:
                reduced = value.__reduce_ex__(4)
            except Exception:  # An open file or a lock holds nothing that could be compared.
                return
            for part in [reduced] if isinstance(reduced, str) else reduced:
                if isinstance(part, dict):
                    yield _meaningful(part, kind)
                else:
                    yield list(part) if isinstance(part, Iterator) else part


def fields_of(value: Any) -> dict[str, Any]:
    """Of an instance of a dataclass or of an attrs class."""
    listed = attrs.fields(type(value)) if attrs.has(type(value)) else dataclasses.fields(value)
    return {each.name: getattr(value, each.name, None) for each in listed}
