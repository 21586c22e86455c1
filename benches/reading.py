"""Reading files, with fits that cost next to nothing."""

import csv
import sys
from pathlib import Path

from measure import BENCHES, RELEASE_1, ROUNDS, STUDIES, Row, against, draw, duration, netstudy, require_close, run

# One wrong pair of neighbours would move this slope.
QUEEN = """\
data: {table: tracts.shp, network: {polygons: tracts.shp, neighbours: {kind: queen}}}
models: [{kind: linear, formula: y ~ lag_sum(x)}]
"""


def tracts(count: int, folder: Path) -> Path:
    """Writes a map, and returns the study of it."""
    folder.mkdir(exist_ok=True)
    run("Rscript", BENCHES / "peers/tracts.R", folder, str(count))
    study = folder / "study.yaml"
    study.write_text(QUEEN)
    return study


def queen(folder: Path) -> Row:
    """Our time is the whole command, and theirs `st_read` and `poly2nb` alone."""
    ours = netstudy(tracts(20_000, folder), folder, repeats=ROUNDS)
    theirs = run("Rscript", BENCHES / "peers/poly2nb.R", folder)

    seconds, slope = map(float, theirs.output.split())
    require_close(folder, {"lag_sum(x)": (slope, 1e-10)})
    return against("sf and spdep", ours, ours.seconds, theirs, seconds, 10)


def large_map(folder: Path) -> Row:
    studies = [tracts(count, folder / str(count)) for count in (10_000, 100_000)]
    tenth, full = (netstudy(study, study.parent) for study in studies)

    times = [duration(tenth.seconds), duration(full.seconds), f"{full.seconds / tenth.seconds:.1f}"]
    return [*times, f"{tenth.mebibytes:.0f}", f"{full.mebibytes:.0f}"]


def plain(folder: Path) -> Row:
    """A million nodes and ten million edges, on one thread. Ours includes checks and figures that release 1 lacks."""
    study = draw(STUDIES / "reading.yaml", folder, "--where", "n=1000000")
    theirs = netstudy(study, folder, "--threads", "1", repeats=ROUNDS, binary=RELEASE_1)
    with open(folder / "report/terms.csv") as rows:
        terms = {row["term"]: (float(row["estimate"]), 1e-9) for row in csv.DictReader(rows)}
    if not terms:
        sys.exit("release 1 gave no estimate")

    ours = netstudy(study, folder, "--threads", "1", repeats=ROUNDS)
    require_close(folder, terms)
    return against("release 1", ours, ours.seconds, theirs, theirs.seconds, 1)
