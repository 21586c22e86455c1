# yaml-language-server: $schema=../../schema.json
title: What SNIR selects when there is nothing to find
seed: 2024
replicates: 200
data:
  table: ../../data/collegemsg/nodes.csv
  network: ../../data/collegemsg/edges.csv
simulate:
  process: {kind: shuffle, column: log_sent_after}
models:
  - {kind: snir, name: no_intercept, formula: log_sent_after ~ 0}
  - {kind: snir, name: intercept, formula: log_sent_after ~ 1}
tables:
  selected:
    show: {nodes selected: mean(selected), selects any: proportion(selected > 0)}
