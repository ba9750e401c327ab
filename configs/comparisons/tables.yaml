# Measurements in different units, so the other methods get rsc's table features.
# The last two methods are plug-ins: pip install genieclust lumbermark
version: 1
data: tables
runs: 3
max-rows: 10000
method: [auto, kmeans, kmeans+reseed, ward, gmm, spectral, "genieclust:Genie", "lumbermark:Lumbermark"]
