"""The layouts of the results that `common` defines. Importing this registers them."""

from qdp_cirq.common.layouts import answers, estimate, verification

__all__ = ["answers", "estimate", "verification"]
