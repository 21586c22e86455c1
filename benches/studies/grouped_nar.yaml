# yaml-language-server: $schema=../../schema.json
title: "Benchmark: one EM start and the two-step estimator, 500 nodes by 1,000 transitions"
seed: 2024
replicates: 500
simulate:
  network: {kind: power_law, nodes: 500, exponent: 2.5, followees_if_none: 3}
  process:
    kind: grouped_nar
    periods: 1001
    correlation: 0.5
    sizes: exact
    groups:
      - {share: 0.2, intercept: 0, network: 0.1, momentum: 0.3, covariates: [0.5, 0.7, 1, 1.5, -1]}
      - {share: 0.3, intercept: 0.2, network: -0.3, momentum: 0.2, covariates: [0.1, 0.9, 0.4, -0.2, -1.5]}
      - {share: 0.5, intercept: 0.5, network: 0.2, momentum: 0.7, covariates: [0.2, -0.2, 1.4, -0.8, 0.5]}
models:
  - &model {name: em, kind: grouped_nar, formula: value ~ x1 + x2 + x3 + x4 + x5, groups: 3, start_from: pooled, starts: 1}
  - {<<: *model, name: two_step, method: two_step, clustering: average, start_from: partitions}
