"""Simulates the example studies again in NumPy, and compares the results with their reports.

    python scripts/check_examples.py reports/examples

The folder holds a report for each example, by the name of its study file. Nothing here shares code with netstudy,
or random numbers but for one study's fixed covariates, so each gap is judged by the Monte Carlo errors of both sides.
"""

import csv
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import optimize, stats

Array = NDArray[Any]
# One replicate's value of each (model, measure). Every measure here is a mean over replicates.
Values = dict[tuple[str, str], float]

ROOT = Path(__file__).resolve().parent.parent
NETSTUDY = os.environ.get("NETSTUDY", str(ROOT / "target/release/netstudy"))
REPLICATES = 300
LARGEST_GAP = 3.5
rng = np.random.default_rng(1)


@dataclass
class Cell:
    study: str
    levels: dict[str, str]
    replicate: Callable[[], Values]


def row_standardised(adjacency: Array) -> Array:
    return np.asarray(adjacency / np.maximum(adjacency.sum(axis=1, keepdims=True), 1))


def with_intercept(*columns: Array) -> Array:
    return np.column_stack([np.ones(len(columns[0])), *columns])


def coefficients(x: Array, y: Array) -> Array:
    return np.asarray(np.linalg.lstsq(x, y, rcond=None)[0])


def residuals(x: Array, y: Array) -> Array:
    return np.asarray(y - x @ coefficients(x, y))


def likelihood_rho(x: Array, y: Array, lagged: Array, eigenvalues: Array) -> float:
    own = residuals(x, y)
    others = residuals(x, lagged)

    def deviance(rho: float) -> float:
        squares = np.sum((own - rho * others) ** 2)
        return float(len(y) * np.log(squares) - 2 * np.sum(np.log(1 - rho * eigenvalues)))

    return float(optimize.minimize_scalar(deviance, bounds=(-0.99, 0.99), method="bounded").x)


def unequal_variances(unequal: bool) -> Values:
    sizes = rng.integers(3, 21, 100)
    group = np.repeat(np.arange(100), sizes)
    size = sizes[group]

    def lag(values: Array) -> Array:
        return np.asarray((np.bincount(group, values)[group] - values) / (size - 1))

    x1 = rng.normal(3, 1, len(group))
    x2 = rng.uniform(-1, 2, len(group))
    variance = np.where(size > 10, size, 1 / size**2) if unequal else np.ones(len(group))
    shocks = 0.8 + 0.2 * x1 + 1.5 * x2 + rng.normal(0, np.sqrt(variance))
    y = shocks
    for _ in range(25):
        y = shocks + 0.2 * lag(y)

    eigenvalues = np.concatenate([np.ones(100), np.repeat(-1 / (sizes - 1), sizes - 1)])
    rho = likelihood_rho(with_intercept(x1, x2), y, lag(y), eigenvalues)
    predicted = lag(y) - residuals(with_intercept(x1, x2, lag(x1), lag(x2)), lag(y))
    instrumented = coefficients(with_intercept(predicted, x1, x2), y)[1]
    return {("sar", "bias(rho)"): rho - 0.2, ("iv", "bias(rho)"): instrumented - 0.2}


def score_tests(x: Array, rho: float, error: float) -> Values:
    row, column = np.divmod(np.arange(81), 9)
    w = row_standardised(np.maximum(abs(row[:, None] - row), abs(column[:, None] - column)) == 1)
    u = np.linalg.solve(np.eye(81) - error * w, rng.normal(size=81))
    y = np.linalg.solve(np.eye(81) - rho * w, x.sum(axis=1) + u)

    e = residuals(x, y)
    variance = e @ e / 81
    trace = np.sum(w * w + w * w.T)
    information = np.sum(residuals(x, w @ (y - e)) ** 2) / variance + trace
    of_lag = e @ w @ y / variance
    of_error = e @ w @ e / variance
    tests = {
        "lag": of_lag**2 / information,
        "error": of_error**2 / trace,
        "robust_lag": (of_lag - of_error) ** 2 / (information - trace),
        "robust_error": (of_error - trace / information * of_lag) ** 2 / (trace - trace**2 / information),
    }
    critical = stats.chi2.ppf(0.95, 1)
    return {("sar", f"rejection(score_{name}_p)"): float(value > critical) for name, value in tests.items()}


def network_autoregression(n: int, periods: int) -> Values:
    one_way = 0.5 * n**-0.8
    state = np.triu(rng.choice(4, (n, n), p=[1 - 20 / n - 2 * one_way, one_way, one_way, 20 / n]), 1)
    w = row_standardised((state % 2 == 1) | (state >= 2).T)
    z = rng.multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], n)

    path = [np.zeros(n)]
    for _ in range(30 + periods):
        path.append(0.3 + 0.1 * w @ path[-1] + 0.5 * path[-1] + z @ [-0.5, 0.3] + rng.normal(size=n))
    kept = np.array(path[-periods:])

    x = with_intercept((kept[:-1] @ w.T).ravel(), kept[:-1].ravel(), np.tile(z, (periods - 1, 1)))
    errors = coefficients(x, kept[1:].ravel())[1:3] - [0.1, 0.5]
    values = {}
    for term, error in zip(["`lag(previous(y))`", "`previous(y)`"], errors, strict=True):
        values["linear", f"bias({term})"] = error
        values["linear", f"rmse({term})"] = error**2
    return values


