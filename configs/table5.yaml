# Table 5 of the paper: nine baselines on 20Newsgroups, alone and with each algorithm.
version: 1
dataset: 20newsgroups
baseline: [kmeans, rcut, ncut, sesc, uspec, usenc, dnsc, fgnsc, mkkm]
alg: [1, 2]
