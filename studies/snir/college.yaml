# yaml-language-server: $schema=../../schema.json
title: Influential students in a college's messages
data:
  table: ../../data/collegemsg/nodes.csv
  network: ../../data/collegemsg/edges.csv
grid:
  response: {sent: log_sent_after, received: log1p(received_after)}
models:
  - &paper {kind: snir, formula: $response ~ 0, response_scale: log1p}
  - {<<: *paper, name: snir_intercept, formula: $response ~ 1, std_errors: robust}
  - {<<: *paper, name: snir_covariates, formula: $response ~ log1p(sent_before) + log1p(received_before), std_errors: robust}
  - {<<: *paper, name: snir_repaired, formula: $response ~ 1, adjust: degree, selection: permutation, permutations: 9999, std_errors: robust}
  - {kind: sar, formula: $response ~ 0}
  - {kind: sar, name: sar_intercept, formula: $response ~ 1}
  - {<<: *paper, name: full_likelihood, likelihood: full}
  - {<<: *paper, name: in_degree, selection: in_degree}
  - {<<: *paper, name: largest_response, selection: response}
  - {<<: *paper, name: betweenness, selection: betweenness}
  - {<<: *paper, name: harmonic, selection: harmonic}
labels:
  snir: SNIR
  snir_intercept: SNIR with an intercept
  snir_covariates: SNIR with earlier activity
  snir_repaired: SNIR, repaired
  sar: SAR
  sar_intercept: SAR with an intercept
  full_likelihood: Full likelihood
  in_degree: In-degree
  largest_response: Largest response
  betweenness: Betweenness
  harmonic: Harmonic centrality
  response: Response
  sent: Messages sent
  received: Messages received
tables:
  selected:
    caption: The influences in the paper's model. The errors and p-values take the selection as given.
    from: terms
    where: {model: snir}
    show: [response, term, estimate, std_error, statistic, p_value]
  who:
    caption: The selected students' ties, and their messages after the cut.
    from: nodes
    where: {model: snir}
    filter: selected == 1
    show: [response, id, in_degree, out_degree, sent_after, received_after]
  fit:
    caption: The share of the variance that each model explains.
    rows: [response, model]
    where: {model: [snir, snir_intercept, snir_covariates, sar, sar_intercept]}
    show:
      R² (%): 100 * r_squared
      adjusted R² (%): 100 * adj_r_squared
    decimals: 1
  removal:
    caption: What goes with the students that each method takes.
    rows: [model]
    columns: [response]
    where: {model: [snir, in_degree, largest_response, betweenness, harmonic]}
    show: {messages lost (%): 100 * response_lost, followers lost (%): 100 * followers_lost}
    decimals: 1
  likelihoods:
    caption: The influences under the two likelihoods.
    from: terms
    rows: [term]
    columns: [model]
    where: {model: [snir, full_likelihood], response: sent}
    show: [estimate, std_error]
    decimals: 4
figures:
  in_degrees:
    {caption: How many students wrote to each student., kind: histogram, from: nodes, where: {model: snir, response: sent}, x: in_degree, x_label: In-degree}
  out_degrees:
    {caption: How many students each student wrote to., kind: histogram, from: nodes, where: {model: snir, response: sent}, x: out_degree, x_label: Out-degree}
  responses:
    caption: The two responses, among the students who were not selected.
    kind: density
    from: nodes
    where: {model: snir}
    filter: selected == 0
    x: fitted + residual
    colour: response
    x_label: log(1 + messages)
  residuals:
    {caption: The residuals of the paper's model., kind: histogram, from: nodes, where: {model: snir}, filter: selected == 0, x: residual, x_label: Residual}
  normality:
    {caption: The same residuals against the normal distribution., kind: qq, from: nodes, where: {model: snir}, filter: selected == 0, y: residual, y_label: Residual}
report: |
  **A stand-in.** We do not have the paper's Henan floods data. This is its section 4 on private messages among
  students at UC Irvine (Panzarasa, Opsahl and Carley, 2009). A student follows those they wrote to before 22 May 2004,
  and the responses are the logs of 1 plus the messages `sent` and `received` after that.

  **These data show no influential student.** Active students have more ties and larger responses, and the paper's model reads that as
  influence. Adjusted for degree and stopped by a permutation test, the search selects
  {{ value("selected", model="snir_repaired", response="sent") }} students by the messages sent
  (p = {{ value("permutation_p", 2, model="snir_repaired", response="sent") }}) and
  {{ value("selected", model="snir_repaired", response="received") }} by those received
  (p = {{ value("permutation_p", 2, model="snir_repaired", response="received") }}). The rest of this report shows what the paper's steps
  give, and is no evidence that anyone moves anyone.

  ## The network and the responses

  {{ figure("in_degrees") }}
  {{ figure("out_degrees") }}
  {{ figure("responses") }}

  ## Whom the paper's model selects

  The paper's model selects {{ value("selected", model="snir", response="sent") }} students by the messages sent and
  {{ value("selected", model="snir", response="received") }} by those received (its Tables 2 and 3).

  {{ table("selected") }}
  {{ table("who") }}

  Read these with care. The model has no intercept, and adding one leaves
  {{ value("selected", model="snir_intercept", response="sent") }} students for the messages sent. Allowing for how much
  each student wrote and received before the cut leaves {{ value("selected", model="snir_covariates", response="sent") }}:
  on these data, following a hub says little more than that a student is active. [Responses dealt at random](../college_placebo/report.md)
  among equally active students give selections too.

  ## Against spatial autoregression

  SAR gives every node the same influence, on weights standardised by row (the paper's Table 1). R² is taken about
  the mean, and for SNIR over the students who were not selected. Both models gain their fit here from standing in for activity.

  {{ table("fit") }}
  {{ figure("residuals") }}
  {{ figure("normality") }}

  ## Removing the selected students

  Each rival takes as many students as SNIR selected (the paper's Table 4). Removing SNIR's loses
  {{ value("100 * response_lost", 1, model="snir", response="sent") }}% of the messages sent, and removing the most followed loses
  {{ value("100 * response_lost", 1, model="in_degree", response="sent") }}%. SNIR chose its students to fit these same responses, so the
  comparison favours it.

  {{ table("removal") }}

  ## The conditional likelihood against the full one

  The paper leaves the selected nodes' own equations out. Putting them back, for the messages sent:

  {{ table("likelihoods") }}
