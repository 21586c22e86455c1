# yaml-language-server: $schema=../../schema.json
title: "Grouped NAR Table 2: a stochastic block model"
seed: 2024
replicates: 1000
grid:
  n, t, blocks: [[100, 50, 5], [100, 200, 5], [200, 100, 10], [200, 400, 10], [500, 250, 20], [500, 1000, 20]]
simulate:
  network:
    kind: block
    nodes: $n
    blocks: $blocks
    sizes: equal
    within: 0.3 * $n^-0.3
    between: 0.3 / $n
    mirrored: true
    followees_if_none: 3
  process:
    kind: grouped_nar
    periods: $t
    correlation: 0.5
    sizes: exact
    matching: share
    groups:
      - {share: 0.2, intercept: 0, network: 0.1, momentum: 0.3, covariates: [0.5, 0.7, 1, 1.5, -1]}
      - {share: 0.3, intercept: 0.2, network: -0.3, momentum: 0.2, covariates: [0.1, 0.9, 0.4, -0.2, -1.5]}
      - {share: 0.5, intercept: 0.5, network: 0.2, momentum: 0.7, covariates: [0.2, -0.2, 1.4, -0.8, 0.5]}
models:
  - &em {name: em, kind: grouped_nar, formula: &formula value ~ x1 + x2 + x3 + x4 + x5, groups: 3}
  - {<<: *em, name: em_30_starts, starts: 30, where: {t: 50}}
  - {<<: *em, name: em_one_start, start_from: pooled, starts: 1}
  - {<<: *em, name: two_step_complete, method: two_step, clustering: complete}
  - {<<: *em, name: two_step_average, method: two_step, clustering: average}
  - {<<: *em, name: two_step_k_means, method: two_step}
  - {name: known_labels, kind: grouped_nar, formula: *formula, labels: group}
labels:
  n: Nodes
  t: Periods
  em: EM from ten starts
  em_30_starts: EM from 30 starts
  em_one_start: EM from one start
  two_step_complete: Two-step, complete linkage
  two_step_average: Two-step, average linkage
  two_step_k_means: Two-step, k-means
  known_labels: Known groups
  blocks: Blocks
tables:
  errors:
    caption: Root mean squared errors times 100, with network density (ND) and misclassification (MCR) in percent.
    rows: [n, t, blocks, model]
    decimals: 2
    show: &measures
      alpha: 100 * sqrt(mean(squared_error_share))
      beta0: 100 * sqrt(mean(squared_error_intercept))
      beta1: 100 * sqrt(mean(squared_error_network))
      beta2: 100 * sqrt(mean(squared_error_momentum))
      gamma: 100 * sqrt(mean(squared_error_covariates))
      ND: 100 * mean(density)
      MCR: 100 * mean(misclassified)
figures:
  momentum:
    caption: The error in the momentum effect. EM from ten starts can hardly be told from known labels.
    kind: line
    x: t
    y: 100 * sqrt(mean(squared_error_momentum))
    colour: model
    panels: [n]
    where: {model: [em, em_one_start, two_step_complete, known_labels]}
    x_log: true
    y_log: true
    x_label: Periods
    y_label: RMSE of beta2, times 100
published:
  path: table2.csv
  caption: Table 2 of the paper. TS is the two-step estimator.
  rows: [n, t, method]
  columns: [measure]
  measures: *measures
  readings:
    - where: {measure: ND}
      use: {model: em_one_start}
      inferred: As in the authors' code, ties are mutual and a node that follows nobody gets three followees.
    - where: {method: EM, measure: [alpha, beta0, beta1, beta2, gamma, MCR]}
      use: {model: em_one_start}
      inferred: >-
        As in the authors' code, the network is repaired, EM has one start near the pooled fit and groups
        are matched by share. The error of gamma is per coordinate, unlike the paper's formula.
    - where: {method: TS, measure: [alpha, beta0, beta1, beta2, gamma, MCR]}
      use: {model: two_step_complete}
      inferred: >-
        As in the authors' code, the network is repaired, the slopes alone are clustered by complete linkage
        and groups are matched by share.
        The error of gamma is per coordinate, unlike the paper's formula.
  alternatives:
    EM from ten starts:
      - {where: {method: EM}, use: {model: em}}
    the two-step by average linkage:
      - {where: {method: TS}, use: {model: two_step_average}}
    the two-step by k-means:
      - {where: {method: TS}, use: {model: two_step_k_means}}
  notes:
    - where: {method: TS, t: 1000}
      verdict: inconclusive
      note: Only 5% of our replicates misplace any node, and those few make much of this value.
    - where: {method: TS, measure: [beta0, gamma]}
      verdict: inconclusive
      note: >-
        Linkage sometimes leaves a cluster of eight nodes or fewer, which can barely determine an intercept and five covariates. Those
        replicates make most of our squared error, and a few of them are huge.
    - where: {method: EM}
      verdict: inconclusive
      note: Nearly all of the squared error comes from the replicates in which the one start ends at a poor maximum.
report: |
  Zhu and Pan put `n` nodes of a block network into three groups and watch them for `t` periods.
  With 100 nodes and 50 periods, the paper's single start of EM misplaces
  {{ value("100 * mean(misclassified)", 1, t=50, model="em_one_start") }}% of the nodes, and ten starts misplace
  {{ value("100 * mean(misclassified)", 1, t=50, model="em") }}%.

  The paper's rows are EM from one start and the two-step by complete linkage. Our default is the best of ten starts.
  Least squares given the true groups is what no method can be expected to beat.
  The two-step fits each node alone, then clusters the slopes by complete linkage, average linkage or k-means.
  $\alpha$ is a group's share, $\beta_0$ its intercept, $\beta_1$ its network effect, $\beta_2$ its momentum and
  $\gamma$ the effects of its five covariates.

  {{ table("errors") }}

  In the smallest design, ten starts end at a poor maximum in one or two replicates of the thousand, which is
  enough to lift the error of $\beta_2$ more than a tenth above that of known labels. The row with thirty
  starts was added on seeing this.

  {{ figure("momentum") }}
