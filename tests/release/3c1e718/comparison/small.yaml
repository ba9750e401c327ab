version: 1
data: [wine, unlabelled.csv]
clusters: 3
runs: 2
method:
  - kmeans
  - rinv+alg1@unit
  - {name: ncut-8, method: ncut, param: ncut.n_neighbors=8}
