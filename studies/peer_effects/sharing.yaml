# yaml-language-server: $schema=../../schema.json
title: The bias that shared neighbours bring
seed: 2024
replicates: 20
grid:
  shared: [1, 2, 3]
  influence: [1, 2, 4]
  design:
    SSR: ssr
    INR(1): {kind: inr, fraction: 1}
simulate:
  # The shared nodes have two neighbours, so only the hubs are eligible.
  network: {kind: hub_ring, hubs: 20, leaves: 4, shared: $shared}
  process: {kind: peer_effects, k: 3}
models:
  - {kind: peer_effects, k: 3, design: $design, response: {gamma: 1, shared_influence: $influence}, estimator: difference, draws: 500}
labels: {shared: Shared nodes, influence: Their influence, design: Design}
tables:
  bias:
    caption: Bias of the difference in means.
    rows: [influence, shared]
    columns: [design]
    show: mean(peer_bias)
  theorem:
    caption: The bias of INR(1), and what each form of the theorem predicts.
    where: {design: INR(1)}
    rows: [influence, shared]
    show: &forms
      Found: mean(peer_bias)
      Appendix: mean((1 - insulated_share) * (true_peer_insulated - true_peer_non_insulated))
      Main text: mean(sharing_index * (true_peer_insulated - true_peer_non_insulated))
    mcse: false
figures:
  bias:
    caption: The bias grows as more of the ways to expose a hub involve a shared node, and far faster under INR(1).
    kind: line
    x: mean(1 - insulated_share)
    y: mean(peer_bias)
    colour: influence
    panels: [design]
    x_label: Share of exposures that treat a shared node
    y_label: Bias
  theorem:
    caption: The bias of INR(1) against the sharing index. The appendix's line lies on the one found.
    kind: line
    where: {design: INR(1), influence: [2, 4]}
    x: mean(sharing_index)
    show: *forms
    colour: measure
    panels: [influence]
    x_label: Sharing index
    y_label: Bias
report: |
  Twenty hubs on a ring have four leaves each, and `shared` nodes in common with each hub beside them. A treated leaf adds 1
  to its hub's outcome, and a treated shared node adds `influence`; $k = 3$. The designs are sequential
  randomisation (SSR) and insulated neighbours (INR(1)), and each figure rests on 10,000 draws.

  Both designs are unbiased when shared nodes are like the rest. Otherwise both understate the peer effect, because they
  treat shared nodes too seldom, and INR(1), which never treats them, does so most.

  {{ figure("bias") }}

  {{ table("bias") }}

  Theorem 1 of Toulis and Kao (2013) holds as its appendix states it. The main text's coefficient is the sharing index, the
  share of a hub's neighbours that are shared, and that understates the bias.

  {{ figure("theorem") }}

  {{ table("theorem") }}
