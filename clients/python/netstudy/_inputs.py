"""Frames, matrices and graphs as files that keep their types and digits."""

import io
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ._errors import InputError

INPUTS = ("table", "network", "panel")


@dataclass
class Data:
    """A study's `data` section, and the files that it names in place of objects."""

    section: dict[str, Any]
    files: dict[str, bytes] = field(default_factory=dict)

    def add_file(self, key: str, extension: str, content: bytes, **settings: Any) -> None:
        """The user's own settings for that input come first."""
        name = f"{key}.{extension}"
        self.files[name] = content
        self.section[key] = {"path": name, **settings, **_without_path(self.section.get(key))}


def _without_path(source: Any) -> dict[str, Any]:
    return {key: value for key, value in source.items() if key != "path"} if isinstance(source, dict) else {}


def _held(source: Any) -> Any:
    """The object in an input, which may stand alone or as the `path` among its settings."""
    held = source.get("path") if isinstance(source, dict) else source
    return None if isinstance(held, str | os.PathLike) else held


def prepare(section: Mapping[str, Any]) -> Data:
    data = Data({key: value for key, value in section.items() if value is not None})
    table, network, panel = (_held(section.get(key)) for key in INPUTS)

    if network is not None:
        _add_network(data, network)
    if table is None and _is_graph(network) and _held_path(section.get("table")) is None:
        table = _node_attributes(network)
    if _is_graph(network) and _is_indexed_by_nodes(table, network):
        data.add_file("table", "parquet", _parquet(table.reset_index(names="id"), "table"), id="id")
    elif table is not None:
        data.add_file("table", "parquet", _parquet(table, "table"))
    if panel is not None:
        data.add_file("panel", "parquet", _parquet(panel, "panel"))

    if data.files:
        _make_paths_absolute(data)
    return data


def _held_path(source: Any) -> Any:
    return source.get("path") if isinstance(source, dict) else source


def _make_paths_absolute(data: Data) -> None:
    """The study will stand beside the new files, and no longer in the current folder."""
    for key in INPUTS:
        path = _held_path(data.section.get(key))
        if path is not None and path not in data.files:
            data.section[key] = {"path": os.path.abspath(path), **_without_path(data.section[key])}


def _parquet(frame: Any, key: str) -> bytes:
    buffer = io.BytesIO()

    if isinstance(frame, pd.DataFrame):
        frame.rename(columns=str).to_parquet(buffer)
    elif hasattr(frame, "collect"):
        frame.collect().write_parquet(buffer)
    elif hasattr(frame, "write_parquet"):
        frame.write_parquet(buffer)
    else:
        raise InputError(f"`{key}` is a {type(frame).__name__}\nhint: give a pandas or polars frame, or a path")

    return buffer.getvalue()


def _is_graph(network: Any) -> bool:
    return hasattr(type(network), "is_multigraph")


def _is_indexed_by_nodes(table: Any, graph: Any) -> bool:
    """Whether the graph's nodes are the labels of the index, and of no column that might be meant instead."""
    if not isinstance(table, pd.DataFrame) or table.index.names != [None] or "id" in table.columns:
        return False

    nodes = {str(node) for node in graph}
    in_a_column = any(set(column.astype(str)) == nodes for _, column in table.items() if column.is_unique)
    return set(table.index.astype(str)) == nodes and not in_a_column


def _add_network(data: Data, network: Any) -> None:
    if _is_graph(network):
        _add_graph(data, network)
    elif isinstance(network, np.ndarray) or hasattr(type(network), "tocoo"):
        _add_matrix(data, network)
    else:
        data.add_file("network", "parquet", _parquet(network, "network"))


def _add_graph(data: Data, graph: Any) -> None:
    """As in NetworkX, an edge without a `weight` has weight 1."""
    attribute = _without_path(data.section["network"]).get("weight", "weight")
    edges = list(graph.edges(data=True))
    settings: dict[str, Any] = {"directed": graph.is_directed()}

    columns: dict[str, Any] = {"from": [str(edge[0]) for edge in edges], "to": [str(edge[1]) for edge in edges]}
    if any(attribute in values for *_, values in edges):
        columns[attribute] = [float(values.get(attribute, 1)) for *_, values in edges]
        settings["weight"] = attribute

    data.add_file("network", "parquet", _parquet(pd.DataFrame(columns), "network"), **settings)


def _node_attributes(graph: Any) -> pd.DataFrame:
    """Every node, isolates too, with those of its attributes that are single values."""
    rows = []
    for node, attributes in graph.nodes(data=True):
        values = {name: value for name, value in attributes.items() if np.isscalar(value) and name != "id"}
        rows.append({"id": str(node), **values})

    return pd.DataFrame(rows)


def _add_matrix(data: Data, matrix: Any) -> None:
    """Matrix Market states the size, so isolates are kept. Row i is row i of the table."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"`network` has the shape {matrix.shape}\nhint: give a square matrix, or a frame of edges")

    if isinstance(matrix, np.ndarray):
        dense = np.asarray(matrix)
        rows, columns = np.nonzero(dense)
        values = dense[rows, columns]
    else:
        sparse = matrix.tocoo(copy=True)
        sparse.sum_duplicates()
        sparse.eliminate_zeros()
        rows, columns, values = sparse.row, sparse.col, sparse.data

    entries = pd.DataFrame({"row": rows + 1, "column": columns + 1, "value": values.astype(float)})
    settings: dict[str, Any] = {"by_row": True, "directed": bool((matrix != matrix.T).sum())}

    is_weighted = bool((entries["value"] != 1).any())
    if is_weighted:
        settings["weight"] = "value"
    else:
        entries = entries.drop(columns="value")

    size = matrix.shape[0]
    kind = "real" if is_weighted else "pattern"
    header = f"%%MatrixMarket matrix coordinate {kind} general\n{size} {size} {len(entries)}\n"
    body = entries.to_csv(sep=" ", header=False, index=False, na_rep="nan", lineterminator="\n")
    data.add_file("network", "mtx", (header + body).encode(), **settings)
