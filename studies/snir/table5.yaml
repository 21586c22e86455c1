# yaml-language-server: $schema=../../schema.json
title: "SNIR Table 5: finding the influential nodes"
seed: 2024
replicates: 1000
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
labels:
  network: Network
  n: Nodes
  size: Influential nodes
  generator: Generator
  erdos_renyi: Erdős–Rényi
  block: Block
  power_law: Power law
tables:
  selection:
    caption: How well the influential nodes are found.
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
  caption: Table 5 of the paper.
  replicates: 100
  rows: [network, n]
  columns: [size, measure]
  measures: {TPR: mean(tpr), FPR: mean(fdp), CFP: proportion(exact), Err: median(error)}
  readings:
    - use: {generator: inferred}
      inferred: >-
        Every other node is made to follow one influential node, a step that the paper does not state. FPR is the false
        share of the selected nodes, and Err is a median where the paper says that it is a mean.
  alternatives:
    the generator and measures as stated:
      - {where: {measure: [TPR, CFP]}, use: {generator: stated}}
      - {where: {measure: FPR}, use: {generator: stated, measure: mean(candidate_fpr)}}
      - {where: {measure: Err}, use: {generator: stated, measure: mean(error)}}
    the stated generator with the inferred measures:
      - use: {generator: stated}
  notes:
    - where: {measure: FPR}
      verdict: inconclusive
      note: >-
        False nodes are rare, so most of that error is the paper's, from its 100 replicates, and more of ours would not settle it.
    - where: {measure: TPR}
      verdict: inconclusive
      note: The printed value is a missed node or two in 100 replicates, and we missed none in 1,000.
    - where: {measure: [TPR, CFP]}
      note: >-
        The printed fits sometimes miss exactly one node, and ours hardly ever do. The printed rate of missing one is close to the chance
        that no node follows more than 10 others, in a base network of the printed density. The 10 was fitted afterwards, and we know of no mechanism.
    - where: {measure: Err}
      note: >-
        On these networks the printed fits often miss one node, which raises their median error. The rate is close to the chance that
        no node follows more than 10 others, in a base network of the printed density. The 10 was fitted afterwards, and we know of no mechanism.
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

  ## Against the printed values

  Neither generator gives the whole table, and every cell is judged under the inferred one. Where the printed CFP is low, the stated
  generator often matches TPR and CFP, because it misses nodes at every size, but it matches the error of no row.
  We run ten times the paper's 100 replicates.

  {{ verdicts() }}

  ### The missed node

  In print, a fit that fails loses exactly one node. The first row below is how often, averaged over the paper's Tables 5 and 12. The second is
  the chance that no node follows more than 10 others before the inferred step, with binomial out-degrees. It is for networks as dense as a hundredth
  of what the paper prints: the block model has its two probabilities exchanged, and the power law has one more edge for each node.

  | | Erdős–Rényi, 5,000 | 7,500 | Block, 1,000 | Power law, 5,000 | 10,000 | 20,000 |
  |---|---|---|---|---|---|---|
  | printed | 0.47 | 0.135 | 0.30 | 0.41 | 0.135 | 0.009 |
  | that chance | 0.50 | 0.128 | 0.31 | 0.31 | 0.090 | 0.008 |

  In Table 5's other three designs both are near 0. The 10 was fitted afterwards, and we know of no mechanism, so this turns no verdict.
