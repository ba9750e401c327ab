# Graphs, with no method told the count.
# The folder networks is not public; docs/comparing.md says what it holds.
version: 1
data: [graphs, networks]
runs: 3
clusters: auto
against: auto
method: [auto, leiden, ncut]
