"""A replicate of each paper's simulation, against our own NumPy version of it."""

import sys
from pathlib import Path

from measure import BENCHES, ROUNDS, STUDIES, Row, against, draw, netstudy, run

PEERS = {
    "snir": "our own sparse NumPy",
    "grouped_nar": "our own sparse NumPy",
    "ioni": "our own dense NumPy",
    "predictor_groups": "our own NumPy",
}


def replicate(name: str, our_count: int, their_count: int, target: float, folder: Path) -> Row:
    """CPU time for each replicate. Ours includes starting, storing and reporting; NumPy's does not."""
    study = STUDIES / f"{name}.yaml"
    run(sys.executable, "-B", BENCHES / "baseline/agree.py", name, draw(study, folder / "one").parent)
    baseline = (sys.executable, "-B", BENCHES / "baseline/replicates.py", name, str(their_count))
    ours, theirs = [], []
    for _ in range(ROUNDS if their_count > 1 else 1):
        ours.append(netstudy(study, folder, "--threads", "1", "--replicates", str(our_count)))
        theirs.append(run(*baseline, one_thread=True))
    our_seconds = min(done.cpu_seconds for done in ours) / our_count
    their_seconds = min(float(done.output) for done in theirs)
    return against(PEERS[name], ours[0], our_seconds, theirs[0], their_seconds, target)
