# yaml-language-server: $schema=../../schema.json
title: "Calibration: the metrics and groups of predictors"
seed: 2024
replicates: 1000
grid:
  cells:
    - n: [50, 100, 300]
      noise: {normal: "normal(0, 1)"}
    - n: 100
      noise: {skewed: exponential(1) - 1, unequal: "normal(0, 1) * abs(x1)"}
simulate:
  nodes: $n
  variables:
    x1: normal(0, 1)
    e: $noise
  hidden: [e]
  process: {kind: predictor_groups, coefficients: [1, 1, 1, 1, 1, 1, 1, 2, 2, 2], noise: e}
  # Every noise has variance 1, so a coefficient b has the partial correlation b / sqrt(b^2 + 1) and the score
  # (1 + that) / 2. The first predictor has six edges to scores like its own, and three to those of b = 2.
  truth:
    "degree[x1]": 6 * sqrt(2) * (1 + sqrt(1 / 2)) / 2 + 3 * sqrt((1 + sqrt(1 / 2))^2 + (1 + sqrt(4 / 5))^2) / 2
    "partial_correlation[x1]": sqrt(1 / 2)
models:
  - &plain {name: bootstrap, kind: predictor_groups, formula: y ~ ., selection: none}
  - {<<: *plain, name: bootstrap_corrected, small_sample: true}
  - {<<: *plain, name: plugin, covariance: plugin}
  - {<<: *plain, name: plugin_corrected, covariance: plugin, small_sample: true}
  - {name: vote, where: {noise: normal, n: [100, 300]}, kind: predictor_groups, formula: y ~ ., selection: given, small_sample: true}
labels:
  n: Rows
  noise: Noise
  bootstrap: Bootstrap
  bootstrap_corrected: Bootstrap, corrected
  vote: Vote over splits
  plugin: Plug-in
  plugin_corrected: Plug-in, corrected
tables:
  coverage: &by_model
    caption: Coverage of 95% intervals for the first predictor's degree, in per cent.
    where: {model: [bootstrap, bootstrap_corrected, plugin, plugin_corrected]}
    rows: [noise, n]
    columns: [model]
    show: 100 * coverage(degree[x1])
    decimals: 1
  false_groups:
    <<: *by_model
    caption: How often more than the two true groups are found, in per cent.
    show: 100 * proportion(groups > 2)
  power:
    <<: *by_model
    caption: How often both groups are found exactly, in per cent.
    show: 100 * proportion(all_correct)
  correlation:
    caption: Coverage of 95% intervals for the first predictor's partial correlation, in per cent.
    where: {model: plugin}
    rows: [noise, n]
    show: {Coverage: "100 * coverage(partial_correlation[x1])"}
    decimals: 1
  stability:
    caption: The vote over 20 splits, each grouping on half of the rows, in per cent.
    where: {model: vote}
    rows: [n]
    show:
      Both groups found: 100 * proportion(all_correct)
      Said to change with the split: 100 * proportion(warned('groups change with the split'))
    decimals: 1
report: |
  {% macro found(measure, model, n=100, noise="normal") %}{{ value(measure, 1, model=model, n=n, noise=noise) }}%{% endmacro -%}
  {% set coverage = "100 * coverage(degree[x1])" -%}
  {% set correct = "100 * proportion(all_correct)" -%}
  {% set unsettled = "100 * proportion(warned('groups change with the split'))" -%}
  This family needs no network of nodes, so the design is that of Park, Vidyashankar and McElroy (2024, appendix C): ten independent
  predictors, seven with a coefficient of 1 and three of 2. The noise is normal, or skewed, or unequal, with a standard deviation in
  proportion to the size of the first predictor. The corrected fits have `small_sample: true`.

  ## Intervals

  On 100 rows with normal noise, the bootstrap's intervals for a degree cover {{ found(coverage, "bootstrap") }} of the time, and
  {{ found(coverage, "bootstrap_corrected") }} once corrected. The plug-in formula's cover {{ found(coverage, "plugin") }} and
  {{ found(coverage, "plugin_corrected") }}. Here it is the plug-in formula that needs the correction. With skewed or unequal noise every
  interval is too short, and the correction mends only part of that: the corrected bootstrap covers
  {{ found(coverage, "bootstrap_corrected", noise="skewed") }} and {{ found(coverage, "bootstrap_corrected", noise="unequal") }}.

  {{ table("coverage") }}

  The interval of a partial correlation assumes errors of equal variance. It covers
  {{ found("100 * coverage(partial_correlation[x1])", "plugin") }} with normal noise, and
  {{ found("100 * coverage(partial_correlation[x1])", "plugin", noise="unequal") }} with unequal noise. No setting repairs that.

  {{ table("correlation") }}

  ## Groups

  The correction widens the tests too. On 100 rows it takes the share of replicates that find both groups from
  {{ found(correct, "bootstrap") }} to {{ found(correct, "bootstrap_corrected") }} with the bootstrap, and from {{ found(correct, "plugin") }} to
  {{ found(correct, "plugin_corrected") }} with the plug-in formula.

  {{ table("false_groups") }}

  {{ table("power") }}

  A vote over splits groups on half of the rows. With 100 rows in all it finds both groups in {{ found(correct, "vote") }} of
  replicates, and says that the groups change with the split in {{ found(unsettled, "vote") }}. With 300 rows the figures are
  {{ found(correct, "vote", 300) }} and {{ found(unsettled, "vote", 300) }}. Splits can agree and still be wrong: on halves of 50 rows the tests seldom
  part the two groups, and the vote forms {{ value("mean(groups)", 1, model="vote", n=100) }} on average.

  {{ table("stability") }}
