"""Two threads against one. Both must write the same bytes."""

import hashlib
import sys
from pathlib import Path

from measure import ROUNDS, STUDIES, Row, Run, against, draw, netstudy


def two_against_one(study: Path, rounds: int, target: float, folder: Path) -> Row:
    runs: dict[str, list[Run]] = {"1": [], "2": []}
    results = set()
    for count in list(runs) * rounds:
        runs[count].append(netstudy(study, folder, "--threads", count))
        results.add(tuple(digest(file) for file in sorted((folder / "report").glob("*.csv"))))
    if len(results) != 1:
        sys.exit("one thread and two gave different results")

    one, two = (min(done, key=lambda run: run.seconds) for done in runs.values())
    return against("ourselves on one thread", two, two.seconds, one, one.seconds, target)


def digest(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def replicates(folder: Path) -> Row:
    return two_against_one(STUDIES / "ioni.yaml", ROUNDS, 1.8, folder)


def million_nodes(study: str, folder: Path) -> Row:
    """One fit with the default settings, from CSV files."""
    return two_against_one(draw(STUDIES / f"{study}.yaml", folder, "--where", "n=1000000"), 1, 1.5, folder)
