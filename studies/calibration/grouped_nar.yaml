# yaml-language-server: $schema=../../schema.json
title: "Calibration of the grouped autoregression: node levels, short panels and forecasts"
seed: 2024
replicates: 1000
data:
  table: ../../data/collegemsg/nodes.csv
  network: ../../data/collegemsg/edges.csv
grid:
  trouble:
    clean: &clean
      periods: 27
      level: 0
      sd: 1
      groups: [{share: 1, intercept: 1, network: 0, momentum: 0.3, covariates: 1}]
    random_levels: {<<: *clean, level: "normal(0, 0.5)"}
    degree_levels: {<<: *clean, level: 0.5 * scale(log1p(out_degree))}
    degree_variance: {<<: *clean, sd: sqrt((1 + out_degree) / mean(1 + out_degree))}
    ten_periods:
      <<: *clean
      periods: 10
      groups:
        - {share: 0.4, intercept: 0, network: 0.1, momentum: 0.3}
        - {share: 0.6, intercept: 0.5, network: 0.2, momentum: 0.7}
    groups_and_levels: &grouped_levels
      <<: *clean
      level: normal(0, 0.5)
      groups:
        - {share: 0.4, intercept: 0, network: 0.1, momentum: 0.3, covariates: 1}
        - {share: 0.6, intercept: 0.5, network: 0.2, momentum: 0.7, covariates: 1}
    groups_and_levels_long: {<<: *grouped_levels, periods: 60}
simulate:
  # The level acts as a covariate that no fit is given.
  variables: {x1: $trouble.level, spread_of_noise: $trouble.sd}
  series: {e: "spread_of_noise * normal(0, 1)"}
  hidden: [x1, spread_of_noise, e]
  process: {kind: grouped_nar, periods: $trouble.periods, burn_in: 30, groups: $trouble.groups, noise: e}
models:
  - &one {kind: grouped_nar, name: plain, groups: 1, where: {trouble: [clean, random_levels, degree_levels, degree_variance]}}
  - {<<: *one, name: node_effects, node_effects: true}
  - {<<: *one, name: forecasts, node_effects: true, holdout: 3, forecast: 3, where: {trouble: random_levels}}
  - &two {kind: grouped_nar, name: first_given, groups: 2, starts: 2, where: {trouble: ten_periods}}
  - {<<: *two, name: first_modelled, first_period: modelled}
  - {<<: *two, name: found_groups, node_effects: true, where: &with_both {trouble: [groups_and_levels, groups_and_levels_long]}}
  - {kind: grouped_nar, name: known_groups, labels: group, node_effects: true, where: *with_both}
labels:
  trouble: Data
  clean: Clean
  random_levels: Random node levels
  degree_levels: Levels rise with degree
  degree_variance: Variance rises with degree
  groups_and_levels: 27 periods
  groups_and_levels_long: 60 periods
  found_groups: Groups found by EM
  known_groups: Groups known
  plain: Plain
  node_effects: Node effects
  first_given: First period given
  first_modelled: First period modelled
tables:
  levels:
    caption: >-
      One group over 27 periods, with a momentum of 0.3 and no network effect. Coverage of the 95% intervals and warnings are in per cent.
    rows: [trouble, model]
    where: {model: [plain, node_effects]}
    decimals: 1
    show:
      network covered: 100 * coverage(network[1])
      momentum covered: 100 * coverage(momentum[1])
      momentum bias × 100: 100 * bias(momentum[1])
      network interval's length × 100: 100 * interval_length(network[1])
      warned: 100 * proportion(warned())
  short:
    caption: Two groups over ten periods, in per cent.
    rows: [model]
    where: {trouble: ten_periods}
    decimals: 1
    show: &of_groups
      network covered: 100 * coverage(network[*])
      momentum covered: 100 * coverage(momentum[*])
      misplaced: 100 * mean(misclassified)
      warned: 100 * proportion(warned())
  both:
    caption: Two groups whose nodes have levels of their own, fitted with node effects, in per cent.
    rows: [trouble, model]
    where: {model: [found_groups, known_groups]}
    decimals: 1
    show: *of_groups
report: |
  {% macro covered(term, model, trouble) -%}
  {{ value("100 * coverage(" ~ term ~ ")", 1, model=model, trouble=trouble) }}%
  {%- endmacro %}
  {% macro warned(model, trouble) -%}
  {{ value("100 * proportion(warned())", 1, model=model, trouble=trouble) }}%
  {%- endmacro %}
  Panels are drawn on the real network of a college's messages, with 1,281 nodes.

  ## Nodes with levels of their own

  No node responds to its followees here, so an interval that misses zero is a false finding. When each node has a level of its own,
  the plain interval covers the momentum in {{ covered("momentum[1]", "plain", "random_levels") }} of replicates, and the
  network effect in {{ covered("network[1]", "plain", "random_levels") }}; if the levels rise with degree, in
  {{ covered("network[1]", "plain", "degree_levels") }}. With `node_effects: true` those figures are
  {{ covered("momentum[1]", "node_effects", "random_levels") }}, {{ covered("network[1]", "node_effects", "random_levels") }} and
  {{ covered("network[1]", "node_effects", "degree_levels") }}.

  The plain fit warns in {{ warned("plain", "random_levels") }} of replicates with random levels, and in {{ warned("plain", "clean") }}
  with clean data. On clean data, node effects take the length of the network effect's interval from
  {{ value("interval_length(network[1])", 3, model="plain", trouble="clean") }} to
  {{ value("interval_length(network[1])", 3, model="node_effects", trouble="clean") }}, which is the power that they cost.

  {{ table("levels") }}

  With one group and a variance that rises with degree, the plain interval covers the momentum in
  {{ covered("momentum[1]", "plain", "degree_variance") }} of replicates, and the fit warns in {{ warned("plain", "degree_variance") }}.
  Node effects come with errors clustered by node, which cover it in {{ covered("momentum[1]", "node_effects", "degree_variance") }}.

  ## Ten periods

  In a short panel, a node's first value says much about its group. Taking it as given, the intervals cover the momentum in
  {{ covered("momentum[*]", "first_given", "ten_periods") }} of replicates, and with `first_period: modelled` in
  {{ covered("momentum[*]", "first_modelled", "ten_periods") }}. The first fit warns in {{ warned("first_given", "ten_periods") }} of replicates.

  {{ table("short") }}

  ## Levels and unknown groups together

  This is only partly repaired. Node effects take the groups as known when they correct their bias, and misplaced nodes leave some of it.
  With 27 periods the intervals cover the momentum in {{ covered("momentum[*]", "found_groups", "groups_and_levels") }} of replicates, against
  {{ covered("momentum[*]", "known_groups", "groups_and_levels") }} if the groups are known, and the fit warns in
  {{ warned("found_groups", "groups_and_levels") }}. With 60 periods they cover it in {{ covered("momentum[*]", "found_groups", "groups_and_levels_long") }},
  and it warns in {{ warned("found_groups", "groups_and_levels_long") }}.

  {{ table("both") }}

  ## Forecasts

  With random levels and node effects, the 95% intervals of forecasts one to three periods ahead hold
  {{ value("100 * mean(forecast_coverage)", 1, model="forecasts", trouble="random_levels") }}% of the values.
