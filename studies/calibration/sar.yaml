# yaml-language-server: $schema=../../schema.json
title: "Calibration of spatial autoregression: false findings, warnings and power"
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
    - influence: {none: 0}
      noise:
        normal: &normal z
        mean_rises: z + 0.5 * log1p(out_degree)
        mean_bends: z + 0.25 * sqrt(out_degree + in_degree)
        variance_rises: z * sqrt((1 + out_degree) / mean(1 + out_degree))
        variance_falls: &variance_falls z / sqrt((1 + out_degree) * mean(1 / (1 + out_degree)))
        lognormal: scale(exp(z))
    - influence: {weak: 0.1}
      noise: {normal: *normal}
    - influence: {strong: 0.4}
      noise: {variance_falls: *variance_falls}
simulate:
  variables:
    z: normal(0, 1)
    e: $noise
  hidden: [z, e]
  process: {kind: sar, rho: $influence, intercept: 1, coefficients: [1], noise: e}
models:
  - {kind: sar, name: plain, formula: y ~ x1}
  - {kind: sar, name: repaired, formula: y ~ x1, adjust: degree, method: moments}
labels:
  network: Network
  noise: Noise
  model: Fit
  influence: Influence
  collegemsg: College messages
  polblogs: Political blogs
  plain: Plain
  repaired: Repaired
  normal: Independent normal
  mean_rises: Mean rises with log degree
  mean_bends: Mean rises with the root of degree
  variance_rises: Variance rises with degree
  variance_falls: Variance falls with degree
  lognormal: Lognormal
  weak: $\rho = 0.1$
  strong: $\rho = 0.4$
tables:
  false_findings:
    caption: With no influence at all, the per cent of fits that find some at the 5% level, and that carry a warning.
    rows: [noise, network]
    columns: [measure, model]
    where: {influence: none}
    decimals: 1
    show: {Finds influence: 100 * rejection(rho), Warns: 100 * proportion(warned())}
  power:
    caption: With influence, the per cent of fits that find it, and the per cent of 95% intervals that cover $\rho$ and the covariate's total impact.
    rows: [influence, noise, network]
    columns: [measure, model]
    where: {influence: [weak, strong]}
    decimals: 1
    mcse: false
    show: {Finds influence: 100 * rejection(rho), Covers rho: 100 * coverage(rho), Covers the impact: "100 * coverage(total[x1])"}
figures:
  false_findings:
    caption: How often influence is found where there is none, with Monte Carlo intervals. The line is the 5% that the test promises.
    kind: intervals
    where: {influence: none}
    x: 100 * rejection(rho)
    y: noise
    colour: model
    panels: [network]
    x_label: Fits that find influence (%)
    x_lines: [5]
report: |
  {% macro both(measure, model, noise, influence="none", decimals=1, unit="%") -%}
  {{ value(measure, decimals, network="collegemsg", model=model, noise=noise, influence=influence) }}{{ unit }} and {{ value(measure, decimals, network="polblogs", model=model, noise=noise, influence=influence) }}{{ unit }}
  {%- endmacro %}
  {% set finds = "100 * rejection(rho)" %}
  {% set warns = "100 * proportion(warned())" %}
  {% set covers = "100 * coverage(rho)" %}
  Responses are drawn on two real networks, a college's messages (Panzarasa, Opsahl and Carley, 2009) and the links among political
  blogs (Adamic and Glance, 2005), and each pair of figures below is for those two. The mean is one more than a standard normal
  covariate, and the noise has a variance of 1 on average. The plain fit is `y ~ x1` with the defaults. The repaired fit adds
  `adjust: degree` and `method: moments`.

  ## When nobody influences anybody

  If the mean rises with the log of a node's degree, the plain fit finds influence in {{ both(finds, "plain", "mean_rises") }} of
  replicates, and the repaired fit in {{ both(finds, "repaired", "mean_rises") }}. That log is one of the adjustment's own columns. A mean
  that rises with the root of degree is the harder test, and there the repaired fit finds influence in
  {{ both(finds, "repaired", "mean_bends") }}.

  {{ figure("false_findings") }}

  The plain fit warns in {{ both(warns, "plain", "mean_rises") }} of replicates when the mean follows degree, in
  {{ both(warns, "plain", "variance_rises") }} when the variance rises with it, and in {{ both(warns, "plain", "normal") }} with clean noise.

  {{ table("false_findings") }}

  ## What the repairs cost

  With clean noise no repair is needed. The plain fit then finds a $\rho$ of 0.1 in {{ both(finds, "plain", "normal", "weak") }} of replicates, and
  the repaired fit in {{ both(finds, "repaired", "normal", "weak") }}. The interval's length goes from
  {{ both("interval_length(rho)", "plain", "normal", "weak", 3, "") }} to {{ both("interval_length(rho)", "repaired", "normal", "weak", 3, "") }}.

  With a $\rho$ of 0.4 and a variance that falls with degree, the plain interval covers it in
  {{ both(covers, "plain", "variance_falls", "strong") }} of replicates, and the repaired one in
  {{ both(covers, "repaired", "variance_falls", "strong") }}.

  {{ table("power") }}

  [Another study](../unrepairable/report.md) has the troubles that these settings do not repair.
