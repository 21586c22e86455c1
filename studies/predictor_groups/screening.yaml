# yaml-language-server: $schema=../../schema.json
title: "Predictor groups, section 8: screening 17,814 predictors"
seed: 2024
replicates: 10
simulate:
  process:
    kind: predictor_groups
    rows: 536
    predictors: 17814
    coefficients: [1.2, 1.2, 1.2, 0.5, 0.5, 0.5, -1, -1, -1]
    within: 0.3
    other_sd: {uniform: [0.2, 1.05]}
models:
  - {name: default, kind: predictor_groups, formula: y ~ ., groups: 3, screen: {variance: 3000, correlation: 500}}
  - name: paper
    kind: predictor_groups
    formula: y ~ .
    groups: 3
    screen: {variance: 3000, correlation: 500, all_rows: true}
    t_tests: plain
    prune: false
labels: {default: Our defaults, paper: The paper's settings}
tables:
  recovery:
    rows: [model]
    decimals: 2
    show:
      Selected: mean(selected)
      Missed: mean(missed)
      False positives: mean(false_positives)
      Groups recovered: mean(recovered)
      All correct: proportion(all_correct)
report: |
  The paper's last analysis relates one gene's expression to that of 17,814 genes in 536 tumours. We do not have those data, so this
  is a simulation of the same size, with nine true predictors in three groups. Both models keep the 3,000 predictors of largest
  variance, then the 500 most correlated with the response, and vote over 20 splits. The true predictors have variances near
  the top of the range; otherwise the first screen would lose them.

  {{ table("recovery") }}

  The paper's settings take the correlations from all rows, leave the t-tests uncorrected and group all that each split selects. Their
  false positives displace the group of negative coefficients. Our defaults screen within the selecting half, correct the t-tests, and
  prune what loses the vote on selection. The paper's own analysis, too, finds fewer groups than the three that it asks for.
