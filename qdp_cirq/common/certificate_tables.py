"""A certificate as rows of text."""

from decimal import Decimal

from qdp_cirq.common.verdicts import Certificate
from qdp_cirq.common.wording import at_least

Rows = list[tuple[str, ...]]

HOW_TO_ADD = (
    "A level's T gates are runs × (calls × T a call + iterates × T an iterate + T once), without "
    "the levels below it. Calls are stages + 2 × iterates, or a scan's candidates. Runs are the "
    "sum, over the rows that run it, of their runs times the factor shown. Costs are means over "
    "runs forwards and backwards."
)


def _figure(total: int, among: int = 1) -> str:
    """To six figures, so that a product of several is good to five."""
    mean = Decimal(total) / max(1, among)
    return f"{mean:.5e}".replace("e+", "e") if mean >= 10**6 else f"{float(mean):.6g}"


def success_rows(certificate: Certificate) -> Rows:
    rows: Rows = [("row", "level", "candidates", "value bits", "stages", "mass", "success")]
    for each in certificate.levels:
        searched = (str(each.stages), f"{each.mass:.4g}") if each.stages else ("scan", "")
        sizes = _figure(each.candidates), str(each.value_bits)
        rows.append(
            (str(each.number), each.name, *sizes, *searched, at_least(each.success_probability))
        )
    return rows


def total_rows(certificate: Certificate) -> Rows:
    costs = "T a call", "T an iterate", "T once"
    rows: Rows = [("row", "runs", "calls", "iterates", *costs, "T gates", "run by")]
    for each in certificate.levels:
        callers = (f"row {row} × " * bool(row) + _figure(times) for row, times in each.callers)
        rows.append(
            (
                str(each.number),
                *map(_figure, (each.runs, each.calls, each.iterates)),
                _figure(each.t_in_calls, each.runs * each.calls),
                _figure(each.t_in_iterates, each.runs * each.iterates),
                _figure(each.t_in_rest, each.runs),
                _figure(each.t_count),
                " + ".join(callers),
            )
        )
    for name, t_count in ("other", certificate.t_outside), ("total", certificate.t_count or 0):
        rows.append((name, *[""] * 6, _figure(t_count), ""))
    return rows
