# For reporting only: nothing was fitted or chosen on these sets.
# Shapes, with no method told the count. The other methods get the columns as they are.
version: 1
data: shapes-test
runs: 3
max-rows: 2500
features: raw
clusters: auto
against: auto
method: [auto, kmeans, hdbscan, leiden]
