# yaml-language-server: $schema=../../schema.json
title: Crime in Columbus
data:
  table: ../../data/columbus/nodes.csv
  network: ../../data/columbus/edges.csv
models:
  - kind: sar
    formula: CRIME ~ INC + HOVAL
figures:
  residuals:
    caption: The residuals at each neighbourhood's location.
    kind: scatter
    from: nodes
    x: X
    y: Y
    colour: residual
    aspect: 1
report: |
  Does crime in one neighbourhood go with crime next door, once income and house values are allowed for?
  Anselin (1988) asked this of 49 neighbourhoods of Columbus, Ohio, in 1980. The model is
  $y = \rho W y + X \beta + \varepsilon$, where $W y$ is the mean crime rate of a neighbourhood's neighbours.

  Least squares leaves dependence behind: Moran's I of its residuals is {{ value("moran_i", 2) }}
  (p = {{ value("moran_p", 3) }}). The robust score tests lean towards a lag (p = {{ value("score_robust_lag_p", 2) }})
  and not towards correlated errors (p = {{ value("score_robust_error_p", 2) }}).

  The estimate of $\rho$ is {{ value("rho", 2) }}, with a standard error of {{ value("std_error(rho)", 2) }}.
  So a coefficient is not the whole effect. Where income is a thousand dollars higher everywhere, there are
  {{ value("-total[INC]", 2) }} fewer crimes per thousand households: {{ value("-direct[INC]", 2) }} through a
  neighbourhood's own income, and {{ value("-indirect[INC]", 2) }} through that of the others.

  {{ model("sar") }}
  {{ figure("residuals") }}
