# yaml-language-server: $schema=../../schema.json
title: "Grouped NAR: do the intervals cover?"
seed: 2024
replicates: 1000
grid:
  cells:
    - {noise_correlation: 0, n: 200, t: [10, 25, 100]}
    - {noise_correlation: 0.3, n: 200, t: 100}
simulate:
  network: {kind: power_law, nodes: $n, exponent: 2.5, followees_if_none: 3}
  process:
    kind: grouped_nar
    periods: $t
    noise_correlation: $noise_correlation
    groups:
      - {share: 0.2, intercept: 0, network: 0.1, momentum: 0.3}
      - {share: 0.3, intercept: 0.2, network: -0.3, momentum: 0.2}
      - {share: 0.5, intercept: 0.5, network: 0.2, momentum: 0.7}
models:
  - {name: em, kind: grouped_nar, groups: 3}
  - {name: em_first_period, kind: grouped_nar, groups: 3, first_period: modelled, where: {t: [10, 25]}}
  - {name: em_by_period, kind: grouped_nar, groups: 3, std_errors: by_period, where: {t: 100}}
  - {name: two_step, kind: grouped_nar, groups: 3, method: two_step}
  - {name: known_labels, kind: grouped_nar, labels: group}
labels:
  t: Periods
  noise_correlation: Noise correlation
  em: EM
  em_first_period: EM, first period modelled
  em_by_period: EM, errors by period
  two_step: Two-step
  known_labels: Known groups
tables:
  coverage:
    caption: How often the 95% intervals hold the truth, averaged over the three groups.
    rows: [noise_correlation, t, model]
    show:
      misclassified: mean(misclassified)
      intercept: coverage(`(Intercept)[*]`)
      network: coverage(network[*])
      momentum: coverage(momentum[*])
      sigma2: coverage(sigma2[*])
  shares:
    caption: The same for the groups' shares, which only EM gives an interval.
    rows: [noise_correlation, t]
    where: {model: em}
    show: {share: "coverage(share[*])"}
report: |
  Under independent noise, EM's intervals hold their level from 25 periods on. With 10 periods a quarter of the nodes are misplaced, and the
  intervals cover too rarely: {{ value("100 * coverage(momentum[*])", 0, t=10, model="em") }}% of the time for the momentum, which modelling the first period
  lifts to {{ value("100 * coverage(momentum[*])", 0, t=10, model="em_first_period") }}%. The two-step's fail in every design, since even a few misplaced nodes bias it.

  The paper gives no standard errors. Here its three groups have no covariates and are seen for few periods,
  so that labels are uncertain. EM allows for that; the two-step takes its labels as known. In the last design
  all nodes share part of each period's noise, which only the errors by period allow for.

  {{ table("coverage") }}
  {{ table("shares") }}
