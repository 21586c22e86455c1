# yaml-language-server: $schema=../../schema.json
title: Forward addition against the lasso's path (section 3.4)
seed: 2024
replicates: 200
grid:
  n: [1000, 2500]
  generator: {stated: false, inferred: true}
simulate:
  network: {kind: block, nodes: $n, blocks: 5, within: $n^-0.8, between: 0.5 * $n^-0.8}
  process: {kind: snir, influential: 10, rho: {uniform: [0.5, 1]}, mean: 5, extra_edges: $generator}
models:
  - {kind: snir, name: forward, allow_empty: false, steps: 30}
  - {kind: snir, name: lasso, allow_empty: false, steps: 30, selection: lasso}
labels:
  n: Nodes
  generator: Generator
  forward: Forward addition
  lasso: Lasso
tables:
  selection:
    caption: The measures are those of Table 5.
    rows: [generator, n, model]
    show: {TPR: mean(tpr), FPR: mean(fdp), CFP: proportion(exact), Err: median(error)}
  gain:
    caption: The lasso less forward addition, on the same replicates.
    rows: [generator, n]
    versus: forward
    show: {CFP: proportion(exact), mean error: mean(error)}
report: |
  The paper says that the lasso did worse than forward addition, and leaves the results out. This is our own comparison, on the two smaller
  block networks of its Table 5 with ten influential nodes. Each method proposes sets of up to 30 nodes. Each set is refitted by least
  squares and judged by the same EBIC, which spares the lasso the bias of its shrinkage.

  With 1,000 nodes and the generator as stated, forward addition finds exactly the right set in
  {{ value("100 * proportion(exact)", 1, n=1000, generator="stated", model="forward") }}% of replicates, and the lasso in
  {{ value("100 * proportion(exact)", 1, n=1000, generator="stated", model="lasso") }}%. These networks are so sparse that two
  candidates seldom share a follower, and on columns that do not overlap both paths take the nodes in the same order. The paper's
  remark may hold on denser networks, or for the lasso's own shrunken estimates, which we do not compare.

  {{ table("selection") }}
  {{ table("gain") }}
