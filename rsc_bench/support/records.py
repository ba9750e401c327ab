"""The array types and the records that methods return."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# Integers in 0..n_clusters-1, one per sample, in input order.
Labels: TypeAlias = NDArray[Any]
# One sample per row: a float ndarray, a memory map or a SciPy CSR array. SciPy ships no types.
Matrix: TypeAlias = Any


@dataclass(frozen=True)
class Cycle:
    """The state of a restart after one cycle."""

    moved: int  # Samples whose cluster changed.
    criterion: float  # What the restart stops on or minimises; see its docstring.
    labels: Labels | None = None  # None where keeping them would cost too much memory.
    stage: str = ""


@dataclass(frozen=True)
class Clustering:
    """Labels in input order, and whatever else the method has."""

    labels: Labels
    embedding: Array | None = None
    # Builds the last (n, n) affinity, or its rows and columns at the given indices, as CSR.
    affinity: Callable[[Array | None], Matrix] | None = None
    cycles: tuple[Cycle, ...] = ()
    # Small facts that JSON can hold, such as iteration counts and objective values.
    details: dict[str, Any] = field(default_factory=dict)
    # If the clusters were found in a scaling of the features: a frozen record of arrays, whose
    # `apply` takes any rows of features there.
    space: Any = None


# The random part of a baseline; `prepare` has already done the work that no seed changes.
Draw: TypeAlias = Callable[[np.random.Generator], Clustering]
