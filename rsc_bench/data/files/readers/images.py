"""Reads image files of any size and mode into one matrix."""

import logging
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

from rsc_bench.data.files.limits import MAX_IMAGE_PIXELS, check_array
from rsc_bench.errors import InputError
from rsc_bench.progress import track
from rsc_bench.records import Array

logger = logging.getLogger(__name__)

SUFFIXES = {
    *(".png", ".jpg", ".jpeg", ".jfif", ".bmp", ".gif", ".tif", ".tiff", ".webp"),
    *(".pgm", ".ppm", ".pbm", ".pnm"),
}
# Pillow would hand some other formats, such as EPS, to outside programs.
_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "TIFF", "WEBP", "PPM")
_LONGEST_SIDE = 64
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, Image.DecompressionBombError)


def read_images(
    name: str, paths: list[Path], shape: tuple[int, ...] | None
) -> tuple[Array, tuple[int, ...], dict[int, str]]:
    """Return the flattened images, their shape, and why the files at some positions failed.

    Without a `shape`, they take their commonest size, and are grey unless most have colour.
    """
    if shape and shape[2:] not in ((), (1,), (3,)):
        raise InputError("--image-shape: image files are read with 1 or 3 channels")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Pillow's, on large images and odd metadata.
        height, width = shape[:2] if shape else _common_size(name, paths)
        check_array((len(paths), height, width, 3), 1)
        pixels, faults = np.zeros((len(paths), height, width, 3), np.uint8), {}
        for index, path in enumerate(track(paths, "reading images", len(paths))):
            try:
                pixels[index] = _pixels(path, (width, height))
            except _DAMAGE as error:
                faults[index] = str(error)
    coloured = np.mean([np.ptp(image, axis=2).max() > 8 for image in pixels]) > 0.5
    if not (shape[2:] == (3,) if shape else coloured):
        pixels = np.stack([np.asarray(Image.fromarray(image).convert("L")) for image in pixels])
    return pixels.reshape(len(paths), -1), pixels.shape[1:], faults


def _common_size(name: str, paths: list[Path]) -> tuple[int, int]:
    sizes: Counter[tuple[int, int]] = Counter()
    for path in paths:
        try:
            with Image.open(path, formats=_FORMATS) as image:
                turned = image.format == "JPEG" and image.getexif().get(0x0112, 1) in (5, 6, 7, 8)
                sizes[image.size if turned else (image.height, image.width)] += 1
        except _DAMAGE:
            continue  # It is reported when its pixels are read.
    common = max(sizes, key=lambda size: (sizes[size], size), default=(1, 1))
    scale = min(1, _LONGEST_SIDE / max(common))
    height, width = (max(1, round(side * scale)) for side in common)
    if len(sizes) > 1 or scale < 1:
        logger.info("%s: resized the images to %dx%d; see --image-shape", name, height, width)
    return height, width


def _pixels(path: Path, size: tuple[int, int]) -> Array:
    with Image.open(path, formats=_FORMATS) as file:
        if file.width * file.height > MAX_IMAGE_PIXELS:
            raise InputError(f"it has more than the limit of {MAX_IMAGE_PIXELS:,} pixels")
        file.draft(None, (4 * max(size),) * 2)  # A large JPEG decodes faster at a reduced size.
        image = ImageOps.exif_transpose(file)
    if image.mode.startswith(("I", "F")):  # Pillow's own conversion would clip at 255.
        values = np.nan_to_num(np.asarray(image, dtype=np.float64))
        full = next((top for top in (1, 255, 65535) if values.max() <= top), values.max())
        image = Image.fromarray((values.clip(0) * 255 / full).round().astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    shrinks = image.width >= size[0] and image.height >= size[1]
    filter_ = Image.Resampling.BOX if shrinks else Image.Resampling.BICUBIC
    return np.asarray(image.convert("RGB").resize(size, filter_))
