"""A figure's config, with a stand-in for each data set that is absent."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rsc_bench.benchmark.planning.config import (
    CONFIG_VERSION,
    bundled_config,
    checked_keys,
    plan_table,
    read_yaml,
)
from rsc_bench.benchmark.planning.plan import GRID_KEYS, RowPlan

# The key that cuts a larger data set down to as many of its first classes as fit.
MOST_SAMPLES = "most-samples"

# What is shown in place of an absent data set; every chain ends in the bundled digits.
_NEAREST = {"pie": "yaleb", "ar": "yaleb", "feret": "yale", "yaleb": "yale", "usps": "usps9298"}


@dataclass(frozen=True)
class FigureConfig:
    """The keys of a figure's config, as it is really run, and the stand-ins that this takes."""

    content: dict[str, Any]
    stand_ins: dict[str, str]  # For an absent data set, the one that is shown.

    def plans(self) -> list[RowPlan]:
        """Return the rows that the config asks to be run."""
        own_keys = ("version", MOST_SAMPLES)
        grid = {key: value for key, value in self.content.items() if key not in own_keys}
        return plan_table(checked_keys(grid, (*GRID_KEYS, "grids")), {})


def read_config(name: str, is_available: Callable[[str], bool]) -> FigureConfig:
    """Return the config that comes with rsc, on the nearest data sets that are available."""
    content = {"version": CONFIG_VERSION, **read_yaml(bundled_config(f"figures/{name}"))}
    stand_ins: dict[str, str] = {}
    for grid in _grids_with_data(content):
        shown = {wanted: _nearest(wanted, is_available) for wanted in _listed(grid["dataset"])}
        stand_ins |= {wanted: there for wanted, there in shown.items() if wanted != there}
        grid["dataset"] = list(dict.fromkeys(shown.values()))
    return FigureConfig(content, stand_ins)


def datasets_of(content: dict[str, Any]) -> list[str]:
    """Return the data sets that a config names."""
    names = (name for grid in _grids_with_data(content) for name in _listed(grid["dataset"]))
    return list(dict.fromkeys(names))


def _grids_with_data(content: dict[str, Any]) -> list[dict[str, Any]]:
    return [grid for grid in (content, *content.get("grids", ())) if "dataset" in grid]


def _listed(value: Any) -> list[str]:
    return value if isinstance(value, list) else [value]


def _nearest(dataset: str, is_available: Callable[[str], bool]) -> str:
    while not is_available(dataset):
        dataset = _NEAREST.get(dataset, "digits")
    return dataset
