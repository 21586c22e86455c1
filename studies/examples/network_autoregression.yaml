# yaml-language-server: $schema=../../schema.json
title: Network autoregression on a dyad network
replicates: 300
grid:
  n: [100, 400]
  periods: [10, 30, 100]
simulate:
  network: {kind: dyad, nodes: $n, mutual: 20 / $n, one_way: 0.5 * $n^-0.8}
  variables:
    z1: normal(0, 1)
    z2: 0.5 * z1 + normal(0, sqrt(0.75))
  periods: $periods
  burn_in: 30
  series:
    y: 0.3 + 0.1 * lag(previous(y)) + 0.5 * previous(y) - 0.5 * z1 + 0.3 * z2 + normal(0, 1)
  truth: {lag(previous(y)): 0.1, previous(y): 0.5}
models:
  - {kind: linear, formula: y ~ lag(previous(y)) + previous(y) + z1 + z2, std_errors: classical}
labels: {n: Nodes, periods: Periods}
tables:
  accuracy:
    caption: Least squares on every node in every period.
    rows: [term, n, periods]
    terms: {Network effect: lag(previous(y)), Momentum: previous(y)}
    show: [bias, rmse, coverage]
figures:
  error:
    caption: The error of the network effect.
    kind: line
    x: periods
    y: rmse(lag(previous(y)))
    colour: n
    y_label: RMSE
report: |
  Each node responds to its own last value and to the mean last value of the nodes that it follows. The design is
  after Zhu, Pan, Li, Liu and Wang (2017), with a network in which most ties are mutual.

  The error of the network effect falls with both the nodes and the periods, from
  {{ value("rmse(lag(previous(y)))", 3, n=100, periods=10) }} to
  {{ value("rmse(lag(previous(y)))", 3, n=400, periods=100) }}. In the smallest panel it is also biased, by
  {{ value("bias(lag(previous(y)))", 3, n=100, periods=10) }}.

  {{ figure("error") }}
  {{ table("accuracy") }}
