"""What users write themselves: a design in `variables`, a regression with absorbed effects, and a large grid."""

import csv
import json
import math
import sys
from pathlib import Path

from against_release import require_same_measures, summaries
from measure import BENCHES, RELEASE_1, ROUNDS, STUDIES, Row, against, draw, netstudy, run

VARIABLES = STUDIES / "variables.yaml"
OUR_REPLICATES = 10_000
TWO_EFFECTS = """\
data: {table: workers.csv}
models: [{kind: linear, formula: y ~ x1 + x2, absorb: [firm, occupation], std_errors: {cluster: firm}}]
"""
TINY_CELL = """\
replicates: 5
simulate:
  network: {kind: erdos_renyi, nodes: 20, probability: 0.15}
  process: {kind: sar, rho: $rho, coefficients: [$slope]}
models: [{kind: sar, formula: y ~ x1}]
"""


def rows_of(file: Path) -> list[dict[str, str]]:
    with file.open() as lines:
        return list(csv.DictReader(lines))


def require_same_term(folder: Path, term: str, theirs: list[float]) -> None:
    """`theirs` has the term's estimate and its standard error, for each model of the report in turn."""
    fits = [row for row in rows_of(folder / "report/terms.csv") if row["term"] == term]
    ours = [float(row[column]) for row in fits for column in ("estimate", "std_error")]

    if not all(math.isclose(a, b, rel_tol=1e-6) for a, b in zip(ours, theirs, strict=True)):
        sys.exit(f"the answers differ for {term}: ours are {ours}, and the peer's {theirs}")


def variables(peer: str, command: list[str | Path], their_count: int, target: float, folder: Path) -> Row:
    """CPU time for each replicate. Ours includes starting, storing and reporting; the peer's does not."""
    dataset = draw(VARIABLES, folder / "one")
    netstudy(dataset, folder)
    require_same_term(folder, "lag(y)", [float(word) for word in run(*command, dataset.parent).output.split()])

    ours, theirs = [], []
    for _ in range(ROUNDS):
        ours.append(netstudy(VARIABLES, folder, "--threads", "1", "--replicates", str(OUR_REPLICATES)))
        theirs.append(run(*command, str(their_count), one_thread=True))

    our_seconds = min(done.cpu_seconds for done in ours) / OUR_REPLICATES
    their_seconds = min(float(done.output) for done in theirs)
    return against(peer, ours[0], our_seconds, theirs[0], their_seconds, target)


def variables_in_numpy(folder: Path) -> Row:
    return variables("our own sparse NumPy", [sys.executable, "-B", BENCHES / "baseline/variables.py"], 2000, 4, folder)


def variables_in_r(folder: Path) -> Row:
    return variables("a loop in R with estimatr", ["Rscript", BENCHES / "peers/variables.R"], 150, 30, folder)


def two_effects(folder: Path) -> Row:
    """Our whole command, against pandas' read and a warm pyfixest."""
    peer = (sys.executable, "-B", BENCHES / "peers/two_effects.py")
    run(*peer, "write", folder / "workers.csv")
    (folder / "study.yaml").write_text(TWO_EFFECTS)

    ours = netstudy(folder / "study.yaml", folder, repeats=ROUNDS)
    theirs = run(*peer, "fit", folder / "workers.csv")

    seconds, *slope = map(float, theirs.output.split())
    require_same_term(folder, "x1", slope)
    return against("pandas and pyfixest", ours, ours.seconds, theirs, seconds, 1.5)


def tiny_cells(folder: Path) -> Row:
    """CPU time of the whole command."""
    # Release 1 has no ranges, so the grid is written out.
    grid = {"rho": [step / 100 for step in range(60)], "slope": list(range(1, 51))}
    study = folder / "study.yaml"
    study.write_text(f"grid: {json.dumps(grid)}\n{TINY_CELL}")

    theirs = netstudy(study, folder, "--threads", "1", binary=RELEASE_1)
    expected = summaries(folder / "report")

    ours = netstudy(study, folder, "--threads", "1", repeats=ROUNDS)
    require_same_measures(summaries(folder / "report"), expected)
    return against("release 1", ours, ours.cpu_seconds, theirs, theirs.cpu_seconds, 5)
