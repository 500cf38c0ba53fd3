"""Plans for a `QramDevice`, whose reads may be nearly free or as dear as a circuit's."""

from dataclasses import replace

from bloqs.memory import QramDevice
from qdp_cirq.common.options import Options


def uses(options: Options) -> list[Options]:
    """Where reads have a price: for the plan that reads freely, and the one that spares them."""
    device = options.qram
    if not isinstance(device, QramDevice):
        return [options]
    if device.toffolis is None and not (options.plan == "fastest" and device.seconds):
        return [options]
    return [replace(options, qram=device.changed(free_reads=free)) for free in (True, False)]
