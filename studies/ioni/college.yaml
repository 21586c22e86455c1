# yaml-language-server: $schema=../../schema.json
title: Inward and outward influence in a college's messages
data:
  table: ../../data/collegemsg/nodes.csv
  network: ../../data/collegemsg/edges.csv
grid:
  response: {sent: log_sent_after, received: log1p(received_after)}
models:
  - kind: ioni
    formula: &formula $response ~ scale(log1p(in_degree)) + scale(log1p(out_degree)) + scale(tenure_days)
    inward: &attributes scale(log1p(in_degree)) + scale(log1p(out_degree)) + scale(tenure_days)
    outward: *attributes
    link: auto
    selection: p_value_then_bic
    until: any_significant
    quadrants: {inward: {share: 0.125}, outward: {share: 0.125}}
  - {kind: sar, formula: *formula}
tables:
  fit:
    caption: One strength of influence against two indices. A fit without a finite maximum has no entry.
    rows: [response, model]
    show: {log-likelihood: log_lik, BIC: bic}
    decimals: 1
report: |
  Section 3.2 of the paper studies users of Sina Weibo, whose data are not public. This is the same analysis of
  private messages among students at UC Irvine (Panzarasa, Opsahl and Carley, 2009). A student follows those
  whom they wrote to before 22 May 2004, and the responses are the logs of the messages sent and received after it.
  In-degree, out-degree and tenure each enter X, Z and V. As in the paper, terms are dropped by p-value until one is
  significant, then attributes by BIC, and the link is chosen by BIC.

  {{ table("fit") }}

  ## Messages received

  One strength of influence for everyone is rejected: the statistic of Test I is
  {{ value("homogeneity", 1, model="ioni", response="received") }}. Students who had written to more people are more
  receptive, as in the paper's data. Take this as an illustration: many responses are zero, the degrees come from the
  same network, and an index can stand in for a curved effect of an attribute.

  {{ model("ioni", response="received") }}

  ## Messages sent

  Here a constant influence is {{ value("rho", 2, model="sar", response="sent") }}, with a standard error of
  {{ value("std_error(rho)", 2, model="sar", response="sent") }}, and the model selected under each link has no finite maximum.
  The tests need only the null fits, so they still stand.

  {{ model("ioni", response="sent") }}
