"""Fills a template that extends base.html, to make a page that needs no other file or network."""

from pathlib import Path
from typing import Any

import jinja2


def render_page(template: Path, /, **values: Any) -> str:
    """Return the page of `template`, in which every value is escaped."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([template.parent, Path(__file__).parent]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template(template.name).render(**values)
    return page.encode(errors="replace").decode()  # A file's name may hold bytes that are no text.
