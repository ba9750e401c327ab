version: 1
dataset: [yale, wine, yaleb]
baseline: [kmeans, rcut, ncut, sesc, uspec, usenc, dnsc, fgnsc, mkkm]
alg: [1, 2]
