# yaml-language-server: $schema=../../schema.json
title: "Predictor groups, Table 4: grouping after selection"
seed: 2024
replicates: 5000
grid:
  metric: [degree, clustering]
  p: [20, 50]
  alpha: [0.05, 0.1]
simulate:
  process: {kind: predictor_groups, rows: 200, predictors: $p, coefficients: [1, 1, 1, -1, -1, -1, 2, 2, 2]}
models:
  - &selected {name: selected, kind: predictor_groups, formula: y ~ ., groups: 3, splits: 1, metric: $metric, alpha: $alpha}
  - <<: *selected
    name: true_support
    formula: y ~ x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9
    selection: given
labels:
  metric: Metric
  p: Predictors
  alpha: $\alpha$
  cluster1_correct: Cluster 1
  cluster2_correct: Cluster 2
  cluster3_correct: Cluster 3
  all_correct: Combined
tables:
  true_support:
    caption: The share of replicates that find each group, given the nine true predictors.
    rows: [metric, p, alpha]
    where: {model: true_support}
    show: &recovery
      Cluster 1: proportion(correct_1)
      Cluster 2: proportion(correct_2)
      Cluster 3: proportion(correct_3)
      Combined: proportion(all_correct)
  selected:
    caption: The same after selection by SCAD and Bonferroni-corrected t-tests.
    rows: [metric, p, alpha]
    where: {model: selected}
    show:
      <<: *recovery
      Exact selection: proportion(missed + false_positives == 0)
published:
  path: published/table4.csv
  caption: Table 4 of the paper.
  rows: [metric, p, alpha]
  columns: [measure]
  measures:
    cluster1_correct: proportion(correct_1)
    cluster2_correct: proportion(correct_2)
    cluster3_correct: proportion(correct_3)
    all_correct: proportion(all_correct)
  readings:
    - use: {model: true_support}
      inferred: The nine true predictors are supplied, where the paper says that they are selected. We take f2, tau = 0 and Bonferroni's correction.
  alternatives:
    the predictors selected on one split: [{use: {model: selected}}]
  notes:
    - where: {metric: clustering, p: 50, alpha: 0.1, measure: [cluster1_correct, cluster2_correct, cluster3_correct]}
      note: These three printed cells repeat those for degree at the same p and alpha, and are probably a copying error.
    - where: {measure: cluster3_correct}
      note: We find the group of negative coefficients more often than printed. Cause unknown.
    - note: Within about 0.02 of print. Cause unknown.
report: |
  Of $p$ independent predictors, nine have coefficients 2 (cluster 1), 1 (cluster 2) and −1 (cluster 3). The paper selects on
  100 rows and groups on the other 100, and finds all three groups in 93% to 94% of replicates at either $p$. We reach that level
  when the nine true predictors are supplied, and the verdicts rest on that reading.

  {{ table("true_support") }}

  With real selection on one split, recovery falls as $p$ grows: to
  {{ value("proportion(all_correct)", 2, metric="degree", p=50, alpha=0.05, model="selected") }} for degree at $p = 50$ and
  $\alpha = 0.05$. A false positive has a score near 0.5, between the positive and the negative coefficients. It takes a place
  among the three groups, and the last true group is left out. [Voting over splits](../voting/report.md) with corrected
  t-tests repairs this. The paper says that its simulations vote, but not over how many splits or at what threshold.

  {{ table("selected") }}
