# yaml-language-server: $schema=../../schema.json
title: "IONI Tables 2 and S2: choosing attributes by BIC"
seed: 2024
replicates: 500
labels: {n: Nodes, link: Link, logit: Logit, cloglog: Complementary log-log, probit: Probit, errors: Errors, normal: Normal, mixture: Mixture}
grid:
  errors: [normal, mixture]
  link: [logit, cloglog, probit]
  n: [500, 1000, 2000]
simulate:
  network: {kind: erdos_renyi, nodes: $n, probability: 5 / $n}
  process:
    kind: ioni
    link: $link
    errors: $errors
    eta: [1, 2, 3]
    alpha: [0.4, 0.6, 0.7, 0, 0, 0]
    beta: [1.2, 1.4, 1.3, 1.6, 0, 0]
models:
  - kind: ioni
    formula: y ~ x1 + x2
    inward: z1 + z2 + z3 + z4 + z5 + z6
    outward: v1 + v2 + v3 + v4 + v5
    link: $link
    selection: bic
    keep_intercept: false
    tests: false
tables:
  selection:
    caption: Percentages. CF is exactly the right set, TPR the true attributes kept and FPR the idle ones kept.
    rows: [errors, link, n]
    show: &printed
      alpha CF: 100 * proportion(alpha_exact)
      alpha TPR: 100 * mean(alpha_tpr)
      alpha FPR: 100 * mean(alpha_fpr)
      beta CF: 100 * proportion(beta_exact)
      beta TPR: 100 * mean(beta_tpr)
      beta FPR: 100 * mean(beta_fpr)
    decimals: 1
published:
  path: selection.csv
  caption: How often BIC chooses the right attributes, in per cent.
  rows: [link, n]
  columns: [measure]
  measures: *printed
  notes:
    - where: {measure: [alpha FPR, beta FPR]}
      note: &idle >-
        BIC keeps an idle attribute when its likelihood ratio passes log n. A chi-square with one degree of freedom does so
        0.6% to 1.3% of the time at these sizes, and the printed rates are lower even than that. Cause unknown.
    - {where: {measure: [alpha FPR, beta FPR]}, verdict: inconclusive, note: *idle}
    - where: {measure: [alpha CF, beta CF]}
      note: Our fits keep idle attributes more often than printed, so fewer are exactly right.
    - where: {measure: [alpha TPR, beta TPR]}
      note: Our fits keep the true attributes slightly more often than printed, as they do the idle ones. Cause unknown.
report: |
  Each index gets six candidate coefficients, of which three matter for $\gamma$ and four for $\lambda$, its intercept
  included. Backward elimination by BIC then looks for them, under normal (Table 2) and heavy-tailed (Table S2) errors.
  As in the paper, it may drop that intercept.

  It finds the true attributes about as often as printed, but keeps more idle ones: with 500 nodes and the logit link,
  {{ value("100 * mean(alpha_fpr)", 1, errors="normal", link="logit", n=500) }}% of those for $\gamma$, against 0.4% in print.
  At that size up to one selected model in fifteen has no finite maximum, and is counted as failed.
  Printed values such as 73.7% cannot come from the stated 500 replicates, though they can from 300.

  {{ table("selection") }}
