"""The names of what a comparison measures beside the paper's scores.

It imports no numerical library.
"""

# Adjusted mutual information. It is slow to compute, so it is taken only to rank by.
AMI = "AMI"
# The number of clusters that a method found, and the share of the rows that it left in none.
CLUSTERS, NOISE = "Clusters", "Noise"

SILHOUETTE, CUT, STABILITY, AGREEMENT = "Silhouette", "Cut", "Stability", "Agreement"
GEOMETRIC = (SILHOUETTE, "Calinski-Harabasz", "Davies-Bouldin")
# These need no classes; fit.py defines them.
FIT = (*GEOMETRIC, CUT, STABILITY, AGREEMENT)
LOWER_IS_BETTER = ("Davies-Bouldin", CUT)
FIT_NOTE = (
    "Measures without classes show how well clusters fit the data, not whether they are true, and "
    "each favours methods that think as it does."
)
