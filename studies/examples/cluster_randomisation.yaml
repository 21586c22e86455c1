# yaml-language-server: $schema=../../schema.json
title: Cluster against individual randomisation under diffusion
replicates: 500
grid:
  rewiring: [0.01, 0.1, 0.25, 0.5]
  design:
    individual: complete(250)
    cluster: complete(10, by = cluster)
simulate:
  network: {kind: small_world, nodes: 500, degree: 10, rewiring: $rewiring}
  variables:
    cluster: ceiling(node / 25)   # twenty arcs of the ring
    treated: $design
    adopted: last(y)
  periods: 3
  series:
    e: normal(0, 1)
    y: -1.5 + 0.75 * treated + lag(previous(y)) + e > 0
    # The same shocks, had everyone or nobody been treated.
    y1: -1.5 + 0.75 + lag(previous(y1)) + e > 0
    y0: -1.5 + lag(previous(y0)) + e > 0
  truth: {treated: mean(last(y1) - last(y0))}
models:
  - {kind: linear, formula: adopted ~ treated}
labels: {rewiring: Ties rewired, design: Randomised by}
tables:
  error:
    caption: The difference in means, as an estimate of the effect of treating everyone.
    rows: [rewiring, design]
    show: {True effect: mean(truth(treated)), Bias: bias(treated), RMSE: rmse(treated)}
figures:
  bias:
    caption: The bias of the difference in means.
    kind: line
    x: rewiring
    y: bias(treated)
    colour: design
    y_label: Bias
    y_lines: [0]
report: |
  A node adopts when its treatment, its neighbours' adoption and a shock together pass a threshold. The question is
  what treating everyone would do. A treated node with untreated neighbours shows only part of that, so the difference
  in means is too small. The design is after Eckles, Karrer and Ugander (2017).

  Treating whole clusters changes the bias from {{ value("bias(treated)", 3, rewiring=0.01, design="individual") }}
  to {{ value("bias(treated)", 3, rewiring=0.01, design="cluster") }} when few ties leave a cluster. With half of the
  ties rewired, a bias of {{ value("bias(treated)", 3, rewiring=0.5, design="cluster") }} remains.

  {{ figure("bias") }}
  {{ table("error") }}
