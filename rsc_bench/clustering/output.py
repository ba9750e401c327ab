"""The file of labels that `rsc cluster` writes."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from rsc_bench.data.dataset import Dataset
from rsc_bench.errors import InputError
from rsc_bench.records import Labels
from rsc_bench.spreadsheet import csv_text


def check_outputs(outputs: list[Path], inputs: list[Path]) -> None:
    """Refuse to write over an input, among the files of an input folder, or twice to one path."""
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise InputError("--out and --plot name the same file")
    for output in outputs:
        for source in filter(Path.exists, inputs):
            if output.is_file() and output.samefile(source):
                raise InputError(f"{output} is an input, and is never written over")
            # An earlier labels.csv there is not read as a sample; anything else might be.
            if source.resolve() in output.resolve().parents and output.suffix != ".csv":
                raise InputError(f"{output} lies in the input folder; write it elsewhere")


def labels_csv(dataset: Dataset, labels: Labels) -> str:
    """Return a row for each input row: its identifier or number, and its cluster if it has one."""
    ids, clusters = dataset.ids, labels
    if dataset.kept is not None:
        ids, clusters = dataset.all_ids, np.full(len(dataset.kept), "", dtype=object)
        clusters[dataset.kept] = labels
    names: Iterable[object] = range(1, len(clusters) + 1) if ids is None else ids
    heading = "id" if dataset.id_name.lower() == "cluster" else dataset.id_name
    header = ["row" if ids is None else heading, "cluster"]
    return csv_text(header, zip(names, clusters.tolist(), strict=True))
