"""One HTML page that needs no other file and no network."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2

from rsc_bench.atomic import write_text
from rsc_bench.planning.plan import ALIGNED, BLOCK_ORDER
from rsc_bench.report.figures import FIGURES, figure_path
from rsc_bench.running.rows import Row
from rsc_bench.scoring.block_order import BLOCK_ORDER_NOTE
from rsc_bench.tables.folder import Table
from rsc_bench.tables.formats import FIGURES as COLUMNS
from rsc_bench.tables.formats import cells, three_decimals
from rsc_bench.tables.paper import printed_row

PAPER = "paper"


def write_page(tables: Sequence[Table], folder: Path) -> Path:
    """Write the page of the tables and of the figures that are in `folder`."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("rsc_bench.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pictures = {name: figure_path(folder, name, ".png") for name in FIGURES}
    page = templates.get_template("page.html").render(
        # The paper's own tables first.
        tables=[_table(t) for t in sorted(tables, key=lambda t: not t.name.startswith("table"))],
        figures=[
            {"name": name, "caption": FIGURES[name].caption, "png": _base64(path)}
            for name, path in pictures.items()
            if path.is_file()
        ],
        columns=COLUMNS,
        block_order_note=BLOCK_ORDER_NOTE,
    )
    write_text(folder / "report.html", page)
    return folder / "report.html"


def _base64(path: Path) -> str:
    return base64.b64encode(path.read_bytes()).decode()


def _table(table: Table) -> dict[str, Any]:
    views = {scoring: list(map(_ours, table.scored(scoring))) for scoring in (ALIGNED, BLOCK_ORDER)}
    rows = table.scored(ALIGNED) or table.scored(BLOCK_ORDER)
    views[PAPER] = [_printed(row) for row in rows if printed_row(row) and not row.plan.shuffle]
    known = [row.provenance for row in table.rows if row.provenance]
    return {
        "name": table.name,
        "views": views,
        "limits": table.limits,
        "machines": table.machines(),
        "seeds": sorted({f"{row.plan.seeds[0]} to {row.plan.seeds[-1]}" for row in table.rows}),
        "versions": sorted({f"{k} {v}" for each in known for k, v in each["versions"].items()}),
        "hashes": sorted(
            {f"{r.plan.dataset} {r.provenance['data'][:12]}" for r in table.rows if r.provenance}
        ),
    }


def _ours(row: Row) -> dict[str, Any]:
    deviations = {name: three_decimals(row.deviation(name)) for name in row.values}
    remark = "returned its start" if row.kept_start else ""
    return {
        "cells": cells(row),
        "deviations": deviations if row.plan.runs > 1 else {},
        "remark": f"{row.status}: {row.reason}" if row.reason else remark,
    }


def _printed(row: Row) -> dict[str, Any]:
    printed = {**printed_row(row), "Features": row.plan.features}
    remarks = {"--": "over the paper's limit of 12 hours", "O.M.": "out of memory in the paper"}
    return {"cells": printed, "deviations": {}, "remark": remarks.get(printed["Average"], "")}
