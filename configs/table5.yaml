# Table 5 of the paper: nine baselines on 20Newsgroups, alone and with each algorithm.
version: 1
dataset: 20newsgroups
baseline: [kmeans, rcut, ncut, sesc, uspec, usenc, dnsc, fgnsc, mkkm]
alg: [1, 2]
numberings: 3  # For each of the five starts, so 15 runs of Alg.2 a chain.
