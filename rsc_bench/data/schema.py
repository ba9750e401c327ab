"""What became of each of the user's columns: enough to explain clusters and to read new rows."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["table", "image", "face", "text", "embedding", "counts", "graph"]
Role = Literal["number", "category", "vector", "text", "class", "identifier", "unused"]


@dataclass(frozen=True)
class Column:
    """One column of the user's table."""

    name: str  # Its heading, or else its number from 1.
    role: Role
    position: int = 0  # In the user's table, from 0.
    # Its columns of the samples are `width` in a row from `first`: one for a number, one for
    # each category, one for each entry of a vector, and none for the other roles.
    first: int = 0
    width: int = 0
    categories: tuple[str, ...] = ()
    # What stands in for a missing number or vector. A missing category is 0 in all its columns.
    fill: float | tuple[float, ...] | None = None
    n_missing: int = 0  # The rows in which a missing value was filled in.
    treatment: str = ""  # What was done to it, in a line for the user.

    @property
    def gaps(self) -> int:
        """The name under which `n_missing` was released."""
        return self.n_missing

    @property
    def features(self) -> range:
        """The positions of its columns in the samples."""
        return range(self.first, self.first + self.width)


@dataclass(frozen=True)
class Schema:
    """How a file became samples. A bare matrix, a graph and a folder have no `columns`."""

    columns: tuple[Column, ...] = ()
    headed: bool = False  # Whether new columns are found by name, and not by position.
    kind: Kind = "table"
    n_features: int = 0  # 0 for documents.
    image_shape: tuple[int, ...] | None = None
    feature_names: tuple[str, ...] = ()  # Of a matrix whose columns have names, such as genes.
    # The values that became black and white, in image files of more than 8 bits.
    pixel_range: tuple[float, float] | None = None

    def with_role(self, *roles: Role) -> list[Column]:
        """Return the columns that have one of `roles`, in the user's order."""
        return [column for column in self.columns if column.role in roles]
