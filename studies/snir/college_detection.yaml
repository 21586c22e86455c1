# yaml-language-server: $schema=../../schema.json
title: How strong an influence must be to be found (Figure 5)
seed: 2024
replicates: 100
data:
  table: ../../data/collegemsg/nodes.csv
  network: ../../data/collegemsg/edges.csv
grid:
  response: {sent: log_sent_after, received: log1p(received_after)}
  strength: [0.025, 0.05, 0.075, 0.1, 0.125, 0.15, 0.175, 0.2, 0.225, 0.25, 0.275, 0.3]
simulate:
  process: {kind: snir, response: $response, keep_fitted: true, influential: 1, rho: $strength}
models:
  - {kind: snir, allow_empty: false}
labels:
  strength: Influence
  response: Response
  sent: Messages sent
  received: Messages received
tables:
  detection:
    caption: How often the new student is selected, and the strength of the signal.
    rows: [strength]
    columns: [response]
    show: {found: proportion(detected), signal to noise: mean(snr)}
figures:
  detection:
    caption: The share of replicates in which the new node is selected, with a 95% Monte Carlo band.
    kind: line
    x: strength
    y: proportion(detected)
    colour: response
    x_label: Influence of the new node
    y_label: Share found
report: |
  **A stand-in.** We do not have the paper's Henan floods data. This is its experiment on signal strength on private messages among
  students at UC Irvine (Panzarasa, Opsahl and Carley, 2009).

  The students that SNIR selects keep their responses and estimated influences, one more candidate is made
  influential, and everyone else's response is simulated with standard normal noise. That noise does not follow degree, as the real
  responses do, so this is the method at its best. For the messages sent, the new
  student is found in {{ value("100 * proportion(detected)", 0, response="sent", strength=0.1) }}% of replicates at an influence of 0.1, and in
  {{ value("100 * proportion(detected)", 0, response="sent", strength=0.3) }}% at 0.3.

  {{ figure("detection") }}

  The signal is the variance of all the influence that students receive.

  {{ table("detection") }}
