# Documents, of which every method gets the same weighted terms.
version: 1
data: texts
max-rows: 10000
method: [auto, kmeans, ncut, kmeans+anneal]
