# yaml-language-server: $schema=../../schema.json
title: "Calibration: peer effects on real networks"
seed: 2024
replicates: 1000
grid:
  cells:
    - network: &blogs
        polblogs: {nodes: ../../data/polblogs/nodes.csv, edges: ../../data/polblogs/edges.csv, trait: conservative}
      design:
        SSR: ssr
        INR(0.6): {kind: inr, fraction: 0.6}
        INR(0.9): {kind: inr, fraction: 0.9}
        complete: &complete {kind: complete, treated: 75}
        Bernoulli: {kind: bernoulli, probability: 0.05}
        stratified: {kind: stratified, by: out_degree >= 10, treated: 38}
        clustered: {kind: clustered, by: ceiling(as.numeric(id) / 3), share: 0.05}
      outcomes: &by_degree
        smooth: &smooth {mu: 3 + log1p(degree) + trait, gamma: 0.5, noise: "normal(0, 1)"}
        harsh: {mu: 3 + degree / 10 + trait, gamma: log1p(degree) / 5, noise: (exponential(1) - 1) * sqrt(log1p(out_degree) / 2)}
    - network: *blogs
      design: {SSR: ssr, complete: *complete}
      outcomes:
        flat: {mu: 3, gamma: 0.5, noise: "normal(0, 1)"}
    - network: *blogs
      design:
        hubs favoured: {kind: stratified, by: out_degree >= 60, treated: 38}
      outcomes: {smooth: *smooth}
    - network:
        collegemsg: {nodes: ../../data/collegemsg/nodes.csv, edges: ../../data/collegemsg/edges.csv, trait: tenure_days > median(tenure_days)}
      design: {SSR: ssr, complete: *complete}
      outcomes: *by_degree
data:
  table: $network.nodes
  network: {path: $network.edges, directed: false}
simulate:
  variables:
    trait: $network.trait
    e: $outcomes.noise
  hidden: [e]
  process: {kind: peer_effects, k: 2, design: $design, response: {mu: $outcomes.mu, gamma: $outcomes.gamma}, noise: e}
models:
  - &plain {name: hajek, kind: peer_effects, k: 2, treatment: treatment, outcome: outcome, design: $design, draws: 5000}
  - {name: difference, kind: peer_effects, k: 2, treatment: treatment, outcome: outcome}
  - {<<: *plain, name: adjusted, estimator: adjusted}
  - {<<: *plain, name: with_trait, where: {design: SSR}, estimator: adjusted, covariates: trait}
  - {<<: *plain, name: wrong_design, where: {design: [stratified, clustered, hubs favoured], outcomes: smooth}, estimator: adjusted, design: {kind: bernoulli, probability: 0.05}}
labels:
  network: Network
  design: Design
  outcomes: Outcomes
  polblogs: Political blogs
  collegemsg: College messages
  difference: Difference in means
  hajek: Hájek
  adjusted: Adjusted
  with_trait: Adjusted, with the trait
  wrong_design: Adjusted, declared as Bernoulli
tables:
  peer: &effect
    caption: The peer effect. Coverage is that of 95% intervals, and power is the share that exclude zero.
    where: {model: [hajek, adjusted]}
    rows: [network, outcomes, design]
    columns: [measure, model]
    show: {Coverage: coverage(peer), RMSE: rmse(peer), Power: rejection(peer)}
    mcse: false
  primary:
    <<: *effect
    caption: The primary effect.
    show: {Coverage: coverage(primary), RMSE: rmse(primary)}
  trait:
    caption: The peer effect under SSR, with and without the trait as a covariate.
    where: {design: SSR, model: [adjusted, with_trait]}
    rows: [network, outcomes]
    columns: [measure, model]
    show: {Coverage: coverage(peer), RMSE: rmse(peer)}
    mcse: false
  warnings:
    caption: How often a fit warns that outcomes follow degree, and how often its interval for the peer effect covers, in per cent.
    where: {model: [difference, hajek]}
    rows: [network, outcomes, design]
    columns: [model, measure]
    show:
      Warns: 100 * proportion(warned('mean follows degree'))
      Covers: 100 * coverage(peer)
    decimals: 1
    mcse: false
  wrong_design:
    caption: Smooth outcomes among the blogs, under the true design and declared as Bernoulli. Shares are in per cent.
    where: {model: [adjusted, wrong_design], design: [stratified, clustered, hubs favoured], outcomes: smooth}
    rows: [design, model]
    show:
      Called implausible: 100 * proportion(warned('implausible assignment'))
      Coverage: 100 * coverage(peer)
    decimals: 1
figures:
  coverage:
    caption: Coverage of the peer effect among political blogs, with its Monte Carlo interval.
    kind: intervals
    where: {network: polblogs, outcomes: [smooth, harsh], model: [hajek, adjusted]}
    x: 100 * coverage(peer)
    y: design
    colour: model
    panels: [outcomes]
    x_label: Coverage (%)
    x_lines: [95]
