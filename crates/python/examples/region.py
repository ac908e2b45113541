"""Maps where a model with a zero lower bound has a unique equilibrium: region.py [PICTURE] [POINTS].

The model is that of Brendon, Paustian and Yates (2013). Entry (i, j) of its matrix is the response of the interest
rate in period i to a shock that is announced for period j. The bounded model has one solution for every state just
when that is a P-matrix. Needs NumPy, SciPy and Matplotlib.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
import suffmat
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

PERIODS = 10
# The economy is taken to be back at rest after so many periods.
SIMULATED = 120
DISCOUNT, INFLATION_RESPONSE = 0.99, 1.5
SLOPE = 3 * 0.15 * (1 - 0.85 * DISCOUNT) / 0.85


def responses(growth_response: float, smoothing: float) -> NDArray[np.float64]:
    """The unknowns of each period are output, inflation, the rate and its shadow."""
    growth, inflation = (1 - smoothing) * growth_response, (1 - smoothing) * INFLATION_RESPONSE
    past = [[0, 0, 0, 0], [0, 0, 0, 0], [growth, 0, 0, -smoothing], [0, 0, 0, 0]]
    now = [[1, 0, 1, 0], [-SLOPE, 1, 0, 0], [-growth, -inflation, 0, 1], [0, 0, 1, -1]]
    future = [[-1, -1, 0, 0], [0, -DISCOUNT, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]]
    parts = [sparse.kron(sparse.eye(SIMULATED, k=lag), block) for lag, block in ((-1, past), (0, now), (1, future))]
    shocks = np.eye(4 * SIMULATED, 4 * PERIODS)[:, 3::4]
    return np.asarray(splu(sum(parts[1:], parts[0]).tocsc()).solve(shocks)[2 : 4 * PERIODS : 4])


def main(picture: str = "region.png", points: str = "40") -> None:
    growth, smoothing = np.linspace(0, 3, int(points)), np.linspace(0, 0.9, int(points))
    stack = np.array([[responses(across, up) for across in growth] for up in smoothing])

    decisions = suffmat.check_many(stack, "p")
    margins = suffmat.margin_many(stack, tolerance=1e-3).to_numpy()[..., 0]
    print(decisions)

    figure, axes = plt.subplots(layout="constrained")
    colours = axes.pcolormesh(growth, smoothing, margins, cmap="RdBu", vmin=-0.5, vmax=0.5)
    axes.contour(growth, smoothing, decisions.to_numpy() == "yes", levels=[0.5], colors="black")
    axes.set(xlabel="response to output growth", ylabel="smoothing of the rate", title="P on the blue side of the line")
    figure.colorbar(colours, label="margin", extend="both")
    figure.savefig(picture)


if __name__ == "__main__":
    main(*sys.argv[1:])
