# yaml-language-server: $schema=../../schema.json
title: "Predictor groups, section 7: baseball hitters in 2016"
seed: 2024
data:
  table: ../../data/lahman2016/table.csv
models:
  - &degree
    name: degree
    kind: predictor_groups
    formula: >-
      R ~ Age + G + AB + H + X2B + X3B + HR + RBI + SB + CS + BB + SO + BA + OBP + SLG + GDP + HBP + SH + SF + IBB
      + GS + INN + PO + A + E + DP + FieldPct + RF_G
    groups: 3
    alpha: 0.1
    t_tests: plain
    prune: false
  - {<<: *degree, name: clustering, metric: clustering}
  - {<<: *degree, name: pruned, prune: true}
report: |
  Which of a hitter's statistics go alike with his value? The paper asks this of wins above replacement in 2016. The Lahman database
  has no such measure, so runs scored stand in, for the 306 hitters with more than 251 plate appearances and 28 of the paper's 34
  predictors. Its groups therefore cannot be compared with the paper's Table 6. The settings are the paper's: SCAD and t-tests, 20
  splits, a threshold of a half, and three groups at $\alpha = 0.1$.

  ## By degree centrality

  Hits stand alone at the top, and home runs and walks come next.

  {{ findings(model="degree") }}

  {{ table("groups", model="degree") }}
  {{ table("predictors", model="degree") }}
  {{ figure("metrics", model="degree") }}
  {{ figure("network", model="degree") }}
  {{ table("votes", model="degree") }}

  ## By the clustering coefficient

  This metric falls as the degree rises, so groups are found from the other end, and three of them may not reach the strongest
  predictors. Each model draws its own splits, so predictors near the threshold can differ.

  {{ table("groups", model="clustering") }}

  ## By degree, with pruning

  By default, predictors that lose the vote on selection are left out of every split's network.

  {{ table("groups", model="pruned") }}

  The data are from the Lahman Baseball Database, by Sean Lahman and SABR, under CC BY-SA 3.0.
