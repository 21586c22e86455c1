# yaml-language-server: $schema=../../schema.json
title: "SNIR Table 12: covariates and unequal variances"
seed: 2024
replicates: $generator.replicates
grid:
  cells:
    - network:
        erdos_renyi: {kind: erdos_renyi, nodes: $n, probability: 0.5 * $n^-0.8}
      n: [5000, 7500, 15000]
    - network:
        block: {kind: block, nodes: $n, blocks: 5, within: $n^-0.8, between: 0.5 * $n^-0.8}
      n: [2500, 5000, 7500]
    - network:
        power_law: {kind: power_law, nodes: $n, exponent: 2.5}
      n: [5000, 10000, 20000]
  size: [10, 15]
  generator:
    stated: {is_inferred: false, replicates: 100}
    inferred: {is_inferred: true, replicates: 1000}
simulate:
  network: $network
  process:
    kind: snir
    influential: $size
    rho: {uniform: [0.5, 1]}
    mean: 5
    noise_sd: {uniform: [0.5, 1.5]}
    extra_edges: $generator.is_inferred
    # The paper gives neither the number of covariates nor their coefficients.
    covariates: {count: 3, correlation: 0.5, coefficient: 1, after_influence: $generator.is_inferred}
models:
  - {kind: snir, name: profiled, formula: y ~ 0 + x1 + x2 + x3, covariates: profile, allow_empty: false}
  - {kind: snir, name: joint, formula: y ~ 0 + x1 + x2 + x3, std_errors: robust, where: {generator: stated}}
labels:
  network: Network
  n: Nodes
  size: Influential nodes
  generator: Generator
  erdos_renyi: Erdős–Rényi
  block: Block
  power_law: Power law
  profiled: Covariates regressed out
  joint: Joint fit
tables:
  profiled:
    caption: The paper's method, which regresses the covariates out first.
    rows: [network, n, size]
    columns: [generator]
    where: {model: profiled}
    show: {TPR: mean(tpr), FPR: mean(fdp), CFP: proportion(exact), Err: median(error)}
  joint:
    caption: Coverage is that of the 95% intervals of the selected nodes, robust ones for the joint fit.
    rows: [network, n, size]
    columns: [model]
    where: {generator: stated}
    show: {Err: median(error), coverage: "coverage(rho[*])"}
published:
  path: table12.csv
  caption: Table 12 of the paper, with its halves labelled as printed.
  replicates: 100
  rows: [network, n]
  columns: [size, measure]
  measures: {TPR: mean(tpr), FPR: mean(fdp), CFP: proportion(exact), Err: median(error)}
  readings:
    - where: {size: 10}
      use: {generator: inferred, model: profiled, size: 15}
      inferred: &reading >-
        The halves for 10 and 15 nodes are exchanged; there are three covariates, added after influence has spread;
        and the generator, FPR and Err are read as for Table 5.
    - where: {size: 15}
      use: {generator: inferred, model: profiled, size: 10}
      inferred: *reading
  alternatives:
    the halves as labelled:
      - use: {generator: inferred, model: profiled}
    the generator as stated:
      - use: {generator: stated, model: profiled}
  notes:
    - where: {network: block, measure: [TPR, CFP]}
      note: The printed fits miss nodes here, and ours hardly ever do. The pattern of Table 5 predicts no misses at this size. Cause unknown.
    - where: {measure: [TPR, CFP]}
      note: >-
        As in Table 5, the printed fits sometimes miss one node, and ours hardly ever do. There the rate is close to the chance that no
        node follows more than 10 others, in a base network of the printed density. The 10 was fitted afterwards, and we know of no mechanism.
    - where: {measure: Err}
      note: >-
        Cause unknown. Our error is above print on block networks, and below it on the others. We had to guess the number of covariates,
        and we do not reproduce the printed fits' missed nodes.
    - where: {measure: FPR}
      verdict: inconclusive
      note: >-
        False nodes are rare, so most of that error is the paper's, from its 100 replicates, and more of ours would not settle it.
report: |
  Appendix D adds covariates and unequal variances, and regresses the covariates out before the search. It gives
  neither their number nor their coefficients, so no cell can agree as stated; we use three, each with coefficient 1.

  In the model **as stated**, an influential node's covariates are part of what its followers feel. Regressing
  them out distorts its response, and the error on the largest power-law network is
  {{ value("median(error)", 2, network="power_law", n=20000, size=15, generator="stated", model="profiled") }}.
  The printed errors appear only under an **inferred** generator, which has Table 5's extra edges and adds the
  covariates after influence has spread, so that their coefficients no longer matter. The measures are Table 5's.
  We run 1,000 replicates of the inferred generator, and the paper's 100 of the stated one, which is far from print.

  {{ table("profiled") }}

  ## Fitting the covariates jointly

  Under the generator as stated, a joint fit, which is netstudy's default, lowers that error to
  {{ value("median(error)", 2, network="power_law", n=20000, size=15, generator="stated", model="joint") }}, and with robust errors raises the intervals' coverage from
  {{ value("100 * coverage(rho[*])", 0, network="power_law", n=20000, size=15, generator="stated", model="profiled") }}% to
  {{ value("100 * coverage(rho[*])", 0, network="power_law", n=20000, size=15, generator="stated", model="joint") }}%.

  {{ table("joint") }}
