# Every baseline on the bundled data, which needs no download.
version: 1
dataset: [wine, digits]
baseline: [kmeans, rcut, ncut, sesc, uspec, usenc, dnsc, fgnsc, mkkm, bdrsc, awscgld, uomvsc, mvcmk, rinv]
alg: [1, 2]
