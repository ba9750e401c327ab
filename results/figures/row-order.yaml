version: 1
dataset: [usps]
baseline: [kmeans, rinv]
alg: 1
runs: 1
chains-only: true
