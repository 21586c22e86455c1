# yaml-language-server: $schema=../../schema.json
title: "Predictor groups, Tables 2 and 3: choosing the number of groups"
seed: 2024
replicates: 5000
grid:
  effects:
    strong: [1, 1, 1, -1, -1, -1, 2, 2, 2]
    weak: [0.4, 0.4, 0.4, -0.2, -0.2, -0.2, 0.8, 0.8, 0.8]
simulate:
  process: {kind: predictor_groups, rows: 100, coefficients: $effects}
models:
  - {name: icc, kind: predictor_groups, formula: y ~ ., groups: auto, selection: none}
  - {name: looser_tests, kind: predictor_groups, formula: y ~ ., groups: auto, selection: none, alpha: 0.1, correction: per_step}
labels:
  effects: Effects
  strong: Strong (Table 2)
  weak: Weak (Table 3)
  icc: Our defaults
  looser_tests: Looser tests
  count_2: 2 groups, count
  percent_2: 2 groups, %
  count_3: 3 groups, count
  percent_3: 3 groups, %
  count_4: 4 groups, count
  percent_4: 4 groups, %
  count_5: 5 groups, count
  percent_5: 5 groups, %
  count_6: 6 groups, count
  percent_6: 6 groups, %
  count_7: 7 groups, count
  percent_7: 7 groups, %
  count_8: 8 groups, count
  percent_8: 8 groups, %
  count_9: 9 groups, count
  percent_9: 9 groups, %
tables:
  chosen:
    caption: The percentage of replicates that choose each number of groups. The truth is three.
    rows: [effects, model]
    decimals: 2
    show:
      one: 100 * proportion(groups == 1)
      two: 100 * proportion(groups == 2)
      three: 100 * proportion(groups == 3)
      four: 100 * proportion(groups == 4)
      more: 100 * proportion(groups > 4)
published:
  path: published/tables2_3.csv
  caption: Tables 2 and 3 of the paper.
  rows: [measure]
  columns: [effects]
  measures:
    count_2: 5000 * proportion(groups == 2)
    percent_2: 100 * proportion(groups == 2)
    count_3: 5000 * proportion(groups == 3)
    percent_3: 100 * proportion(groups == 3)
    count_4: 5000 * proportion(groups == 4)
    percent_4: 100 * proportion(groups == 4)
    count_5: 5000 * proportion(groups == 5)
    percent_5: 100 * proportion(groups == 5)
    count_6: 5000 * proportion(groups == 6)
    percent_6: 100 * proportion(groups == 6)
    count_7: 5000 * proportion(groups == 7)
    percent_7: 100 * proportion(groups == 7)
    count_8: 5000 * proportion(groups == 8)
    percent_8: 100 * proportion(groups == 8)
    count_9: 5000 * proportion(groups == 9)
    percent_9: 100 * proportion(groups == 9)
  readings:
    - use: {model: icc}
      inferred: The paper gives no rule for choosing by the ICC. The rule is ours, with f2, tau = 0 and alpha = 0.05.
  alternatives:
    looser tests: [{use: {model: looser_tests}}]
  notes:
    - where: {effects: strong}
      note: Both rules choose three groups nearly always, but ours errs towards four and the authors' towards two. Theirs is not described.
    - where: {effects: weak}
      note: The share for three groups is close to print, but our rule errs towards two groups more often, and towards four less. The authors' rule is not described.
report: |
  Nine independent predictors have three distinct coefficients: 1, −1 and 2 in Table 2 (strong effects), and 0.4, −0.2 and 0.8 in
  Table 3 (weak effects). The paper chooses the number of groups by the intraclass correlation, without saying how. We test until no
  predictor is left, then merge the last groups, keeping the fewest that maximise the correlation.

  {{ table("chosen") }}

  The paper finds three groups in 96.5% and 84.2% of replicates. The looser tests divide a level of 0.1 among the tests of each
  step. They come nearer to the errors of Table 3 and further from Table 2. The verdicts use the defaults for both, though the
  looser tests would reproduce a few more cells.

  The paper prints each result twice, as a count and as a percentage, and most of its cells are 0 for five groups or more. So the
  {{ count_cells() }} cells below hold about six findings, and most of those that agree are 0 against 0.

  {{ verdicts() }}
