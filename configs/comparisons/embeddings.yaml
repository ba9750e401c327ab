# Sentence embeddings without their texts. The folder is not public; see docs/reference/suites.md.
# Run it from the repository's root, where the peer lies, after: pip install umap-learn
version: 1
data: embeddings
ignore-column: text
runs: 3
method:
  - auto
  - kmeans
  - {name: UMAP and K-means, method: "benchmarks.text_peers:UmapKMeans"}
