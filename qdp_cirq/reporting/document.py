"""A report's parts, written as HTML or Markdown. All text is plain, and is escaped only here."""

import base64
import hashlib
import html
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib import resources

from qdp_cirq.common.versions import versions
from qdp_cirq.common.wording import printable

# In the order in which they are joined into the page's one script.
_SCRIPTS = ("address.js", "pricing.js", "wording.js", "drawing.js", "controls.js", "explorer.js")


def as_markup(text: str) -> str:
    return html.escape(printable(text), quote=False)


def _as_markdown(text: str) -> str:
    escaped = re.sub(r"[\\`*_\[\]|#~$]|:(?=//)|(?<=www)\.", r"\\\g<0>", printable(text))
    return html.escape(escaped, quote=False)


@dataclass(frozen=True)
class Link:
    """To a relative address of the project's own. `in_markdown` is for one that differs there."""

    text: str
    target: str
    in_markdown: str | None = None


Text = str | Link | Sequence[str | Link]


def _html(text: Text) -> str:
    if isinstance(text, str):
        return as_markup(text)
    if isinstance(text, Link):
        return f'<a href="{html.escape(text.target)}">{as_markup(text.text)}</a>'
    return "".join(map(_html, text))


def _markdown(text: Text) -> str:
    if isinstance(text, str):
        return _as_markdown(text)
    if isinstance(text, Link):
        return f"[{_as_markdown(text.text)}]({text.in_markdown or text.target})"
    return "".join(map(_markdown, text))


@dataclass(frozen=True)
class Figure:
    file: str
    title: str
    svg: str

    def markdown(self) -> str:
        return f"![{_as_markdown(self.title)}]({self.file})"


class Block(ABC):
    @abstractmethod
    def html(self) -> str: ...

    @abstractmethod
    def markdown(self) -> str: ...

    def files(self) -> Sequence[Figure]:
        """The figures that the Markdown refers to."""
        return ()


def figures_in(blocks: Iterable[Block]) -> list[Figure]:
    return [figure for block in blocks for figure in block.files()]


@dataclass(frozen=True)
class Heading(Block):
    text: str
    level: int = 2

    def html(self) -> str:
        return f"<h{self.level}>{as_markup(self.text)}</h{self.level}>"

    def markdown(self) -> str:
        return f"{'#' * self.level} {_as_markdown(self.text)}"


@dataclass(frozen=True)
class Paragraph(Block):
    text: Text

    def html(self) -> str:
        return f"<p>{_html(self.text).replace('n = ', 'n&nbsp;=&nbsp;')}</p>"

    def markdown(self) -> str:
        return _markdown(self.text)


@dataclass(frozen=True)
class Bullets(Block):
    items: Sequence[Text]

    def html(self) -> str:
        return "<ul>" + "\n".join(f"<li>{_html(item)}</li>" for item in self.items) + "</ul>"

    def markdown(self) -> str:
        return "\n".join(f"- {_markdown(item)}" for item in self.items)


@dataclass(frozen=True)
class Command(Block):
    text: str

    def html(self) -> str:
        return f"<pre><code>{html.escape(self.text, quote=False)}</code></pre>"

    def markdown(self) -> str:
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", self.text))])
        return f"{fence}sh\n{self.text}\n{fence}"


@dataclass(frozen=True)
class PageTable(Block):
    """The first row has the headings. Columns are numbers, except those listed in `words`."""

    rows: Sequence[Sequence[Text]]
    words: Sequence[int] = (0,)

    def html(self) -> str:
        def line(tag: str, row: Sequence[Text]) -> str:
            opening = [f'{tag} class="words"' if i in self.words else tag for i in range(len(row))]
            cells = (f"<{start}>{_html(cell)}</{tag}>" for start, cell in zip(opening, row))
            return f"<tr>{''.join(cells)}</tr>"

        lines = [line("th", self.rows[0]), *(line("td", row) for row in self.rows[1:])]
        return '<div class="wide"><table>\n' + "\n".join(lines) + "\n</table></div>"

    def markdown(self) -> str:
        lines = [f"| {' | '.join(map(_markdown, row))} |" for row in self.rows]
        sides = ("---" if i in self.words else "--:" for i in range(len(self.rows[0])))
        return "\n".join([lines[0], f"|{'|'.join(sides)}|", *lines[1:]])


@dataclass(frozen=True)
class Figures(Block):
    """Side by side where there is room. A wide one scrolls on a phone instead of shrinking."""

    figures: Sequence[Figure]
    wide: bool = False

    def html(self) -> str:
        drawings = "\n".join(figure.svg for figure in self.figures)
        return f'<div class="{"wide" if self.wide else "figures"}">{drawings}</div>'

    def markdown(self) -> str:
        return "\n".join(figure.markdown() for figure in self.figures)

    def files(self) -> Sequence[Figure]:
        return self.figures


@dataclass(frozen=True)
class Section(Block):
    """Folded on the page, where `gist` stands beside the title. In Markdown it is a heading."""

    id: str
    title: str
    blocks: Sequence[Block]
    gist: str = ""

    @property
    def link(self) -> Link:
        # GitHub names a heading after its words.
        slug = re.sub(r"[^\w\- ]", "", printable(self.title).lower()).replace(" ", "-")
        return Link(self.title, f"#{self.id}", f"#{slug}")

    def html(self) -> str:
        gist = f" <span>{as_markup(self.gist)}</span>" if self.gist else ""
        body = "\n".join(block.html() for block in self.blocks)
        # With the id inside the fold, a browser opens it for a link even without the script.
        return (
            f'<details class="section"><summary>{Heading(self.title).html()}{gist}</summary>\n'
            f'<div id="{html.escape(self.id)}">\n{body}\n</div></details>'
        )

    def markdown(self) -> str:
        return to_markdown([Heading(self.title), *self.blocks]).rstrip("\n")

    def files(self) -> Sequence[Figure]:
        return figures_in(self.blocks)


@dataclass(frozen=True)
class Contents(Block):
    """Links to the sections, which follow it as blocks of their own."""

    sections: Sequence[Section]

    def html(self) -> str:
        links = Bullets([each.link for each in self.sections]).html()
        return f'<nav aria-label="Contents">{Heading("Contents").html()}{links}</nav>'

    def markdown(self) -> str:
        return "Contents: " + " · ".join(_markdown(each.link) for each in self.sections)


def to_markdown(blocks: Iterable[Block]) -> str:
    return "\n\n".join(block.markdown() for block in blocks) + "\n"


def _source(*names: str) -> str:
    folder = resources.files(__package__) / "page"
    return "\n" + "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


def _digest(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"


def to_html(title: str, blocks: Iterable[Block], made_with: str | None = None) -> str:
    """One file, which may run and load nothing but its own style and script.

    `made_with` names the versions that made the counts, if the running ones did not.
    """
    body = "\n".join(block.html() for block in blocks)
    footer = as_markup(made_with or str(versions()))
    style, script = _source("page.css"), _source(*_SCRIPTS)
    policy = (
        f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}; "
        "img-src data:; base-uri 'none'; form-action 'none'"
    )
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        # Without an icon of its own, a browser asks the server for one.
        '<link rel="icon" href="data:,">\n'
        f"<title>{as_markup(title)}</title>\n<style>{style}</style>\n</head>\n"
        f"<body>\n<main>\n{body}\n</main>\n<footer>{footer}</footer>\n"
        f'<script type="module">{script}</script>\n</body>\n</html>\n'
    )