def cluster_randomisation(rewiring: float, block: int) -> Values:
    w = row_standardised(nx.to_numpy_array(nx.watts_strogatz_graph(500, 10, rewiring, int(rng.integers(2**31)))))
    treated = np.repeat(rng.permutation(500 // block) % 2, block)
    shocks = rng.normal(size=(3, 500))

    def adopted(treatment: Array) -> Array:
        y = np.zeros(500)
        for shock in shocks:
            y = 1.0 * (-1.5 + 0.75 * treatment + w @ y + shock > 0)
        return y

    truth = float(np.mean(adopted(np.ones(500)) - adopted(np.zeros(500))))
    y = adopted(treated)
    error = y[treated == 1].mean() - y[treated == 0].mean() - truth
    return {("linear", "mean(truth(treated))"): truth, ("linear", "bias(treated)"): error}


def homophily(effect: float, unseen: float) -> Values:
    position = rng.uniform(size=(200, 2))
    close = np.linalg.norm(position[:, None] - position, axis=2) <= 0.12
    seen = np.triu(close & (rng.uniform(size=(200, 200)) >= unseen), 1)
    w = row_standardised(seen | seen.T)
    x = rng.normal(size=200)
    y = x + effect * position[:, 0] + rng.normal(size=200)

    eigenvalues = np.linalg.eigvalsh(np.sqrt(w * w.T))
    designs = {"naive": with_intercept(x), "oracle": with_intercept(x, position[:, 0])}
    return {(name, "bias(rho)"): likelihood_rho(design, y, w @ y, eigenvalues) for name, design in designs.items()}


def survival(shape: float) -> Values:
    treated = rng.integers(0, 2, 500)
    lifetime = (-np.log(rng.uniform(size=500)) / (0.1 * np.exp(-0.5 * treated))) ** (1 / shape)
    time = np.minimum(lifetime, 5)
    died = lifetime <= 5

    rates = np.bincount(treated, died) / np.bincount(treated, time)
    latest_first = np.argsort(-lifetime)

    def cox_score(ratio: float) -> float:
        risk = np.exp(ratio * treated[latest_first])
        expected = np.cumsum(risk * treated[latest_first]) / np.cumsum(risk)
        return float(np.sum((treated[latest_first] - expected)[died[latest_first]]))

    return {
        ("exponential", "bias(treated)"): np.log(rates[1] / rates[0]) + 0.5,
        ("cox", "bias(treated)"): optimize.brentq(cox_score, -5, 5) + 0.5,
    }


def fixed_covariates() -> Array:
    """Those of the study of score tests, since the power depends on which were drawn."""
    with tempfile.TemporaryDirectory() as folder:
        cell = ["--where", "dependence=lag", "--where", "strength=0", "--replicate", "1"]
        study = str(ROOT / "studies/examples/score_tests.yaml")
        subprocess.run([NETSTUDY, "replay", study, *cell, "--quiet", "--out", folder], check=True)
        nodes = np.genfromtxt(Path(folder, "nodes.csv"), delimiter=",", names=True)
    return with_intercept(nodes["x1"], nodes["x2"])


def cells() -> Iterator[Cell]:
    for errors in ["equal", "unequal"]:
        yield Cell("unequal_variances", {"errors": errors}, partial(unequal_variances, errors == "unequal"))

    x = fixed_covariates()
    for dependence, rho, error in [("lag", 0, 0), ("lag", 0.6, 0), ("error", 0, 0.3), ("error", 0, 0.6)]:
        levels = {"dependence": dependence, "strength": str(rho + error)}
        yield Cell("score_tests", levels, partial(score_tests, x, rho, error))

    for n, periods in [(100, 10), (400, 30)]:
        levels = {"n": str(n), "periods": str(periods)}
        yield Cell("network_autoregression", levels, partial(network_autoregression, n, periods))

    for rewiring, design, block in [(0.01, "individual", 1), (0.01, "cluster", 25), (0.5, "cluster", 25)]:
        levels = {"rewiring": str(rewiring), "design": design}
        yield Cell("cluster_randomisation", levels, partial(cluster_randomisation, rewiring, block))

    for effect, unseen in [(0, 0), (2, 0), (2, 0.5)]:
        levels = {"homophily": str(effect), "unseen": str(unseen)}
        yield Cell("homophily", levels, partial(homophily, effect, unseen))

    for shape in [1, 1.5]:
        yield Cell("survival", {"shape": str(shape)}, partial(survival, shape))


def compare(cell: Cell, summary: Path) -> Iterator[float]:
    """Prints each measure of a cell, and yields its gap in standard errors."""
    with summary.open() as file:
        rows = [row for row in csv.DictReader(file) if cell.levels.items() <= row.items()]
    replicates = [cell.replicate() for _ in range(REPLICATES)]

    for model, measure in replicates[0]:
        values = [replicate[model, measure] for replicate in replicates]
        value = float(np.mean(values))
        error = float(stats.sem(values))
        if measure.startswith("rmse"):
            value = value**0.5
            error /= 2 * value

        row = next(row for row in rows if (row["model"], row["measure"]) == (model, measure))
        gap = (float(row["value"]) - value) / max(float(np.hypot(error, float(row["mcse"]))), 1e-9)
        print(f"{cell.study} {cell.levels} {model} {measure}: {row['value']} and {value:.4f}, gap {gap:.1f}")
        yield abs(gap)


def main() -> None:
    gaps: list[float] = []
    for cell in cells():
        summary = Path(sys.argv[1], cell.study, "summary.csv")
        gaps.extend(compare(cell, summary))

    print(f"{len(gaps)} measures; the largest gap is {max(gaps):.1f} standard errors")
    sys.exit(max(gaps) > LARGEST_GAP)


if __name__ == "__main__":
    main()
