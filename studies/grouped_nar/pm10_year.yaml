# yaml-language-server: $schema=../../schema.json
title: "Grouped NAR: air pollution in Germany, the whole of 2006"
seed: 2024
data:
  table: ../../data/germany_pm10/nodes.csv
  panel: ../../data/germany_pm10/panel.csv
  network: {path: ../../data/germany_pm10/edges.csv, weight: weight}
models:
  - {kind: grouped_nar, formula: value ~ 1, groups: 3, std_errors: by_period, forecast: 3, map: [lon, lat]}
