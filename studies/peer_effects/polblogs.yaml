# yaml-language-server: $schema=../../schema.json
title: Designs and estimators among political blogs
seed: 2024
replicates: 1000
data:
  table: ../../data/polblogs/nodes.csv
  network: {path: ../../data/polblogs/edges.csv, directed: false}
grid:
  baseline:
    flat: 3
    by degree: 3 + log1p(degree) + conservative
  design:
    SSR: ssr
    INR(0.6): {kind: inr, fraction: 0.6}
    INR(0.9): {kind: inr, fraction: 0.9}
    complete: {kind: complete, treated: 75}
simulate:
  process: {kind: peer_effects, k: 2, design: $design, response: {mu: $baseline, gamma: 0.5}}
models:
  - &fit {name: difference, kind: peer_effects, k: 2, treatment: treatment, outcome: outcome}
  - {<<: *fit, name: horvitz_thompson, design: $design, draws: 5000, estimator: horvitz_thompson}
  - {<<: *fit, name: hajek, design: $design, draws: 5000}
  - {<<: *fit, name: adjusted, design: $design, draws: 5000, estimator: adjusted}
labels:
  baseline: Baseline
  design: Design
  difference: Difference in means
  horvitz_thompson: Horvitz–Thompson
  hajek: Hájek
  adjusted: Adjusted
tables:
  peer:
    caption: The peer effect, whose true value is 1.
    rows: [baseline, design, model]
    show: &measures {Bias: bias, SD: empirical_se, Reported SE: model_se, RMSE: rmse, Coverage: coverage}
    terms: [peer]
    decimals: 2
  primary:
    caption: The primary effect, whose true value is 10, with the baseline that grows with degree.
    where: {baseline: by degree}
    rows: [design, model]
    show: *measures
    terms: [primary]
    decimals: 2
figures:
  bias:
    caption: Bias in the peer effect, with its Monte Carlo interval. Weights remove most of it.
    kind: intervals
    x: bias(peer)
    y: design
    colour: model
    panels: [baseline]
    x_label: Bias
    x_lines: [0]
report: |
  {% macro ssr(measure, model, baseline="by degree", decimals=2) -%}
  {{ value(measure, decimals, design="SSR", model=model, baseline=baseline) }}
  {%- endmacro -%}
  Simulated experiments on the 1,490 political blogs of Adamic and Glance (2005), for the effect of two treated neighbours. The
  network is real and the outcomes are not. Untreated, a blog's mean outcome is either `flat` or, `by degree`, higher for
  well-linked and for conservative blogs. The designs are sequential randomisation (SSR), the same with a share of shared
  neighbours kept untreated (INR), and complete randomisation of 75 blogs.

  A well-linked blog is seldom free of treated neighbours, so the two arms hold unlike blogs. With the baseline by degree, SSR's
  difference in means has a bias of {{ ssr("bias(peer)", "difference") }} on a true effect of 1, and no design escapes.

  - Hájek's weights cut the bias to {{ ssr("bias(peer)", "hajek") }} and the root mean squared error from
    {{ ssr("rmse(peer)", "difference") }} to {{ ssr("rmse(peer)", "hajek") }}. But its intervals cover only
    {{ ssr("100 * coverage(peer)", "hajek", decimals=0) }}% of the time, and less under the other designs: most experiments see too
    few of the hubs that would carry the most weight.
  - Horvitz–Thompson's intervals hold, but with a standard deviation of {{ ssr("empirical_se(peer)", "horvitz_thompson") }} they say little.
  - The adjusted estimator adds a regression on degree, and takes its interval from redraws of the design. Its root mean squared error is
    {{ ssr("rmse(peer)", "adjusted") }}, and it covers {{ ssr("100 * coverage(peer)", "adjusted", decimals=0) }}% of the time.
  - With a flat baseline no weights are needed, and Hájek's raise the standard deviation from
    {{ ssr("empirical_se(peer)", "difference", "flat") }} to {{ ssr("empirical_se(peer)", "hajek", "flat") }}.

  {{ figure("bias") }}

  {{ table("peer") }}

  {{ table("primary") }}
