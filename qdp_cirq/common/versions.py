"""Which code made a number. See docs/citing.md."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

from qdp_cirq.common.record import Record

_UNKNOWN = "0.1.0+unknown"


@dataclass(frozen=True)
class Versions(Record):
    qdp_cirq: str
    qualtran: str
    cirq: str

    def __str__(self) -> str:
        return f"qdp-cirq {self.qdp_cirq}, Qualtran {self.qualtran}, Cirq {self.cirq}"


def _of_build() -> str:
    """A build fills this in. It is no source file, since a Dask client compares those."""
    try:
        return Path(__file__).with_name("built.txt").read_text(encoding="utf-8").strip()
    except OSError:
        return ""


def _of_checkout() -> str:
    """Asks git now, since what an editable install recorded is stale after the next commit."""
    root = Path(__file__).resolve().parents[2]
    try:
        import versioningit

        settings = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))
        if settings["project"]["name"] != "qdp-cirq":
            return _UNKNOWN
        config = settings["tool"]["versioningit"]
        del config["default-version"]  # with one, a failure is logged in place of being raised
        return versioningit.get_version(root, config, fallback=False)
    except Exception:  # no git, or only part of a checkout: no reason to withhold a result
        return _UNKNOWN


def _installed(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "unknown"


@cache
def versions() -> Versions:
    """Imports neither Qualtran nor Cirq. `str` of it is the line that ends a printed result."""
    own = _of_build() or _of_checkout()
    return Versions(own, _installed("qualtran"), _installed("cirq-core"))
