# netstudy run examples/external/survival.yaml --allow-external --out reports/examples/survival
title: Three models for the hazard ratio of a trial
replicates: 200
grid:
  shape: [1, 1.5]
simulate:
  nodes: 500
  variables:
    treated: bernoulli(0.5)
    # The hazard is 0.1 * shape * t^(shape - 1) * exp(-0.5 * treated).
    lifetime: weibull($shape, (0.1 * exp(-0.5 * treated))^(-1 / $shape))
    time: pmin(lifetime, 5)
    died: lifetime <= 5
  hidden: [lifetime]
  truth: {treated: -0.5}
models:
  - {kind: external, name: exponential, command: [Rscript, survival.R], settings: {model: exponential}}
  - {kind: external, name: weibull, command: [Rscript, survival.R], settings: {model: weibull}}
  - {kind: external, name: cox, command: [Rscript, survival.R], settings: {model: cox}}
labels: {exponential: Exponential, weibull: Weibull, cox: Cox, shape: Shape}
tables:
  performance:
    caption: Estimates of a log hazard ratio of -0.5.
    rows: [shape, model]
    terms: [treated]
    show: [bias, empirical_se, model_se, coverage]
figures:
  intervals: {kind: zip, terms: [treated], where: {shape: 1.5}, caption: Each trial's 95% interval when the hazard rises.}
report: |
  A trial of 500 patients is followed for five years, in a design after Morris, White and Crowther (2019). There is no
  network, and the models are fitted in R. When the hazard rises with time, the exponential model has a bias of
  {{ value("bias(treated)", 3, shape=1.5, model="exponential") }}, and Cox's model one of
  {{ value("bias(treated)", 3, shape=1.5, model="cox") }}, with a Monte Carlo error of
  {{ mcse("bias(treated)", 3, shape=1.5, model="cox") }}.

  {{ table("performance") }}
  {{ figure("intervals") }}
