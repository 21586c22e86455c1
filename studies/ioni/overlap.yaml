# yaml-language-server: $schema=../../schema.json
title: "IONI Table S3: the same attributes in every role"
seed: 2024
replicates: 500
labels:
  qmle: Quasi-maximum likelihood
  early_stop: Three steps from the true values
  n: Nodes
  link: Link
  logit: Logit
  cloglog: Complementary log-log
  probit: Probit
  eta1: $\eta_1$
  eta2: $\eta_2$
  eta3: $\eta_3$
  eta4: $\eta_4$
  alpha1: $\alpha_1$
  alpha2: $\alpha_2$
  alpha3: $\alpha_3$
  beta1: $\beta_1$
  beta2: $\beta_2$
  beta3: $\beta_3$
  beta4: $\beta_4$
  sigma2: $\sigma^2$
  term = gamma: $\gamma$
  term = lambda: $\lambda$
  model: Fit
  measure: Measure
grid:
  link: [logit, cloglog, probit]
  n: [500, 1000, 2000]
simulate:
  network: {kind: erdos_renyi, nodes: $n, probability: 5 / $n}
  process:
    kind: ioni
    link: $link
    overlap: true
    eta: [1, 2, 3, 4]
    alpha: [0.4, 0.6, 0.7]
    beta: [1.2, 1.4, 1.3, 1.6]
models:
  - &qmle
    name: qmle
    kind: ioni
    formula: y ~ x1 + x2 + x3
    inward: z1 + z2 + z3
    outward: v1 + v2 + v3
    link: $link
    tests: false
  # These two use the true alpha and beta, so they are no estimators, and no verdict rests on them.
  - {<<: *qmle, name: at_truth, fixed: &truth [0.4, 0.6, 0.7, 1.2, 1.4, 1.3, 1.6]}
  - {<<: *qmle, name: early_stop, start: *truth, search: bfgs, max_steps: 3}
tables:
  estimates:
    caption: The paper's measures. SD is the mean standard error, and RMSE the root of SD² + BIAS².
    where: {model: qmle}
    rows: [link, n, measure]
    columns: [term]
    terms: &terms
      eta1: eta[(Intercept)]
      eta2: eta[x1]
      eta3: eta[x2]
      eta4: eta[x3]
      alpha1: alpha[z1]
      alpha2: alpha[z2]
      alpha3: alpha[z3]
      beta1: beta[(Intercept)]
      beta2: beta[v1]
      beta3: beta[v2]
      beta4: beta[v3]
      sigma2: sigma2
    show: &printed
      BIAS: bias(term)
      SD: mean(std_error(term))
      RMSE: sqrt(mean(std_error(term))^2 + bias(term)^2)
    decimals: 3
    mcse: false
  indices:
    caption: Each node's gamma and lambda, averaged over nodes and replicates.
    where: {model: qmle}
    rows: [link, n]
    show:
      gamma bias: mean(gamma_mean_error)
      gamma standard error: mean(gamma_std_error)
      gamma variance: mean(gamma_squared_std_error)
      lambda bias: mean(lambda_mean_error)
      lambda standard error: mean(lambda_std_error)
      lambda variance: mean(lambda_squared_std_error)
    decimals: 4
    mcse: false
  typical:
    caption: Medians, which a few very large estimates cannot move, and the coverage of 95% intervals.
    where: {model: qmle}
    rows: [link, n, measure]
    columns: [term]
    terms: *terms
    show:
      median bias: median(term - truth(term))
      median SE: median(std_error(term))
      actual SD: empirical_se(term)
      coverage: coverage(term)
    decimals: 3
    mcse: false
  at_truth:
    caption: The mean standard error when alpha and beta are fixed at their true values.
    where: {model: at_truth}
    rows: [link, n]
    columns: [term]
    terms: *terms
    show: [mean(std_error(term))]
    decimals: 3
    mcse: false
figures:
  bias:
    caption: The median bias of the last coefficient of lambda, whose true value is 1.6, with a 95% Monte Carlo band.
    kind: line
    where: {model: qmle}
    x: n
    y: median(beta[v3] - 1.6)
    colour: link
    y_lines: [0]
    x_label: Nodes
    y_label: Median bias
