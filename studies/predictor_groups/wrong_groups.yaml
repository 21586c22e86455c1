# yaml-language-server: $schema=../../schema.json
title: "Predictor groups, appendix C: asking for the wrong number of groups"
seed: 2024
replicates: 1000
grid:
  k: [2, 4]
  r_b: [0, 0.1, 0.2, 0.3, 0.4, 0.5]
simulate:
  process:
    kind: predictor_groups
    rows: 100
    coefficients: [1, -1, 3, 1, 1, 2, -1, 2, -1]
    groups: [3, 2, 1, 3, 3, 1, 2, 1, 2]
    within: 0.5
    between: $r_b
models:
  - {name: kmeans, kind: predictor_clusters, formula: y ~ ., groups: $k, method: k_means, starts: 1}
  - {name: spectral, kind: predictor_clusters, formula: y ~ ., groups: $k, method: spectral, starts: 5}
  - {name: sequential, kind: predictor_groups, formula: y ~ ., groups: $k, selection: none, tau: 0.1}
labels:
  k: Groups asked for
  r_b: Correlation between groups
  kmeans: K-means
  spectral: Spectral
  sequential: Sequential tests
tables:
  recovery:
    caption: The share of replicates in which every group formed is a true one.
    rows: [k, r_b]
    columns: [model]
    show: [proportion(spurious == 0)]
published:
  path: published/wrong_groups.csv
  caption: The wrong numbers of groups, from appendix C.
  rows: [k, r_b]
  columns: [model]
  measures: {all_correct: proportion(spurious == 0)}
  readings:
    - where: {model: [kmeans, spectral]}
    - where: {model: sequential}
      inferred: As for Table 1, we take 100 rows, f2 and the fitted tau = 0.1.
  notes:
    - where: {model: sequential}
      note: Within about 0.05 of print. Tau was fitted to Table 1, and the authors' sample size and tests may differ from ours.
    - note: Cause unknown.
report: |
  The design of Table 1 has three groups, and each method is asked for $k$ = 2 or 4. The unsupervised methods must put all
  nine predictors in $k$ groups, so they cannot be right. Sequential testing stops after two groups, or runs out of
  predictors after three, and does as well as with the true number.

  {{ table("recovery") }}

  The 24 printed cells of the unsupervised methods are 0 by construction, and agreeing with them shows nothing.
