title: Do friends' treatments change take-up?
data:
  table: nodes.csv                 # one row per household: id, village, age, treated, takeup
  network: {path: edges.csv, directed: false}
models:
  - kind: linear
    formula: takeup ~ lag(treated) + treated + age   # lag(treated) is the share of treated friends
    absorb: village                # a fixed effect for each village
    std_errors: {cluster: village} # or robust, classical, or {network: 2}
    # subset: treated == 0         # rows to fit; lag() still sees every household
