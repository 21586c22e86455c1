"""The design of studies/variables.yaml in sparse NumPy.

Usage: python variables.py COUNT     prints the CPU seconds of a replicate.
       python variables.py FOLDER    prints each fit's estimate of influence and its error, for that dataset.
"""

import sys
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

NODES = 500
PROBABILITY = 0.01
RHO = 0.4
# 0.4 to this power is below 1e-11, the accuracy of netstudy's `spread`.
SWEEPS = 28


def weights(follower: Ints, followee: Ints) -> sparse.csr_array:
    """Row-standardised, from edges in the order of their followers."""
    degrees = np.bincount(follower, minlength=NODES)
    starts = np.concatenate([[0], np.cumsum(degrees)])
    return sparse.csr_array((1 / degrees[follower], followee, starts), shape=(NODES, NODES))


def draw(rng: np.random.Generator) -> tuple[sparse.csr_array, Floats, Floats]:
    cells = np.cumsum(rng.geometric(PROBABILITY, int(1.2 * PROBABILITY * NODES**2))) - 1
    follower, followee = np.divmod(cells[cells < NODES**2], NODES)
    is_edge = follower != followee
    w = weights(follower[is_edge], followee[is_edge])

    x = rng.uniform(0, 10, NODES)
    shocks = 1 + 2 * x + rng.standard_t(5, NODES) * np.sqrt(1 + np.diff(w.indptr))
    y = shocks
    for _ in range(SWEEPS):
        y = shocks + RHO * (w @ y)
    return w, x, y


def regress(observed: Floats, fitted: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The coefficients and their HC2 covariance."""
    solved = fitted @ np.linalg.inv(fitted.T @ fitted)
    coefficients = y @ solved
    leverage = np.einsum("ij,ij->i", solved, fitted)
    variances = (y - observed @ coefficients) ** 2 / (1 - leverage)
    return coefficients, (solved.T * variances) @ solved


def terms(coefficients: Floats, covariance: Floats) -> Floats:
    """A row for each term: its estimate, error, p-value and interval."""
    errors = np.sqrt(np.diag(covariance))
    degrees = NODES - len(coefficients)
    p_values = 2 * special.stdtr(degrees, -abs(coefficients / errors))
    reach = special.stdtrit(degrees, 0.975) * errors
    return np.column_stack([coefficients, errors, p_values, coefficients - reach, coefficients + reach])


def fit(w: sparse.csr_array, x: Floats, y: Floats) -> tuple[Floats, Floats, float]:
    """The terms of least squares and of two-stage least squares, and the first-stage F."""
    ones = np.ones(NODES)
    lag_x = w @ x
    lag_y = w @ y
    regressors = np.column_stack([ones, lag_y, x])
    instruments = np.column_stack([ones, x, lag_x, w @ lag_x])

    first, covariance = regress(instruments, instruments, lag_y)
    first_stage_f = float(first[2:] @ np.linalg.solve(covariance[2:, 2:], first[2:]) / 2)
    fitted = np.column_stack([ones, instruments @ first, x])

    return terms(*regress(regressors, regressors, y)), terms(*regress(regressors, fitted, y)), first_stage_f


def read(folder: Path) -> tuple[sparse.csr_array, Floats, Floats]:
    nodes = np.genfromtxt(folder / "nodes.csv", delimiter=",", names=True)
    edges = np.loadtxt(folder / "edges.csv", delimiter=",", skiprows=1, usecols=(0, 1), dtype=np.int64) - 1
    return weights(edges[:, 0], edges[:, 1]), nodes["x"], nodes["y"]


def main(argument: str) -> None:
    if not argument.isdigit():
        ordinary, two_stage, _ = fit(*read(Path(argument)))
        print(*ordinary[1, :2], *two_stage[1, :2])
        return

    rng = np.random.default_rng(1)
    start = time.process_time()
    for _ in range(int(argument)):
        fit(*draw(rng))
    print((time.process_time() - start) / int(argument))


if __name__ == "__main__":
    main(sys.argv[1])
