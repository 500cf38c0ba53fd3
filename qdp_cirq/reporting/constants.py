"""The paper's constants as solved here, beside what it prints."""

import io
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass

from qdp_cirq.common.errors import InputError
from qdp_cirq.common.files import check_writable, write_atomically
from qdp_cirq.common.options import check_mu, whole_number
from qdp_cirq.common.results import Result, layout
from qdp_cirq.common.text import table
from qdp_cirq.common.versions import versions
from qdp_cirq.recursions.exponents import (
    MAX_LAYERS,
    crossover_mu,
    entropy,
    hypercube_layers,
    split_rate,
)

_MOST_LAYERS = 12
_PRINTED = {
    "tsp": 1.727391,
    "feedback_arc_set": 1.728,
    "set_cover": 1.727391,
    "hamiltonian_cycle": 1.755,
    "hypercube_path": 1.816905,
    "vertex_ordering": 1.817,
    "bandwidth": 2.945,
    "alpha": 0.055362,
    "mu_0": 1.734622,
    "gamma_mu": {"1.8": 1.7568},
    "layers": [0.28448, 0.28453, 0.28470, 0.28628, 0.29604, 0.34174],
}


@dataclass(frozen=True)
class Exponents(Result):
    """Bases of running times. `layers` are shares of n, and `printed` has the paper's values."""

    tsp: float
    feedback_arc_set: float
    set_cover: float
    hamiltonian_cycle: float
    hypercube_path: float
    vertex_ordering: float
    bandwidth: float
    alpha: float
    mu_0: float
    gamma_mu: Mapping[str, float]
    layers: tuple[float, ...]
    hypercube_by_layers: Mapping[str, float]
    printed: Mapping[str, object]


@layout.register
def _layout(result: Exponents) -> str:
    solved, printed = result.to_dict(), result.to_dict()["printed"]
    rows = [("constant", "solved", "printed")]
    rows += [
        (key, f"{solved[key]:.6f}", str(v)) for key, v in printed.items() if isinstance(v, float)
    ]
    for mu, gamma in result.gamma_mu.items():
        rows.append((f"gamma at mu = {mu}", f"{gamma:.6f}", str(printed["gamma_mu"].get(mu, ""))))
    comparable = len(result.layers) == len(printed["layers"])
    for i, share_of_n in enumerate(result.layers):
        rows.append(
            (f"layer {i + 1}", f"{share_of_n:.6f}", f"{printed['layers'][i]:.5f}" * comparable)
        )
    rows += [(f"hypercube, k = {k}", f"{g:.6f}", "") for k, g in result.hypercube_by_layers.items()]
    return f"The paper's constants, with k = {len(result.layers)} layers\n{table(rows)}"


def exponents(*, layers: int | None = None, mu: float | None = None) -> Exponents:
    """Solves the paper's equations with this many layers, and for this mu as well as others."""
    count = MAX_LAYERS if layers is None else whole_number("layers", layers, 1, _MOST_LAYERS)
    mus = sorted({1.75, 1.8, 1.9, 2.0, *([] if mu is None else [check_mu(mu)])})
    (split, alpha), (rate, shares) = split_rate(), hypercube_layers(count)
    return Exponents(
        tsp=2**split,
        feedback_arc_set=2**split,
        set_cover=2**split,
        hamiltonian_cycle=2 ** max(entropy(1 / 4), 3 / 4),
        hypercube_path=2**rate,
        vertex_ordering=2**rate,
        bandwidth=math.sqrt(5 * crossover_mu(count)),
        alpha=alpha,
        mu_0=crossover_mu(count),
        gamma_mu={str(each): 2 ** hypercube_layers(count, each)[0] for each in mus},
        layers=shares,
        hypercube_by_layers={str(k): 2 ** hypercube_layers(k)[0] for k in range(1, count + 1)},
        printed=_PRINTED,
    )


def plot_crossover(path: str | os.PathLike[str], layers: int) -> None:
    """Draws Figure 1 of the paper."""
    kind = check_writable(path).suffix.lower()[1:]
    if kind not in ("svg", "png", "pdf"):
        raise InputError(f"{path}: a plot is written as .svg, .png or .pdf; change the ending")
    from matplotlib.figure import Figure

    mus, crossover = [(170 + step) / 100 for step in range(31)], crossover_mu(layers)
    figure = Figure(figsize=(5.5, 4), layout="constrained")
    axes = figure.subplots()
    axes.plot(mus, mus, "--", label="classical depth-first search, μ")
    axes.plot(mus, [2 ** hypercube_layers(layers, mu)[0] for mu in mus], label="quantum, γ(μ)")
    axes.plot(crossover, crossover, "ko", label=f"μ₀ = {crossover:.6f}")
    axes.set(xlabel="μ, for μⁿ valid vertices", ylabel="base of the running time")
    axes.legend()
    image = io.BytesIO()
    made_by = {"Software" if kind == "png" else "Creator": str(versions())}
    figure.savefig(image, format=kind, dpi=150, metadata=made_by)
    write_atomically(path, image.getvalue())
