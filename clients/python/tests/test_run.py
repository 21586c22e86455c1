import os
import re
import signal
import subprocess
import sys
import time

import pytest

import netstudy

STUDY = {
    "replicates": 8,
    "grid": {"n": [30, 60]},
    "simulate": {"nodes": "$n", "variables": {"x": "normal(0, 1)", "y": "2 * x + normal(0, 1)"}, "truth": {"x": 2}},
    "models": [{"kind": "linear", "formula": "y ~ x"}],
}

WRITTEN = """
replicates: 8
grid: {n: [30, 60]}
simulate:
  nodes: $n
  variables:
    x: normal(0, 1)
    y: 2 * x + normal(0, 1)
  truth: {x: 2}
models: [{kind: linear, formula: y ~ x}]
"""


def value(report, model, measure):
    rows = report.summary[(report.summary["model"] == model) & (report.summary["measure"] == measure)]
    return rows["value"].tolist()


def blocks(repository, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (repository / "docs/clients.md").read_text(), re.M | re.S)


def test_a_dict_is_the_same_study_as_its_file(folder):
    (folder / "study.yaml").write_text(WRITTEN)
    assert netstudy.run(STUDY).summary.equals(netstudy.run("study.yaml").summary)


def test_options_are_the_commands(folder):
    report = netstudy.run(STUDY, replicates=3, where={"n": 60}, seed=5, out="kept", format=["tex"])

    assert set(report.summary["n"]) == {60} and set(report.summary["replicates"]) == {3}
    assert (folder / "kept/tables.tex").exists()
    with pytest.raises(netstudy.InputError, match="--replicats"):
        netstudy.run(STUDY, replicats=3)


def test_a_saved_study_brings_the_files_that_it_reads(repository, folder):
    report = netstudy.run(repository / "studies/examples/columbus.yaml")
    saved = report.save("copy")

    assert (folder / "copy/data/columbus/nodes.csv").exists()
    assert netstudy.run(saved).terms.equals(report.terms)


def test_the_examples_of_the_manual_run(repository, folder):
    (folder / "data").symlink_to(repository / "data")
    names = {}
    for code in blocks(repository, "python"):
        exec(code, names)

    assert len(names["fit"].terms) > 3
    assert len(value(names["report"], "linear", "rmse(x)")) == 2


def test_the_manuals_served_method_is_least_squares(repository, folder):
    (folder / "method.py").write_text(blocks(repository, "py")[0])
    study = {**STUDY, "models": [*STUDY["models"], {"kind": "external", "command": "python method.py"}]}

    report = netstudy.run(study, allow_external=True)
    assert value(report, "external", "bias(x)") == pytest.approx(value(report, "linear", "bias(x)"), rel=1e-5)


SERVED = """
import warnings

import numpy as np
import pandas as pd

import netstudy

def serve(seed, nodes, role):
    print("noise")
    if role == "process":
        x = np.random.normal(size=nodes)
        return {"nodes": pd.DataFrame({"x": x, "y": 3 * x + np.random.normal(size=nodes)}), "truth": {"x": 3}}
    if seed % 2:
        raise ValueError("an odd seed")
    warnings.warn("an even seed")
    return pd.DataFrame({"estimate": [nodes["y"].mean()], "std_error": [np.nan]}, index=["mean"])

netstudy.serve(serve)
"""


def test_a_served_function_draws_fails_and_warns(folder):
    (folder / "served.py").write_text(SERVED)
    served = {"kind": "external", "command": "python served.py"}
    study = {
        "replicates": 12,
        "simulate": {"process": {**served, "settings": {"role": "process", "nodes": 200}}},
        "models": [{"kind": "linear", "formula": "y ~ x"}, {**served, "settings": {"role": "method"}}],
    }

    with pytest.warns(netstudy.NetstudyWarning, match="ValueError: an odd seed"):
        first, second = (netstudy.run(study, allow_external=True, threads=threads) for threads in (1, 2))

    assert first.summary.equals(second.summary)
    assert abs(value(first, "linear", "bias(x)")[0]) < 0.1
    assert first.warnings["replicates"].sum() == 12


def test_ctrl_c_stops_the_command_and_leaves_nothing(folder):
    endless = {**STUDY, "replicates": 10**9}
    code = f"import netstudy; netstudy.run({endless!r})"
    environment = {**os.environ, "TMPDIR": str(folder)}
    python = subprocess.Popen([sys.executable, "-c", code], env=environment, stderr=subprocess.PIPE, process_group=0)

    while not list(folder.glob("*/store/*")):
        assert python.poll() is None
        time.sleep(0.1)
    python.send_signal(signal.SIGINT)

    assert b"KeyboardInterrupt" in python.communicate(timeout=60)[1]
    assert list(folder.iterdir()) == []
    with pytest.raises(ProcessLookupError):
        os.killpg(python.pid, 0)
