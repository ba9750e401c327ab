# Table 3 of the paper: nine baselines on USPS, alone and with each algorithm.
version: 1
dataset: usps
baseline: [kmeans, rcut, ncut, sesc, uspec, usenc, dnsc, fgnsc, mkkm]
alg: [1, 2]
numberings: 10  # For each of the five starts, so 50 runs of Alg.2 a chain.
