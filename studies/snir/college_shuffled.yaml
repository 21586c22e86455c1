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
labels:
  no_intercept: No intercept
  intercept: With an intercept
tables:
  selected:
    caption: Selections from responses that nobody influenced.
    show: {nodes selected: mean(selected), selects any: proportion(selected > 0)}
report: |
  The college's responses are dealt to the students at random, so nobody influences anybody. The paper's model, which has no
  intercept, still selects {{ value("mean(selected)", 1, model="no_intercept") }} students on average: their followers' responses stand in
  for the mean. With an intercept, anyone is selected in only
  {{ value("100 * proportion(selected > 0)", 1, model="intercept") }}% of replicates. netstudy warns when it sees this fault.

  An intercept is not enough for the real responses. Dealing them to all students alike also breaks their link with activity;
  [a placebo that keeps it](../college_placebo/report.md) needs more.

  {{ table("selected") }}
