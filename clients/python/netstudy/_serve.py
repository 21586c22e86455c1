"""A function of data frames as an outside method or process."""

import inspect
import json
import math
import os
import random
import sys
import traceback
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

FRAMES = ("nodes", "edges", "panel")


def serve(function: Callable[..., Any]) -> None:
    """Answers netstudy's requests with `function`, until they end.

    The function gets the arguments that it names: the frames `nodes`, `edges` and `panel`, `directed`, `seed`,
    `settings`, or any one of the settings. Python's and NumPy's global generators are seeded before each call.

    A method returns a frame of terms, or a dict of `terms`, `stats` and `per_node`. A process returns a frame of nodes,
    or a dict of `nodes`, `edges`, `directed`, `panel` and `truth`. An exception fails that replicate.
    """
    # Whatever the function or a C library prints must not pass for a reply.
    sys.stdout.flush()
    replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)

    with replies:
        for line in sys.stdin.buffer:
            replies.write(_answer(function, json.loads(line)) + "\n")
            replies.flush()


def _answer(function: Callable[..., Any], request: dict[str, Any]) -> str:
    random.seed(request["seed"])
    np.random.seed(request["seed"])

    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            warnings.simplefilter("ignore", DeprecationWarning)
            reply = _reply(function(**_arguments(function, request)))

        is_process = any(key in reply for key in FRAMES)
        if caught and not is_process:
            reply["warnings"] = [*reply.get("warnings", []), *dict.fromkeys(str(item.message) for item in caught)]

        return json.dumps(_plain(reply), allow_nan=False)
    except Exception as error:
        traceback.print_exc()
        return json.dumps({"failure": f"{type(error).__name__}: {error}"})


def _arguments(function: Callable[..., Any], request: dict[str, Any]) -> dict[str, Any]:
    parameters = inspect.signature(function).parameters
    takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())

    offered = {**request["settings"], **request}
    arguments = {name: value for name, value in offered.items() if takes_all or name in parameters}

    # A setting such as `nodes: 100` keeps its name where the request has no such frame.
    for name in FRAMES:
        if name not in arguments:
            continue
        columns = request[name]
        if columns and any(columns.values()):
            arguments[name] = pd.DataFrame(columns)
        else:
            arguments[name] = request["settings"].get(name, columns and pd.DataFrame(columns))

    return arguments


def _as_pandas(frame: Any) -> Any:
    return frame.to_pandas() if hasattr(frame, "to_pandas") else frame


def _reply(result: Any) -> dict[str, Any]:
    result = _as_pandas(result)
    if isinstance(result, pd.DataFrame):
        result = {"terms" if "estimate" in result.columns else "nodes": result}
    elif isinstance(result, pd.Series):
        result = {"terms": result}
    elif not isinstance(result, Mapping):
        raise TypeError(f"the function returned a {type(result).__name__}, and not a frame or a dict")

    reply = {key: _as_pandas(value) for key, value in result.items() if value is not None}
    if "terms" in reply:
        reply["terms"] = _terms(reply["terms"])
    return reply


def _terms(terms: Any) -> Any:
    """A list of rows, from a frame or from estimates by name."""
    if isinstance(terms, Mapping | pd.Series):
        return [{"term": str(name), "estimate": value} for name, value in terms.items()]
    if not isinstance(terms, pd.DataFrame):
        return terms

    if "term" not in terms.columns:
        terms = terms.rename_axis("term").reset_index()
    return terms.astype({"term": str}).to_dict("records")


def _plain(value: Any) -> Any:
    """Only what JSON can hold. It has no infinity, so the largest float stands in for that."""
    if isinstance(value, Mapping | pd.Series):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, pd.DataFrame):
        return {str(name): _plain(column.tolist()) for name, column in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, float) and math.isinf(value):
        return math.copysign(sys.float_info.max, value)

    return None if pd.isna(value) else value
