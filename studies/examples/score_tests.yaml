# yaml-language-server: $schema=../../schema.json
title: Size and power of the score tests for spatial dependence
replicates: 1000
grid:
  dependence:
    lag: {rho: $strength, lambda: 0}
    error: {rho: 0, lambda: $strength}
  strength: {from: 0, to: 0.6, by: 0.15}
simulate:
  network: {kind: lattice, rows: 9, columns: 9, neighbours: queen}
  variables:
    x1: uniform(0, 10)
    x2: uniform(0, 10)
    u: spread($dependence.lambda, normal(0, 1))
    y: spread($dependence.rho, 1 + x1 + x2 + u)
  fixed: [x1, x2]
models:
  - {kind: sar, formula: y ~ x1 + x2}
labels: {dependence: True dependence, strength: Strength, lag: Spatial lag, error: Correlated errors}
tables:
  rejections:
    caption: How often each test rejects at the 5% level.
    rows: [dependence, strength]
    show: &tests
      Lag: rejection(score_lag_p)
      Robust lag: rejection(score_robust_lag_p)
      Error: rejection(score_error_p)
      Robust error: rejection(score_robust_error_p)
figures:
  power:
    caption: Power against each kind of dependence. The line marks 5%.
    kind: line
    x: strength
    show: *tests
    colour: measure
    panels: dependence
    colour_label: Test
    y_label: Share rejected
    y_lines: [0.05]
report: |
  A score test for one kind of spatial dependence also reacts to the other kind. Anselin, Bera, Florax and Yoon (1996)
  give robust forms that do not, as long as the other kind is weak. This design is after theirs: 81 cells of a queen
  lattice, with covariates that are drawn once.

  When the dependence is a lag of 0.3, the plain test for correlated errors wrongly rejects
  {{ value("100 * rejection(score_error_p)", 0, dependence="lag", strength=0.3) }}% of the time, and its robust form
  {{ value("100 * rejection(score_robust_error_p)", 0, dependence="lag", strength=0.3) }}%. With a lag of 0.6, even the
  robust form rejects {{ value("100 * rejection(score_robust_error_p)", 0, dependence="lag", strength=0.6) }}% of the time.

  {{ figure("power") }}
  {{ table("rejections") }}
