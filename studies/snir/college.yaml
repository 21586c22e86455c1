# yaml-language-server: $schema=../../schema.json
title: Influential students in a college's messages
data:
  table: ../../data/collegemsg/nodes.csv
  network: ../../data/collegemsg/edges.csv
grid:
  response: {sent: log_sent_after, received: log1p(received_after)}
models:
  - &paper {kind: snir, formula: $response ~ 0, response_scale: log1p}
  - {<<: *paper, name: intercept, formula: $response ~ 1, errors: robust}
  - {<<: *paper, name: covariates, formula: $response ~ log1p(sent_before) + log1p(received_before), errors: robust}
  - {<<: *paper, name: full_likelihood, likelihood: full}
  - {<<: *paper, name: in_degree, select: in_degree}
  - {<<: *paper, name: largest_response, select: response}
  - {<<: *paper, name: betweenness, select: betweenness}
  - {<<: *paper, name: harmonic, select: harmonic}
tables:
  selected:
    from: terms
    where: {model: snir}
    show: [response, term, estimate, std_error, statistic, p_value]
  who:
    from: nodes
    where: {model: snir}
    filter: selected == 1
    show: [response, id, in_degree, out_degree, sent_after, received_after]
  fit:
    rows: [response, model]
    where: {model: [snir, intercept, covariates]}
    show:
      nodes selected: selected
      R² (%): 100 * r_squared
      adjusted R² (%): 100 * adj_r_squared
      uncentred R² (%): 100 * uncentred_r_squared
  removal:
    rows: [model]
    columns: [response]
    where: {model: [snir, in_degree, largest_response, betweenness, harmonic]}
    show: {messages lost (%): 100 * response_lost, followers lost (%): 100 * followers_lost}
    decimals: 1
  likelihoods:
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
    x: fitted + residual
    colour: response
    x_label: log(1 + messages)
  residuals:
    {caption: The residuals of the paper's model., kind: histogram, from: nodes, where: {model: snir}, x: residual, x_label: Residual}
  normality:
    {caption: The same residuals against the normal distribution., kind: qq, from: nodes, where: {model: snir}, y: residual, y_label: Residual}
report: |
  {% for t in ["selected", "who", "fit", "removal", "likelihoods"] %}
  {{ table(t) }}
  {% endfor %}
