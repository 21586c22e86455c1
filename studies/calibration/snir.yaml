# yaml-language-server: $schema=../../schema.json
title: "Calibration of SNIR: false findings, warnings and power"
seed: 2024
replicates: 1000
data:
  table: $network.nodes
  network: $network.edges
grid:
  network:
    collegemsg: {nodes: ../../data/collegemsg/nodes.csv, edges: ../../data/collegemsg/edges.csv}
    polblogs: {nodes: ../../data/polblogs/nodes.csv, edges: ../../data/polblogs/edges_directed.csv}
  cells:
    - influence: {none: {nodes: 0, rho: 0}}
      noise:
        normal: &normal z
        mean_rises: &mean_rises z + 0.5 * log1p(out_degree)
        mean_curves: z + 0.25 * sqrt(out_degree)
        variance_rises: &variance_rises z * sqrt((1 + out_degree) / mean(1 + out_degree))
        variance_falls: z / sqrt((1 + out_degree) * mean(1 / (1 + out_degree)))
        lognormal: scale(exp(z))
        shared_nearby: sqrt(0.8) * z + sqrt(0.2) * scale(shock + lag(shock))
        shared_widely: sqrt(0.9) * z + sqrt(0.1) * scale(lag(lag(shock)))
    - influence: {weak: {nodes: 5, rho: 0.1}}
      noise: {normal: *normal}
    - influence: {strong: {nodes: 5, rho: 0.25}}
      noise: {normal: *normal, mean_rises: *mean_rises, variance_rises: *variance_rises}
simulate:
  variables:
    z: normal(0, 1)
    shock: normal(0, 1)
    e: 1 + $noise
    own: normal(4, 0.5)
  hidden: [z, shock, e, own]
  process: {kind: snir, influential: $influence.nodes, rho: $influence.rho, response: own, noise: e}
models:
  - {kind: snir, name: plain, formula: y ~ 1}
  - {kind: snir, name: repaired, formula: y ~ 1, adjust: degree, selection: permutation, std_errors: robust}
labels:
  network: Network
  noise: Noise
  influence: Influence
  plain: Plain
  repaired: Repaired
  normal: Independent normal
  mean_rises: Mean rises with the log of degree
  mean_curves: Mean rises with the root of degree
  variance_rises: Variance rises with degree
  variance_falls: Variance falls with degree
  lognormal: Lognormal
  shared_nearby: A fifth shared with followers
  shared_widely: A tenth shared two steps away
tables:
  false_findings:
    caption: With no influence at all, the per cent of fits that select someone, and that carry a warning.
    rows: [noise, network]
    columns: [model]
    where: {influence: none}
    decimals: 1
    show: {selects someone: 100 * proportion(selected > 0), warned: 100 * proportion(warned())}
  power:
    caption: >-
      With five influential nodes, the per cent of them that are found, the false nodes as a per cent of those selected,
      and the coverage of the selected nodes' 95% intervals.
    rows: [influence, noise, network]
    columns: [model]
    where: {influence: [weak, strong]}
    decimals: 1
    show: {found: 100 * mean(tpr), false nodes: 100 * mean(fdp), coverage: "100 * coverage(rho[*])"}
report: |
  {% macro both(measure, model, noise, influence="none") -%}
  {{ value(measure, 1, network="collegemsg", model=model, noise=noise, influence=influence) }}% and {{ value(measure, 1, network="polblogs", model=model, noise=noise, influence=influence) }}%
  {%- endmacro %}
  {% set selects = "100 * proportion(selected > 0)" %}
  {% set warned = "100 * proportion(warned())" %}
  Responses are drawn on two real networks, a college's messages and the links among political blogs, and each pair of figures
  below is for those two. The plain fit is `y ~ 1` with the defaults. The repaired fit adds `adjust: degree`,
  `selection: permutation` and `std_errors: robust`, and so has intervals that allow for the search.

  ## When nobody influences anybody

  If the mean rises with degree, the plain fit selects someone in {{ both(selects, "plain", "mean_rises") }} of replicates,
  and the repaired fit in {{ both(selects, "repaired", "mean_rises") }}. That mean is the log of degree, which the adjustment fits exactly. With
  the square root, which it can only approach, the repaired fit selects someone in {{ both(selects, "repaired", "mean_curves") }}.
  If the variance rises with degree, the plain and the repaired figures are
  {{ both(selects, "plain", "variance_rises") }} against {{ both(selects, "repaired", "variance_rises") }}. The repaired fit promises 5%.

  The plain fit warns in {{ both(warned, "plain", "mean_rises") }} of replicates with such a mean, in
  {{ both(warned, "plain", "variance_rises") }} with such a variance, and in {{ both(warned, "plain", "normal") }} with clean noise.

  {{ table("false_findings") }}

  Nothing here repairs noise that nodes share. With a fifth of the variance shared between nodes and their followers, the repaired fit
  selects someone in {{ both(selects, "repaired", "shared_nearby") }} of replicates, and the plain one in
  {{ both(selects, "plain", "shared_nearby") }}. With a tenth shared more widely, the figures are
  {{ both(selects, "repaired", "shared_widely") }} against {{ both(selects, "plain", "shared_widely") }}.

  ## What the repairs cost

  Five of the most followed nodes have responses near 4, and an influence of 0.1 (weak) or 0.25 (strong). Under clean noise, where
  no repair is needed, the plain fit finds {{ both("100 * mean(tpr)", "plain", "normal", "strong") }} of the strong ones and the repaired fit
  {{ both("100 * mean(tpr)", "repaired", "normal", "strong") }}. Of the weak ones they find
  {{ both("100 * mean(tpr)", "plain", "normal", "weak") }} against {{ both("100 * mean(tpr)", "repaired", "normal", "weak") }}.

  {{ table("power") }}

  A weak node is selected when the noise happens to flatter it. Its plain interval covers
  {{ both("100 * coverage(rho[*])", "plain", "normal", "weak") }} of the time, and the one that allows for the search
  {{ both("100 * coverage(rho[*])", "repaired", "normal", "weak") }}.
