# Coordinates in one unit, so the other methods get the columns as they are.
# The last two methods are plug-ins: pip install genieclust lumbermark
version: 1
data: shapes
max-rows: 10000
features: raw
method: [auto, kmeans, kmeans+reseed, ncut, ward, gmm, spectral, birch, hdbscan, "genieclust:Genie", "lumbermark:Lumbermark"]
