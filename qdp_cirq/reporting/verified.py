"""The section of a report that says which circuit was verified."""

from collections.abc import Iterator

from qdp_cirq.common.limits import MAX_VERIFIED_SIZE
from qdp_cirq.common.wording import covered
from qdp_cirq.reporting.document import Block, Bullets, Paragraph
from qdp_cirq.reporting.sweep import Sweep


def section(sweep: Sweep) -> Iterator[Block]:
    request, result = sweep.request, sweep.verification
    if result is None:
        yield Paragraph(
            f"Nothing: n = {sweep.at(request.verified).n} is past the limit of {MAX_VERIFIED_SIZE} "
            "for verification. Name a smaller size with --verify."
        )
        return
    certificate = result.certificate
    assert certificate is not None, "verify always makes one"
    subject = f"n = {result.n}" + (f" ({result.instance})" if result.instance else "")
    yield Paragraph(
        f"In the leading circuit for {subject}, {len(result.parts)} parts with "
        f"{covered(result.covered_share)} of its T gates ran gate by gate on {result.samples} "
        "inputs each, and matched their definitions and counts. The T-count and the success "
        "bound, derived again from the wiring, agree. Not verified: the tables' words, most passes "
        "of the longest loops, and every other size, plan and instance."
    )
    if certificate.not_certified:
        yield Bullets([f"Not certified: {each}" for each in certificate.not_certified])
