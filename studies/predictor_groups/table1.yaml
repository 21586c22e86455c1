# yaml-language-server: $schema=../../schema.json
title: "Predictor groups, Table 1 and Figure 1: against unsupervised clustering"
seed: 2024
replicates: 5000
grid:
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
  - {name: kmeans, kind: predictor_clusters, formula: y ~ ., groups: 3, method: k_means, starts: 1}
  - {name: spectral, kind: predictor_clusters, formula: y ~ ., groups: 3, method: spectral, starts: 5}
  - {name: sequential, kind: predictor_groups, formula: y ~ ., groups: 3, selection: none, tau: 0.1}
  - {name: kmeans_10_starts, kind: predictor_clusters, formula: y ~ ., groups: 3, method: k_means}
  - {name: sequential_tau_0, kind: predictor_groups, formula: y ~ ., groups: 3, selection: none}
labels:
  r_b: Correlation between groups
  kmeans: K-means
  spectral: Spectral
  sequential: Sequential tests
  kmeans_10_starts: K-means, ten starts
  sequential_tau_0: Sequential tests, τ = 0
tables:
  recovery:
    caption: The share of replicates in which all three groups are found.
    rows: [r_b]
    columns: [model]
    show: [proportion(all_correct)]
figures:
  recovery:
    caption: Figure 1. Recovery as the correlation between groups rises to that within them.
    kind: line
    x: r_b
    y: proportion(all_correct)
    where: {model: [kmeans, spectral, sequential]}
    x_label: Correlation between groups
    y_label: Share with all groups correct
published:
  path: published/table1.csv
  caption: Table 1 of the paper.
  rows: [r_b]
  columns: [model]
  measures: {all_correct: proportion(all_correct)}
  readings:
    - where: {model: kmeans}
      inferred: The paper gives no sample size or number of starts. We take 100 rows and one start.
    - where: {model: spectral}
      inferred: The paper gives no sample size or similarity. We take 100 rows, and the normalised Laplacian of absolute correlations.
    - where: {model: sequential}
      inferred: The paper gives no sample size, weight or tau. We take 100 rows and f2, and fitted tau = 0.1 to this table.
  alternatives:
    sequential tests with tau = 0: [{where: {model: sequential}, use: {model: sequential_tau_0}}]
    k-means with ten starts: [{where: {model: kmeans}, use: {model: kmeans_10_starts}}]
  notes:
    - where: {model: spectral}
      note: We recover the groups somewhat more often than printed. The authors' similarity and number of starts are not stated, and may be the cause.
    - where: {model: sequential}
      note: Within about 0.02 of print. One fitted tau cannot match every row, and the authors' sample size and tests may differ from ours.
    - note: Cause unknown.
report: |
  Nine predictors form three groups, with a correlation of 0.5 inside a group and $r_b$ between groups. K-means and
  spectral clustering see only the predictors, so they fail as $r_b$ nears 0.5. Sequential testing uses the response,
  and barely notices.

  {{ figure("recovery") }}
  {{ table("recovery") }}

  The last two columns are ours. K-means' errors at small $r_b$ are bad starts: with ten starts it scores
  {{ value("proportion(all_correct)", 3, r_b=0, model="kmeans_10_starts") }} at $r_b = 0$. And the printed level of
  sequential testing needs $\tau = 0.1$, which we fitted to it. The first group has coefficients 3, 2 and 2, so its degrees are
  not equal, and at $\tau = 0$ all three groups are found in only
  {{ value("100 * proportion(all_correct)", 0, r_b=0, model="sequential_tau_0") }}% of replicates.
