# The Average of the 27 methods over the paper's five small sets.
version: 1
dataset: [yale, wine, feret, yaleb, ar]
baseline: [kmeans, rcut, ncut, sesc, uspec, usenc, dnsc, fgnsc, mkkm]
alg: [1, 2]
