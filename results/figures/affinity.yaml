version: 1
dataset: [yaleb]
runs: 1
grids:
- baseline: [bdrsc, uomvsc]
- baseline: rinv
  alg: [1, 2]
  chains-only: true
