# yaml-language-server: $schema=../../schema.json
title: "What nothing repairs: shared shocks, homophily and unseen edges"
seed: 2024
replicates: 1000
data:
  table: ../../data/polblogs/nodes.csv
  network: ../../data/polblogs/edges_directed.csv
grid:
  trouble:
    shared_shocks: {rho: 0, unseen: 0, noise: sqrt(0.8) * z + sqrt(0.2) * scale(shock + lag(shock))}
    homophily: {rho: 0, unseen: 0, noise: sqrt(0.9) * z + sqrt(0.1) * scale(conservative)}
    all_seen: {rho: 0.4, unseen: 0, noise: z}
    tenth_unseen: {rho: 0.4, unseen: 0.1, noise: z}
    three_tenths_unseen: {rho: 0.4, unseen: 0.3, noise: z}
simulate:
  variables:
    x: normal(0, 1)
    z: normal(0, 1)
    shock: normal(0, 1)
    y: spread($trouble.rho, 1 + x + $trouble.noise)
  hidden: [z, shock]
  observe: {drop_edges: $trouble.unseen}
  truth: {rho: $trouble.rho}
models:
  - &sar {kind: sar, name: sar_plain, formula: y ~ x, where: &no_influence {trouble: [shared_shocks, homophily]}}
  - &repaired {kind: sar, name: sar_repaired, formula: y ~ x, adjust: degree, method: moments}
  - {<<: *repaired, name: with_trait, formula: y ~ x + conservative, where: {trouble: homophily}}
  - {<<: *sar, name: dependent_errors, adjust: degree, dependence: both, where: {trouble: shared_shocks}}
  - kind: linear
    name: instrument
    formula: y ~ lag(y) + x + I(out_degree == 0)
    endogenous: lag(y)
    instruments: lag(x)
    rename: {rho: lag(y)}
    where: *no_influence
  - &snir {kind: snir, name: snir_plain, formula: y ~ x, where: *no_influence}
  - {<<: *snir, name: snir_repaired, adjust: degree, selection: permutation, std_errors: robust}
  - &ioni
    kind: ioni_test
    name: ioni_plain
    formula: y ~ x + log1p(out_degree) + log1p(in_degree)
    inward: scale(log1p(out_degree))
    outward: scale(log1p(in_degree))
    where: *no_influence
  - {<<: *ioni, name: ioni_repaired, adjust: degree, variances: unequal}
labels:
  trouble: Trouble
  shared_shocks: Shared shocks
  homophily: Homophily
  all_seen: All edges seen
  tenth_unseen: A tenth unseen
  three_tenths_unseen: Three tenths unseen
  model: Fit
  sar_plain: Plain SAR
  sar_repaired: Repaired SAR
  snir_plain: Plain SNIR
  snir_repaired: Repaired SNIR
  ioni_plain: Plain IONI
  ioni_repaired: Repaired IONI
  with_trait: Repaired SAR, given the trait
  dependent_errors: SAR with dependent errors
  instrument: Two-stage least squares
tables:
  sar: &false_findings
    caption: "`sar`: the per cent of fits that find influence, and that warn."
    where: {trouble: [shared_shocks, homophily], model: [sar_plain, sar_repaired, with_trait, dependent_errors, instrument]}
    rows: [trouble, model]
    decimals: 1
    show:
      Finds influence: 100 * rejection(rho)
      Warns: &warns 100 * proportion(warned())
  snir:
    <<: *false_findings
    caption: "`snir`: the per cent of fits that select someone, and that warn."
    where: {model: [snir_plain, snir_repaired]}
    show: {Selects someone: 100 * proportion(selected > 0), Warns: *warns}
  ioni:
    <<: *false_findings
    caption: "`ioni`: the per cent of tests that find influence to differ between nodes, and that warn."
    where: {model: [ioni_plain, ioni_repaired]}
    show: {Finds differences: 100 * rejection(p_value), Warns: *warns}
  unseen:
    caption: With a $\rho$ of 0.4, the per cent of the repaired fit's 95% intervals that cover it, and of fits that warn.
    where: {trouble: [all_seen, tenth_unseen, three_tenths_unseen]}
    rows: [trouble]
    decimals: 1
    show: {Covers: 100 * coverage(rho), Warns: *warns}
report: |
  {% macro both(measure, model, decimals=1, unit="%") -%}
  {{ value(measure, decimals, model=model, trouble="shared_shocks") }}{{ unit }} and {{ value(measure, decimals, model=model, trouble="homophily") }}{{ unit }}
  {%- endmacro %}
  {% macro unseen(measure, decimals, trouble) %}{{ value(measure, decimals, model="sar_repaired", trouble=trouble) }}{% endmacro %}
  {% set finds = "100 * rejection(rho)" %}
  The repairs deal with responses that follow degree. These three troubles need not, and the fits have no check for them. Responses are
  drawn on the links among political blogs (Adamic and Glance, 2005), with one standard normal covariate.

  ## Shared shocks and homophily

  Nobody influences anybody here. With *shared shocks*, a fifth of the noise's variance comes from shocks that a blog shares with those
  that it links to. With *homophily*, a tenth comes from the blog's politics, which the fit is not given, and which also decides most links.
  Each pair of figures below is for those two.

  The repaired `sar` finds influence in {{ both(finds, "sar_repaired") }} of replicates. Given the blogs' politics, it does in
  {{ value(finds, 1, model="with_trait", trouble="homophily") }}% under homophily, so measuring the common cause is the remedy where one can.

  Two other fits use the covariate to tell influence from shared noise. With `dependence: both`, `sar` finds influence in
  {{ value(finds, 1, model="dependent_errors") }}% of replicates under shared shocks. A `linear` model with `lag(x)` as the instrument of `lag(y)` finds it in
  {{ both(finds, "instrument") }}. Its intervals have a length of {{ both("interval_length(rho)", "instrument", 2, "") }}, against
  {{ both("interval_length(rho)", "sar_repaired", 2, "") }} for the repaired `sar`. Both help, and neither is a cure: the first models
  the shared noise only roughly, and the second has standard errors that treat nodes as independent. Both also need a covariate that tied
  nodes do not share, and that does not act on followers directly. That is true here by construction.

  {{ table("sar") }}

  The repaired `snir` selects someone in {{ both("100 * proportion(selected > 0)", "snir_repaired") }} of replicates, and the plain one in
  {{ both("100 * proportion(selected > 0)", "snir_plain") }}.

  {{ table("snir") }}

  IONI's repaired test finds that influence differs between nodes in {{ both("100 * rejection(p_value)", "ioni_repaired") }} of replicates.

  {{ table("ioni") }}

  ## Unseen edges

  Now $\rho$ is 0.4, but the fit sees only some of the links that carry it. With a tenth of them missing, the repaired interval covers it in
  {{ unseen("100 * coverage(rho)", 1, "tenth_unseen") }}% of replicates. With three tenths missing, it covers in
  {{ unseen("100 * coverage(rho)", 1, "three_tenths_unseen") }}%, and the mean estimate is {{ unseen("mean(rho)", 2, "three_tenths_unseen") }}.

  {{ table("unseen") }}
