# Table 4 of the paper: nine baselines on CMU-PIE, alone and with each algorithm.
version: 1
dataset: pie
baseline: [kmeans, rcut, ncut, sesc, uspec, usenc, dnsc, fgnsc, mkkm]
alg: [1, 2]
