# yaml-language-server: $schema=../../schema.json
title: "Predictor groups: what selection costs, and what voting wins back"
seed: 2024
replicates: 200
grid:
  p: [20, 50]
  t_tests: [plain, bonferroni]
simulate:
  process: {kind: predictor_groups, rows: 200, predictors: $p, coefficients: [1, 1, 1, -1, -1, -1, 2, 2, 2]}
models:
  - &pruned {name: pruned_vote, kind: predictor_groups, formula: y ~ ., groups: 3, t_tests: $t_tests}
  - {<<: *pruned, name: paper_vote, prune: false}
  - {<<: *pruned, name: one_split, splits: 1}
labels: {p: Predictors, t_tests: t-tests, pruned_vote: Pruned vote, paper_vote: The paper's vote, one_split: One split}
tables:
  recovery:
    rows: [p, t_tests, model]
    show:
      All groups correct: proportion(all_correct)
      False positives: mean(false_positives)
      Missed: mean(missed)
report: |
  This study is ours, on the design of Table 4. One split selects and groups once. The paper's vote is its Algorithm 3 on
  20 splits: a predictor takes the group number that it gets in more than half of them. The pruned vote, our default, first votes
  on the selection, and leaves the losers out of every split's network.

  {{ table("recovery") }}

  The paper's vote removes most false positives, but by then they have pushed the last group out of place in each split. That
  matters most when the t-tests are not corrected.
