"""Recognises columns that are named as the pixels of an image."""

import math
import re

import numpy as np

from rsc_bench.support.records import Array

_NUMBERED = re.compile(r"(?:pixel|pix|px)[ _.-]?(\d{1,9})", re.IGNORECASE)
_ROW_AND_COLUMN = re.compile(r"(?:pixel|pix|px)[ _.-]?(\d{1,9})[ _.x-](\d{1,9})", re.IGNORECASE)
_ROW_BY_COLUMN = re.compile(r"(\d{1,9})x(\d{1,9})")
_SHORTEST_SIDE = 4
_SAMPLED_IMAGES = 200


def pixel_place(heading: str) -> tuple[int, ...] | None:
    """Return the number in a heading such as pixel12, or the two in pixel_3_4 or 3x4."""
    for pattern in (_NUMBERED, _ROW_AND_COLUMN, _ROW_BY_COLUMN):
        if found := pattern.fullmatch(heading):
            return tuple(map(int, found.groups()))
    return None


def square_shape(count: int) -> tuple[int, ...] | None:
    """Return the shape of a square grey or colour image of `count` values, if there is one."""
    for channels in (1, 3):
        side = math.isqrt(count // channels)
        if channels * side**2 == count and side >= _SHORTEST_SIDE:
            return (side, side) if channels == 1 else (side, side, 3)
    return None


def arrange_pixels(
    places: dict[int, tuple[int, ...]], values: dict[int, Array]
) -> tuple[list[int], tuple[int, ...]] | None:
    """Return the columns in the order of an image's values and its shape, if they make one."""
    columns = sorted(places, key=places.__getitem__)
    if len({len(place) for place in places.values()}) != 1:
        return None
    if len(set(places.values())) < len(places):
        return None
    sides = tuple(len(set(axis)) for axis in zip(*places.values(), strict=True))
    if len(sides) == 2:
        whole = math.prod(sides) == len(columns) and min(sides) >= _SHORTEST_SIDE
        return (columns, sides) if whole else None
    span = places[columns[-1]][0] - places[columns[0]][0] + 1
    shape = square_shape(len(columns))
    if shape is None or span != len(columns):
        return None
    if len(shape) == 3 and _has_planes([values[column][:_SAMPLED_IMAGES] for column in columns]):
        columns = np.reshape(columns, (3, -1)).T.ravel().tolist()
    return columns, shape


def _has_planes(columns: list[Array]) -> bool:
    """Tell whether all the red comes first, as in CIFAR, by which reading is the smoother."""
    images = np.nan_to_num(np.column_stack(columns))
    side = math.isqrt(len(columns) // 3)
    as_planes = np.moveaxis(images.reshape(-1, 3, side, side), 1, 3)
    as_triples = images.reshape(-1, side, side, 3)

    def roughness(stack: Array) -> float:
        return sum(np.abs(np.diff(stack, axis=axis)).mean() for axis in (1, 2))

    return roughness(as_planes) < roughness(as_triples)
