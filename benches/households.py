"""Writes the benchmark of steps: a million households, their villages, and two studies of them.

Usage: python benches/households.py FOLDER
"""

import random
import sys
from pathlib import Path

HOUSEHOLDS = 1_000_000
VILLAGES = 10_000
PLAIN = """\
data: {table: households.csv}
models: [{kind: linear, formula: y ~ 1}]
"""
# The filter keeps nine rows in ten, so that the fit and the later steps save little by it.
WITH_STEPS = """\
data:
  table:
    path: households.csv
    steps:
      - join: {path: villages.csv, by: village}
      - filter: year == 2016 & region != 'north'
      - derive: {early: delay == 0 & intensive == 1, log_income: log(income)}
models: [{kind: linear, formula: y ~ 1}]
"""


def main(folder: Path) -> None:
    draws = random.Random(1)
    with open(folder / "villages.csv", "w") as villages:
        villages.write("village,region,intensive\n")
        for village in range(VILLAGES):
            region = draws.choices(["north", "south", "east"], [1, 10, 9])[0]
            villages.write(f"v{village},{region},{draws.randrange(2)}\n")

    with open(folder / "households.csv", "w") as households:
        households.write("id,village,year,delay,income,y\n")
        for household in range(1, HOUSEHOLDS + 1):
            keys = f"{household},v{draws.randrange(VILLAGES)},{2016 - (draws.random() < 0.05)}"
            households.write(f"{keys},{draws.randrange(2)},{draws.lognormvariate(9, 1):.2f},{draws.gauss(0, 1):.6f}\n")

    (folder / "plain.yaml").write_text(PLAIN)
    (folder / "steps.yaml").write_text(WITH_STEPS)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
