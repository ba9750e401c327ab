# The same embeddings beside their texts, which only auto can use.
version: 1
data: embeddings
runs: 3
method: [auto]
