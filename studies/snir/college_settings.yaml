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
  - {kind: snir, name: largest_response, select: response, size: 8}
  - {kind: snir, name: in_degree, select: in_degree, size: 8}
tables:
  selection:
    rows: [influential, response, model]
    show: {TPR: mean(tpr), FPR: mean(fdp), CFP: proportion(exact), Err: median(error)}
published:
  path: table6.csv
  not_run:
    - note: Table 6 needs the Henan floods network and its responses, which are not public.
