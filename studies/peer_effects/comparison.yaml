# yaml-language-server: $schema=../../schema.json
title: Randomisation against the linear model (Tables 3 and 4)
seed: 2024
replicates: $method.replicates
grid:
  n: [100, 400]
  rate: [1.6, 5.6]
  response:
    linear: {rate: $rate}
    quadratic: {rate: $rate, quadratic: 0.05}
    threshold: {rate: $rate, gamma: 0, threshold: {at: 6, jump: 5}}
  graph:
    small world 0.05: {kind: small_world, nodes: $n, degree: 6, rewiring: 0.05}
    small world 0.5: {kind: small_world, nodes: $n, degree: 6, rewiring: 0.5}
    small world 0.9: {kind: small_world, nodes: $n, degree: 6, rewiring: 0.9}
    blocks: {kind: block, nodes: $n, blocks: 4, sizes: equal, within: 20 / $n, between: 2 / $n, directed: false}
    Chung-Lu: {kind: chung_lu, nodes: $n, degree: 6, exponent: 2.5}
  method:
    SSR: {replicates: 1000, design: ssr}
    INR(0.6): {replicates: 1000, design: {kind: inr, fraction: 0.6}}
    LMR: {replicates: 20000 / $n, design: {kind: complete, treated: 0.15 * $n}}
    LMO: {replicates: 20000 / $n, design: {kind: optimal, treated: 0.15 * $n, rate: $rate}}
simulate:
  network: $graph
  process: {kind: peer_effects, k: 4, design: $method.design, response: $response}
models:
  - {name: estimate, where: {method: [SSR, INR(0.6)]}, kind: peer_effects, k: 4, treatment: treatment, outcome: outcome}
  - name: estimate
    where: {method: [LMR, LMO]}
    kind: peer_effects
    k: 4
    treatment: treatment
    outcome: outcome
    model: {kind: linear, rate: $rate, prior: paper, chains: 1, warmup: 100, sweeps: 600}
labels: {rate: Edge rate, graph: Graph, printed_graph: Graph, method: Method, response: Response}
tables:
  printed3: &printed
    caption: "Table 3 as printed: the linear response."
    from: verdicts
    where: {table: 3}
    rows: [printed_graph]
    columns: [quantity, method]
    show: published
    decimals: 2
  printed4: {<<: *printed, caption: "Table 4 as printed: the quadratic response.", where: {table: 4}}
  linear: &ours
    caption: Ours, with 100 nodes and the linear response.
    where: {n: 100, response: linear}
    rows: [rate, graph]
    columns: [measure, method]
    show: {Bias: bias(peer), SD: empirical_se(peer)}
    decimals: 2
    mcse: false
  quadratic: {<<: *ours, caption: "Ours, with 100 nodes and the quadratic response.", where: {n: 100, response: quadratic}}
  threshold: {<<: *ours, caption: "With 100 nodes and the threshold response.", where: {n: 100, response: threshold}}
figures:
  rmse: &figure
    caption: Root mean squared error with 100 nodes, with its Monte Carlo interval.
    kind: intervals
    where: {n: 100}
    x: rmse(peer)
    y: graph
    colour: method
    panels: [response, rate]
    free_scales: true
    x_label: RMSE of the peer effect
  coverage:
    <<: *figure
    caption: Coverage of 95% intervals with 400 nodes. The linear model's fails once the response bends.
    where: {n: 400}
    x: coverage(peer)
    free_scales: false
    x_label: Coverage
    x_lines: [0.95]
published:
  path: tables3_4.csv
  rows: [printed_graph]
  columns: [quantity, method]
  not_run:
    - note: The paper does not state the graphs' degrees, the edges' rates or the number of replicates.
report: comparison.md
