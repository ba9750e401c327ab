# Single cells, with no method told the count.
# The folder is not public; see docs/reference/suites.md.
# Run it from the repository's root, where the peer lies, after: pip install scanpy igraph
version: 1
data: cells
runs: 3
clusters: auto
against: auto
method:
  - auto
  - kmeans
  - leiden
  - {name: scanpy, method: "benchmarks.cell_peers:Scanpy@raw"}
