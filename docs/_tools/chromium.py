"""Starts a headless Chromium, for the tests of rsc's pages and for the manual's pictures."""

import os
import shutil
import subprocess
from pathlib import Path

BROWSER = next(filter(None, map(shutil.which, ("google-chrome", "chromium"))), None)
_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


def open_page(page: Path, *flags: str) -> str:
    """Open a local page, with a profile in the page's folder, and return what Chromium prints."""
    if BROWSER is None:
        raise FileNotFoundError("Chromium is not installed")
    page = page.resolve()
    command = [BROWSER, *_FLAGS, *flags, f"--user-data-dir={page.parent / 'profile'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")  # Chromium does not start as root without it.
    return subprocess.run(
        [*command, page.as_uri()], capture_output=True, encoding="utf-8", timeout=120, check=True
    ).stdout
