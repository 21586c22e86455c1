# yaml-language-server: $schema=../../schema.json
title: Planning an experiment among political blogs
seed: 2024
data:
  table: ../../data/polblogs/nodes.csv
  network: {path: ../../data/polblogs/edges.csv, directed: false}
grid:
  design:
    SSR: ssr
    INR(0.6): {kind: inr, fraction: 0.6}
    INR(0.9): {kind: inr, fraction: 0.9}
    complete: {kind: complete, treated: 75}
models:
  - name: plan
    kind: peer_effects
    k: 2
    design: $design
    response: {mu: 3 + log1p(degree) + conservative, gamma: 0.5}
    estimator: adjusted
    draws: 2000
labels: {design: Design, blog: Blog, neighbours: Neighbours}
tables:
  designs:
    caption: Each design's mean counts, and the bias and spread of the adjusted estimate of a true effect of 1.
    rows: [design]
    show:
      Valid draws: valid_share
      Treated: mean_treated
      Exposed: mean_exposed
      Non-exposed: mean_non_exposed
      Never exposed: never_exposed
      Bias: peer_bias
      SD: peer_sd
  treated:
    caption: The best-linked blogs that SSR's assignment treats.
    from: nodes
    where: {design: SSR, role: treated}
    show: [id, blog, neighbours]
    sort: -neighbours
    limit: 5
report: |
  What an experimenter would run before treating anyone among the 1,490 political blogs of Adamic and Glance (2005). The aim is the
  effect of two treated neighbours, and the assumed outcomes are higher for well-linked and for conservative blogs.

  ## Can it work?

  {{ value("eligible", 0, design="SSR") }} blogs have at least two neighbours. Of such a blog's neighbours,
  {{ value("100 * sharing_index", 0, design="SSR") }}% on average are shared with another. Sequential randomisation (SSR) fills both
  arms all the same. Keeping a share of the shared neighbours untreated (INR) treats fewer blogs, and costs precision.

  {{ table("designs") }}

  {{ figure("chances", design="SSR") }}

  ## Whom to treat?

  [per_node.csv](per_node.csv) has one assignment from each design, with every blog's role. SSR's treats
  {{ value("treated", 0, design="SSR") }} blogs, which leaves {{ value("exposed", 0, design="SSR") }} exposed and
  {{ value("non_exposed", 0, design="SSR") }} non-exposed.

  {{ figure("assignment", design="SSR") }}

  {{ table("treated") }}

  ## SSR's estimators

  {{ table("estimators", design="SSR") }}
