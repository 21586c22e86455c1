# yaml-language-server: $schema=../../schema.json
title: Valid draws in the karate club (Table 2)
seed: 2024
replicates: 10000
data:
  table: ../../data/karate/nodes.csv
  network: {path: ../../data/karate/edges.csv, directed: false}
grid:
  fraction: [0, 0.2, 0.4, 0.6, 0.8, 1]
  order: [node_first, arm_first]
simulate:
  process: {kind: peer_effects, k: 5, design: {kind: inr, fraction: $fraction, order: $order}}
models:
  - {kind: peer_effects, k: 5, treatment: treatment}
tables:
  valid: {caption: Valid draws in percent., rows: [fraction], columns: [order], show: 100 * proportion(valid), decimals: 1}
figures:
  valid:
    caption: The share of valid draws. The horizontal lines are the printed values for SSR (66.5%) and INR(1) (71.5%).
    kind: line
    x: fraction
    y: 100 * proportion(valid)
    colour: order
    x_label: Share of shared nodes kept untreated
    y_label: Valid draws (%)
    y_lines: [66.5, 71.5]
published:
  path: table2.csv
  measures: {manipulability_percent: 100 * proportion(valid)}
  readings:
    - {where: {method: SSR}, use: {fraction: 0, order: node_first}}
    - where: {method: SSR}
      use: {fraction: 0, order: arm_first}
      inferred: Each step draws the arm and then a node that can join it. The paper draws the node first.
    - {where: {method: INR(1)}, use: {fraction: 1, order: node_first}}
    - where: {method: INR(1)}
      use: {fraction: 1, order: arm_first}
      inferred: Each step draws the arm and then a node that can join it. The paper draws the node first.
  notes:
    - where: {method: INR(1)}
      note: >-
        Cause unknown. With every shared node untreated only member 1 can be exposed, so the share is exactly 50% if the
        node is drawn first and 90.01% if the arm is.
  not_run:
    - where: {measure: [mean, se, delta]}
      note: The paper does not state the response that it simulated on the karate club.
report: |
  A draw is valid when it leaves an exposed and a non-exposed node to compare; Toulis and Kao (2013) call the share of such
  draws manipulability. With $k = 5$, {{ value("mean(eligible)", 0, fraction=0, order="arm_first") }} of the club's 34 members
  have enough neighbours to be exposed, and on average {{ value("100 * mean(sharing_index)", 0, fraction=0, order="arm_first") }}% of
  their neighbours are shared among them. The design, insulated neighbours (INR), keeps a `fraction` of the shared nodes untreated.
  At 0 it is plain sequential randomisation (SSR).

  SSR is valid in {{ value("100 * proportion(valid)", 1, fraction=0, order="arm_first") }}% of draws when each step picks the
  arm first, against a printed 66.5%. Picking the node first, as the paper words it, gives
  {{ value("100 * proportion(valid)", 1, fraction=0, order="node_first") }}%. Neither order gives the 71.5% printed for INR(1).

  {{ figure("valid") }}

  {{ table("valid") }}

  {{ verdicts() }}
