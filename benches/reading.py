"""Reading files, with fits that cost next to nothing."""

import csv
import sys
from pathlib import Path

from measure import (
    BENCHES,
    NETSTUDY,
    RELEASE_1,
    ROUNDS,
    STUDIES,
    Row,
    Run,
    against,
    draw,
    duration,
    netstudy,
    require_close,
    run,
)

# One wrong pair of neighbours would move this slope.
QUEEN = """\
data: {table: tracts.shp, network: {polygons: tracts.shp, neighbours: {kind: queen}}}
models: [{kind: linear, formula: y ~ lag_sum(x)}]
"""
READ_ONLY = """\
data: {table: nodes.csv, network: edges.csv}
models: [{kind: snir, formula: absent ~ 1}]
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
    """A million nodes and ten million edges, on one thread. The two releases then do different work with them,
    so the timed study names a column that is not there, and is refused as soon as its files are read."""
    study = draw(STUDIES / "reading.yaml", folder, "--where", "n=1000000")
    netstudy(study, folder, binary=RELEASE_1)
    with open(folder / "report/terms.csv") as rows:
        terms = {row["term"]: (float(row["estimate"]), 1e-9) for row in csv.DictReader(rows)}
    if not terms:
        sys.exit("release 1 gave no estimate")
    netstudy(study, folder)
    require_close(folder, terms)

    study.write_text(READ_ONLY)
    turns = [(read_only(NETSTUDY, study), read_only(RELEASE_1, study)) for _ in range(ROUNDS)]
    ours, theirs = (min(runs, key=lambda done: done.cpu_seconds) for runs in zip(*turns, strict=True))
    return against("release 1", ours, ours.cpu_seconds, theirs, theirs.cpu_seconds, 1)


def read_only(binary: str, study: Path) -> Run:
    script = '"$0" run "$1" -q --threads 1 --store "$1.store" --out "$1.report" 2>&1 | grep "no column .absent"'
    return run("sh", "-c", script, binary, study)
