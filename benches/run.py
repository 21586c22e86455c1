"""Times netstudy and its peers on the same inputs, checks that they agree, and prints Markdown tables.

Usage: python benches/run.py [NAME...]

A benchmark is a function from an empty folder to the cells of its row. To add one, write it in a file
beside this, with the helpers of measure.py, and give it a line in one of the tables below.
"""

import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import against_r
import against_release
import designs
import experiments
import reading
import scale
import threads
from against_numpy import replicate
from measure import RELEASE_1, Row

Benchmarks = dict[str, tuple[str, Callable[[Path], Row]]]
MILLION = (100_000, 1_000_000)

SPEED: Benchmarks = {
    "snir": ("`snir` replicate", partial(replicate, "snir", 400, 50, 8)),
    "grouped_nar": ("`grouped_nar` replicate", partial(replicate, "grouped_nar", 300, 30, 8)),
    "ioni": ("`ioni` replicate", partial(replicate, "ioni", 400, 1, 1000)),
    "predictor_groups": ("`predictor_groups` replicate", partial(replicate, "predictor_groups", 600, 8, 20)),
    "variables": ("a replicate in `variables`, 500 nodes, two `linear` fits", designs.variables_in_numpy),
    "variables_r": ("the same replicate", designs.variables_in_r),
    "two_effects": ("`linear`, a million rows, two absorbed effects, clustered", designs.two_effects),
    "lucas_county": ("`sar`, Lucas County, 25,357 nodes", partial(against_r.lucas_county, "lag")),
    "lucas_errors": ("the spatial error model, Lucas County", partial(against_r.lucas_county, "error")),
    "directed": ("`sar`, 2,000 nodes, directed", against_r.directed),
    "flexmix": ("`grouped_nar`, German PM10, ten starts", against_r.flexmix),
    "queen": ("queen contiguity, 20,000 polygons, from the file", reading.queen),
    "lasso": ("the lasso with cross-validation, 500 rows by 5,000", experiments.lasso),
    "threads": ("1,000 `ioni` replicates, two threads", threads.replicates),
    "sar_threads": ("`sar`, a million nodes, two threads", partial(threads.million_nodes, "sar")),
    "ioni_threads": ("`ioni`, a million nodes, two threads", partial(threads.million_nodes, "ioni_large")),
    "snir_threads": ("`snir`, a million nodes, two threads", partial(threads.million_nodes, "snir_large")),
}
# These run only if NETSTUDY_RELEASE_1 names that release's binary.
AGAINST_RELEASE_1: Benchmarks = {
    "ioni_selection": ("`ioni`, `link: auto` and BIC, 2,500 clustered nodes", against_release.ioni_selection),
    "plain_reading": ("reading a million nodes and ten million edges", reading.plain),
    "ioni_studies": (
        "IONI's studies, 50 replicates a cell",
        partial(against_release.reproduction, "studies/ioni", ("--replicates", "50")),
    ),
    "tiny_cells": ("a grid of 3,000 tiny cells, one thread", designs.tiny_cells),
    "reproduction": ("all studies of release 1, in full", partial(against_release.reproduction, "studies", ())),
}
SCALE: Benchmarks = {
    "snir_scale": ("`snir`, a million nodes", partial(scale.tenfold, "snir_large", "n", MILLION)),
    "sar_scale": ("`sar`, a million nodes", partial(scale.tenfold, "sar", "n", MILLION)),
    "ioni_scale": ("`ioni` with its tests, a million nodes", partial(scale.tenfold, "ioni_large", "n", MILLION)),
    "lattice": ("`sar`, 500 by 500 lattice", partial(scale.tenfold, "sar_lattice", "side", (158, 500))),
    "panel": ("`grouped_nar`, 100,000 by 100", partial(scale.tenfold, "grouped_nar_large", "n", (10_000, 100_000))),
    "plan": ("a `peer_effects` plan of 50 draws, a million nodes", experiments.plan),
    "reading": ("reading ten million edges", partial(scale.tenfold, "reading", "n", MILLION)),
    "polygons": ("queen contiguity, 100,000 polygons", reading.large_map),
    "ten_million": ("`sar`, ten million nodes", partial(scale.tenfold, "sar", "n", (1_000_000, 10_000_000))),
}
STEPS: Benchmarks = {"steps": ("a join, a filter and two derived columns, a million rows", scale.steps)}

# These take minutes each, and run only when they are named.
OPTIONAL = {"ten_million", "reproduction"}
TABLES = [
    (["Work", "Baseline", "Ours", "Theirs", "Times faster", "Target", "MiB, ours / theirs"], SPEED | AGAINST_RELEASE_1),
    (["Work", "A tenth", "In full", "Ratio", "MiB, a tenth", "MiB, in full"], SCALE),
    (["Work", "Plain", "With steps", "Added", "Target", "MiB, plain / with steps"], STEPS),
]


def print_table(header: Row, benchmarks: Benchmarks, chosen: set[str]) -> bool:
    """A row that fails says why, and the others go on. Returns whether all of them ran."""
    names = [name for name in benchmarks if name in chosen]
    if names:
        print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)

    all_ran = True
    for title, benchmark in (benchmarks[name] for name in names):
        # A command's peak memory starts at its parent's, so no row may inherit what another has read.
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as process:
            try:
                cells = process.submit(benchmark, Path(folder)).result()
            except SystemExit as failure:
                cells = [str(failure)]
                all_ran = False
        print(f"| {' | '.join([title, *cells])} |", flush=True)
    return all_ran


def main(named: set[str]) -> None:
    known = [name for _, benchmarks in TABLES for name in benchmarks]
    if unknown := named.difference(known):
        sys.exit(f"no benchmark is called {unknown.pop()}; there are: {' '.join(known)}")

    unavailable = set() if RELEASE_1 else set(AGAINST_RELEASE_1)
    if wanted := named & unavailable:
        sys.exit(f"{wanted.pop()} needs the path of release 1's binary in NETSTUDY_RELEASE_1")

    chosen = named or set(known) - OPTIONAL - unavailable
    results = [print_table(header, benchmarks, chosen) for header, benchmarks in TABLES]
    if not all(results):
        sys.exit(1)


if __name__ == "__main__":
    main(set(sys.argv[1:]))
