# yaml-language-server: $schema=../../schema.json
title: "Predictor groups, section 3.4: categorical predictors of house prices"
seed: 2024
data:
  table: ../../data/ames/table.csv
models:
  - name: factors
    kind: predictor_groups
    formula: >-
      log_price ~ MS_Zoning + Lot_Shape + Land_Contour + Lot_Config + Neighborhood + Bldg_Type + House_Style
      + Overall_Cond + Roof_Style + Mas_Vnr_Type + Foundation + Bsmt_Exposure + Heating_QC + Central_Air
      + Garage_Type + Garage_Finish + Paved_Drive + Fence + Sale_Condition
    weight: interaction
    groups: 3
    resamples: 100   # for each of the 20 splits
report: |
  Which features of a house change what its other features are worth? We take 19 categorical features of 2,930 sales in Ames, Iowa
  (De Cock, 2011). Two features are joined by the share of the variation in log price that their interaction explains. The paper
  defines this network but does not apply it.

  {{ table("groups", model="factors") }}

  The neighbourhood, the style of house and its condition interact most with the rest. Read that with care: an interaction's sum of
  squares grows with its number of cells, and these factors have many levels (28, 8 and 9), while central air, at the bottom, has two.

  {{ figure("metrics", model="factors") }}
  {{ figure("network", model="factors") }}
  {{ table("votes", model="factors") }}
