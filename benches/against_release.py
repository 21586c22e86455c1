"""Whole commands against the first release, whose binary NETSTUDY_RELEASE_1 names."""

import csv
import sys
from pathlib import Path

from measure import BENCHES, RELEASE_1, ROUNDS, STUDIES, Row, against, draw, netstudy, require_close, run

RELEASE_1_COMMIT = "49eb606"
# The other columns of summary.csv say what a row is of.
RESULTS = ("value", "mcse", "replicates", "failed")
# A search may stop a little elsewhere, which is far below the Monte Carlo error.
SHARE_OF_MCSE = 0.05

Summary = dict[tuple[str, ...], dict[str, str]]


def ioni_selection(folder: Path) -> Row:
    """Three links and selection by BIC, on a clustered network that has to be factorised."""
    study = draw(STUDIES / "ioni_clustered.yaml", folder)
    theirs = netstudy(study, folder, repeats=ROUNDS, binary=RELEASE_1)
    with open(folder / "report/terms.csv") as rows:
        terms = {row["term"]: (float(row["estimate"]), 0.001 * float(row["std_error"])) for row in csv.DictReader(rows)}

    ours = netstudy(study, folder, repeats=ROUNDS)
    require_close(folder, terms)
    return against("release 1", ours, ours.seconds, theirs, theirs.seconds, 3)


def reproduction(studies: str, options: tuple[str, ...], folder: Path) -> Row:
    """The first release's own studies, from an empty store, on every core."""
    archive = folder / "release.tar"
    run("git", "-C", BENCHES.parent, "archive", "--output", archive, RELEASE_1_COMMIT, "studies", "data")
    run("tar", "-xf", archive, "-C", folder)

    theirs = netstudy(folder / studies, folder, *options, binary=RELEASE_1)
    earlier = (folder / "report").rename(folder / "release_1")
    ours = netstudy(folder / studies, folder, *options)

    # The run is long, so its times are worth having even if the answers then differ.
    print(f"{studies}: {ours.seconds:.0f} s, and {theirs.seconds:.0f} s for release 1", file=sys.stderr)
    require_same_measures(summaries(folder / "report"), summaries(earlier))
    return against("release 1", ours, ours.seconds, theirs, theirs.seconds, 1.5)


def summaries(reports: Path) -> Summary:
    """The rows of every summary.csv, by their study, cell and measure."""
    found: Summary = {}
    for path in reports.rglob("summary.csv"):
        with open(path) as rows:
            for row in csv.DictReader(rows):
                keys = (value for name, value in row.items() if name not in RESULTS)
                found[(str(path.parent.relative_to(reports)), *keys)] = row
    return found


def require_same_measures(ours: Summary, theirs: Summary) -> None:
    if not theirs:
        sys.exit("release 1 wrote no summary")

    for key, expected in theirs.items():
        if not expected["value"]:
            continue
        value = float(expected["value"])
        tolerance = SHARE_OF_MCSE * float(expected["mcse"] or 0) + 1e-4 * abs(value)
        found = ours.get(key, {}).get("value") or "nan"
        if found != expected["value"] and not abs(float(found) - value) <= tolerance:
            sys.exit(f"the answers differ in {', '.join(key)}: ours is {found}, and that of release 1 is {value}")
