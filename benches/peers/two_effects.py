"""A million workers in firms and occupations, and pyfixest's fit to them.

Usage: python two_effects.py write FILE
       python two_effects.py fit FILE      prints the seconds of reading and fitting, the slope and its error.
"""

import sys
import time

import numpy as np
import pandas as pd

ROWS = 1_000_000
FIRMS = 10_000
OCCUPATIONS = 100


def write(file: str) -> None:
    rng = np.random.default_rng(1)
    firm = rng.integers(FIRMS, size=ROWS)
    occupation = rng.integers(OCCUPATIONS, size=ROWS)
    effects = rng.normal(size=FIRMS)[firm] + rng.normal(size=OCCUPATIONS)[occupation]

    x1 = 0.5 * effects + rng.normal(size=ROWS)
    x2 = rng.normal(size=ROWS)
    y = x1 - 0.5 * x2 + effects + rng.normal(size=ROWS)
    table = pd.DataFrame({"firm": firm, "occupation": occupation, "x1": x1, "x2": x2, "y": y})
    table.to_csv(file, index=False, float_format="%.6f")


def fit(file: str) -> None:
    import pyfixest

    # The first round compiles and loads what pyfixest needs, and the best round counts.
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        table = pd.read_csv(file)
        # With clusters named like an effect, pyfixest 0.60's degrees of freedom depend on Python's hash seed.
        table["cluster"] = table["firm"]
        model = pyfixest.feols("y ~ x1 + x2 | firm + occupation", table, vcov={"CRV1": "cluster"})
        seconds.append(time.perf_counter() - start)
    print(min(seconds), model.coef()["x1"], model.se()["x1"])


if __name__ == "__main__":
    {"write": write, "fit": fit}[sys.argv[1]](sys.argv[2])
