"""The usual ways to cluster embeddings and texts, as plug-ins. From the repository's root:

rsc compare embeddings/ --method auto --method benchmarks.text_peers:UmapKMeans
rsc compare texts/ --method auto --method benchmarks.text_peers:LatentKMeans
"""

from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.cluster import KMeans
from sklearn.decomposition import TruncatedSVD
from sklearn.preprocessing import normalize


class _ReducedKMeans(ClusterMixin, BaseEstimator):
    """K-means with ten starts on what a subclass's `reduce` makes of the rows."""

    def __init__(self, n_clusters=8, random_state=None):
        self.n_clusters = n_clusters
        self.random_state = random_state

    def fit(self, X, y=None):
        model = KMeans(self.n_clusters, n_init=10, random_state=self.random_state)
        self.labels_ = model.fit_predict(self.reduce(X))
        return self


class UmapKMeans(_ReducedKMeans):
    """UMAP to 5 dimensions, by cosine and with no least distance, then K-means."""

    def reduce(self, X):
        from umap import UMAP

        reducer = UMAP(n_components=5, min_dist=0, metric="cosine", random_state=self.random_state)
        return reducer.fit_transform(X)


class LatentKMeans(_ReducedKMeans):
    """Latent semantic analysis: 100 singular vectors and unit rows, then K-means."""

    def reduce(self, X):
        reducer = TruncatedSVD(min(100, X.shape[1] - 1), random_state=self.random_state)
        return normalize(reducer.fit_transform(X))

    def __sklearn_tags__(self):
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags
