"""Tables and paragraphs for a terminal."""

import textwrap
from collections.abc import Iterable, Sequence

_WIDTH = 96


def table(rows: Iterable[Sequence[str]]) -> str:
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = ("  ".join(cell.ljust(width) for cell, width in zip(row, widths)) for row in rows)
    return "\n".join(f"  {line}".rstrip() for line in lines)


def bullets(sentences: Iterable[str]) -> str:
    wrapper = textwrap.TextWrapper(_WIDTH, initial_indent="  - ", subsequent_indent="    ")
    return "\n".join(map(wrapper.fill, sentences))


def paragraphs(texts: Iterable[str]) -> str:
    return "\n\n".join(textwrap.fill(each, _WIDTH, break_on_hyphens=False) for each in texts)
