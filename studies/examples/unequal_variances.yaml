# yaml-language-server: $schema=../../schema.json
title: Likelihood against instruments when variances depend on group size
replicates: 250
grid:
  errors:
    equal: 1
    unequal: ifelse(group_size > 10, group_size, 1 / group_size^2)
simulate:
  network: {kind: groups, groups: 100, smallest: 3, largest: 20}
  variables:
    x1: normal(3, 1)
    x2: uniform(-1, 2)
    e: normal(0, sqrt($errors))
    y: spread(0.2, 0.8 + 0.2 * x1 + 1.5 * x2 + e)
  truth: {rho: 0.2}
models:
  - {kind: sar, formula: y ~ x1 + x2}
  - kind: linear
    name: iv
    formula: y ~ lag(y) + x1 + x2
    endogenous: lag(y)
    instruments: lag(x1) + lag(x2)
    rename: {rho: lag(y)}
labels: {sar: Likelihood, iv: Instruments, errors: Errors, equal: Equal variances, unequal: Unequal variances}
tables:
  accuracy:
    caption: Estimates of an influence of 0.2, from the same datasets.
    rows: [errors, model]
    terms: [rho]
    show: [bias, empirical_se, rmse, coverage]
figures:
  estimates:
    caption: The estimates of influence. The line marks the truth.
    kind: box
    from: replicates
    x: model
    y: rho
    panels: errors
    y_label: Estimate
    y_lines: [0.2]
report: |
  Everyone in a group is influenced by the mean of the others. The likelihood of this model takes the errors'
  variances to be equal, and Lin and Lee (2010) show that it is inconsistent when they depend on the group's size.
  This design is after theirs, and does not reproduce their tables.

  With unequal variances, the likelihood's estimate of an influence of 0.2 has a bias of
  {{ value("bias(rho)", 3, errors="unequal", model="sar") }}. Instruments have a bias of
  {{ value("bias(rho)", 3, errors="unequal", model="iv") }}, but so wide a spread that their RMSE is
  {{ value("rmse(rho)", 3, errors="unequal", model="iv") }}, against the likelihood's
  {{ value("rmse(rho)", 3, errors="unequal", model="sar") }}. The likelihood warns of unequal variances in
  {{ value("100 * proportion(warned('variance follows degree'))", 0, errors="unequal", model="sar") }}% of these datasets.

  {{ table("accuracy") }}
  {{ figure("estimates") }}
