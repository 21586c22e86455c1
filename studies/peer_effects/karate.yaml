# yaml-language-server: $schema=../../schema.json
title: Valid draws in the karate club (Table 2)
seed: 2024
replicates: 10000
data:
  table: ../../data/karate/nodes.csv
  network: {path: ../../data/karate/edges.csv, directed: false}
grid:
  fraction: [0, 0.2, 0.4, 0.6, 0.8, 1]
  rule:
    node_first: {kind: inr, fraction: $fraction, order: node_first}
    arm_first: {kind: inr, fraction: $fraction, order: arm_first}
    author: {kind: inr, fraction: $fraction, order: arm_first, controls: automatic}
simulate:
  process: {kind: peer_effects, k: 5, design: $rule}
models:
  - {kind: peer_effects, k: 5, treatment: treatment}
labels:
  fraction: Share insulated
  rule: Rule
  node_first: Node first
  arm_first: Arm first
  author: The author's rule
  method: Method
  se: Standard error
  delta: True effect
  manipulability_percent: Valid draws (%)
tables:
  valid: {caption: Valid draws in percent., rows: [fraction], columns: [rule], show: 100 * proportion(valid), decimals: 1}
figures:
  valid:
    caption: The share of valid draws. The horizontal lines are the printed values for SSR (66.5%) and INR(1) (71.5%).
    kind: line
    x: fraction
    y: 100 * proportion(valid)
    colour: rule
    x_label: Share of shared nodes kept untreated
    y_label: Valid draws (%)
    y_lines: [66.5, 71.5]
published:
  path: table2.csv
  caption: Table 2 of the paper.
  rows: [method]
  columns: [measure]
  measures: {manipulability_percent: 100 * proportion(valid)}
  readings:
    - where: {method: SSR}
      use: {fraction: 0, rule: author}
      inferred: &rule >-
        The rule is that of the first author's code, which the paper does not state. Each step draws the arm before the node, and a
        node leaves the draw once it and its neighbours are all untreated.
    - {where: {method: INR(1)}, use: {fraction: 1, rule: author}, inferred: *rule}
  alternatives:
    the node first, as the paper words it:
      - {where: {method: SSR}, use: {fraction: 0, rule: node_first}}
      - {where: {method: INR(1)}, use: {fraction: 1, rule: node_first}}
    the arm first, with no node leaving the draw:
      - {where: {method: SSR}, use: {fraction: 0, rule: arm_first}}
      - {where: {method: INR(1)}, use: {fraction: 1, rule: arm_first}}
  notes:
    - note: The author's rule comes near print, but leaves a gap beyond Monte Carlo error. Cause unknown.
  not_run:
    - where: {measure: [mean, se, delta]}
      note: The paper does not state the response that it simulated on the karate club.
report: |
  {% macro valid(rule, fraction) %}{{ value("100 * proportion(valid)", 1, fraction=fraction, rule=rule) }}%{% endmacro -%}
  A draw is valid when it leaves an exposed and a non-exposed node to compare; Toulis and Kao (2013) call the share of such
  draws manipulability. With $k = 5$, {{ value("mean(eligible)", 0, fraction=0, rule="arm_first") }} of the club's 34 members
  have enough neighbours to be exposed, and on average {{ value("100 * mean(sharing_index)", 0, fraction=0, rule="arm_first") }}% of
  their neighbours are shared among them. The design, insulated neighbours (INR), keeps a `fraction` of the shared nodes untreated.
  At 0 it is plain sequential randomisation (SSR).

  The paper prints 66.5% of valid draws for SSR and 71.5% for INR(1). Picking the node before the arm, as it words the design, gives
  {{ valid("node_first", 0) }} and {{ valid("node_first", 1) }}. Picking the arm first gives {{ valid("arm_first", 0) }} and
  {{ valid("arm_first", 1) }}. The first author's code also takes a node out of the draw once it and all its neighbours are untreated
  (`controls: automatic`), and that gives {{ valid("author", 0) }} and {{ valid("author", 1) }}. Under INR(1) only members 1, 32 and 34
  then stay in the draw, and only member 1 can be exposed, so the share is exactly 17/24. Both cells are judged under this rule.

  {{ figure("valid") }}

  {{ table("valid") }}

  {{ verdicts() }}
