"""Numbers and names as people read them. Counts can be far beyond the range of a float."""

import math
from decimal import ROUND_FLOOR, Context, Decimal
from fractions import Fraction

YEAR_SECONDS = 31_557_600
_UNITS = (("years", YEAR_SECONDS), ("days", 86_400), ("hours", 3600), ("minutes", 60))
_SHORT_UNITS = (("s", 0), ("ms", -3), ("µs", -6), ("ns", -9), ("ps", -12))


def count(number: int | Decimal) -> str:
    """Exact up to a billion, then to three figures."""
    return f"{round(number):,}" if number < 10**9 else f"{Decimal(number):.2e}".replace("e+", "e")


def rounded(number: float | Decimal) -> str:
    """A large figure that rests on a model, to three figures."""
    text = f"{Decimal(number):.2e}"
    return f"{round(Decimal(text)):,}" if Decimal(text) < 10**6 else text.replace("e+", "e")


def power(number: int) -> str:
    """A power of ten, such as 1e12."""
    return f"{number:.0e}".replace("e+0", "e").replace("e+", "e")


def at_most(exponent: float) -> str:
    """A limit of ten to this power, rounded down to two figures."""
    whole = math.floor(exponent)
    return f"{math.floor(10 ** (exponent - whole + 1)) / 10}e{whole}"


def at_least(probability: float) -> str:
    """A lower bound, rounded down to two figures of its distance from 1."""
    if probability == 1:
        return "1"
    places = max(2, 1 - (1 - Decimal(probability)).adjusted())
    return str(Decimal(probability).quantize(Decimal(10) ** -places, ROUND_FLOOR))


def share(part: int, whole: int) -> str:
    percent = 100 * part / whole if whole else 0.0
    return "<0.1%" if part and percent < 0.1 else f"{percent:.1f}%"


def covered(fraction: float) -> str:
    """Rounded down, so that 100% means all."""
    return f"{int(fraction * 10_000) / 100:g}%"


def _decimal(number: float | Fraction | Decimal) -> Decimal:
    top, bottom = number.as_integer_ratio()
    return Decimal(top) / bottom


def duration(seconds: float | Fraction | Decimal) -> str:
    name, length = next(((n, s) for n, s in _UNITS if seconds >= 2 * s), ("seconds", 1))
    amount = _decimal(seconds) / length
    return f"{rounded(amount) if amount >= 10 else format(float(amount), '.2g')} {name}"


def short_time(seconds: float | Fraction) -> str:
    """To three figures, in the unit that suits a gate."""
    exact = _decimal(seconds)
    if exact >= 120:
        return duration(exact)
    name, exponent = next(((n, p) for n, p in _SHORT_UNITS if exact.adjusted() >= p), ("s", 0))
    return f"{exact * 10**-exponent:.3g} {name}".replace("e+", "e")


def longest_time(seconds: float | Fraction) -> str:
    """A limit, rounded down to three figures. Minutes and hours would round it again."""
    exact = Context(prec=3, rounding=ROUND_FLOOR).plus(_decimal(seconds))
    return short_time(Fraction(exact)) if exact < 120 else f"{rounded(exact)} s"


def speed(steps: float) -> str:
    if steps < 10**6:
        return f"{steps:,.15g} steps a second"
    return f"{Decimal(str(steps)).normalize():e} steps a second".replace("e+", "e")


def memory(size: int) -> str:
    if size < 10**9:
        return f"{max(1, round(size / 10**6))} MB"
    return f"{size / 10**9:.1f} GB" if size < 10**12 else f"{count(size // 10**9)} GB"


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def quoted(text: str) -> str:
    """Part of a file, cut to a length that suits a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
