# yaml-language-server: $schema=../../schema.json
title: What SNIR selects when responses only follow activity
seed: 2024
replicates: 1000
data:
  table: ../../data/collegemsg/nodes.csv
  network: ../../data/collegemsg/edges.csv
simulate:
  process: {kind: shuffle, column: log_sent_after, within: out_degree}
models:
  - &plain {kind: snir, name: plain, formula: log_sent_after ~ 1}
  - {<<: *plain, name: adjusted, adjust: degree}
  - {<<: *plain, name: repaired, adjust: degree, selection: permutation, std_errors: robust}
labels:
  plain: With an intercept
  adjusted: Adjusted for degree
  repaired: Adjusted, and stopped by permutation
tables:
  selected:
    caption: Selections from responses that nobody influenced.
    show: {nodes selected: mean(selected), selects any: proportion(selected > 0), warned: proportion(warned())}
report: |
  The college's responses are dealt at random among students who wrote to equally many others, so nobody influences anybody, but
  active students keep their large responses. With an intercept, SNIR still selects {{ value("mean(selected)", 1, model="plain") }} students on
  average, and warns in {{ value("100 * proportion(warned())", 0, model="plain") }}% of replicates. With `adjust: degree` and
  `selection: permutation`, it selects anyone in {{ value("100 * proportion(selected > 0)", 1, model="repaired") }}%.

  {{ table("selected") }}
