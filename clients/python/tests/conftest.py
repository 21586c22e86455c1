import tempfile
from pathlib import Path

import pandas as pd
import pytest

REPOSITORY = Path(__file__).parents[3]


@pytest.fixture
def repository():
    return REPOSITORY


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty current folder, which also holds the temporary files."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path


@pytest.fixture
def towns():
    return pd.read_csv(REPOSITORY / "data/columbus/nodes.csv")


@pytest.fixture
def edges():
    return pd.read_csv(REPOSITORY / "data/columbus/edges.csv")
