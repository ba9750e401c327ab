"""The names of what can rank methods. It imports no numerical library."""

SILHOUETTE, CUT, STABILITY, AGREEMENT = "Silhouette", "Cut", "Stability", "Agreement"
GEOMETRIC = (SILHOUETTE, "Calinski-Harabasz", "Davies-Bouldin")
# These need no classes; fit.py defines them.
FIT = (*GEOMETRIC, CUT, STABILITY, AGREEMENT)
LOWER_IS_BETTER = ("Davies-Bouldin", CUT)
FIT_NOTE = (
    "Measures without classes show how well clusters fit the data, not whether they are true, and "
    "each favours methods that think as it does."
)
