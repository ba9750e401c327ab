# Graphs.
# The folder networks is not public; see docs/reference/suites.md.
version: 1
data: [graphs, networks]
runs: 3
against: auto
method: [auto, leiden, ncut]
