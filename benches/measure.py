"""What every benchmark uses: timing a command, comparing answers, and the cells of a row."""

import csv
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

BENCHES = Path(__file__).resolve().parent
NETSTUDY = os.environ.get("NETSTUDY", str(BENCHES.parent / "target/release/netstudy"))
# The binary of the first release, for the rows that compare with it.
RELEASE_1 = os.environ.get("NETSTUDY_RELEASE_1", "")
STUDIES = BENCHES / "studies"
# Both sides take turns and each keeps its best, since a shared machine's speed drifts.
ROUNDS = 3
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
# These hold OpenBLAS to an older kernel, which would flatter us.
BLAS_BRAKES = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")

Row = list[str]


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float
    mebibytes: float
    output: str


def run(*command: str | Path, one_thread: bool = False) -> Run:
    """A child's peak memory starts at its parent's, so this process must import nothing large."""
    environment = {key: value for key, value in os.environ.items() if key not in BLAS_BRAKES}
    if one_thread:
        environment |= ONE_THREAD
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=output, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            sys.exit(f"failed: {' '.join(map(str, command))}")
        output.seek(0)
        bytes_per_unit = 1 if sys.platform == "darwin" else 1024
        return Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * bytes_per_unit / 2**20, output.read())


def netstudy(study: Path, folder: Path, *options: str, repeats: int = 1, binary: str = NETSTUDY) -> Run:
    """The fastest of some whole `netstudy run` commands, each from an empty store, reporting to folder/report."""
    runs = []
    for _ in range(repeats):
        for leftover in ("store", "report"):
            shutil.rmtree(folder / leftover, ignore_errors=True)
        runs.append(run(binary, "run", study, "-q", "--store", folder / "store", "--out", folder / "report", *options))
    return min(runs, key=lambda done: done.seconds)


def draw(study: Path, folder: Path, *options: str) -> Path:
    """Writes a simulation's first replicate as CSV files, and returns the study that refits it."""
    run(NETSTUDY, "replay", study, "-q", "--replicate", "1", "--out", folder, *options)
    return folder / "study.yaml"


def require_close(folder: Path, theirs: dict[str, tuple[float, float]]) -> None:
    """`theirs` gives a value and a tolerance for stats and terms of the report in `folder`."""
    ours: dict[str, float] = {}
    for file, name, value in (("terms.csv", "term", "estimate"), ("stats.csv", "stat", "value")):
        with open(folder / "report" / file) as rows:
            ours |= {row[name]: float(row[value] or "nan") for row in csv.DictReader(rows)}
    for name, (expected, tolerance) in theirs.items():
        if not abs(ours[name] - expected) <= tolerance:
            sys.exit(f"the answers differ: our {name} is {ours[name]}, and the peer's {expected}")


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def against(peer: str, ours: Run, our_seconds: float, theirs: Run, their_seconds: float, target: float) -> Row:
    ratio = their_seconds / our_seconds
    shown = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.2f}" if ratio < 3 else f"{ratio:.1f}"
    memory = f"{ours.mebibytes:.0f} / {theirs.mebibytes:.0f}"
    return [peer, duration(our_seconds), duration(their_seconds), shown, f"{target:,g}", memory]
