# yaml-language-server: $schema=../../schema.json
title: "Grouped NAR: does BIC find the number of groups?"
seed: 2024
replicates: 200
grid:
  true_groups:
    1: [{share: 1, intercept: 0.5, network: 0.2, momentum: 0.7}]
    2:
      - {share: 0.4, intercept: 0, network: 0.1, momentum: 0.3}
      - {share: 0.6, intercept: 0.5, network: 0.2, momentum: 0.7}
    3:
      - {share: 0.2, intercept: 0, network: 0.1, momentum: 0.3}
      - {share: 0.3, intercept: 0.2, network: -0.3, momentum: 0.2}
      - {share: 0.5, intercept: 0.5, network: 0.2, momentum: 0.7}
  cells:
    - {noise_correlation: 0, t: [10, 25, 100]}
    - {noise_correlation: 0.3, t: 100}
simulate:
  network: {kind: power_law, nodes: 200, exponent: 2.5, followees_if_none: 3}
  process: {kind: grouped_nar, periods: $t, noise_correlation: $noise_correlation, groups: $true_groups}
models:
  - {kind: grouped_nar, groups: auto}
labels:
  t: Periods
  noise_correlation: Noise correlation
  true_groups: True groups
tables:
  chosen:
    caption: How often each number of groups is chosen, for 200 nodes.
    rows: [noise_correlation, t, true_groups]
    decimals: 2
    show:
      one: proportion(groups == 1)
      two: proportion(groups == 2)
      three: proportion(groups == 3)
      more: proportion(groups > 3)
report: |
  The paper leaves the number of groups to the user. `groups: auto` takes the one with the lowest BIC.
  The groups here are those of the paper's first two examples without their covariates, which makes them
  harder to tell apart. BIC is nearly always right from 25 periods on, even when nodes share part of their noise.
  With 10 periods it finds two of three groups.

  {{ table("chosen") }}
