"""Fits one replayed replicate with netstudy and with the NumPy baseline, and fails unless they agree.

Usage: python agree.py NAME FOLDER
"""

import csv
import os
import subprocess
import sys
from pathlib import Path

import grouped_nar
import ioni
import numpy as np
import predictor_groups
import snir
from numpy.testing import assert_allclose
from numpy.typing import NDArray
from scipy import sparse

Floats = NDArray[np.float64]
NETSTUDY = os.environ.get("NETSTUDY", str(Path(__file__).resolve().parents[2] / "target/release/netstudy"))


def columns(path: Path, *names: str) -> Floats:
    with open(path) as file:
        return np.array([[float(row[name]) for name in names] for row in csv.DictReader(file)])


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{j + 1}" for j in range(count)]


def adjacency(folder: Path, n: int) -> sparse.csr_array:
    follower, followee = columns(folder / "edges.csv", "from", "to").astype(int).T - 1
    return sparse.csr_array((np.ones(len(follower)), (follower, followee)), shape=(n, n))


def our_terms(folder: Path, model: str) -> dict[str, tuple[float, float]]:
    command = [NETSTUDY, "run", "-q", str(folder / "study.yaml"), f"--store={folder}/store", f"--out={folder}/report"]
    subprocess.run(command, check=True)
    with open(folder / "report/terms.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["model"] == model]
    return {row["term"]: (float(row["estimate"]), float(row["std_error"] or "nan")) for row in rows}


def check_snir(folder: Path) -> None:
    y = columns(folder / "nodes.csv", "y")[:, 0]
    theirs, ours = snir.fit(adjacency(folder, len(y)), y).refit, our_terms(folder, "snir")
    assert len(ours) == len(theirs.nodes)
    assert_allclose([ours[f"rho[{node + 1}]"] for node in theirs.nodes], np.c_[theirs.rho, theirs.se], rtol=1e-6)


def check_grouped_nar(folder: Path) -> None:
    """The two-step estimator, which unlike EM's start draws nothing."""
    v = columns(folder / "nodes.csv", *numbered("x", 5))
    panel = columns(folder / "panel.csv", "time", "id", "value")
    y = panel[np.lexsort((panel[:, 1], panel[:, 0])), 2].reshape(-1, len(v))
    stats = grouped_nar.sufficient_stats(y, grouped_nar.row_normalise(adjacency(folder, len(v))), v)
    theirs = grouped_nar.two_step(stats, 3, np.random.default_rng(1), "average", "maxabs").params.theta
    ours = our_terms(folder, "two_step")
    for column, term in ((1, "network"), (2, "momentum")):
        assert_allclose(sorted(ours[f"{term}[{k}]"][0] for k in (1, 2, 3)), np.sort(theirs[:, column]), rtol=1e-6)


def check_ioni(folder: Path) -> None:
    """Within 1% of a standard error, and standard errors within 2%."""
    x, z, v = numbered("x", 2), numbered("z", 3), numbered("v", 3)
    y, *designs = (columns(folder / "nodes.csv", *names) for names in (["y"], x, z, v))
    ones, w = np.ones_like(y), ioni.row_normalise(adjacency(folder, len(y)).toarray())
    data = ioni.Data(y[:, 0], np.c_[ones, designs[0]], designs[1], np.c_[ones, designs[2]], w, "sigmoid")
    fit = ioni.fit(data)
    errors, terms = ioni.inference(data, fit).se, our_terms(folder, "ioni")
    sides = {"eta": ["(Intercept)", *x], "alpha": z, "beta": ["(Intercept)", *v]}
    ours = np.array([terms[f"{side}[{name}]"] for side, names in sides.items() for name in names] + [terms["sigma2"]])
    assert_allclose(ours[:, 0] / errors, np.r_[fit.eta, fit.alpha, fit.beta, fit.sigma2] / errors, rtol=0, atol=0.01)
    assert_allclose(ours[:, 1], errors, rtol=0.02)


def check_predictor_groups(folder: Path) -> None:
    """The metrics and their errors on all rows, since each side draws its own split and resamples."""
    names = numbered("x", 9)
    model = f"{{kind: predictor_groups, formula: y ~ {' + '.join(names)}, selection: none, covariance: plugin}}"
    (folder / "study.yaml").write_text(f"data: {{table: nodes.csv}}\nmodels: [{model}]\n")
    table = columns(folder / "nodes.csv", "y", *names)
    degrees, covariance = predictor_groups.plugin(table[:, 1:], table[:, 0])
    ours = our_terms(folder, "predictor_groups")
    assert_allclose(
        [ours[f"degree[{name}]"] for name in names], np.c_[degrees, covariance.diagonal() ** 0.5], rtol=1e-6
    )


if __name__ == "__main__":
    globals()[f"check_{sys.argv[1]}"](Path(sys.argv[2]))
