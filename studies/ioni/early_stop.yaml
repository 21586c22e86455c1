# yaml-language-server: $schema=../../schema.json
title: "IONI Table 1: what an early stop from the truth gives"
seed: 2024
replicates: 500
labels:
  model: Search
  link: Link
  logit: Logit
  cloglog: Complementary log-log
  probit: Probit
  converged: Converged, from zero
  converged_from_truth: Converged, from the truth
  bfgs_1: 1 BFGS step from the truth
  bfgs_3: 3 BFGS steps from the truth
  bfgs_10: 10 BFGS steps from the truth
  newton_1: 1 Newton step from the truth
grid:
  link: [logit, cloglog, probit]
simulate:
  network: {kind: erdos_renyi, nodes: 500, probability: 0.01}
  process:
    kind: ioni
    link: $link
    eta: [1, 2, 3]
    alpha: [0.4, 0.6, 0.7]
    beta: [1.2, 1.4, 1.3, 1.6]
models:
  - &converged
    name: converged
    kind: ioni
    formula: y ~ x1 + x2
    inward: z1 + z2 + z3
    outward: v1 + v2 + v3
    link: $link
    tests: false
  # The rest start from the true values, so they are no estimators, and no verdict rests on them.
  - &from_truth {<<: *converged, name: converged_from_truth, start: [0.4, 0.6, 0.7, 1.2, 1.4, 1.3, 1.6]}
  - {<<: *from_truth, name: bfgs_1, search: bfgs, max_steps: 1}
  - {<<: *from_truth, name: bfgs_3, search: bfgs, max_steps: 3}
  - {<<: *from_truth, name: bfgs_10, search: bfgs, max_steps: 10}
  - {<<: *from_truth, name: newton_1, max_steps: 1}
tables:
  bias:
    caption: The bias of $\beta$ with 500 nodes. Table 1 prints at most 0.010 in size under every link.
    rows: [link, model]
    columns: [term]
    terms: &betas
      $\beta_1$: beta[(Intercept)]
      $\beta_2$: beta[v1]
      $\beta_3$: beta[v2]
      $\beta_4$: beta[v3]
    show: [bias]
    decimals: 3
  std_errors:
    caption: >-
      The mean standard error of $\beta$, which the paper calls SD. Table 1 prints 0.391, 0.452, 0.428 and 0.487 under the
      logit link; 0.380, 0.392, 0.366 and 0.433 under the cloglog; and 0.377, 0.448, 0.416 and 0.492 under the probit.
    rows: [link, model]
    columns: [term]
    terms: *betas
    show: [mean(std_error(term))]
    decimals: 3
  spread:
    caption: The actual standard deviation of the estimates of $\beta$, which the paper does not print.
    rows: [link, model]
    columns: [term]
    terms: *betas
    show: [empirical_se]
    decimals: 3
report: |
  {% macro beta4(measure, model, decimals) -%}
  {{ value(measure, decimals, model=model, link="logit") }}
  {%- endmacro %}
  Table 1 prints almost no bias for $\beta$, where the maximum of the likelihood has a large one. Could a search that started at the
  true values and stopped early have given the printed figures? This study takes Table 1's design with 500 nodes and normal errors.

  For the last coefficient under the logit link, the paper prints a bias of −0.008 and an SD of 0.487. The maximum has
  {{ beta4("bias(beta[v3])", "converged", 3) }} and {{ beta4("mean(std_error(beta[v3]))", "converged", 3) }}, and its bias is
  {{ beta4("bias(beta[v3])", "converged_from_truth", 3) }} when the search starts at the truth, so the start alone explains nothing. Three
  steps of a general optimiser from the truth give {{ beta4("bias(beta[v3])", "bfgs_3", 3) }} and
  {{ beta4("mean(std_error(beta[v3]))", "bfgs_3", 3) }}. Those steps stay near the truth: the estimates then spread by only
  {{ beta4("empirical_se(beta[v3])", "bfgs_3", 3) }}. One Newton step moves further, and gives a bias and an SD of
  {{ beta4("bias(beta[v3])", "newton_1", 3) }} and {{ beta4("mean(std_error(beta[v3]))", "newton_1", 3) }}.

  This shows what could have happened, not what did. It explains the printed bias and SD of $\beta$, but not those of $\alpha$, the
  intercept or $\sigma^2$. An estimator cannot start from the truth, so [those cells](../estimates/report.md) are still judged by the maximum.

  {{ table("bias") }}
  {{ table("std_errors") }}
  {{ table("spread") }}
