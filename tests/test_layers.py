import ast
from pathlib import Path

import rsc_bench

PACKAGE = Path(rsc_bench.__file__).parent
# Lowest first; top-level modules that are not named come before all of these.
LAYERS = [
    "numerics",
    "validation",
    "graph",
    "data",
    "features",
    "baselines",
    "restarts",
    "auto",
    "methods",
    "prediction",
    "estimators",
    "scoring",
    "clustering",
    "planning",
    "running",
    "tables",
    "comparing",
    "report",
    "cli",
]


def height(name):
    return LAYERS.index(name) if name in LAYERS else -1


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [f"{prefix}{alias.name}".split(".") for alias in node.names]
            yield from (name[1] for name in names if name[0] == "rsc_bench" and name[1:])


def test_imports_run_one_way():
    entry_points = {PACKAGE / "__init__.py", PACKAGE / "__main__.py"}
    upward = [
        (str(path.relative_to(PACKAGE)), part)
        for path in set(PACKAGE.rglob("*.py")) - entry_points
        for part in imported_parts(path)
        if height(part) > height(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))
    ]
    assert not upward
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} <= set(LAYERS)
