# yaml-language-server: $schema=../../schema.json
title: "Calibration of IONI's test of homogeneity: false findings, warnings and power"
seed: 2024
replicates: 1000
data:
  table: ../../data/collegemsg/nodes.csv
  network: ../../data/collegemsg/edges.csv
grid:
  cells:
    - influence: {constant: 0}
      noise:
        normal: &normal z
        mean_bends: z + 0.25 * sqrt(out_degree + in_degree)
        mean_steps: z + (out_degree > 0)
        variance_rises: z * sqrt((1 + out_degree) / mean(1 + out_degree))
        variance_falls: z / sqrt((1 + out_degree) * mean(1 / (1 + out_degree)))
    - influence: {varying: 2}
      noise: {normal: *normal}
simulate:
  variables:
    z1: scale(log1p(out_degree))
    v1: scale(log1p(in_degree))
    z: normal(0, 1)
    e: $noise
  hidden: [z, e]
  process: {kind: ioni, eta: [1, 1], alpha: [$influence], beta: [0, 0], noise: e}
models:
  - &plain {kind: ioni_test, name: plain, formula: y ~ x1 + z1 + v1, inward: z1, outward: v1}
  - {<<: *plain, name: repaired, adjust: degree, variances: unequal}
  - {<<: *plain, kind: ioni, name: whole_fit, tests: false, where: {noise: [normal, mean_bends, mean_steps, variance_rises], influence: constant}}
labels:
  noise: Noise
  influence: Influence
  model: Fit
  whole_fit: The whole model
  plain: Plain
  repaired: Repaired
  normal: Independent normal
  mean_bends: Mean rises with the root of degree
  mean_steps: Mean steps up with the first followee
  variance_rises: Variance rises with degree
  variance_falls: Variance falls with degree
tables:
  false_findings:
    caption: With the same influence at every node, the per cent of tests that find a difference at the 5% level, and that carry a warning.
    rows: [noise]
    columns: [measure, model]
    where: {influence: constant, model: [plain, repaired]}
    decimals: 1
    show: {Finds differences: 100 * rejection(p_value), Warns: 100 * proportion(warned())}
  whole_fit:
    caption: The per cent of plain fits of the whole model that carry a warning, among those that have a finite maximum.
    rows: [noise]
    where: {model: whole_fit}
    decimals: 1
    show: {Warns: 100 * proportion(warned())}
figures:
  false_findings:
    caption: How often influence is found to differ where it does not, with Monte Carlo intervals. The line is the 5% that the test promises.
    kind: intervals
    where: {influence: constant, model: [plain, repaired]}
    x: 100 * rejection(p_value)
    y: noise
    colour: model
    x_label: Tests that find differences (%)
    x_lines: [5]
report: |
  {% macro share(measure, model, noise, influence="constant") -%}
  {{ value(measure, 1, model=model, noise=noise, influence=influence) }}%
  {%- endmacro %}
  {% set finds = "100 * rejection(p_value)" %}
  {% set warns = "100 * proportion(warned())" %}
  Does influence differ between nodes? IONI's Test I asks that, and here the answer is no: every node has a receptivity and a sway of
  one half. Responses are drawn on the real network of a college's messages (Panzarasa, Opsahl and Carley, 2009).

  As in the paper's analysis, the attributes are the degrees, here as logs, and they are covariates too. So a mean that is linear in
  those logs does no harm, and the means below are curved. The repaired test adds `adjust: degree` and `variances: unequal`.

  ## When influence is the same everywhere

  If the mean steps up with a node's first followee, the plain test finds differences in {{ share(finds, "plain", "mean_steps") }} of
  replicates, and the repaired test in {{ share(finds, "repaired", "mean_steps") }}. That step is one of the adjustment's own columns.
  A mean that rises with the root of degree is not, and there the figures are {{ share(finds, "plain", "mean_bends") }} against
  {{ share(finds, "repaired", "mean_bends") }}. If the variance rises with degree, they are {{ share(finds, "plain", "variance_rises") }}
  against {{ share(finds, "repaired", "variance_rises") }}.

  {{ figure("false_findings") }}

  The plain test warns in {{ share(warns, "plain", "mean_steps") }} of replicates with the step, in {{ share(warns, "plain", "mean_bends") }}
  with the root, in {{ share(warns, "plain", "variance_rises") }} with the rising variance, and in {{ share(warns, "plain", "normal") }} with
  clean noise. The logs in the formula leave little of the root in the residuals, so it is the hardest of these to notice.

  {{ table("false_findings") }}

  A fit of the whole model runs the same checks on its own residuals.

  {{ table("whole_fit") }}

  ## What the repairs cost

  With clean noise, and a receptivity that rises with out-degree, the plain test finds that in
  {{ share(finds, "plain", "normal", "varying") }} of replicates, and the repaired test in {{ share(finds, "repaired", "normal", "varying") }}.
  The plain test also warns in {{ share(warns, "plain", "normal", "varying") }} of these replicates. It checks the residuals of a fit with
  constant influence, and the influence that this fit leaves out follows degree.

  [The prior](../ioni_prior/report.md) has a study of its own, and so have [the troubles that nothing repairs](../unrepairable/report.md).
