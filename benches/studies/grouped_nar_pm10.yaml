# yaml-language-server: $schema=../../schema.json
title: "Benchmark: three groups from ten starts on the German PM10 panel"
seed: 2024
data:
  table: ../../data/germany_pm10/nodes.csv
  panel: ../../data/germany_pm10/panel.csv
  network: {path: ../../data/germany_pm10/edges.csv, weight: weight}
models:
  - {kind: grouped_nar, formula: value ~ 1, groups: 3, starts: 10}
