"""Frozen data that reads as JSON does."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any

from qdp_cirq.common.display import as_html


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        return value.to_dict()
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
        return {each.name: _plain(getattr(self, each.name)) for each in fields(self)}

    def _repr_html_(self) -> str:
        """A notebook shows this."""
        return as_html(self.to_dict())

    def __getitem__(self, key: str) -> Any:
        return self.to_dict()[key]

    def keys(self) -> list[str]:
        return list(self.to_dict())

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())
