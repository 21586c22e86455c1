# yaml-language-server: $schema=../../schema.json
title: "IONI Figures 2 to 4 and S1: size and power of the homogeneity tests"
seed: 2024
replicates: 500
labels:
  n: Nodes
  link: Link
  logit: Logit
  cloglog: Complementary log-log
  probit: Probit
  errors: Errors
  normal: Normal
  mixture: Mixture
  test: Test
  delta: $\delta$
grid:
  errors, link: [[normal, logit], [normal, cloglog], [normal, probit], [mixture, probit]]
  test:
    "I: both": {constant: both, alpha: $delta, beta: $delta}
    "II: inward": {constant: inward, alpha: $delta, beta: 1}
    "III: outward": {constant: outward, alpha: 1, beta: $delta}
  n: [500, 1000, 2000]
  delta: [0, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.7]
simulate:
  network: {kind: erdos_renyi, nodes: $n, probability: 5 / $n}
  process:
    kind: ioni
    link: $link
    errors: $errors
    eta: [1, 2, 3]
    alpha: [0.4 * $test.alpha, 0.6 * $test.alpha, 0.7 * $test.alpha]
    beta: [1.2, 1.4 * $test.beta, 1.3 * $test.beta, 1.6 * $test.beta]
models:
  - kind: ioni_test
    formula: y ~ x1 + x2
    inward: z1 + z2 + z3
    outward: v1 + v2 + v3
    link: $link
    constant: $test.constant
tables:
  rejections:
    caption: Percentage of replicates rejected at the 5% level, by delta. The first column is the size.
    rows: [errors, link, test, n]
    columns: [delta]
    show: [100 * rejection(p_value)]
    decimals: 1
    mcse: false
figures:
  normal: &curves
    caption: Size and power under normal errors, with 95% Monte Carlo bands.
    kind: line
    where: {errors: normal}
    x: delta
    y: rejection(p_value)
    colour: n
    panels: [link, test]
    y_lines: [0.05]
    x_label: Signal strength, δ
    y_label: Rejected
  mixture:
    <<: *curves
    caption: Size and power under mixture errors with the probit link.
    where: {errors: mixture}
    panels: [test]
report: |
  Do the score tests notice when influence varies between nodes? Test I asks whether both receptivity $\gamma$ and sway
  $\lambda$ are constant, Test II whether $\gamma$ is, and Test III whether $\lambda$ is. The tested coefficients are
  $\delta$ times those of Table 1, so $\delta = 0$ gives the size and the rest the power. The paper shows only curves, so
  there are no printed values to judge.

  Sizes are near 5%, and power rises with $\delta$ and the number of nodes, as the paper says. Under the cloglog link a constant
  $\lambda$ is so near 1 that some null fits reach that boundary. They are counted below, and their tests are kept.

  {{ figure("normal") }}
  {{ figure("mixture") }}
  {{ table("rejections") }}
