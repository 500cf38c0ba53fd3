"""Frozen data that reads as JSON does."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any

#: The metadata of a field that `to_dict` leaves out.
NOT_A_KEY = {"key": False}


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        # The outermost result states the versions for all that it holds.
        return {key: item for key, item in value.to_dict().items() if key != "versions"}
    if isinstance(value, Mapping):
        return {_key(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    # Labels may be numpy scalars, which JSON does not know.
    return value.item() if type(value).__module__ == "numpy" else value


def _key(label: Any) -> Any:
    """JSON takes no tuple for a key."""
    return plain if isinstance(plain := _plain(label), str | int | float | None) else str(label)


@dataclass(frozen=True)
class Record:
    """Fields can be read as attributes or by key."""

    def to_dict(self) -> dict[str, Any]:
        """The record as `--json` prints it."""
        names = (each.name for each in fields(self) if each.metadata != NOT_A_KEY)
        return {name: _plain(getattr(self, name)) for name in names}

    def __getitem__(self, key: str) -> Any:
        return self.to_dict()[key]

    def keys(self) -> list[str]:
        return list(self.to_dict())

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())
