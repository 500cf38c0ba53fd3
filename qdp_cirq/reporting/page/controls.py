"""The markup of the four settings. controls.js makes it work."""

from collections.abc import Mapping
from typing import NamedTuple


class Control(NamedTuple):
    label: str
    unit: str
    #: The values that the command line takes. A read may also take no time.
    least: str
    most: str
    #: The slider's ends and its step, as powers of ten.
    slider: tuple[float, float, float]
    #: What leaving it unset means, and the word for that in an address.
    unset: tuple[str, str] | None = None


_OWN = ("the hardware’s own", "hardware")
CONTROLS = {
    "toffoli_seconds": Control("Time of a Toffoli", "seconds", "1e-12", "1e6", (-9, 0, 0.25), _OWN),
    "read_seconds": Control("Time of a QRAM read", "seconds", "1e-12", "1e6", (-9, 3, 0.25), _OWN),
    "classical_speed": Control("Classical speed", "steps a second", "1", "1e30", (3, 21, 0.25)),
    "memory": Control(
        "Memory on each side", "words", "0", "1e300", (6, 30, 0.5), ("no limit", "none")
    ),
}


def _control(name: str, control: Control, own: str | None) -> str:
    low, high, step = control.slider
    unset = ""
    # Where the report states a time, its rows do not hold the hardware's.
    if control.unset and (own is None or name == "memory"):
        label, word = control.unset
        unset = f'<label><input type="checkbox" value="{word}"> {label}</label>'
    return (
        f'<div class="control" role="group" aria-labelledby="x-{name}-label" data-name="{name}" '
        f'data-least="{control.least}" data-most="{control.most}">\n'
        f'<label id="x-{name}-label" for="x-{name}">{control.label} '
        f"<small>{control.unit}</small></label>\n"
        f'<input id="x-{name}" name="{name}" type="text" autocomplete="off" spellcheck="false" '
        f'autocapitalize="off" aria-describedby="x-{name}-hint">\n'
        f'<input type="range" min="{low}" max="{high}" step="{step}" '
        f'aria-label="{control.label}, slider">\n'
        f'<small id="x-{name}-hint" class="hint"></small>{unset}</div>'
    )


def markup(own: Mapping[str, str | None]) -> str:
    return "\n".join(_control(name, control, own[name]) for name, control in CONTROLS.items())
