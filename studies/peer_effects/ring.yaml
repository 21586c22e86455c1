# yaml-language-server: $schema=../../schema.json
title: Theorem 1 on a ring of three hubs
seed: 2024
replicates: $route
grid:
  design:
    SSR: ssr
    INR(1): {kind: inr, fraction: 1}
  route: {enumerated: 1, simulated: 20000}
simulate:
  network: {kind: hub_ring, hubs: 3, leaves: 4, shared: 1}
  process:
    kind: peer_effects
    k: 3
    design: $design
    response: &response {mu: node - 1, gamma: (node + 1) / 2, quadratic: 0.1, shared_influence: 2, noise_sd: 0}
models:
  - {name: exact, where: {route: enumerated}, kind: peer_effects, k: 3, design: $design, response: *response, estimator: difference, draws: exact}
  - {name: difference, where: {route: simulated}, kind: peer_effects, k: 3, treatment: treatment, outcome: outcome}
  - {name: assignment, where: {route: simulated}, kind: peer_effects, k: 3, treatment: treatment}
labels: {design: Design}
tables:
  exact:
    caption: By enumerating every assignment.
    where: {model: exact}
    rows: [design]
    show: {Valid draws: mean(valid_share), Mean estimate: mean(peer_mean), SD: mean(peer_sd)}
    decimals: 4
    mcse: false
  simulated:
    caption: By simulation. A failed replicate is a draw that is not valid.
    where: {model: difference}
    rows: [design]
    show: {Mean estimate: mean(peer), SD: empirical_se(peer)}
    decimals: 4
report: |
  {% macro exact(measure) %}{{ value(measure, 3, model="exact", design="INR(1)") }}{% endmacro -%}
  Three hubs, numbered $i = 0, 1, 2$, each have four leaves and share one node with each other hub. With $s$ treated
  neighbours, a shared one counting twice, hub $i$ responds with $i + (1 + i/2)s + 0.1s^2$. For $k = 3$ the peer effect is
  $\delta$ = {{ exact("mean(true_peer)") }}: the insulated effect is $\delta_0$ = {{ exact("mean(true_peer_insulated)") }} and the
  non-insulated one $\delta_1$ = {{ exact("mean(true_peer_non_insulated)") }}.

  Sequential randomisation (SSR) exposes some hubs to three treated neighbours and others to none. Insulated neighbours, INR(1),
  does so without treating any shared node. Theorem 1 of Toulis and Kao (2013) gives INR(1)'s difference in means the expectation
  $\delta + \alpha(\delta_0 - \delta_1)$. In the appendix, $\alpha$ is the share of ways to expose a hub that treat a shared
  node, which gives {{ exact("mean(true_peer + (1 - insulated_share) * (true_peer_insulated - true_peer_non_insulated))") }}. In the main
  text it is the sharing index, the share of a hub's neighbours that are shared, which gives {{ exact("mean(true_peer + sharing_index * (true_peer_insulated - true_peer_non_insulated))") }}.
  Enumeration bears out the appendix, and shows that SSR is biased too.

  {{ table("exact") }}

  In simulation, {{ value("100 * proportion(valid)", 1, model="assignment", design="SSR") }}% of SSR's draws and
  {{ value("100 * proportion(valid)", 1, model="assignment", design="INR(1)") }}% of INR(1)'s are valid.

  {{ table("simulated") }}
