"""What is declared of an option, and how the command line's words become values."""

import re
from argparse import ArgumentTypeError
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

SIZED_COMMANDS = ("estimate", "verify", "compile", "report")
CIRCUIT_COMMANDS = (*SIZED_COMMANDS, "simulate")


@dataclass(frozen=True)
class OptionRow:
    """One option, for Python, the command line and docs/reference.md.

    Attributes:
        metavar: What stands for the value after the flag.
        help: In Markdown, with links from docs/. `--help` shows it without the markup.
        parse: From a word of the command line to what Python would pass.
        check: From the option's name and a given value to the value that is kept.
        default: What `Options` holds when the option is not given.
        otherwise: What a default of None comes to, in words.
        default_in: The commands that have another default.
        accepts: The annotation of the Python keyword, where it is wider than the field's.
        problems: Those that take it, in words. Without this, all do.
        sized: Whether it describes the instance priced with -n.
    """

    metavar: str
    help: str
    parse: Callable[[str], Any] = str
    check: Callable[[str, Any], Any] | None = None
    default: Any = None
    otherwise: str = "none"
    default_in: Mapping[str, str] = field(default_factory=dict)
    accepts: str = ""
    problems: str = ""
    sized: bool = False
    commands: tuple[str, ...] = CIRCUIT_COMMANDS

    def taken_by(self, command: str) -> bool:
        if command == "sweep":
            # It estimates sizes, so nothing that is only about reading an input applies.
            return self.taken_by("estimate") and (
                "solve" not in self.commands or bool(self.problems)
            )
        return command in self.commands and (command in SIZED_COMMANDS or not self.sized)

    def shown_default(self, command: str = "") -> str:
        return str(self.default_in.get(command, self.default) or self.otherwise)


def option(metavar: str, help: str, *more: Any, **rest: Any) -> Any:
    """A field of `Options` that carries its `OptionRow`."""
    row = OptionRow(metavar, help, *more, **rest)
    return field(default=row.default, metadata={"row": row})


def parse_sizes(text: str) -> list[int]:
    try:
        return [int(word) for word in text.split(",")]
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a list such as 20,40,60") from None


def parse_count(text: str) -> int:
    """A whole number, read exactly in any of the ways that large ones are written."""
    plain = text.replace("_", "").replace(",", "").replace("**", "^")
    if match := re.fullmatch(r"(\d{1,4})\^(\d{1,4})", plain):
        return int(match[1]) ** int(match[2])
    if (
        re.fullmatch(r"\d{1,4000}(\.\d*)?([eE]\+?\d{1,4})?", plain)
        and Fraction(plain).denominator == 1
    ):
        return int(Fraction(plain))
    raise ArgumentTypeError(f"{text!r} is not a whole number such as 1000, 1e12 or 2^40")


def parse_number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def parse_ranges(text: str) -> dict[str, int]:
    pairs = [word.partition("=") for word in re.split(r",(?=[^,]*=)", text)]
    if not all(name.strip() and most for name, _, most in pairs):
        raise ArgumentTypeError(f"{text!r} is not a name and a number, such as weight=7")
    return {
        name.strip(): -parse_count(most[1:]) if most.startswith("-") else parse_count(most)
        for name, _, most in pairs
    }
