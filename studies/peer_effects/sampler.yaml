# yaml-language-server: $schema=../../schema.json
title: The linear model's samplers
seed: 2024
replicates: 400
grid:
  sigma, rate: [[0.5, 1.6], [1, 1.6], [3, 1.6], [1, 5.6]]
simulate:
  network: {kind: small_world, nodes: 100, degree: 6, rewiring: 0.5}
  process: {kind: peer_effects, k: 4, design: {kind: complete, treated: 15}, response: {rate: $rate, noise_sd: $sigma}}
models:
  - &fit
    name: gibbs
    kind: peer_effects
    k: 4
    treatment: treatment
    outcome: outcome
    model: &chains {kind: linear, rate: $rate, prior: paper, chains: 1, warmup: 300, sweeps: 1000}
  - {<<: *fit, name: "gibbs, scaled prior", model: {<<: *chains, prior: scaled}}
  - {<<: *fit, name: marginal, model: {<<: *chains, sampler: marginal}}
  - {<<: *fit, name: walk, model: &walk {<<: *chains, sampler: walk, sweeps: 4000}}
  - {<<: *fit, name: "walk as printed", model: {<<: *walk, corrected: false}}
labels:
  sigma: Noise SD
  rate: Edge rate
  gibbs: Gibbs
  "gibbs, scaled prior": Gibbs, scaled prior
  marginal: Marginal
  walk: Walk
  walk as printed: Walk as printed
  gamma: $\gamma$
  sigma2: $\sigma^2$
  primary: Primary effect
tables:
  coverage:
    caption: Coverage of 95% intervals, at rate 1.6.
    where: {rate: 1.6}
    rows: [sigma, model]
    columns: [term]
    terms: [gamma, primary, sigma2]
    show: coverage
  gibbs: &mixing
    caption: Effective draws of gamma per sweep.
    where: {model: [gibbs, marginal]}
    rows: [sigma, rate]
    columns: [model]
    show: mean(ess_gamma) / 1000
  walk: {<<: *mixing, caption: The same for the walk., where: {model: walk}, show: mean(ess_gamma) / 4000}
figures:
  coverage:
    caption: As printed, the sampler's intervals are too wide below a noise of 1 and too short above it.
    kind: line
    where: {rate: 1.6, model: [gibbs, walk, walk as printed]}
    x: sigma
    terms: [gamma, primary]
    y: coverage
    panels: [term]
    x_label: Standard deviation of the noise
    y_label: Coverage
    y_lines: [0.95]
report: |
  The linear model of Toulis and Kao (2013) is fitted to a small world of 100 nodes, 15 of them treated, with edge weights
  that are unseen Poisson counts. `walk` is the paper's Metropolis–Hastings sampler, `gibbs` draws each node's influence
  exactly, and `marginal` sums the influences out. Each fit is one chain, of 4,000 sweeps for the walk and 1,000 for the others,
  which is often short enough to draw a warning. All but one use the paper's prior.

  ## The missing factor

  The paper's appendix draws the coefficients without the factor $\sigma^2$ in their variance. That is harmless at
  $\sigma = 1$, the one value it simulates. At $\sigma = 3$, intervals for $\gamma$ cover
  {{ value("100 * coverage(gamma)", 0, sigma=3, model="walk as printed") }}% of the time as printed and
  {{ value("100 * coverage(gamma)", 0, sigma=3, model="walk") }}% once corrected.

  {{ figure("coverage") }}

  The paper's prior also presumes a noise near 1. At $\sigma = 0.5$ its intervals for $\sigma^2$ cover
  {{ value("100 * coverage(sigma2)", 0, sigma=0.5, model="gibbs") }}% of the time, and those of the scaled prior, our default,
  {{ value("100 * coverage(sigma2)", 0, sigma=0.5, model="gibbs, scaled prior") }}%.

  {{ table("coverage") }}

  ## Mixing

  A sweep of the exact draw is worth several of the walk's, and more where edges are strong. Summing the influences out is better still
  here, but rests on a posterior with one mode.

  {{ table("gibbs") }}

  {{ table("walk") }}
