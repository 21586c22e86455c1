# netstudy run examples/external/sar.yaml --allow-external
title: One spatial lag model, in Rust, R and Python
seed: 2024
replicates: 20
simulate:
  network: {kind: lattice, rows: 12, columns: 12}
  process: {kind: sar, rho: 0.5, intercept: 1, coefficients: [2]}
models:
  - {kind: sar, formula: y ~ x1}
  - {kind: external, name: spatialreg, command: [Rscript, sar.R], settings: {formula: y ~ x1}}
  - {kind: external, name: numpy, command: [python3, sar.py], settings: {response: y, covariates: [x1]}}
tables:
  agreement:
    show: [bias(rho), empirical_se(rho), coverage(rho), bias(x1), mean(log_lik)]
    decimals: 5
    mcse: false
