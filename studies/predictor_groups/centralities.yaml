# yaml-language-server: $schema=../../schema.json
title: "Predictor groups, appendix C: the distribution of the metrics"
seed: 2024
replicates: 1000
grid:
  n: [100, 300]
simulate:
  process: {kind: predictor_groups, rows: $n, coefficients: [1, 1, 1, 1, 1, 1, 1, 2, 2, 2], score: partial_correlation}
models:
  - &bootstrap {name: bootstrap, kind: predictor_groups, formula: y ~ ., selection: none, score: partial_correlation, metric: clustering}
  - {<<: *bootstrap, name: plugin, covariance: plugin}
labels:
  n: Rows
  bootstrap: Bootstrap
  plugin: Plug-in
  "degree[x1]": Degree of the first
  mean_degree: Mean degree
  "clustering[x1]": Clustering of the first
  mean_clustering: Mean clustering
  degree: Degree
  clustering: Clustering
  true_value: True value
  bias: Bias
  standard_error: Standard error
tables:
  accuracy:
    caption: The metrics of the first predictor, and their means over the ten.
    rows: [term, n]
    where: {model: bootstrap}
    terms: ["degree[x1]", mean_degree, "clustering[x1]", mean_clustering]
    show: {Truth: mean(truth(term)), Bias: bias, SD: empirical_se}
    decimals: 4
  intervals:
    caption: The standard errors of the first predictor's degree against its true spread, and the coverage of 95% intervals.
    rows: [n, model]
    show:
      SE / SD: model_se(degree[x1]) / empirical_se(degree[x1])
      Coverage: coverage(degree[x1])
figures:
  degree:
    caption: Figures 2a and 3a. The first predictor's degree centrality.
    kind: histogram
    from: replicates
    x: degree[x1]
    where: {model: bootstrap}
    x_label: Degree centrality
  clustering:
    caption: Figures 2b and 3b. The first predictor's clustering coefficient.
    kind: histogram
    from: replicates
    x: clustering[x1]
    where: {model: bootstrap}
    x_label: Clustering coefficient
published:
  path: published/centralities.csv
  caption: The metrics of appendix C.
  rows: [term, n]
  columns: [measure]
  terms: {degree: mean_degree, clustering: mean_clustering}
  measures: {true_value: mean(truth(term)), bias: bias, standard_error: empirical_se}
  readings:
    - where: {measure: true_value}
      use: {model: bootstrap, n: 100}
      inferred: &reading The weight is f2 on unshifted partial correlations, and the metric is averaged over the ten predictors.
    - where: {measure: [bias, standard_error]}
      use: {model: bootstrap}
      inferred: *reading
  notes:
    - where: {term: clustering, measure: true_value}
      note: >-
        Our value is exact, so more replicates would not close the gap. The printed 0.545 lies between the mean over predictors,
        0.5415, and the first predictor's 0.5461. No weight that we tried gives it.
    - where: {term: degree, measure: bias}
      verdict: inconclusive
      note: Its yardstick is the printed standard error, 0.001, which looks misplaced.
    - where: {measure: standard_error}
      note: The printed errors look misplaced. The 0.180 given for clustering at n = 100 is what we find for degree at n = 300, and 0.001 and 0.003 match nothing.
    - where: {term: clustering, measure: bias}
      note: Our bias is within Monte Carlo error of zero. The printed -0.014 is also the figure given for degree at n = 300, and may be a copy.
    - note: Cause unknown.
report: |
  Ten independent predictors have coefficients of 1, but for three of 2. The paper's true degree of 9.748 is the mean over the ten
  when the weight is $f_2$ on the partial correlations themselves, not shifted as in its other tables.

  {{ table("accuracy") }}
  {{ figure("degree") }}
  {{ figure("clustering") }}

  The paper does not check its standard errors. Both kinds run a little low on 100 rows, the plug-in formula more so.

  {{ table("intervals") }}
