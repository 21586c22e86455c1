# yaml-language-server: $schema=../../schema.json
title: "Grouped NAR: air pollution in Germany, the whole of 2006"
seed: 2024
data:
  table: ../../data/germany_pm10/nodes.csv
  panel: ../../data/germany_pm10/panel.csv
  network: {path: ../../data/germany_pm10/edges.csv, weight: weight}
models:
  - kind: grouped_nar
    formula: value ~ 1
    groups: 3
    std_errors: by_period
    forecast: 3
    map: [lon, lat]
    autocovariances: 3
    describe: true
  - {kind: grouped_nar, name: node_effects, formula: value ~ 1, groups: 3, std_errors: by_period, node_effects: true}
labels:
  grouped_nar: Three groups
  node_effects: With node effects
  value: log PM10
  lon: Longitude
  lat: Latitude
report: |
  The log of daily PM10 at 44 rural stations (AirBase, from R's spacetime package), with inverse distances as
  weights. Three groups reach a log-likelihood of {{ value("log_lik", 4, model="grouped_nar") }}, as they do in R's flexmix. Two stations'
  residuals on one day have a correlation of {{ value("residual_correlation", 2, model="grouped_nar") }}, since they share the weather, so
  the standard errors are clustered by day.

  The figures of the values themselves follow the paper's Figures 3 and 5 to 7. The model's autocovariances are those of its
  remark 3. They take the stations' noise to be independent, so they fall short of the sample's where the weather is shared.

  {{ model("grouped_nar") }}

  ## With a level for each station

  The groups above differ partly in how polluted their stations are. With node effects they can differ only in how the stations move.

  {{ findings(model="node_effects") }}
