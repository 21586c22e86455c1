import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import netstudy

FORMULA = "CRIME ~ INC + HOVAL"


def command(*arguments):
    subprocess.run([sys.executable, "-m", "netstudy", *map(str, arguments)], check=True, capture_output=True)


def estimates(report):
    return dict(zip(report.terms["term"], report.terms["estimate"], strict=True))


def test_columbus_gives_the_commands_numbers_and_leaves_no_files(repository, towns, edges, folder):
    fit = netstudy.fit("sar", table=towns, network=edges, formula=FORMULA)
    assert list(folder.iterdir()) == []

    data = repository / "data/columbus"
    study = f"data: {{table: {data}/nodes.csv, network: {data}/edges.csv}}\nmodels: [{{kind: sar, formula: {FORMULA}}}]"
    (folder / "study.yaml").write_text(study)
    command("run", "study.yaml", "--out", "report")

    pd.testing.assert_frame_equal(fit.terms, pd.read_csv("report/terms.csv"), check_dtype=False)
    assert estimates(fit)["rho"] == pytest.approx(0.4038897, abs=1e-6)
    assert len(fit.per_node) == 49 and fit.summary.empty


def test_every_form_of_the_data_gives_one_fit(towns, edges):
    expected = estimates(netstudy.fit("sar", towns, edges, formula=FORMULA))

    # A matrix follows the rows of the table, whatever their ids.
    shuffled = towns.sample(frac=1, random_state=1).reset_index(drop=True)
    graph = nx.from_pandas_edgelist(edges, "from", "to")
    matrix = nx.to_scipy_sparse_array(graph, nodelist=shuffled["id"].tolist())

    with_attributes = graph.copy()
    nx.set_node_attributes(with_attributes, towns.set_index("id").to_dict("index"))

    for table, network in [
        (pl.from_pandas(towns), pl.from_pandas(edges).lazy()),
        (towns.set_index("id"), graph),
        (shuffled, matrix),
        (shuffled.drop(columns="id"), sparse.csc_matrix(matrix)),
        (shuffled, matrix.toarray()),
        (None, with_attributes),
    ]:
        assert estimates(netstudy.fit("sar", table, network, formula=FORMULA)) == pytest.approx(expected, rel=1e-6)


def test_weights_directions_and_isolates_arrive():
    rng = np.random.default_rng(1)
    weights = rng.random((40, 40)) * (rng.random((40, 40)) < 0.2) * (1 - np.eye(40))
    weights[-1, :] = weights[:, -1] = 0

    x = rng.normal(size=40)
    table = pd.DataFrame({"x": x, "y": weights @ x + rng.normal(size=40)})
    expected = np.polyfit(weights @ x, table["y"], 1)[0]

    graph = nx.from_numpy_array(weights, create_using=nx.DiGraph)
    for network in [sparse.coo_array(weights), graph]:
        fit = netstudy.fit("linear", table, network, formula="y ~ lag_sum(x)")
        assert estimates(fit)["lag_sum(x)"] == pytest.approx(expected, rel=1e-7)
        assert len(fit.per_node) == 40


def test_a_graphs_nodes_are_the_labels_of_a_frames_index():
    graph = nx.gnp_random_graph(30, 0.2, seed=1)
    table = pd.DataFrame(np.random.default_rng(1).normal(size=(30, 2)), columns=["x", "y"])
    expected = np.polyfit(nx.to_numpy_array(graph) @ table["x"], table["y"], 1)[0]

    for frame in [table, table.sort_values("x"), table[::-1]]:
        fit = netstudy.fit("linear", frame, graph, formula="y ~ lag_sum(x)")
        assert estimates(fit)["lag_sum(x)"] == pytest.approx(expected, rel=1e-7)


def test_the_index_is_not_preferred_to_a_column_of_the_same_labels():
    table = pd.DataFrame({"x": [1.0, 3.0, 2.0, 5.0], "y": [2.0, 1.0, 4.0, 3.0], "pupil": [2, 0, 3, 1]})

    with pytest.raises(netstudy.InputError, match="no column `id`"):
        netstudy.fit("linear", table, nx.path_graph(4), formula="y ~ lag(x)")


def test_a_file_elsewhere_gets_no_warning(repository, recwarn):
    netstudy.fit("linear", repository / "data/columbus/nodes.csv", formula=FORMULA)
    assert not recwarn.list


def test_types_and_text_survive_the_round_trip():
    table = pd.DataFrame(
        {
            "code": ["007", "NA", "=1+1", "7", "a,b", "é"],
            "region": pd.Categorical(["NA", "EU"] * 3),
            "y": [1.0, 2.0, 1.5, 2.5, 0.5, 3.0],
        }
    )
    fit = netstudy.fit("linear", table, id="code", formula="y ~ region")

    assert set(fit.per_node["id"]) == set(table["code"])
    assert estimates(fit)["regionNA"] == pytest.approx(-1.5)


def test_a_panel_is_taken_as_a_frame():
    values = np.random.default_rng(1).normal(size=(12, 30))
    panel = pd.DataFrame(
        [(node, t, values[t, node]) for t in range(12) for node in range(30)], columns=["id", "time", "y"]
    )

    fit = netstudy.fit("linear", panel=panel, formula="y ~ previous(y)")
    assert estimates(fit)["previous(y)"] == pytest.approx(np.polyfit(values[:-1].ravel(), values[1:].ravel(), 1)[0])


def test_errors_and_warnings_are_pythons(towns, edges, folder):
    with pytest.raises(netstudy.InputError, match=r"no column `CRIMES`\nhint: did you mean `CRIME`"):
        netstudy.fit("sar", towns, edges, formula="CRIMES ~ INC")
    with pytest.raises(netstudy.InputError, match="give a square matrix"):
        netstudy.fit("sar", towns, np.ones((3, 2)), formula=FORMULA)
    assert list(folder.iterdir()) == []

    with pytest.warns(netstudy.NetstudyWarning, match="only 2 clusters") as caught:
        fit = netstudy.fit("linear", towns, formula=FORMULA, std_errors={"cluster": "INC > 12"})
    assert caught[0].filename == __file__
    assert fit.warnings["topic"].tolist() == ["few clusters"]


def test_a_saved_fit_runs_again_from_the_command_line(towns, edges, folder):
    fit = netstudy.fit("sar", towns, edges, formula=FORMULA)
    command("run", fit.save("saved"), "--out", "again")

    assert (folder / "again/terms.csv").read_bytes() == (folder / "saved/report/terms.csv").read_bytes()
    with pytest.raises(netstudy.InputError, match="not empty"):
        fit.save("saved")


def test_a_fit_shows_as_its_report(towns, edges):
    fit = netstudy.fit("sar", towns, edges, formula=FORMULA)

    assert str(fit).startswith("# A fit of sar")
    assert fit._repr_html_().startswith("<iframe sandbox") and "HOVAL" in fit._repr_html_()