published:
  path: overlap.csv
  caption: The bias, SD and RMSE of each estimate.
  rows: [link, n, measure]
  columns: [term]
  biases: {BIAS: SD}
  terms: *terms
  measures: *printed
  readings:
    - where: {term: &coefficients [eta1, eta2, eta3, eta4, alpha1, alpha2, alpha3, beta1, beta2, beta3, beta4]}
      use: {model: qmle}
    - where: {term: sigma2, measure: BIAS}
      use: {model: qmle}
    - where: {term: sigma2, measure: [SD, RMSE]}
      use: {model: qmle}
      inferred: The variance's entry of the sandwich holds the excess kurtosis, which corrects the supplement's formula.
    - where: {term: gamma, measure: BIAS}
      use: {model: qmle, measure: mean(gamma_mean_error)}
    - where: {term: gamma, measure: SD}
      use: {model: qmle, measure: mean(gamma_squared_std_error)}
      inferred: &variance The printed SD of an index is its mean variance, not its mean standard error.
    - where: {term: gamma, measure: RMSE}
      use: {model: qmle, measure: sqrt(mean(gamma_squared_std_error)^2 + mean(gamma_mean_error)^2)}
      inferred: *variance
    - where: {term: lambda, measure: BIAS}
      use: {model: qmle, measure: mean(lambda_mean_error)}
    - where: {term: lambda, measure: SD}
      use: {model: qmle, measure: mean(lambda_squared_std_error)}
      inferred: *variance
    - where: {term: lambda, measure: RMSE}
      use: {model: qmle, measure: sqrt(mean(lambda_squared_std_error)^2 + mean(lambda_mean_error)^2)}
      inferred: *variance
  alternatives:
    the SD of an index as a mean standard error, as the paper defines it:
      - {where: {term: gamma, measure: SD}, use: {model: qmle, measure: mean(gamma_std_error)}}
      - {where: {term: gamma, measure: RMSE}, use: {model: qmle, measure: sqrt(mean(gamma_std_error)^2 + mean(gamma_mean_error)^2)}}
      - {where: {term: lambda, measure: SD}, use: {model: qmle, measure: mean(lambda_std_error)}}
      - {where: {term: lambda, measure: RMSE}, use: {model: qmle, measure: sqrt(mean(lambda_std_error)^2 + mean(lambda_mean_error)^2)}}
    standard errors at the true alpha and beta:
      - {where: {term: *coefficients, measure: SD}, use: {model: at_truth}}
    three steps of an optimiser from the true alpha and beta:
      - {where: {term: *coefficients}, use: {model: early_stop}}
  notes:
    - where: {term: &betas [beta1, beta2, beta3, beta4], measure: BIAS}
      note: &biased >-
        The maximum likelihood estimate of beta is biased away from zero, and the printed one is not. A search that starts
        at the true values and stops early has no such bias. Ours starts at zero and converges.
    - {where: {term: *betas, measure: BIAS}, verdict: inconclusive, note: *biased}
    - where: {term: *betas}
      note: &runaway >-
        Large estimates of beta have large standard errors, which raise our mean. The printed SD is close to our standard
        error at the true alpha and beta.
    - {where: {term: *betas}, verdict: inconclusive, note: *runaway}
    - where: {term: eta1, measure: [SD, RMSE]}
      note: >-
        The printed SD is about 1 / sqrt(n), as if every other coefficient were known. Our larger one is nearer the actual
        spread of the estimates.
    - where: {term: sigma2, measure: BIAS}
      note: Fitting alpha and beta lowers the estimate of the variance. The printed bias is about that of fitting eta alone.
    - where: {term: sigma2}
      note: The standard error is in proportion to the estimate of the variance, and ours is lower than the printed one.
    - where: {term: [gamma, lambda], measure: BIAS}
      verdict: inconclusive
      note: The yardstick is the printed SD of the index, which we read as a variance, and so it is very small.
    - where: {measure: BIAS}
      note: &small_bias The maximum likelihood estimate has a small bias here, which the printed value lacks. Cause unknown.
    - {where: {measure: BIAS}, verdict: inconclusive, note: *small_bias}
    - where: {term: [eta2, eta3, eta4]}
      note: Ours is a few per cent larger, at the true values too. Cause unknown.
    - where: {term: lambda, n: 500}
      note: Ours leaves out the fits without a finite maximum, which are many at this size. That may be the cause.
report: |
  The design of Table 1, but the same three attributes now enter X, Z and V, with $\eta = (1, 2, 3, 4)$. That makes
  $\lambda$ much harder to estimate than Table S3 suggests. With 500 nodes, about one fit in ten has no finite maximum
  and is counted as failed. Among the rest, the bias of $\beta_4$ under the logit link is
  {{ value("bias(beta[v3])", 2, model="qmle", link="logit", n=500) }}, against 0.016 in print, and its 95% interval covers
  {{ value("100 * coverage(beta[v3])", 0, model="qmle", link="logit", n=500) }}% of the time.

  The warnings of an early stop come from a fit that starts at the true values and takes three steps. No verdict rests on it, but the
  comparison with print counts the cells that it would reproduce.

  {{ table("estimates") }}
  {{ table("indices") }}
  {{ table("typical") }}
  {{ figure("bias") }}
  {{ table("at_truth") }}
