version: 1
baseline: kmeans
grids:
- dataset: [usps]
  alg: 1
- dataset: [yaleb]
  alg: 2
