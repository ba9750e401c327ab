# The non-zeros of the last affinity matrix.
version: 1
dataset: pie
runs: 1
# 15 of the 68 people. On all of them BDRSC takes many minutes, and the picture is no finer.
most-samples: 2600
grids:
  - baseline: [bdrsc, uomvsc]
  - {baseline: rinv, alg: [1, 2], chains-only: true}
