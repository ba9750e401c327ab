"""Brings a Pajek file into the plain form that NetworkX reads correctly.

NetworkX needs a line for every vertex, merges vertices of one name, and takes a list of neighbours
for a single weighted edge.
"""

import re
from collections.abc import Iterator

from rsc_bench.data.files.limits import check_array
from rsc_bench.support.errors import InputError

_VERTEX = re.compile(r"""(\d+)\s*(?:"([^"]*)"|(\S+))?(.*)""")
_BYTES_PER_VERTEX = 500


def plain_pajek(text: str) -> tuple[list[str], dict[str, str]]:
    """Return lines in which each vertex is named by its number, and the vertices' own names."""
    vertices: dict[int, str] = {}
    names: dict[str, str] = {}
    arcs: list[str] = []
    for (keyword, *arguments), lines in _sections(text):
        if keyword == "*vertices" and not vertices:
            vertices, names = _vertices(int(arguments[0]), lines)
        elif keyword in ("*edges", "*arcs"):
            arcs += lines
        elif keyword in ("*edgeslist", "*arcslist"):
            lists = [line.split() for line in lines]
            arcs += [f"{start} {end}" for start, *ends in lists for end in ends]
        elif keyword == "*matrix" and len(lines) == len(vertices):
            arcs += _matrix_arcs(lines)
        elif keyword != "*network" or vertices:
            raise InputError(
                f"its section {keyword} cannot be read; a Pajek file must hold one network, "
                "without partitions or vectors"
            )
    listed = [f"{number} {number} {rest}" for number, rest in vertices.items()]
    checked = [_checked_arc(arc, len(vertices)) for arc in arcs]
    return [f"*vertices {len(vertices)}", *listed, "*arcs", *checked], names


def _sections(text: str) -> list[tuple[list[str], list[str]]]:
    """Return the words of each line that begins with *, and the lines under it."""
    sections: list[tuple[list[str], list[str]]] = []
    for line in map(str.strip, text.splitlines()):
        if line.startswith("*"):
            sections.append((line.lower().split(), []))
        elif line and not line.startswith("%") and sections:
            sections[-1][1].append(line)
    return sections


def _vertices(count: int, lines: list[str]) -> tuple[dict[int, str], dict[str, str]]:
    """Return what follows each vertex's name, and the names, both by the vertex's number."""
    check_array((count,), _BYTES_PER_VERTEX)  # They need not be listed, so the file may be small.
    vertices, names = dict.fromkeys(range(1, count + 1), ""), {}
    for line in lines:
        found = _VERTEX.match(line)
        if not found or (number := int(found[1])) not in vertices:
            raise InputError(f"{line[:60]!r} is not one of its {count:,} vertices")
        vertices[number], names[str(number)] = found[4], found[2] or found[3] or str(number)
    return vertices, names


def _matrix_arcs(lines: list[str]) -> Iterator[str]:
    for start, line in enumerate(lines, start=1):
        for end, weight in enumerate(line.split(), start=1):
            if float(weight):
                yield f"{start} {end} {weight}"


def _checked_arc(arc: str, n_vertices: int) -> str:
    ends, rest = arc.split()[:2], arc.split(maxsplit=2)[2:]
    if len(ends) < 2 or not all(end.isdecimal() and 0 < int(end) <= n_vertices for end in ends):
        raise InputError(f"{arc[:60]!r} is not an edge between two of its {n_vertices:,} vertices")
    return " ".join([*(str(int(end)) for end in ends), *rest])
