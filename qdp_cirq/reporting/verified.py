"""The section of a report that says which circuit was verified."""

from collections.abc import Iterator

from qdp_cirq.common.certificate_tables import HOW_TO_ADD, success_rows, total_rows
from qdp_cirq.common.limits import MAX_VERIFIED_SIZE
from qdp_cirq.common.wording import covered
from qdp_cirq.reporting.document import Block, Bullets, Heading, PageTable, Paragraph
from qdp_cirq.reporting.sweep import Sweep


def section(sweep: Sweep) -> Iterator[Block]:
    request, result = sweep.request, sweep.verification
    yield Heading("What was verified")
    if result is None:
        yield Paragraph(
            f"Nothing: n = {sweep.at(request.verified).n} is past the limit of {MAX_VERIFIED_SIZE} "
            "for verification. Name a smaller size with --verify."
        )
        return
    subject = result.instance or result.case
    yield Paragraph(
        f"The circuit for n = {result.n} ({subject}), on the plan “{result.plan}” with the QRAM "
        f"model {request.model}, was verified when this report was made. {len(result.parts)} "
        f"parts without Hadamards, which hold {covered(result.covered_share)} of its T gates, were "
        f"run gate by gate on {result.samples} seeded and extreme inputs each. Their outputs "
        "matched their definitions, their ancillas were clean, and they used the Toffolis and "
        "qubits that are counted."
    )
    certificate = result.certificate
    assert certificate is not None, "verify always makes one"
    yield Paragraph(
        "The searches were read from their wiring, with no code of the planner's. Their shapes, "
        "candidates and widths fit the problem, and the success bound and the T-count that follow "
        "from them agree with the estimate."
    )
    yield PageTable(success_rows(certificate), words=(0, 1))
    yield Paragraph(HOW_TO_ADD)
    yield PageTable(total_rows(certificate), words=(0, 8))
    if certificate.not_certified:
        yield Bullets([f"Not certified: {each}" for each in certificate.not_certified])
    yield Paragraph(
        "That leaves out the words of the tables, most passes of the longest loops, and every "
        "other size and instance. "
        "`qdp verify` lists the parts, and --verify chooses the size for a report."
    )
