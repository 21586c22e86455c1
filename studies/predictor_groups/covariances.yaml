# yaml-language-server: $schema=../../schema.json
title: "Predictor groups, appendix C: the plug-in formula against the bootstrap"
seed: 2024
replicates: 1000
simulate:
  process: {kind: predictor_groups, rows: 100, predictors: 10}
models:
  - {name: plugin, kind: moment_covariance, formula: y ~ ., covariance: plugin}
  - {name: bootstrap, kind: moment_covariance, formula: y ~ ., covariance: bootstrap}
labels: {minutes: Minutes, plugin: Plug-in, bootstrap: Bootstrap, frobenius_error_delta: Error of Δ, frobenius_error_delta_star: Error of Δ*}
tables:
  errors:
    caption: Mean Frobenius errors.
    rows: [model]
    show: {Δ: mean(covariance_error), Δ*: mean(precision_error)}
published:
  path: published/covariances.csv
  caption: The two estimators of appendix C.
  rows: [model]
  columns: [measure]
  measures: {frobenius_error_delta: mean(covariance_error), frobenius_error_delta_star: mean(precision_error)}
  not_run:
    - {where: {measure: minutes}, note: "A timing of the authors' code on their machine, neither of which is available."}
  notes:
    - where: {model: bootstrap, measure: frobenius_error_delta_star}
      note: A resample of 100 rows has about 63 distinct ones, which inflates its precision matrix. The printed value is close to the errors for Δ, as if no inverse had been taken.
    - note: Within 5% of print. Cause unknown.
report: |
  The metrics' covariance rests on $\Delta$, the limiting covariance of the sample covariance matrix, and $\Delta^*$, that of its
  inverse. The paper estimates both for ten independent normal variables on 100 rows.

  {{ table("errors") }}

  The paper finds the bootstrap the more accurate for $\Delta^*$, with an error of 14.5 against 19.1. We find the reverse. It also
  finds the formula 50 times dearer than the bootstrap, because it forms Kronecker products. Written as a sum over rows, the formula
  is the cheaper of the two.
