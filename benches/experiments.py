"""The lasso of `predictor_groups`, and a plan of `peer_effects`."""

import csv
import sys
from pathlib import Path

import scale
from measure import BENCHES, ROUNDS, STUDIES, Row, Run, against, draw, netstudy, require_close, run

FURTHER_FITS = 20
LASSO = "kind: predictor_groups, formula: y ~ ., selection: lasso, splits: 1, t_tests: none, covariance: plugin"


def fit_lasso(times: int, folder: Path) -> Run:
    """`tau` moves neither the split nor the selection, so each of its values repeats the same work."""
    study = folder / "fits.yaml"
    study.write_text(
        f"data: {{table: nodes.csv}}\ngrid: {{tau: {list(range(times))}}}\nmodels: [{{{LASSO}, tau: $tau}}]\n"
    )
    return netstudy(study, folder, "--threads", "1", repeats=ROUNDS)


def penalties(folder: Path) -> set[str]:
    with open(folder / "report/stats.csv") as rows:
        return {row["value"] for row in csv.DictReader(rows) if row["stat"] == "penalty"}


def lasso(folder: Path) -> Row:
    """CPU time for a fit, without reading the table. Ours also groups what it selects, and reports it."""
    draw(STUDIES / "lasso.yaml", folder)
    once = fit_lasso(1, folder)

    files = (folder / "nodes.csv", folder / "report/per_node.csv")
    theirs = run("Rscript", BENCHES / "peers/glmnet.R", *files, one_thread=True)
    seconds, penalty, kept = map(float, theirs.output.split())
    require_close(folder, {"penalty": (penalty, 1e-5 * penalty), "selected": (kept, 0)})

    often = fit_lasso(1 + FURTHER_FITS, folder)
    if len(penalties(folder)) != 1:
        sys.exit("the repeated fits chose different penalties")

    our_seconds = (often.cpu_seconds - once.cpu_seconds) / FURTHER_FITS
    return against("glmnet", once, our_seconds, theirs, seconds, 1)


def plan(folder: Path) -> Row:
    """Two treated neighbours add exactly 1, and the estimate is unbiased since outcomes ignore degree."""
    sizes = (100_000, 1_000_000)
    row = scale.tenfold("plan", "n", sizes, folder)
    for size in sizes:
        require_close(folder / str(size), {"true_peer": (1, 1e-9), "peer_mean": (1, 1e-9), "valid_share": (1, 1e-9)})
    return row
