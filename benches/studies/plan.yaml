title: Planning a peer-effect experiment, with the same number of draws at each size
seed: 2024
replicates: 1
grid: {n: [100000, 1000000]}
simulate:
  network: {kind: small_world, nodes: $n, degree: 6, rewiring: 0.5}
  process: {kind: peer_effects, k: 2}
models:
  - {kind: peer_effects, k: 2, design: ssr, response: {gamma: 0.5}, draws: 50}
