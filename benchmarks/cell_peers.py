"""scanpy's usual steps as a plug-in, which takes the raw counts. From the repository's root:

pip install scanpy igraph
rsc compare cells -k auto --method auto --method benchmarks.cell_peers:Scanpy@raw
"""

import anndata
import scanpy
from scipy.sparse import csr_matrix
from sklearn.base import BaseEstimator, ClusterMixin


class Scanpy(ClusterMixin, BaseEstimator):
    """Scaled logarithms of 2,000 variable genes, 50 components, 15 neighbours, and Leiden."""

    def __init__(self, resolution=1.0, random_state=0):
        self.resolution = resolution
        self.random_state = random_state

    def fit(self, X, y=None):
        cells, seed = anndata.AnnData(csr_matrix(X, dtype="float32")), self.random_state
        scanpy.pp.filter_genes(cells, min_cells=3)
        scanpy.pp.normalize_total(cells)
        scanpy.pp.log1p(cells)
        scanpy.pp.highly_variable_genes(cells, n_top_genes=min(2000, cells.n_vars))
        scanpy.pp.pca(cells, random_state=seed)
        scanpy.pp.neighbors(cells, random_state=seed)
        scanpy.tl.leiden(cells, self.resolution, flavor="igraph", n_iterations=2, random_state=seed)
        self.labels_ = cells.obs["leiden"].cat.codes.to_numpy()
        return self

    def __sklearn_tags__(self):
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags
