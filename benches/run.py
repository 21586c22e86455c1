"""Times netstudy and its peers on the same inputs, checks that they agree, and prints Markdown.

Usage: python benches/run.py [NAME...]
"""

import csv
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from measure import BENCHES, Run, draw, netstudy, run

STUDIES = BENCHES / "studies"
# Both sides take turns and each keeps its best, since a shared machine's speed drifts.
ROUNDS = 4
Row = list[str]


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def against(peer: str, ours: Run, our_seconds: float, theirs: Run, their_seconds: float, target: float) -> Row:
    ratio = their_seconds / our_seconds
    shown = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.2f}" if ratio < 3 else f"{ratio:.1f}"
    memory = f"{ours.mebibytes:.0f} / {theirs.mebibytes:.0f}"
    return [peer, duration(our_seconds), duration(their_seconds), shown, f"{target:,g}", memory]


def require_close(folder: Path, theirs: dict[str, tuple[float, float]]) -> None:
    """`theirs` gives a value and a tolerance for stats and terms of the report in `folder`."""
    ours: dict[str, float] = {}
    for file, name, value in (("terms.csv", "term", "estimate"), ("stats.csv", "stat", "value")):
        with open(folder / "report" / file) as rows:
            ours |= {row[name]: float(row[value] or "nan") for row in csv.DictReader(rows)}
    for name, (expected, tolerance) in theirs.items():
        if not abs(ours[name] - expected) <= tolerance:
            sys.exit(f"the answers differ: our {name} is {ours[name]}, and the peer's {expected}")


def replicate(name: str, our_count: int, their_count: int, target: float, folder: Path) -> Row:
    """CPU time for each replicate. Ours includes starting, storing and reporting; NumPy's does not."""
    study = STUDIES / f"{name}.yaml"
    run(sys.executable, "-B", BENCHES / "baseline/agree.py", name, draw(study, folder / "one").parent)
    baseline = (sys.executable, "-B", BENCHES / "baseline/replicates.py", name, str(their_count))
    ours, theirs = [], []
    for _ in range(ROUNDS if their_count > 1 else 2):
        ours.append(netstudy(study, folder, "--threads", "1", "--replicates", str(our_count)))
        theirs.append(run(*baseline, one_thread=True))
    our_seconds = min(done.cpu_seconds for done in ours) / our_count
    return against("NumPy", ours[0], our_seconds, theirs[0], min(float(done.output) for done in theirs), target)


def spatialreg(study: Path, method: str, formula: str, target: float, folder: Path) -> Row:
    ours = netstudy(study, folder, repeats=5)
    theirs = run("Rscript", BENCHES / "peers/spatialreg.R", study.parent, formula, method)
    seconds, rho, rho_error, log_lik = map(float, theirs.output.split())
    require_close(folder, {"rho": (rho, 0.01 * rho_error), "log_lik": (log_lik, 0.01)})
    return against(f"spatialreg, {method}", ours, ours.seconds, theirs, seconds, target)


def lucas_county(folder: Path) -> Row:
    formula = "log(price) ~ age + I(age^2) + I(age^3) + log(lotsize) + rooms + log(TLA) + beds + factor(syear)"
    run("Rscript", BENCHES / "peers/lucas_county.R", folder)
    study = folder / "study.yaml"
    study.write_text(
        f"data: {{table: nodes.csv, network: edges.csv}}\nmodels:\n  - kind: sar\n    formula: {formula}\n"
    )
    return spatialreg(study, "Matrix", formula, 5, folder)


def directed(folder: Path) -> Row:
    return spatialreg(draw(STUDIES / "sar.yaml", folder, "--where", "n=2000"), "LU", "y ~ x1 + x2", 100, folder)


def flexmix(folder: Path) -> Row:
    ours = netstudy(STUDIES / "grouped_nar_pm10.yaml", folder, repeats=5)
    theirs = run("Rscript", BENCHES / "peers/flexmix.R", BENCHES.parent / "data/germany_pm10")
    seconds, log_lik = map(float, theirs.output.split())
    require_close(folder, {"log_lik": (log_lik, 0.01)})
    return against("flexmix", ours, ours.seconds, theirs, seconds, 50)


def threads(folder: Path) -> Row:
    runs: dict[str, list[Run]] = {"1": [], "2": []}
    summaries = set()
    for count in list(runs) * ROUNDS:
        runs[count].append(netstudy(STUDIES / "ioni.yaml", folder, "--threads", count))
        summaries.add((folder / "report/summary.csv").read_bytes())
    if len(summaries) != 1:
        sys.exit("one thread and two gave different results")
    one, two = (min(done, key=lambda run: run.seconds) for done in runs.values())
    return against("ourselves on one thread", two, two.seconds, one, one.seconds, 1.8)


def scale(study: str, factor: str, levels: tuple[int, int], folder: Path) -> Row:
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


Benchmarks = dict[str, tuple[str, Callable[[Path], Row]]]
MILLION = (100_000, 1_000_000)

SPEED: Benchmarks = {
    "snir": ("`snir` replicate", partial(replicate, "snir", 400, 50, 8)),
    "grouped_nar": ("`grouped_nar` replicate", partial(replicate, "grouped_nar", 300, 30, 8)),
    "ioni": ("`ioni` replicate", partial(replicate, "ioni", 400, 1, 1000)),
    "predictor_groups": ("`predictor_groups` replicate", partial(replicate, "predictor_groups", 600, 8, 20)),
    "lucas_county": ("`sar`, Lucas County", lucas_county),
    "directed": ("`sar`, 2,000 nodes, directed", directed),
    "flexmix": ("`grouped_nar`, German PM10", flexmix),
    "threads": ("1,000 `ioni` replicates, two threads", threads),
}
SCALE: Benchmarks = {
    "snir_scale": ("`snir`, a million nodes", partial(scale, "snir_large", "n", MILLION)),
    "sar_scale": ("`sar`, a million nodes", partial(scale, "sar", "n", MILLION)),
    "ioni_scale": ("`ioni`, a million nodes", partial(scale, "ioni_large", "n", MILLION)),
    "lattice": ("`sar`, 500 by 500 lattice", partial(scale, "sar_lattice", "side", (158, 500))),
    "panel": ("`grouped_nar`, 100,000 by 100", partial(scale, "grouped_nar_large", "n", (10_000, 100_000))),
    "reading": ("reading ten million edges", partial(scale, "reading", "n", MILLION)),
}
STEPS: Benchmarks = {"steps": ("a join, a filter and two derived columns, a million rows", steps)}


def print_table(header: Row, benchmarks: Benchmarks, chosen: list[str]) -> None:
    names = [name for name in benchmarks if name in chosen or not chosen]
    if names:
        print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for title, benchmark in (benchmarks[name] for name in names):
        with tempfile.TemporaryDirectory() as folder:
            print(f"| {' | '.join([title, *benchmark(Path(folder))])} |", flush=True)


def main(chosen: list[str]) -> None:
    if unknown := set(chosen) - SPEED.keys() - SCALE.keys() - STEPS.keys():
        sys.exit(f"no benchmark is called {unknown.pop()}; there are: {' '.join(SPEED | SCALE | STEPS)}")
    print_table(["Work", "Peer", "Ours", "Theirs", "Times faster", "Target", "MiB, ours / theirs"], SPEED, chosen)
    print_table(["Work", "A tenth", "In full", "Ratio", "MiB, a tenth", "MiB, in full"], SCALE, chosen)
    print_table(["Work", "Plain", "With steps", "Added", "Target", "MiB, plain / with steps"], STEPS, chosen)


if __name__ == "__main__":
    main(sys.argv[1:])
