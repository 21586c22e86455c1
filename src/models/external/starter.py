"""A netstudy method: for each dataset, one line of JSON in and one line out."""

import json
import sys
from math import sqrt
from typing import Any


def fit(request: dict[str, Any]) -> dict[str, Any]:
    """Least squares on one covariate. The network, unused here, is in request["edges"]."""
    nodes, settings = request["nodes"], request["settings"]
    x, y = nodes[settings["covariate"]], nodes[settings["response"]]
    n = len(y)
    x_mean, y_mean = sum(x) / n, sum(y) / n
    spread = sum((value - x_mean) ** 2 for value in x)
    slope = sum((x[i] - x_mean) * y[i] for i in range(n)) / spread
    variance = sum((y[i] - y_mean - slope * (x[i] - x_mean)) ** 2 for i in range(n)) / (n - 2)
    term = {"term": settings["covariate"], "estimate": slope, "std_error": sqrt(variance / spread)}
    return {"terms": [term], "stats": {"n": n}}


for line in sys.stdin:
    print(json.dumps(fit(json.loads(line))), flush=True)
