# Documents, of which every method gets the same weighted terms.
# Run it from the repository's root, where the peer lies.
version: 1
data: texts
runs: 3
max-rows: 10000
method:
  - auto
  - {name: latent K-means, method: "benchmarks.text_peers:LatentKMeans"}
