# What the features give and what the restart gives. Rows are shuffled, and all scores aligned.
version: 1
shuffle: true
runs: 3
alg: reseed
grids:
  - {dataset: [usps, mnist, digits], features: [unit, image], baseline: [kmeans, rinv]}
  - {dataset: [usps, mnist, digits], features: image, baseline: ncut, alg: none}
  - {dataset: yaleb, features: [unit, face], baseline: [kmeans, rinv]}
  - {dataset: yaleb, features: face, baseline: ncut, alg: none}
  - {dataset: pie, features: face, baseline: kmeans}
  - {dataset: pie, features: face, baseline: ncut, alg: none}
  - {dataset: wine, features: [unit, table], baseline: [kmeans, rinv]}
  - {dataset: wine, features: table, baseline: ncut, alg: none}
  - {dataset: 20newsgroups, features: [unit, text], baseline: [kmeans, rinv], alg: anneal}
  - {dataset: 20newsgroups, features: text, baseline: ncut, alg: none}
  - {dataset: usps, baseline: [kmeans, rcut, ncut, sesc, uspec, usenc, dnsc, fgnsc, mkkm]}
