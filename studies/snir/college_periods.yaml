# yaml-language-server: $schema=../../schema.json
title: Two periods in the college's messages (appendix B)
data:
  table: ../../data/collegemsg/nodes.csv
  network: ../../data/collegemsg/edges.csv
grid:
  response: {sent: log_sent_after, received: log1p(received_after)}
models:
  - {kind: snir, name: one_period, formula: $response ~ 0, response_scale: log1p}
  - &dynamic {kind: snir, name: two_periods, formula: $response ~ 0, response_scale: log1p, period: tenure_days < 18}
  - {<<: *dynamic, name: in_degree, select: in_degree}
  - {<<: *dynamic, name: largest_response, select: response}
  - {<<: *dynamic, name: betweenness, select: betweenness}
  - {<<: *dynamic, name: harmonic, select: harmonic}
tables:
  influences:
    from: nodes
    rows: [response, id]
    columns: [model]
    where: {model: [one_period, two_periods]}
    filter: selected == 1
    show: [in_degree]
  removal:
    rows: [model]
    columns: [response]
    where: {model: [two_periods, in_degree, largest_response, betweenness, harmonic]}
    show: {messages lost (%): 100 * response_lost, followers lost (%): 100 * followers_lost}
    decimals: 1
