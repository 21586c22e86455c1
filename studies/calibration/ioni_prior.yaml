# yaml-language-server: $schema=../../schema.json
title: "Calibration of IONI's estimates, with and without the prior"
seed: 2024
replicates: 1000
grid:
  design:
    logit_separate: {link: logit, overlap: false, eta: [1, 2, 3], covariates: x1 + x2}
    logit_shared: &shared {link: logit, overlap: true, eta: [1, 2, 3, 4], covariates: x1 + x2 + x3}
    probit_shared: {<<: *shared, link: probit}
simulate:
  network: {kind: erdos_renyi, nodes: 500, probability: 0.01}
  process: {kind: ioni, link: $design.link, overlap: $design.overlap, eta: $design.eta, alpha: [0.4, 0.6, 0.7], beta: [1.2, 1.4, 1.3, 1.6]}
models:
  - &plain
    kind: ioni
    name: plain
    formula: y ~ $design.covariates
    inward: z1 + z2 + z3
    outward: v1 + v2 + v3
    link: $design.link
    tests: false
  - {<<: *plain, name: with_prior, prior: weak}
labels:
  design: Design
  model: Fit
  logit_separate: Logit, separate attributes
  logit_shared: Logit, shared attributes
  probit_shared: Probit, shared attributes
  plain: Plain
  with_prior: With the prior
tables:
  coverage:
    caption: The coverage of 95% intervals, in per cent of the fits that have estimates.
    rows: [design, model]
    columns: [term]
    terms:
      $\alpha_1$: alpha[z1]
      $\alpha_2$: alpha[z2]
      $\alpha_3$: alpha[z3]
      $\beta_1$: beta[(Intercept)]
      $\beta_2$: beta[v1]
      $\beta_3$: beta[v2]
      $\beta_4$: beta[v3]
    show: 100 * coverage(term)
    decimals: 1
    mcse: false
  accuracy:
    caption: The estimates of $\beta_4$, whose true value is 1.6.
    rows: [design, model]
    show:
      Bias: bias(beta[v3])
      RMSE: rmse(beta[v3])
      Median length of interval: median(conf_high(beta[v3]) - conf_low(beta[v3]))
    decimals: 2
report: |
  {% macro beta4(measure, decimals, model) %}{{ value(measure, decimals, model=model, design="probit_shared") }}{% endmacro %}
  With few nodes, IONI's likelihood can rise for ever as an index turns into a step, and then a plain fit has no estimates. This study
  compares it with `prior: weak` on 500 nodes, in the designs of Wu, Lan, Zou and Tsai: separate attributes for the mean and the two
  indices (their Table 1), or the same attributes in every role (Table S3). The column `failed` counts the fits without estimates.

  The hardest design has shared attributes and the probit link. There the plain 95% interval covers $\beta_4$ in
  {{ beta4("100 * coverage(beta[v3])", 1, "plain") }}% of the fits that have one. The profile interval under the prior covers it in
  {{ beta4("100 * coverage(beta[v3])", 1, "with_prior") }}%.

  {{ table("coverage") }}

  In that design the prior takes the root mean squared error of $\beta_4$ from {{ beta4("rmse(beta[v3])", 2, "plain") }} to
  {{ beta4("rmse(beta[v3])", 2, "with_prior") }}. The true coefficients here are well inside the prior, whose standard deviation is 4 for the logit and
  2.5 for the probit. It would pull much larger ones towards zero.

  {{ table("accuracy") }}
