# yaml-language-server: $schema=../../schema.json
title: When insulating neighbours helps
seed: 2024
replicates: 50
grid:
  fraction: [0, 0.2, 0.4, 0.6, 0.8, 1]
  cells:
    - family: candy
      k: [3, 4, 5, 6]
      graph:
        candy: {kind: candy, leaves: $k, shared: $k}
    - family: random
      k: 4
      graph:
        small world 0.05: {kind: small_world, nodes: 100, degree: 6, rewiring: 0.05}
        small world 0.5: {kind: small_world, nodes: 100, degree: 6, rewiring: 0.5}
        small world 0.9: {kind: small_world, nodes: 100, degree: 6, rewiring: 0.9}
        blocks: {kind: block, nodes: 100, blocks: 4, sizes: equal, within: 0.2, between: 0.02, directed: false}
        Chung-Lu: {kind: chung_lu, nodes: 100, degree: 6, exponent: 2.5}
simulate:
  network: $graph
  process: {kind: peer_effects, k: $k}
models:
  - {kind: peer_effects, k: $k, design: {kind: inr, fraction: $fraction}, draws: 200}
labels: {fraction: Share insulated, graph: Graph}
tables:
  candy: {caption: Share of valid draws on candies., where: {family: candy}, rows: [k], columns: [fraction], show: mean(valid_share)}
  random:
    caption: Share of valid draws on networks of 100 nodes.
    where: {family: random}
    rows: [graph]
    columns: [fraction]
    show: mean(valid_share)
  sharing:
    caption: The sharing index is the mean share of an eligible node's neighbours that are shared.
    where: {family: random, fraction: 0}
    rows: [graph]
    show: {Eligible nodes: mean(eligible), Sharing index: mean(sharing_index)}
    decimals: 2
figures:
  candy: &figure
    caption: On a candy, insulation keeps the two hubs out of each other's way.
    kind: line
    where: {family: candy}
    x: fraction
    y: mean(valid_share)
    colour: k
    x_label: Share of shared nodes kept untreated
    y_label: Share of valid draws
  exposed:
    <<: *figure
    caption: Where nearly every node is shared, insulation empties the exposed arm.
    where: {family: random}
    y: mean(mean_exposed)
    colour: graph
    y_label: Exposed nodes per draw
report: |
  A node with at least $k$ neighbours is eligible for exposure, and a node next to two eligible ones is shared. Insulated
  neighbours (INR) keeps a `fraction` of the shared nodes untreated; at 0 it is plain sequential randomisation (SSR). A draw is valid
  when it has an exposed and a non-exposed node. Each figure rests on 10,000 draws: 200 on each of 50 networks.

  ## Candies

  Two hubs have $k$ leaves each and share $k$ nodes. Toulis and Kao (2013) give INR(1) a valid share of 1/2, which holds, and
  bound SSR's by $2 / \binom{2k}{k}$, which does not: it is $1/4 + 1 / (4\binom{2k}{k})$. At $k = 6$ the bound is 0.002, and we find
  {{ value("mean(valid_share)", 3, graph="candy", k=6, fraction=0) }}.

  {{ figure("candy") }}

  {{ table("candy") }}

  ## Random networks

  With mean degree near 6 and $k = 4$, almost every neighbour is shared. SSR is then nearly always valid, and insulation only
  takes exposed nodes away.

  {{ table("sharing") }}

  {{ figure("exposed") }}

  {{ table("random") }}
