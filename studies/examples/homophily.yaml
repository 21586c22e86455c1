# yaml-language-server: $schema=../../schema.json
title: Influence that is not there
replicates: 300
grid:
  homophily: [0, 0.5, 1, 1.5, 2]
  unseen: [0, 0.5]
simulate:
  network: {kind: geometric, nodes: 200, radius: 0.12}
  variables:
    x: normal(0, 1)
    # Nobody influences anybody. Where a node lies decides both its ties and its outcome.
    y: x + $homophily * position_x + normal(0, 1)
  observe: {drop_edges: $unseen}
  truth: {rho: 0}
models:
  - {kind: sar, name: naive, formula: y ~ x}
  - {kind: sar, name: oracle, formula: y ~ x + position_x}
labels: {homophily: Effect of position, unseen: Share of ties unseen, naive: Without position, oracle: With position}
tables:
  false_influence:
    caption: The estimate of an influence that is zero, and how often a 5% test finds it.
    rows: [homophily, unseen]
    columns: [model, measure]
    show: {Estimate: bias(rho), Found: rejection(rho)}
figures:
  found:
    caption: How often a 5% test finds influence. The line marks 5%.
    kind: line
    x: homophily
    y: rejection(rho)
    panels: unseen
    y_label: Share of datasets
    y_lines: [0.05]
report: |
  Nodes that lie close together are tied, and have similar outcomes for the same reason. A model that does not see
  their positions takes the similarity for influence, as Shalizi and Thomas (2011) warn.

  With the strongest homophily, influence is found in
  {{ value("100 * rejection(rho)", 0, homophily=2, unseen=0, model="naive") }}% of datasets, and in
  {{ value("100 * rejection(rho)", 0, homophily=2, unseen=0.5, model="naive") }}% when half of the ties are unseen.
  Unseen ties shrink the false estimate, and do not remove it. A model that is told the positions finds influence in
  {{ value("100 * rejection(rho)", 0, homophily=2, unseen=0, model="oracle") }}%. The fit's own checks seldom notice
  anything: without the positions, {{ value("100 * proportion(warned())", 0, homophily=2, unseen=0, model="naive") }}% of fits warn.

  {{ figure("found") }}
  {{ table("false_influence") }}
