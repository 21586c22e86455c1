title: A peer-effect experiment
seed: 2024 # decides who is treated
data:
  table: nodes.csv
  network: {path: edges.csv, directed: false}
models:
  # Before the experiment: can it work, and whom to treat? The assignment is in per_node.csv.
  - name: plan
    kind: peer_effects
    k: 2 # the effect of having exactly this many treated neighbours
    design: ssr # or {kind: inr, fraction: 0.6}, or {kind: complete, treated: 45}
    response: {gamma: 0.5, rate: 1.6, noise_sd: 1} # a guess, to see the bias and the spread
  # After it: weighted by each node's chance of exposure under the design that was used.
  - name: weighted
    kind: peer_effects
    k: 2
    design: ssr
    treatment: treatment
    outcome: outcome
  # The same data under the Bayesian linear model.
  - name: linear
    kind: peer_effects
    k: 2
    model: {kind: linear, rate: 1.6}
    treatment: treatment
    outcome: outcome
