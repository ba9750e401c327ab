# For reporting only: nothing was fitted or chosen on these sets.
# Tables, with no method told the count. The other methods get rsc's table features.
version: 1
data: tables-test
runs: 3
max-rows: 2500
clusters: auto
against: auto
method: [auto, kmeans, hdbscan, leiden]
