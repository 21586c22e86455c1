"""Running a command, and its time and peak memory."""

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
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
# These hold OpenBLAS to an older kernel, which would flatter us.
BLAS_BRAKES = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")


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


def netstudy(study: Path, folder: Path, *options: str, repeats: int = 1) -> Run:
    """The fastest of some whole `netstudy run` commands, each from an empty store, reporting to folder/report."""
    runs = []
    for _ in range(repeats):
        for leftover in ("store", "report"):
            shutil.rmtree(folder / leftover, ignore_errors=True)
        runs.append(
            run(NETSTUDY, "run", study, "-q", "--store", folder / "store", "--out", folder / "report", *options)
        )
    return min(runs, key=lambda done: done.seconds)


def draw(study: Path, folder: Path, *options: str) -> Path:
    """Writes a simulation's first replicate as CSV files, and returns the study that refits it."""
    run(NETSTUDY, "replay", study, "-q", "--replicate", "1", "--out", folder, *options)
    return folder / "study.yaml"
