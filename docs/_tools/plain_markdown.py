"""A Sphinx extension that adds what the site needs, so that the pages can stay plain Markdown."""

import re
from typing import Any

from sphinx.application import Sphinx


def navigation(index: str) -> str:
    """Return a hidden toctree for each section of the index, of the pages that its list names."""
    trees = []
    for section in re.split(r"^## ", index, flags=re.M)[1:]:
        caption = section.splitlines()[0]
        pages = re.findall(r"^- \[.*?\]\((.*?)\.md\)", section, re.M)
        trees += ["```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```"]
    return "\n".join(trees)


def complete_page(app: Sphinx, name: str, source: list[str]) -> None:
    """Give the index its navigation, and a stored ranking a title and a link to its report."""
    if name == app.config.root_doc:
        source[0] += "\n" + navigation(source[0])
    elif name.startswith("results/"):
        title = f"# The comparison {name.split('/')[1]}"
        link = "[Its report](report.html) has the scores on each data set."
        source[0] = "\n\n".join(["---\norphan: true\n---", title, source[0], link])


def open_reports(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Make a link to one of rsc's HTML reports open it. Sphinx would offer it as a download."""
    if "body" in context:
        context["body"] = re.sub(r' download=""(?= href="[^"]*\.html")', "", context["body"])


def examples_as_code(app: Sphinx, context: Any, lines: list[str]) -> None:
    """Show the examples that end a command's help as a block of code."""
    for place, line in enumerate(lines):
        if line.startswith("| Example"):
            examples = [example.removeprefix("|") for example in lines[place + 1 :]]
            lines[place:] = [".. code-block:: sh", "", *examples]
            return


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", complete_page)
    app.connect("html-page-context", open_reports)
    app.connect("sphinx-click-process-description", examples_as_code)
    return {"parallel_read_safe": True}
