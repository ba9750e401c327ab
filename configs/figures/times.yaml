# The time of each baseline beside its chains', for Tables 3 to 5.
version: 1
tables: [table3, table5]
dataset: pie
baseline: [kmeans, rcut, ncut, sesc, uspec, usenc, dnsc, fgnsc, mkkm]
alg: [1, 2]
