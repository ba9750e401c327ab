version: 1
dataset: wine
runs: 2
time-limit: 10m
grids:
  - {baseline: kmeans, alg: 2, max-cycles: 3, param: {kmeans: {n_init: 3}}}
  - {baseline: rinv, features: table, shuffle: true}
