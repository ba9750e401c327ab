# Tables with categories and missing cells, with no method told the count.
# Run it from the repository's root, where the peers lie, after: pip install stepmix
version: 1
data: mixed
runs: 1  # The latent classes are slow to try at every count.
clusters: auto
against: auto
method:
  - auto
  - kmeans
  - {name: plain K-means, method: "benchmarks.mixed_peers:PlainKMeans@raw"}
  - {name: latent classes, method: "benchmarks.mixed_peers:LatentClasses@raw"}
