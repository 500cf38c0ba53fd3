"""The text of a sweep's file. Each row ends in a check of its values, so no change goes unseen."""

import codecs
import csv
import hashlib
import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from decimal import Context, Decimal
from typing import NamedTuple

from qdp_cirq.common.errors import InputError
from qdp_cirq.common.options import TABLE
from qdp_cirq.common.wording import quoted
from qdp_cirq.sweeping import columns
from qdp_cirq.sweeping.choices import Setting, default_of
from qdp_cirq.sweeping.digests import DIGITS
from qdp_cirq.sweeping.rows import Row, Value, cell, csv_line, text_of

_CLOSING = ("settings", "check")
_NUMBER = re.compile(r"[+-]?(\d{1,4000}[.,]?\d{0,99}|[.,]\d{1,99})([eE][+-]?\d{1,4})?", re.ASCII)
_DIGESTED = re.compile(rf"(.*)#([0-9a-f]{{{DIGITS}}})")
_EXACT = Context(prec=5000)
_AFRESH = "use the file as it was written, or choose another name to count afresh"


class Entry(NamedTuple):
    #: The problem, the source, and each option that is not at its default.
    settings: Mapping[str, Setting]
    row: Row

    def setting(self, name: str) -> Setting:
        return self.settings.get(name) or default_of(name).setting


class Content(NamedTuple):
    swept: Sequence[str]
    entries: Sequence[Entry]
    #: Whether a last line that was cut short has been left out.
    torn: bool = False


def heading(swept: Iterable[str]) -> list[str]:
    return [*columns.names(swept), *_CLOSING]


def number(text: str) -> Decimal | None:
    """With a decimal point or a decimal comma."""
    return Decimal(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def _check(cells: Iterable[str]) -> str:
    """A number may be spelled in another way, as long as it keeps its value."""
    texts = (text_of(each.strip()).strip() for each in cells)
    values = [text if (x := number(text)) is None else str(x.normalize(_EXACT)) for text in texts]
    # The letter keeps a spreadsheet from taking it for a number.
    return "x" + hashlib.sha256(ascii(values).encode()).hexdigest()[:DIGITS]


def line(entry: Entry, swept: Sequence[str]) -> str:
    row = {**entry.row, **{name: entry.setting(name).word for name in swept}}
    settings = shlex.join(
        f"{name}={word}" + f"#{digest}" * bool(digest)
        for name, (word, digest) in entry.settings.items()
    )
    values = [*(row[name] for name in columns.names(swept)), settings]
    return csv_line([*values, _check(map(cell, values))])


def _lines(data: bytes) -> list[tuple[int, str]]:
    """Those that hold anything, with their numbers. No cell has a line break."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    found = []
    for place, raw in enumerate(data.removeprefix(codecs.BOM_UTF8).splitlines(), 1):
        try:
            text = raw.decode()
        except UnicodeDecodeError:
            text = raw.decode("cp1252", "replace")
        if text.strip(',;|" \t\x1a') and not re.fullmatch("sep=.", text):
            found.append((place, text))
    return found


def _cells(text: str, delimiter: str) -> list[str]:
    try:
        cells = [
            each.strip()
            for each in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        ]
    except csv.Error:
        return []
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _value(kind: type, text: str) -> Value:
    if not text or kind is str or (exact := number(text)) is None:
        return text_of(text) or None
    return int(exact) if kind is int else columns.real(exact)


def _entry(cells: Mapping[str, str]) -> Entry:
    settings = {}
    for name, _, text in (each.partition("=") for each in shlex.split(cells["settings"])):
        settings[name] = (
            Setting(*found.groups()) if (found := _DIGESTED.fullmatch(text)) else Setting(text)
        )
    return Entry(settings, {k: _value(kind, cells[k]) for k, kind in columns.KINDS.items()})


def _swept(path: str, names: list[str]) -> list[str]:
    """They stand between n and the first count."""
    before = names[: names.index("t_count")]
    swept = [k for k in names if k in TABLE and (k in before or k not in columns.KINDS)]
    if names == (expected := heading(swept)):
        return swept
    if added := [name for name in names if name not in expected]:
        cause = f"it has a column {quoted(added[0])} that a sweep does not write"
    elif lost := [name for name in expected if name not in names]:
        cause = f"it lacks the column {lost[0]}"
    else:
        cause = "its columns are in another order"
    raise InputError(
        f"{path}: this sweep was edited, or is from another version of qdp-cirq: {cause}; {_AFRESH}"
    )


def _fault(names: list[str], cells: list[str]) -> str:
    if len(cells) != len(names):
        return f"it has {len(cells)} cells under {len(names)} columns"
    for name, text in zip(names, cells):
        if columns.KINDS.get(name) is int and re.search(r"\d[eE]|0{6}([.,]0)?$", text):
            return f"a spreadsheet may have rounded its counts, as {name} is {quoted(text)}"
    return "a value was edited, or rounded by a spreadsheet"


def _is_cut_short(text: str, data: bytes) -> bool:
    """The start of a row with no end, or the zeros that a crash can leave."""
    ended = data.endswith((b"\n", b"\r")) or re.search(rf"x[0-9a-f]{{{DIGITS}}}", text)
    return not ended and re.match(r"\d+(,|$)|\d*\0", text) is not None


def read(path: str, data: bytes) -> Content:
    """As it was written, or as a spreadsheet saved it again without changing a value."""
    if not (lines := _lines(data)) and not data.strip():
        return Content((), ())
    for delimiter in ",;\t|":
        names = _cells(lines[0][1].lower(), delimiter) if lines else []
        if {"t_count", *_CLOSING} <= set(names):
            break
    else:
        raise InputError(
            f"{path}: this file does not start with the heading of a sweep, so it is left as it "
            "is; choose another name"
        )
    swept, entries = _swept(path, names), []
    for place, text in lines[1:]:
        cells = _cells(text, delimiter)
        if len(cells) == len(names) and cells[-1] == _check(cells[:-1]):
            entries.append(_entry(dict(zip(names, cells))))
        elif place == lines[-1][0] and _is_cut_short(text, data):
            return Content(swept, entries, torn=True)
        else:
            raise InputError(
                f"{path}, line {place}: this row is not as it was counted: {_fault(names, cells)}; "
                f"{_AFRESH}, or delete the changed rows"
            )
    return Content(swept, entries)
