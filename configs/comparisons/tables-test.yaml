# For reporting only: nothing was fitted or chosen on these sets.
# Measurements in different units, so the other methods get rsc's table features.
# The last two methods are plug-ins: pip install genieclust lumbermark
version: 1
data: tables-test
against: auto
runs: 3
max-rows: 10000
method: [auto, kmeans, kmeans+reseed, ward, gmm, spectral, "genieclust:Genie", "lumbermark:Lumbermark"]
