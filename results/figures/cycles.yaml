version: 1
baseline: kmeans
grids:
- dataset: [usps]
  alg: 1
- dataset: [pie]
  alg: 2
