# yaml-language-server: $schema=../../schema.json
title: Inward and outward influence in a college's messages
data:
  table: ../../data/collegemsg/nodes.csv
  network: ../../data/collegemsg/edges.csv
grid:
  response: {sent: log_sent_after, received: log1p(received_after), shifted: I(log1p(received_after) - 3)}
models:
  - kind: ioni
    where: &real {response: [sent, received]}
    formula: &formula $response ~ scale(log1p(in_degree)) + scale(log1p(out_degree)) + scale(tenure_days)
    inward: &attributes scale(log1p(in_degree)) + scale(log1p(out_degree)) + scale(tenure_days)
    outward: *attributes
    link: auto
    selection: p_value_then_bic
    until: any_significant
    quadrants: {inward: {share: 0.125}, outward: {share: 0.125}}
  - {kind: ioni, name: ioni_repaired, formula: *formula, inward: *attributes, outward: *attributes, adjust: degree, prior: weak, variances: unequal}
  - {kind: sar, where: *real, formula: *formula}
  - {kind: sar, name: sar_repaired, where: *real, formula: *formula, adjust: degree, method: moments}
labels:
  response: Response
  model: Fit
  sent: Sent
  received: Received
  shifted: Received, less 3
  ioni: IONI as in the paper
  ioni_repaired: Repaired IONI
  sar: Plain SAR
  sar_repaired: Repaired SAR
  in_degree: in-degree
  out_degree: out-degree
  tenure_days: tenure
tables:
  tests:
    caption: The statistics of the tests that both indices are constant, that $\gamma$ is, and that $\lambda$ is.
    where: {model: [ioni, ioni_repaired]}
    rows: [response, model]
    show: {Both: homogeneity, $\gamma$: inward_homogeneity, $\lambda$: outward_homogeneity}
    decimals: 1
  indices:
    kind: regression
    caption: The coefficients of the two indices in the repaired fits.
    where: {model: ioni_repaired}
    terms:
      - alpha[scale(log1p(in_degree))]
      - alpha[scale(log1p(out_degree))]
      - alpha[scale(tenure_days)]
      - beta[scale(log1p(in_degree))]
      - beta[scale(log1p(out_degree))]
      - beta[scale(tenure_days)]
    stars: true
    decimals: 2
report: |
  {{ table("tests") }}
  {{ table("indices") }}
  {{ model("ioni_repaired", response="received") }}
