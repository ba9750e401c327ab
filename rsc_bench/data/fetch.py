"""Finds a named data set's files, and downloads those that are missing."""

import logging
import os
import re
import sys
from pathlib import Path

import pooch

from rsc_bench.atomic import replacing
from rsc_bench.data.catalog import CATALOG, Download
from rsc_bench.errors import InputError, MissingDataError

logger = logging.getLogger(__name__)


def data_folder(data_dir: Path | str | None = None) -> Path:
    """Return `data_dir`, else RSC_DATA_DIR, else a folder in the user's cache."""
    chosen = data_dir or os.environ.get("RSC_DATA_DIR")
    return Path(chosen).expanduser() if chosen else _cache_folder()


def _cache_folder() -> Path:
    return Path(pooch.os_cache("rsc")) / "data"


def _find(download: Download, folder: Path) -> Path | None:
    # The cache holds what could not be saved to a read-only data folder.
    places = (folder / download.name, _cache_folder() / download.name)
    return next((path for path in places if path.is_file()), None)


def _find_supplied(name: str, folder: Path) -> Path | None:
    if not folder.is_dir():
        return None
    # Copies go by names such as PIE_32x32.mat and CMU-PIE.
    usual = re.compile(rf"(cmu[-_]?)?{name}s?([-_]\d+x\d+)?(\.mat)?", re.IGNORECASE)
    found = sorted(path for path in folder.iterdir() if usual.fullmatch(path.name))
    exact = [path for path in found if path.name in (name, f"{name}.mat")]
    found = exact or found
    if len(found) > 1:
        names = ", ".join(path.name for path in found)
        raise InputError(f"{folder} holds several copies of {name} ({names}); keep one there")
    return found[0] if found else None


def is_present(name: str, data_dir: Path | str | None = None) -> bool:
    """Tell whether the named data set can be loaded without a download."""
    entry, folder = CATALOG[name], data_folder(data_dir)
    if entry.downloads:
        return all(_find(download, folder) for download in entry.downloads)
    return entry.bundled or _find_supplied(name, folder) is not None


def fetch(name: str, data_dir: Path | str | None = None) -> list[Path]:
    """Return the checked files of the named data set, downloading any that are missing."""
    entry, folder = CATALOG[name], data_folder(data_dir)
    if entry.bundled or entry.downloads:
        return [fetch_file(download, folder) for download in entry.downloads]
    supplied = _find_supplied(name, folder)
    if supplied is None:
        raise MissingDataError(
            f"{name} ({entry.description}) is licensed to each user: put {name}.mat (variables "
            f"fea and gnd), or a folder {name}/ with a subfolder of images per person, in {folder}"
        )
    return [supplied]


def fetch_file(download: Download, folder: Path) -> Path:
    """Return the file from `folder`, or else from the first address that gives it intact."""
    if path := _find(download, folder):
        if pooch.file_hash(str(path)) not in download.checksums:
            raise InputError(
                f"{path} is damaged or another version: its SHA-256 is not "
                f"{download.checksums[0]}. Move it away, and it is fetched from {download.urls[0]}"
            )
        return path
    target = (folder if _is_writable(folder) else _cache_folder()) / download.name
    failures = []
    for url in download.urls:
        logger.info("downloading %s from %s", download.name, url)
        try:
            _download(url, target, download.checksums)
        except OSError as error:
            failures.append(f"{url} ({error.strerror or type(error).__name__})")
        else:
            return target
    raise MissingDataError(
        f"{download.name} is not in {folder} and could not be downloaded. "
        f"Put it there yourself; its source is {' or '.join(failures)}"
    )


def _is_writable(folder: Path) -> bool:
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    # The mode is read too, since os.access lets root write anywhere.
    return os.access(existing, os.W_OK) and bool(existing.stat().st_mode & 0o222)


def _download(url: str, target: Path, checksums: tuple[str, ...]) -> None:
    downloader = pooch.HTTPDownloader(progressbar=sys.stderr.isatty(), timeout=30)
    with replacing(target) as scratch:
        downloader(url, str(scratch), None)
        if pooch.file_hash(str(scratch)) not in checksums:
            raise OSError(0, "wrong checksum")