report: |
  {% set every_design = ["SSR", "INR(0.6)", "INR(0.9)", "complete", "Bernoulli", "stratified", "clustered"] -%}
  {% macro span(measure, model, network="polblogs", designs=every_design, outcomes=["smooth", "harsh"]) -%}
  {% set found = namespace(values=[]) -%}
  {% for design in designs %}{% for kind in outcomes -%}
  {% set found.values = found.values + [number(measure, model=model, network=network, design=design, outcomes=kind)] -%}
  {% endfor %}{% endfor -%}
  {% set low = found.values | min | round(1) -%}
  {% set high = found.values | max | round(1) -%}
  {% if low < high %}{{ low }}% to {% endif %}{{ high }}%
  {%- endmacro -%}
  {% macro ssr(measure, decimals, model, outcomes) -%}
  {{ value(measure, decimals, model=model, network="polblogs", design="SSR", outcomes=outcomes) }}
  {%- endmacro -%}
  Can the intervals of a peer-effect experiment be trusted on a real network? We simulate experiments on the effect of two treated
  neighbours among 1,490 political blogs (Adamic and Glance, 2005) and among the students of a college's message board (Panzarasa,
  Opsahl and Carley, 2009). The networks are real, and the outcomes are not:

  - **Flat** outcomes have one mean, and normal noise.
  - **Smooth** outcomes grow with the log of a node's degree and with a trait: a blog's politics, or a student's early joining.
  - **Harsh** outcomes grow in proportion to degree and with the trait. The peer effect grows with degree too, and the noise is skewed,
    with a variance that grows with degree.

  Sequential randomisation (SSR) and insulated neighbours (INR) treat as many nodes as their rules lead to. The other designs treat
  about one node in twenty. The stratified design treats 38 blogs with ten or more neighbours and 38 with fewer, and the clusters are runs of three blogs in the list.
  One further design favours hubs: it treats 38 blogs with 60 or more neighbours and 38 with fewer, under smooth outcomes only.

  ## The peer effect

  Where outcomes follow degree among the blogs, Hájek's 95% intervals cover {{ span("100 * coverage(peer)", "hajek") }} of the time,
  over the seven main designs. Those of `estimator: adjusted` cover {{ span("100 * coverage(peer)", "adjusted") }}. Among the students the
  two cover {{ span("100 * coverage(peer)", "hajek", "collegemsg", designs=["SSR", "complete"]) }} and
  {{ span("100 * coverage(peer)", "adjusted", "collegemsg", designs=["SSR", "complete"]) }}. The adjustment's terms were chosen in trials on
  the blogs, so the students are the fairer test. A coverage near 95% has a Monte Carlo error of about
  {{ mcse("100 * coverage(peer)", 1, model="adjusted", network="polblogs", design="SSR", outcomes="smooth") }} points.

  {{ figure("coverage") }}

  With smooth outcomes under SSR, adjusting takes the root mean squared error from {{ ssr("rmse(peer)", 2, "hajek", "smooth") }} to
  {{ ssr("rmse(peer)", 2, "adjusted", "smooth") }}. With flat outcomes, where there is nothing to adjust for, it takes that error from
  {{ ssr("rmse(peer)", 2, "hajek", "flat") }} to {{ ssr("rmse(peer)", 2, "adjusted", "flat") }}, and the power from
  {{ ssr("100 * rejection(peer)", 0, "hajek", "flat") }}% to {{ ssr("100 * rejection(peer)", 0, "adjusted", "flat") }}%.

  {{ table("peer") }}

  {{ table("trait") }}

  ## The primary effect

  Among the blogs, Hájek's intervals cover {{ span("100 * coverage(primary)", "hajek") }} of the time, and the adjusted ones
  {{ span("100 * coverage(primary)", "adjusted") }}.

  {{ table("primary") }}

  ## Do the fits doubt themselves?

  {% set doubts = "100 * proportion(warned('mean follows degree'))" -%}
  Where outcomes follow degree among the blogs, the difference in means says so in {{ span(doubts, "difference") }} of replicates, and
  Hájek's fit in {{ span(doubts, "hajek") }}. With flat outcomes the two warn in
  {{ span(doubts, "difference", designs=["SSR", "complete"], outcomes=["flat"]) }} and
  {{ span(doubts, "hajek", designs=["SSR", "complete"], outcomes=["flat"]) }}.

  {{ table("warnings") }}

  Under the true design, an assignment among the blogs is called implausible in
  {{ span("100 * proportion(warned('implausible assignment'))", "hajek", outcomes=["smooth"]) }} of replicates.
  The check sees a wrong design only where it changes who is next to the treated. The stratified and the clustered designs hardly do,
  so they pass for Bernoulli's. With hubs favoured, that mistake is noticed in
  {{ value("100 * proportion(warned('implausible assignment'))", 0, model="wrong_design", design="hubs favoured") }}% of replicates. It does little
  harm here, because these strata are set by degree, for which the estimator adjusts. Strata that differ in other ways give no such protection.

  {{ table("wrong_design") }}
