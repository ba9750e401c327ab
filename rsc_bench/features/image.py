"""`image`: gradient histograms, for digits, letters and other small centred pictures."""

from rsc_bench.data.dataset import Dataset
from rsc_bench.features.gradients import Recipe, gradient_features
from rsc_bench.records import Matrix

RECIPE = Recipe(
    directions=12,
    cell_pixels=4,
    cells=(5, 8),
    spread=0.4,
    magnitude_power=1,
    count_power=0.4,
    tones=True,
    components=128,
    whitening=0.5,
)


def make(dataset: Dataset) -> Matrix:
    """Return half-whitened principal components of coarse histograms, at unit length."""
    return gradient_features(dataset, "image", RECIPE)
