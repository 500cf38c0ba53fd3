"""What `qdp verify` prints."""

import re
import textwrap
from collections import defaultdict

from qdp_cirq.common.certificate_tables import HOW_TO_ADD, success_rows, total_rows
from qdp_cirq.common.results import layout
from qdp_cirq.common.text import bullets, table
from qdp_cirq.common.verdicts import Certificate, Mismatch, PartCheck, Verification
from qdp_cirq.common.wording import at_least, count, covered

_SHOWN_MISMATCHES = 5
_SHOWN_CHARACTERS = 200


def _short(text: str) -> str:
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[:_SHOWN_CHARACTERS]}... (see --json)"


def _mismatch(found: Mismatch) -> str:
    rows = [(f"input {name}", _short(held)) for name, held in found.input.items()]
    rows += [("expected" if rows else "counted", _short(found.expected))]
    return (
        f"Mismatch in {found.part}: {found.what}\n{table([*rows, ('found', _short(found.found))])}"
    )


def _parts(parts: tuple[PartCheck, ...]) -> str:
    kinds: dict[str, list[PartCheck]] = defaultdict(list)
    for part in parts:
        kinds[re.split(r"[(\[]", part.name)[0]].append(part)
    rows = [("kind", "parts", "most Toffolis", "most qubits", "result")]
    for kind, each in kinds.items():
        toffolis, qubits = max(p.toffolis_run for p in each), max(p.qubits_run for p in each)
        result = "ok" if all(part.ok for part in each) else "FAILED"
        rows.append((kind, str(len(each)), count(toffolis), count(qubits), result))
    return f"Run gate by gate\n{table(rows)}"


def _left_out(result: Verification) -> str:
    kinds: dict[str, list[str]] = defaultdict(list)
    for part in result.uncovered:
        kinds[part.reason].append(f"{part.name} ({part.share:.2g})" if part.share else part.name)
    lines = [f"{', '.join(names)}: {reason}." for reason, names in kinds.items()]
    if lines:
        lines.append("A loop among these was run through its body, or with fewer passes.")
    lines.append(
        "The searches are certified from their wiring, and `qdp simulate` runs them on small "
        "instances. Table words are seeded, so the precomputation is not checked."
    )
    return f"Not run whole, with any share of the T-count that this leaves out\n{bullets(lines)}"


def _certificate(found: Certificate | None) -> list[str]:
    if found is None:
        return []
    sections = []
    if found.t_count is not None and found.success_probability is not None:
        claimed = at_least(found.claimed_success)
        rows = [
            ("result", "agrees with the estimate" if found.ok else "DIFFERS from the estimate"),
            ("T gates", count(found.t_count)),
            (
                "success",
                f"at least {at_least(found.success_probability)}, for a claim of {claimed}",
            ),
        ]
        note = textwrap.fill(HOW_TO_ADD, 96, initial_indent="  ", subsequent_indent="  ")
        sections += [f"Certificate\n{table(rows)}", table(success_rows(found))]
        sections += [table(total_rows(found)), note]
    if found.not_certified:
        sections.append(f"Not certified\n{bullets(found.not_certified)}")
    return sections


@layout.register
def _verification(result: Verification) -> str:
    rows = [
        ("result", "ok" if result.ok else f"FAILED, with {len(result.mismatches)} mismatches"),
        ("covered", f"{covered(result.covered_share)} of {count(result.t_count)} T gates"),
        ("parts run", f"{len(result.parts)}, each on {result.samples} inputs (seed {result.seed})"),
        ("parts with one outcome", str(sum(part.outcomes == 1 for part in result.parts))),
        ("parts recounted", str(result.recounted)),
    ]
    title = (
        f"{result.problem}, {result.instance or result.case}, n = {result.n}, plan {result.plan}"
    )
    sections = [f"{title}\n{table(rows)}", _parts(result.parts), _left_out(result)]
    sections += _certificate(result.certificate)
    return "\n\n".join([*sections, *map(_mismatch, result.mismatches[:_SHOWN_MISMATCHES])])
