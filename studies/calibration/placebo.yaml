# yaml-language-server: $schema=../../schema.json
title: "A placebo: real responses, dealt at random among students of like degree"
seed: 2024
replicates: 1000
data:
  table: ../../data/collegemsg/nodes.csv
  network: ../../data/collegemsg/edges.csv
simulate:
  variables:
    stratum: pmin(ceiling(log2(1 + out_degree)), 6)
  process: {kind: shuffle, column: log_sent_after, within: stratum}
models:
  - &sar {kind: sar, name: sar_plain, formula: log_sent_after ~ 1}
  - {<<: *sar, name: sar_repaired, adjust: degree, method: moments}
  - &snir {kind: snir, name: snir_plain, formula: log_sent_after ~ 1}
  - {<<: *snir, name: snir_repaired, adjust: degree, selection: permutation, std_errors: robust}
  - &ioni
    kind: ioni_test
    name: ioni_plain
    formula: log_sent_after ~ scale(log1p(out_degree)) + scale(log1p(in_degree))
    inward: scale(log1p(out_degree))
    outward: scale(log1p(in_degree))
  - {<<: *ioni, name: ioni_repaired, adjust: degree, variances: unequal}
labels:
  model: Fit
  sar_plain: Plain SAR
  sar_repaired: Repaired SAR
  snir_plain: Plain SNIR
  snir_repaired: Repaired SNIR
  ioni_plain: Plain IONI
  ioni_repaired: Repaired IONI
tables:
  sar: &by_model
    caption: "`sar`: the per cent of fits that find influence and that warn."
    where: {model: [sar_plain, sar_repaired]}
    rows: [model]
    decimals: 1
    show: {Finds influence: 100 * rejection(rho), Warns: 100 * proportion(warned())}
  snir:
    <<: *by_model
    caption: "`snir`: the per cent of fits that select someone and that warn, and the mean number selected."
    where: {model: [snir_plain, snir_repaired]}
    show: {Selects someone: 100 * proportion(selected > 0), Warns: 100 * proportion(warned()), Selected: mean(selected)}
  ioni:
    <<: *by_model
    caption: "`ioni`: the per cent of tests that find influence to differ between nodes, and that warn."
    where: {model: [ioni_plain, ioni_repaired]}
    show: {Finds differences: 100 * rejection(p_value), Warns: 100 * proportion(warned())}
report: |
  {% macro share(measure, model) %}{{ value("100 * " ~ measure, 1, model=model) }}%{% endmacro %}
  The response is the log of the messages that each of 1,281 students sent (Panzarasa, Opsahl and Carley, 2009). Each replicate deals
  those values at random among the students who had written to 0, 1, 2 or 3, 4 to 7, 8 to 15, 16 to 31, or more others. So the response
  still follows degree, with its real skew and its many zeros, and nobody influences anybody.

  The plain `sar` finds influence in {{ share("rejection(rho)", "sar_plain") }} of replicates, with a mean $\rho$ of
  {{ value("mean(rho)", 2, model="sar_plain") }}. With `adjust: degree` and `method: moments`, it does in {{ share("rejection(rho)", "sar_repaired") }}.

  {{ table("sar") }}

  The plain `snir` selects someone in {{ share("proportion(selected > 0)", "snir_plain") }} of replicates. With `adjust: degree` and
  `selection: permutation`, it does in {{ share("proportion(selected > 0)", "snir_repaired") }}.

  {{ table("snir") }}

  IONI's test of homogeneity is given the logs of both degrees, as covariates and as attributes. It still rejects in
  {{ share("rejection(p_value)", "ioni_plain") }} of replicates. With `adjust: degree` and `variances: unequal`, it does in
  {{ share("rejection(p_value)", "ioni_repaired") }}.

  {{ table("ioni") }}

  To try this on data of your own, copy the study and change its files and its response.
