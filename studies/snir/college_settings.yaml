# yaml-language-server: $schema=../../schema.json
title: Simulating on the college's network (section 5.2)
seed: 2024
replicates: 100
data:
  table: ../../data/collegemsg/nodes.csv
  network: ../../data/collegemsg/edges.csv
grid:
  influential:
    largest responses:
      choose: response
      rho: [{uniform: [0.25, 0.5]}, {uniform: [0.25, 0.5]}, {uniform: [-1, -0.5]}]
    most followed: {choose: in_degree, rho: {uniform: [0.5, 1]}}
    at random: {choose: random, rho: {uniform: [0.5, 1]}}
  response: {sent: log_sent_after, received: log1p(received_after)}
simulate:
  process: {kind: snir, response: $response, influential: 8, choose: $influential.choose, rho: $influential.rho}
models:
  - {kind: snir, allow_empty: false}
  - {kind: snir, name: largest_response, selection: response, size: 8}
  - {kind: snir, name: in_degree, selection: in_degree, size: 8}
labels:
  influential: Influential students
  snir: SNIR
  in_degree: In-degree
  largest_response: Largest response
  response: Response
  sent: Messages sent
  received: Messages received
tables:
  selection:
    caption: How well each method finds the eight students.
    rows: [influential, response, model]
    show: {TPR: mean(tpr), FPR: mean(fdp), CFP: proportion(exact), Err: median(error)}
published:
  path: table6.csv
  caption: Table 6 of the paper.
  rows: [setting, response]
  columns: [method, measure]
  not_run:
    - note: Table 6 needs the Henan floods network and its responses, which we do not have.
report: |
  **A stand-in.** We do not have the paper's Henan floods data. This is its section 5.2 on private messages among
  students at UC Irvine (Panzarasa, Opsahl and Carley, 2009), so its numbers cannot be compared with Table 6.

  Eight students are influential and keep their real responses; the rest are simulated. The first two ways of
  choosing them each favour one rival, which is also told that there are eight. The measures are Table 5's.

  {{ table("selection") }}

  The paper finds SNIR competitive in every setting. Here it is not when the largest responses are influential: it finds
  {{ value("100 * mean(tpr)", 0, influential="largest responses", response="sent", model="snir") }}% of them, because it searches only the
  most followed students, and the busiest writers are mostly not among those.
