version: 1
tables: [table3, table5]
dataset: [yaleb]
baseline: [kmeans, rcut, ncut, sesc, uspec, usenc, dnsc, fgnsc, mkkm]
alg: [1, 2]
