# Table 6 of the paper: four graph-learning methods against a random start, on the large sets.
version: 1
dataset: [usps, pie, 20newsgroups, mnist, youtubeface]
grids:
  - baseline: [bdrsc, awscgld, uomvsc, mvcmk]
  - baseline: rinv
    alg: [1, 2]
    chains-only: true
