"""Loads what the user names: a data set of the catalog, a file or a folder."""

import logging
from pathlib import Path

from rsc_bench.data.catalog import CATALOG
from rsc_bench.data.dataset import Dataset
from rsc_bench.data.files import read_dataset
from rsc_bench.data.named import check_dataset_name, load_named
from rsc_bench.data.read_options import ReadOptions

logger = logging.getLogger(__name__)


def load_dataset(
    name_or_path: str | Path,
    data_dir: Path | str | None = None,
    options: ReadOptions | None = None,
) -> Dataset:
    """Return a named data set, or else the content of a path; "-" is standard input."""
    if isinstance(name_or_path, str) and name_or_path in CATALOG:
        if Path(name_or_path).exists():
            logger.info("%s is the named data set; write ./%s for yours", *[name_or_path] * 2)
        if options not in (None, ReadOptions()):
            logger.warning("the options for reading files do not apply to %s", name_or_path)
        return load_named(name_or_path, data_dir)
    check_dataset_name(str(name_or_path))
    return read_dataset(name_or_path, options)


def has_versions(name: str) -> bool:
    """Tell whether the features decide which files stand for this name in a table."""
    return name == "20newsgroups"


def version_for(name: str, features: str, data_dir: Path | str | None = None) -> str:
    """Return the data set that a table's row with these features is computed on."""
    return name
