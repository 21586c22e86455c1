# yaml-language-server: $schema=../../schema.json
title: The size of the candidate set in the college's messages (appendix C)
data:
  table: ../../data/collegemsg/nodes.csv
  network: ../../data/collegemsg/edges.csv
grid:
  response: {sent: log_sent_after, received: log1p(received_after)}
models:
  - &majority {kind: snir, name: majority, formula: $response ~ 0, response_scale: log1p, candidates: [85, 102, 117]}
  - &union {<<: *majority, name: union, combine: union}
  - {<<: *union, name: in_degree, selection: in_degree}
  - {<<: *union, name: largest_response, selection: response}
  - {<<: *union, name: betweenness, selection: betweenness}
  - {<<: *union, name: harmonic, selection: harmonic}
labels:
  majority: Majority
  union: Union
  in_degree: In-degree
  largest_response: Largest response
  betweenness: Betweenness
  harmonic: Harmonic centrality
  response: Response
  sent: Messages sent
  received: Messages received
tables:
  searches: {caption: The students whom each search selects., from: searches, where: {model: union}}
  union:
    caption: The students whom any search selects.
    from: nodes
    where: {model: union}
    filter: selected == 1
    show: [response, id, rho, in_degree, sent_after, received_after]
  removal:
    caption: What goes with the students that each method takes.
    rows: [model]
    columns: [response]
    show: {messages lost (%): 100 * response_lost, followers lost (%): 100 * followers_lost}
    decimals: 1
report: |
  **A stand-in.** We do not have the paper's Henan floods data. This is its appendix C on private messages among
  students at UC Irvine (Panzarasa, Opsahl and Carley, 2009). The default candidate set has 117 students; like the paper, we also
  try about 73% and 87% of that (its Table 9).

  These selections show the paper's steps and are no evidence of influence: on these data they stand in for how active a student is,
  as [the main report](../college/report.md) shows.

  {{ table("searches") }}

  For the messages sent, {{ value("selected", model="majority", response="sent") }} students are selected by a majority of the
  searches, and {{ value("selected", model="union", response="sent") }} by at least one. The union, refitted (its Table 10):

  {{ table("union") }}

  Removing them, against as many as the union has, chosen by each rival (its Table 11):

  {{ table("removal") }}
