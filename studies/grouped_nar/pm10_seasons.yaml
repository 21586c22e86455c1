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
labels:
  season: Season
  em: EM
  two_step: Two-step
  nar: One group
  ar: Autoregressions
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
    rows: [term]
    columns: [season, measure]
    show: {estimate: estimate, s.e.: std_error}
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
  Zhu and Pan study fine particles in 291 Chinese cities. We do not have those data, so the log of daily PM10 at
  44 rural German stations in 2006 stands in (AirBase, from R's spacetime package). As in the paper, weights are
  inverse distances, winter is January and February and has three groups, the other seasons have two, and each
  season's last ten days are predicted. The rivals are one group, and an autoregression at each station. Predictions
  of or from a station's interpolated days are not scored.

  {{ table("prediction") }}

  EM predicts best in winter, spring and summer, and the stations' own autoregressions do in autumn. The gains
  are small: in winter, {{ value("holdout_rmse", 3, season="winter", model="em") }} against
  {{ value("holdout_rmse", 3, season="winter", model="nar") }} for one group. The paper's autoregressions
  do far worse than its other models, and ours, which have an intercept, do not.

  {{ table("coefficients") }}

  In winter the network effect falls from {{ value("network[1]", 2, season="winter", model="em") }} in the largest
  group to {{ value("network[3]", 2, season="winter", model="em") }} in the smallest, whose stations mostly follow
  their own past. In spring and autumn the two groups have much the same slopes, and differ in level and noise. These are the paper's
  models, which give no station a level of its own, and most of them warn of that; [the whole year](../pm10_year/report.md) is also fitted with such levels.

  {{ figure("stations") }}
