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
  {% macro statistic(test, model, response) %}{{ value(test, 1, model=model, response=response) }}{% endmacro %}
  {% macro rho(model) %}{{ value("rho", 2, model=model, response="sent") }}{% endmacro %}
  Section 3.2 of the paper studies 2,580 users of Sina Weibo. Their covariates are public, though without a licence, but we could not
  obtain the network that the paper used. This is the same analysis of private messages among students at UC Irvine (Panzarasa, Opsahl
  and Carley, 2009). A student follows those whom they wrote to before 22 May 2004, and the responses are the logs of the messages sent
  and received after it. In-degree, out-degree and tenure each enter X, Z and V.

  ## The paper's procedure

  As in the paper, terms are dropped by p-value until one is significant, then attributes by BIC, and the link is chosen by BIC. For messages
  sent, the selected model has no finite maximum under any link. For both responses, all three tests reject a constant influence
  ({{ ref("tests") }}).

  That is no evidence by itself. Both the mean and the variance of these responses follow degree, as the warnings say. When the messages
  sent are [dealt at random](../../calibration/placebo/report.md) among equally active students, a plain test still rejects in about half of
  the deals. The plain `sar` is misled too: it puts a constant influence on messages sent at {{ rho("sar") }}, and the repaired one at
  {{ rho("sar_repaired") }}, with a standard error of {{ value("std_error(rho)", 2, model="sar_repaired", response="sent") }}.

  ## With the repairs

  The repaired fit has `adjust: degree`, `prior: weak` and `variances: unequal`. It keeps every attribute, under the logit link. Its tests
  still reject, though less strongly: for messages sent, the statistic of Test I falls from {{ statistic("homogeneity", "ioni", "sent") }} to
  {{ statistic("homogeneity", "ioni_repaired", "sent") }}.

  {{ table("tests") }}

  The indices also depend on where the response has its zero, which under a logarithm is a matter of units. So the last fit takes 3 off
  the log of messages received.

  - **Receptivity holds up.** Students who had written to more people are more receptive in all three fits, as in the paper's data.
  - **Sway does not.** The shift takes the statistic for a constant $\lambda$ from {{ statistic("outward_homogeneity", "ioni_repaired", "received") }} to
    {{ statistic("outward_homogeneity", "ioni_repaired", "shifted") }}, on 3 degrees of freedom, and changes the sign of each of its attributes' coefficients.
    These data do not say who the opinion leaders are.

  {{ table("indices") }}

  Even the first finding need not be influence. Many responses are zero, and students who write to each other
  [share more than messages](../../calibration/unrepairable/report.md).

  ## The repaired fit of messages received

  {{ model("ioni_repaired", response="received") }}

  ## The paper's procedure on messages received

  {{ model("ioni", response="received") }}
