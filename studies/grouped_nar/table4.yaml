# yaml-language-server: $schema=../../schema.json
title: "Grouped NAR Table 4: the wrong number of groups"
seed: 2024
replicates: 500
grid:
  n, t: [[100, 50], [100, 200], [200, 100], [200, 400], [500, 250], [500, 1000]]
  k: [1, 2, 3, 5, 7]
simulate:
  network: {kind: power_law, nodes: $n, exponent: 2.5, followees_if_none: 3}
  process:
    kind: grouped_nar
    periods: $t + 20
    correlation: 0.5
    sizes: exact
    groups:
      - {share: 0.2, intercept: 5, network: 0.2, momentum: 0.1, covariates: [0.5, 0.7, 1, 1.5, -1], noise_sd: 2}
      - {share: 0.3, intercept: -5, network: -0.4, momentum: 0.2, covariates: [0.1, 0.9, 0.4, -0.2, -1.5], noise_sd: 2}
      - {share: 0.5, intercept: 0, network: 0.2, momentum: 0.4, covariates: [0.2, -1, 2, 3, -2], noise_sd: 2}
models:
  - &em {name: em, kind: grouped_nar, formula: value ~ x1 + x2 + x3 + x4 + x5, groups: $k, holdout: 20}
  - {<<: *em, name: em_one_start, start_from: pooled, starts: 1}
  - {<<: *em, name: em_hardened, start_from: pooled, starts: 1, harden: true}
  - {<<: *em, name: two_step_average, method: two_step, clustering: average}
labels:
  n: Nodes
  t: Periods
  k: Groups fitted
  em: EM from ten starts
  em_one_start: EM from one start
  em_hardened: EM from one start, hardened
  two_step_average: Two-step, average linkage
tables:
  estimation:
    caption: The median error in the conditional mean, times 100.
    rows: [n, t, model]
    columns: [k]
    decimals: 1
    show: {estimation: &estimation 100 * median(fitted_rmse)}
  prediction:
    caption: The median error of one-step predictions of the next 20 periods. The noise alone gives 2.
    rows: [n, t, model]
    columns: [k]
    decimals: 3
    show: {prediction: &prediction median(holdout_rmse)}
figures:
  estimation:
    caption: The error in the conditional mean against the number of groups fitted. The true number is 3.
    kind: line
    x: k
    y: *estimation
    colour: model
    where: {model: [em, em_one_start, two_step_average]}
    panels: [n, t]
    y_log: true
    x_label: Groups fitted
    y_label: Median error, times 100
published:
  path: table4.csv
  caption: Table 4 of the paper. TS is the two-step estimator.
  rows: [n, t, method]
  columns: [measure, k]
  measures: {estimation: *estimation, prediction: *prediction}
  readings:
    - where: {method: EM}
      use: {model: em_hardened}
      inferred: >-
        As in the authors' code, the network is repaired, EM has one start near the pooled fit, and a guard
        against overflow puts most nodes wholly in one group.
    - where: {method: TS}
      use: {model: two_step_average}
      inferred: The network is repaired as in the authors' code, and the slopes alone are clustered by average linkage.
  alternatives:
    EM from one start without the guard:
      - {where: {method: EM}, use: {model: em_one_start}}
    EM from ten starts:
      - {where: {method: EM}, use: {model: em}}
  notes:
    - where: {method: EM, k: [5, 7], n: 500, t: 1000, measure: prediction}
      note: >-
        Cause unknown. The printed estimation errors of these fits imply a prediction error of 2.00, which is
        what we get.
    - where: {method: EM, k: [5, 7], t: [50, 100], measure: estimation}
      note: >-
        With spare groups and short series, our error is up to a tenth above print. The paper may weight fitted
        values by membership, where we use each node's most likely group, but it does not say.
    - where: {method: EM, k: [5, 7]}
      note: Cause unknown. With spare groups, the error depends on numerical details of how EM treats them.
report: |
  Too few groups cost a great deal, and too many cost little. With the right number, 100 nodes and 200 periods,
  the paper's single start of EM has an error of
  {{ value("100 * median(fitted_rmse)", 1, t=200, k=3, model="em_one_start") }}, and ten starts have
  {{ value("100 * median(fitted_rmse)", 1, t=200, k=3, model="em") }}. With too many groups, more starts
  fit more of the noise, and usually do a little worse.

  Zhu and Pan simulate three groups and fit `k` of them, to `n` nodes over `t` periods. The paper's rows are
  the two-step, and EM from one start hardened by the guard against overflow in the authors' code, which matters
  when groups are spare. Our default is the best of ten starts. The paper gives the
  noise both a standard deviation of 1 and a variance of 4. Its prediction errors of about 2 settle that.

  {{ table("estimation") }}
  {{ table("prediction") }}
  {{ figure("estimation") }}
