"""Reads Parquet files."""

import numpy as np
import pandas as pd

from rsc_bench.data.files.limits import check_array
from rsc_bench.data.files.source import Source
from rsc_bench.data.files.table import Table, frame_table
from rsc_bench.errors import import_extra


def read_parquet(source: Source) -> Table:
    """Return the table; a column of equally long vectors becomes a column for each entry."""
    parquet = import_extra("pyarrow.parquet", extra="parquet", purpose="reading Parquet")
    with source.open() as stream:
        file = parquet.ParquetFile(stream)
        check_array((file.metadata.num_rows, file.metadata.num_columns))
        frame = file.read().to_pandas(ignore_metadata=True)
    frame = frame.rename(columns={"__index_level_0__": "Unnamed: 0"})
    parts = [_spread(column) for _, column in frame.items()]
    return frame_table(source.name, pd.concat(parts, axis=1))


def _spread(column: pd.Series) -> pd.Series | pd.DataFrame:
    if column.empty or not isinstance(column.iloc[0], np.ndarray):
        return column
    shapes = {np.shape(vector) for vector in column}
    if len(shapes) > 1 or column.iloc[0].dtype.kind not in "iuf":
        return column
    return pd.DataFrame(np.stack(column.tolist())).add_prefix(f"{column.name}.")
