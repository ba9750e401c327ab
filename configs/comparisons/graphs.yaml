# Graphs.
# The folder networks is not public; docs/comparing.md says what it holds.
version: 1
data: [graphs, networks]
runs: 3
against: auto
method: [auto, leiden, ncut]
