"""A spatial lag model as a netstudy method: one line of JSON in, one line out."""

import json
import sys
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar


def fit(request: dict[str, Any]) -> dict[str, Any]:
    nodes, edges, settings = request["nodes"], request["edges"], request["settings"]
    row = {node: at for at, node in enumerate(nodes["id"])}
    n = len(row)
    w = np.zeros((n, n))
    w[[row[node] for node in edges["from"]], [row[node] for node in edges["to"]]] = edges["weight"]
    w /= np.maximum(w.sum(axis=1, keepdims=True), 1e-300)
    y = np.array(nodes[settings["response"]])
    x = np.column_stack([np.ones(n), *(nodes[name] for name in settings["covariates"])])
    projection = np.linalg.pinv(x)

    def loss(rho: float) -> float:
        filtered = y - rho * w @ y
        variance = np.mean((filtered - x @ (projection @ filtered)) ** 2)
        return float(n / 2 * (np.log(2 * np.pi * variance) + 1) - np.linalg.slogdet(np.eye(n) - rho * w)[1])

    best = minimize_scalar(loss, bounds=(-0.999, 0.999), options={"xatol": 1e-9})
    names = ["rho", "(Intercept)", *settings["covariates"]]
    estimates = [best.x, *(projection @ (y - best.x * w @ y))]
    terms = [{"term": name, "estimate": value} for name, value in zip(names, estimates, strict=True)]
    return {"terms": terms, "stats": {"log_lik": -best.fun}}


for line in sys.stdin:
    print(json.dumps(fit(json.loads(line))), flush=True)
