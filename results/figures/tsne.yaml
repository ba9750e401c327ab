version: 1
dataset: [yaleb]
baseline: [rcut, dnsc, mkkm]
alg: [1, 2]
runs: 1
