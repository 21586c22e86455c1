title: A peer-effect experiment
seed: 2024 # decides whom a plan treats
data:
  table: nodes.csv
  network: {path: edges.csv, directed: false}
models:
  # After an experiment: weighted by the design that was used, and adjusted for each node's number of neighbours.
  - name: adjusted
    kind: peer_effects
    k: 2 # the effect of having exactly this many treated neighbours
    design: ssr # or {kind: complete, treated: 45}, or {kind: stratified, by: COLUMN, share: 0.2}
    estimator: adjusted # add `covariates: age + region` to adjust for more
    treatment: treatment # a column of 1 and 0, or a comparison such as "arm == 'T2'"
    outcome: outcome
  # The same data under the Bayesian linear model, which does not adjust for degree.
  - name: bayesian
    kind: peer_effects
    k: 2
    model: {kind: linear, rate: 1.6}
    treatment: treatment
    outcome: outcome
  # Before an experiment: can it work, and whom to treat? The assignment is in per_node.csv.
  - name: plan
    kind: peer_effects
    k: 2
    design: ssr
    estimator: adjusted
    response: {gamma: 0.5, rate: 1.6, noise_sd: 1} # a guess, to see the bias and the spread
labels: {adjusted: Adjusted comparison, bayesian: Bayesian linear model, plan: Plan for a new experiment}
