# yaml-language-server: $schema=../../schema.json
title: "Grouped NAR: a college's messages, week by week"
seed: 2024
data:
  table: ../../data/collegemsg/nodes.csv
  panel: ../../data/collegemsg/panel.csv
  network: ../../data/collegemsg/edges.csv
models:
  - {kind: grouped_nar, name: plain, groups: 1, periods: &after_edges {from: 7}, describe: true}
  - {kind: grouped_nar, name: node_effects, groups: 1, periods: *after_edges, node_effects: true}
labels:
  plain: One group
  node_effects: With node effects
  value: log(1 + messages)
figures:
  in_degrees:
    {caption: How many students wrote to each student., kind: histogram, from: nodes, where: {model: plain}, x: in_degree, x_label: In-degree}
  out_degrees:
    {caption: How many students each student wrote to., kind: histogram, from: nodes, where: {model: plain}, x: out_degree, x_label: Out-degree}
report: |
  **A stand-in.** We do not have the paper's Weibo data. These are the descriptive figures of that case study, its Figures 3 and 4, for private
  messages among students at UC Irvine (Panzarasa, Opsahl and Carley, 2009). The response is the log of 1 plus the messages that a student sent in a week.
  The first six weeks define the network, and are left out.

  {{ figure("in_degrees") }}
  {{ figure("out_degrees") }}

  Most values are zero, which a mixture of normals would fit as a group without noise, so we fit one group. Its network effect is
  {{ value("network[1]", 3, model="plain") }}, and {{ value("network[1]", 3, model="node_effects") }} with a level for each student. Activity
  also falls for everyone as the term ends, and neither fit can tell that from influence.

  {{ model("plain") }}
