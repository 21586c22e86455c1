"""Whole commands on large inputs, with the default settings."""

import sys
from pathlib import Path

from measure import BENCHES, ROUNDS, STUDIES, Row, draw, duration, netstudy, run


def tenfold(study: str, factor: str, levels: tuple[int, int], folder: Path) -> Row:
    """The same fit, from CSV files, at one tenth of its size and in full."""
    runs = []
    for level in levels:
        here = folder / str(level)
        runs.append(netstudy(draw(STUDIES / f"{study}.yaml", here, "--where", f"{factor}={level}"), here))
    tenth, full = runs
    times = [duration(tenth.seconds), duration(full.seconds), f"{full.seconds / tenth.seconds:.1f}"]
    return [*times, f"{tenth.mebibytes:.0f}", f"{full.mebibytes:.0f}"]


def steps(folder: Path) -> Row:
    """The same million rows, read plainly and through a join, a filter and two derived columns."""
    run(sys.executable, "-B", BENCHES / "households.py", folder)
    plain = netstudy(folder / "plain.yaml", folder, repeats=ROUNDS)
    prepared = netstudy(folder / "steps.yaml", folder, repeats=ROUNDS)
    times = [duration(plain.seconds), duration(prepared.seconds), f"{prepared.seconds - plain.seconds:.2f} s", "1 s"]
    return [*times, f"{plain.mebibytes:.0f} / {prepared.mebibytes:.0f}"]
