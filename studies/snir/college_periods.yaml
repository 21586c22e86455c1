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
  - {<<: *dynamic, name: in_degree, selection: in_degree}
  - {<<: *dynamic, name: largest_response, selection: response}
  - {<<: *dynamic, name: betweenness, selection: betweenness}
  - {<<: *dynamic, name: harmonic, selection: harmonic}
labels:
  one_period: One period
  two_periods: Two periods
  in_degree: In-degree
  largest_response: Largest response
  betweenness: Betweenness
  harmonic: Harmonic centrality
  response: Response
  sent: Messages sent
  received: Messages received
tables:
  influences:
    caption: Each selected student's influence in each period, with 0 where they were not selected.
    from: nodes
    where: {model: two_periods}
    filter: selected == 1
    show: {response: response, id: id, in-degree: in_degree, first period: rho_1, second period: rho_2}
    decimals: 3
  overlap:
    caption: The in-degree of each student whom a model selects.
    from: nodes
    rows: [response, id]
    columns: [model]
    where: {model: [one_period, two_periods]}
    filter: selected == 1
    show: [in_degree]
  removal:
    caption: What goes with the students that each method takes.
    rows: [model]
    columns: [response]
    where: {model: [two_periods, in_degree, largest_response, betweenness, harmonic]}
    show: {messages lost (%): 100 * response_lost, followers lost (%): 100 * followers_lost}
    decimals: 1
report: |
  **A stand-in.** We do not have the paper's Henan floods data. This is its appendix B on private messages among
  students at UC Irvine (Panzarasa, Opsahl and Carley, 2009). The paper splits its users in half by when they posted; we split the
  students in half by when they joined, at 18 days before the cut.

  These selections show the paper's steps and are no evidence of influence: on these data they stand in for how active a student is,
  as [the main report](../college/report.md) shows.

  Early students can influence both periods, and late ones only the second. For the messages sent, the two-period
  model selects {{ value("selected", model="two_periods", response="sent") }} students, and the one-period model
  {{ value("selected", model="one_period", response="sent") }} (the paper's Table 7).

  {{ table("influences") }}
  {{ table("overlap") }}

  Removing them, against as many chosen by each rival (the paper's Table 8):

  {{ table("removal") }}
