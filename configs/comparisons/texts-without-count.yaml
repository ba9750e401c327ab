# Documents, with no method told the count. Every method gets the same weighted terms.
# Run it from the repository's root, where the peer lies.
version: 1
data: texts
runs: 3
max-rows: 2500
clusters: auto
against: auto
method:
  - auto
  - leiden
  - {name: latent Leiden, method: "benchmarks.text_peers:LatentLeiden"}
