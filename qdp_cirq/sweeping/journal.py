"""A sweep's file, which takes each row as it is counted, and never one of other settings."""

import os
import threading
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from qdp_cirq.common.cluster import fingerprint
from qdp_cirq.common.errors import InputError
from qdp_cirq.common.files import append_durably, exclusively, write_atomically
from qdp_cirq.common.limits import MAX_FILE_BYTES
from qdp_cirq.common.options import TABLE, flag
from qdp_cirq.sweeping import spelling
from qdp_cirq.sweeping.choices import Setting, default_of
from qdp_cirq.sweeping.grid import Grid, Point
from qdp_cirq.sweeping.rows import Row, csv_line, version_cells
from qdp_cirq.sweeping.spelling import Entry

_OTHER_FORMATS = (".xlsx", ".xls", ".json", ".tex", ".tsv", ".parquet", ".gz", ".zip", ".pkl")
_AFRESH = "choose another name, or delete the file to count afresh"


def _key(n: object, settings: Mapping[str, Setting]) -> Hashable:
    return n, frozenset((name, each.identity) for name, each in settings.items())


def _stored(path: str) -> bytes:
    try:
        with open(path, "rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        return b""
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); choose another") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path}: this file is too large for a sweep; choose another name")
    return data


class Journal:
    """Making one reads and checks the file, and writes nothing."""

    def __init__(self, path: str, grid: Grid) -> None:
        self._path, self._grid = path, grid
        self._common = {"problem": grid.problem_setting(), "source": Setting(fingerprint())}
        content = spelling.read(path, _stored(path))
        self.torn = content.torn
        for entry in content.entries:
            self._check_versions(entry)
        for name in ("problem", *TABLE):
            held = dict.fromkeys(entry.setting(name) for entry in content.entries)
            self._check_setting(name, list(held), swept=name in content.swept)
        swept = {*(content.swept if content.entries else ()), *grid.swept}
        self._swept = [name for name in TABLE if name in swept]
        self._entries = {_key(each.row["n"], each.settings): each for each in content.entries}
        self._relabel()
        self._turn, self._closed = threading.Lock(), False

    def _asked(self, name: str) -> list[Setting]:
        if name in self._common:
            return [self._common[name]]
        return [each.setting for each in self._grid.choices.get(name) or [default_of(name)]]

    def _check_versions(self, entry: Entry) -> None:
        for name, now in version_cells().items():
            if entry.row[name] != now:
                package = name.removesuffix("_version").replace("_", "-")
                raise InputError(
                    f"{self._path}: its rows were counted with version {entry.row[name]} of "
                    f"{package}, and this is {now}, whose counts may differ; {_AFRESH}"
                )
        if entry.settings.get("source") != self._common["source"]:
            raise InputError(
                f"{self._path}: the source of qdp-cirq was edited after its rows were counted, so "
                f"counts may differ; {_AFRESH}"
            )

    def _check_setting(self, name: str, held: list[Setting], *, swept: bool) -> None:
        asked = self._asked(name)
        identities, words = {each.identity for each in asked}, [each.word for each in asked]
        subject = "the problem" if name == "problem" else flag(name)
        for old in (each for each in held if each.identity not in identities):
            if old.word in words:
                raise InputError(
                    f"{self._path}: the definition of {subject} {old.word} has changed since its "
                    f"rows were counted; undo the change, {_AFRESH}"
                )
            if not swept:
                unset = TABLE[name].otherwise if name in TABLE else ""
                both = "" if name == "problem" else "list the old value too, to sweep it; or "
                raise InputError(
                    f"{self._path}: its rows have {subject} {old.word or unset}, and this run has "
                    f"{' and '.join(each or unset for each in words)}; {both}{_AFRESH}"
                )

    def _relabel(self) -> None:
        """A name that was enough before may now be shared by two values."""
        labels = {
            (name, each.digest): each.setting
            for name, choices in self._grid.choices.items()
            for each in choices
            if each.digest
        }
        for key, (settings, row) in self._entries.items():
            renamed = {name: labels.get((name, old.digest), old) for name, old in settings.items()}
            self._entries[key] = Entry(renamed, row)

    def _settings(self, point: Point) -> dict[str, Setting]:
        given = {name: point.choices[name].setting for name in TABLE if name in point.choices}
        stated = {name: each for name, each in given.items() if each != default_of(name).setting}
        return {**stated, **self._common}

    def find(self, point: Point) -> Row | None:
        entry = self._entries.get(_key(point.n, self._settings(point)))
        return None if entry is None else entry.row

    def __len__(self) -> int:
        return len(self._entries)

    def add(self, point: Point, row: Row) -> None:
        entry = Entry(self._settings(point), row)
        with self._turn:
            if not self._closed:
                append_durably(self._path, spelling.line(entry, self._swept))
                self._entries[_key(point.n, entry.settings)] = entry

    def tidy(self) -> None:
        """Writes the file whole, in an order that does not depend on how it came about."""

        def place(entry: Entry) -> tuple[object, ...]:
            words = (entry.setting(name).word for name in self._swept)
            return entry.row["n"], *((spelling.number(each) or 0, each) for each in words)

        lines = (
            spelling.line(each, self._swept) for each in sorted(self._entries.values(), key=place)
        )
        data = (csv_line(spelling.heading(self._swept)) + "".join(lines)).encode(errors="replace")
        if data != _stored(self._path):
            write_atomically(self._path, data)

    def close(self) -> None:
        """Waits for a row that another thread is writing, and takes no more."""
        with self._turn:
            self._closed = True


@contextmanager
def opened(output: str | os.PathLike[str], grid: Grid) -> Iterator[Journal]:
    if (path := os.fspath(output)) == "-" or Path(path).suffix.lower() in _OTHER_FORMATS:
        raise InputError(f"{path}: a sweep is written to a CSV file; name one, such as sweep.csv")
    with exclusively(path):
        journal = Journal(path, grid)
        try:
            yield journal
        finally:
            journal.close()
