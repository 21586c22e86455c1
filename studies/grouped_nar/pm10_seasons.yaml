# yaml-language-server: $schema=../../schema.json
title: "Grouped NAR: air pollution in Germany, season by season"
seed: 2024
data:
  table: ../../data/germany_pm10/nodes.csv
  panel: ../../data/germany_pm10/panel.csv
  network: {coordinates: [lon, lat], neighbours: {kind: inverse_distance, distance: great_circle}}
grid:
  season:
    winter: {days: {from: 1, to: 59}, groups: 3}
    spring: {days: {from: 60, to: 151}, groups: 2}
    summer: {days: {from: 152, to: 243}, groups: 2}
    autumn: {days: {from: 244, to: 334}, groups: 2}
models:
  - &em
    name: em
    kind: grouped_nar
    groups: $season.groups
    periods: $season.days
    holdout: 10
    imputed: imputed
    std_errors: by_period
  - {<<: *em, name: two_step, method: two_step}
  - {<<: *em, name: nar, groups: 1}
  - {<<: *em, name: ar, groups: per_node, network_lags: 0, std_errors: independent}
tables:
  prediction:
    caption: The root mean squared error of one-day-ahead predictions of each season's last ten days.
    rows: [season]
    columns: [model]
    decimals: 4
    show: [holdout_rmse]
  coefficients:
    caption: EM's estimates, with standard errors that allow stations to share a day's weather.
    from: terms
    where: {model: em}
    show: [season, term, estimate, std_error]
    decimals: 3
figures:
  stations:
    caption: The stations, by EM's group in each season. Groups are numbered from the largest within a season.
    kind: scatter
    from: nodes
    where: {model: em}
    x: lon
    y: lat
    colour: group
    panels: [season]
    aspect: 1.6
    x_label: Longitude
    y_label: Latitude
report: |
  {{ table("prediction") }}
  {{ table("coefficients") }}
  {{ figure("stations") }}
