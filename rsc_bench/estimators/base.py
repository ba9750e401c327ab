"""What the estimators share: a constructor made from the method's own parameters, and `fit`."""

import inspect
import numbers
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import Tags, check_random_state
from sklearn.utils.validation import validate_data

from rsc_bench.errors import InputError
from rsc_bench.records import Clustering, Matrix


class MethodEstimator(ClusterMixin, BaseEstimator, ABC):
    """A method of a registry. After `fit` it has `labels_`, `embedding_` and `details_`."""

    _method: ClassVar[str]
    _parameter_names: ClassVar[tuple[str, ...]]
    n_clusters: int
    random_state: Any

    def __init__(self, n_clusters: int = 8, **parameters: Any) -> None:
        """Each method's class gets its own constructor from `_wrap`."""

    @classmethod
    def _wrap(cls, method: str, defaults: Mapping[str, Any], **options: Any) -> None:
        """Make the method's parameters, and `options` of the estimator, constructor arguments.

        scikit-learn reads them from the signature. Building it keeps each default in one place.
        """
        argument = inspect.Parameter
        keywords = {**options, **defaults, "random_state": 0}
        own, count, _ = inspect.signature(MethodEstimator.__init__).parameters.values()
        signature = inspect.Signature(
            [own, count]
            + [argument(name, argument.KEYWORD_ONLY, default=keywords[name]) for name in keywords]
        )

        def __init__(self: MethodEstimator, *arguments: Any, **values: Any) -> None:
            bound = signature.bind(self, *arguments, **values)
            bound.apply_defaults()
            del bound.arguments["self"]
            self.__dict__.update(bound.arguments)

        __init__.__signature__ = signature  # type: ignore[attr-defined]
        cls.__init__ = __init__  # type: ignore[method-assign]
        cls._method, cls._parameter_names = method, tuple(defaults)

    def fit(self, X: Any, y: Any = None) -> Self:
        """Cluster the rows of `X`: an array, a DataFrame or a sparse matrix. `y` is ignored."""
        parameters = {name: getattr(self, name) for name in self._parameter_names}
        found = self._run(self._validated(X, reset=True), self._seed(), parameters)
        self.labels_ = found.labels.astype(np.intp, copy=False)
        self.embedding_ = found.embedding
        self.details_ = found.details
        return self

    @abstractmethod
    def _run(self, X: Matrix, seed: int, parameters: dict[str, Any]) -> Clustering: ...

    def _validated(self, X: Any, *, reset: bool) -> Matrix:
        floats = [np.float64, np.float32]
        return validate_data(self, X, accept_sparse="csr", dtype=floats, reset=reset)

    def _seed(self) -> int:
        """A whole number is the seed itself, so that estimators and functions agree."""
        state = self.random_state
        if isinstance(state, numbers.Integral) and int(state) >= 0:
            return int(state)
        if isinstance(state, np.random.Generator):
            return int(state.integers(2**31))
        if state is None or isinstance(state, np.random.RandomState):
            return int(check_random_state(state).randint(2**31 - 1))
        raise InputError(
            f"random_state must be a whole number of at least 0, a generator or None, not {state!r}"
        )

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags
