# Graphs, with no method told the count.
# The folder networks is not public; see docs/reference/suites.md.
version: 1
data: [graphs, networks]
runs: 3
clusters: auto
against: auto
method: [auto, leiden, ncut]
