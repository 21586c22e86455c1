# yaml-language-server: $schema=../../schema.json
title: "SNIR Table 5: finding the influential nodes"
seed: 2024
replicates: 100
grid:
  cells:
    - network:
        erdos_renyi: {kind: erdos_renyi, nodes: $n, probability: 0.5 * $n^-0.8}
      n: [5000, 7500, 15000]
    - network:
        block: {kind: block, nodes: $n, blocks: 5, within: $n^-0.8, between: 0.5 * $n^-0.8}
      n: [1000, 2500, 5000]
    - network:
        power_law: {kind: power_law, nodes: $n, exponent: 2.5}
      n: [5000, 10000, 20000]
  size: [10, 15]
  generator: {stated: false, inferred: true}
simulate:
  network: $network
  process: {kind: snir, influential: $size, rho: {uniform: [0.5, 1]}, mean: 5, extra_edges: $generator}
models:
  - {kind: snir, allow_empty: false}
tables:
  selection:
    rows: [network, n, size]
    columns: [generator]
    show: {TPR: mean(tpr), FPR: mean(fdp), CFP: proportion(exact)}
  estimation:
    caption: Coverage is that of the 95% intervals of the selected nodes.
    rows: [network, n, size]
    columns: [generator]
    show: {Err: median(error), coverage: "coverage(rho[*])"}
figures:
  error:
    caption: The median error in the influences, with 15 influential nodes and a 95% Monte Carlo band.
    kind: line
    x: n
    y: median(error)
    colour: generator
    where: {size: 15}
    free_scales: true
    x_label: Nodes
    y_label: Median error
published:
  path: table5.csv
  measures: {TPR: mean(tpr), FPR: mean(candidate_fpr), CFP: proportion(exact), Err: median(error)}
  readings:
    - where: {measure: [TPR, FPR, CFP]}
      use: {generator: stated}
    - where: {measure: Err}
      use: {generator: stated, measure: mean(error)}
    - where: {measure: [TPR, CFP]}
      use: {generator: inferred}
      inferred: Every other node is made to follow one influential node, a step that the paper does not state.
    - where: {measure: FPR}
      use: {generator: inferred, measure: mean(fdp)}
      inferred: Every other node follows one influential node, and FPR is the false share of the selected nodes.
    - where: {measure: Err}
      use: {generator: inferred}
      inferred: Every other node follows one influential node, and Err is a median where the paper says it is a mean.
  notes:
    - where: {measure: FPR}
      note: The printed 0.001 is one false node in 100 replicates. We drew none, which leaves our value no Monte Carlo error.
    - where: {measure: [TPR, CFP]}
      note: The printed fits sometimes miss exactly one node, and ours never do. Cause unknown.
    - where: {measure: Err}
      note: These are networks on which the printed fits often miss a node, which raises their median error. Why they miss it is unknown.
report: |
  Ma, Lan, Leng, Li and Wang draw 10 or 15 influential nodes from the most followed, and ask how often their
  method finds them. The generator **as stated** does not give their table: on the largest power-law network
  with 15 influential nodes, its median error is
  {{ value("median(error)", 3, network="power_law", n=20000, size=15, generator="stated") }} against a printed 0.022.
  One **inferred** step, making every other node follow one influential node, brings that to
  {{ value("median(error)", 3, network="power_law", n=20000, size=15, generator="inferred") }}.

  {{ figure("error") }}

  TPR is the share of the influential nodes found, FPR the share of selections that are false, and CFP the share
  of replicates with exactly the right set.

  {{ table("selection") }}

  Err is the median of $\lVert\hat\rho - \rho\rVert$.

  {{ table("estimation") }}

  Neither generator gives the whole table. Where the printed CFP is low, TPR and CFP often agree with the stated
  generator, which misses nodes at every size; but the same rows' Err does not. So an `agrees` here speaks for
  its cell, not for its row.
