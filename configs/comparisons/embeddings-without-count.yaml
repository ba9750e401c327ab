# Sentence embeddings without their texts, with no method told the count.
# The folder is not public; see docs/reference/suites.md.
# Run it from the repository's root, where the peer lies, after: pip install umap-learn evoc
version: 1
data: embeddings
ignore-column: text
runs: 3
max-rows: 2500
clusters: auto
against: auto
method:
  - auto
  - kmeans
  - leiden
  - evoc
  - {name: UMAP and HDBSCAN, method: "benchmarks.text_peers:UmapHdbscan"}
