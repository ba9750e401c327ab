# The seven metrics by cycle; the baseline is cycle one.
version: 1
baseline: kmeans
grids:
  - {dataset: usps, alg: 1}
  - {dataset: pie, alg: 2}
