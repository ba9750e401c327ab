# For reporting only: nothing was fitted or chosen on these sets.
# Coordinates in one unit, so the other methods get the columns as they are.
# The last two methods are plug-ins: pip install genieclust lumbermark
version: 1
data: shapes-test
against: auto
runs: 3
max-rows: 10000
features: raw
method: [auto, kmeans, kmeans+reseed, ward, gmm, spectral, hdbscan, "genieclust:Genie", "lumbermark:Lumbermark"]
