"""Reads GML, GraphML and Pajek, through NetworkX, as a table of nodes and a table of edges."""

import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from rsc_bench.data.files.faults import foreign_parser
from rsc_bench.data.files.readers.pajek import plain_pajek
from rsc_bench.data.files.table import NESTED, ParsedTable, frame_table
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array

if TYPE_CHECKING:  # It is imported only for a file that needs it.
    import networkx as nx

# How each format starts. In GML, comments and keys such as Creator may come before the graph.
# Possessive repeats of groups are avoided, since Python before 3.11.5 matches them wrongly.
_GML_START = r"""(?:\s|\#[^\n]*\n|\w+\s+(?:"[^"]*"|[\d.]+\s))*graph\s*\["""
_STARTS = {
    "GML": _GML_START,
    "GraphML": r"(?:\s|<\?[^>]*>|<!DOCTYPE[^>]*>|<!--(?:[^-]|-(?!->))*-->)*<graphml\b",
    "Pajek": r"(?i)(?:\s|%[^\n]*\n|\*network[^\n]*\n)*\*vertices\s+\d",
}
_STRING_OR_BARE_EXPONENT = re.compile(r'"[^"]*"|(?<![\w.])(?P<digits>\d+)(?=[eE][+-]?\d)')
_HEAD_BYTES = 2**16


@dataclass(frozen=True)
class Network:
    """A graph with the attributes of its nodes and edges, a row for each."""

    nodes: ParsedTable  # The first column is the number or key by which the edges name a node.
    edges: ParsedTable
    ends: Array  # The rows in `nodes` of each edge's two ends.


def read_network(name: str, content: bytes) -> Network | None:
    """Return the graph in UTF-8 text, or None if that is in none of the three formats."""
    head = content[:_HEAD_BYTES].decode(errors="ignore")
    kind = next((kind for kind, start in _STARTS.items() if re.match(start, head)), None)
    if kind is None:
        return None
    parse = {"GML": _parse_gml, "GraphML": _parse_graphml, "Pajek": _parse_pajek}[kind]
    with foreign_parser(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of ports, and of attributes without a type.
        graph = parse(content.decode())
    if not graph.number_of_edges():
        raise InputError(f"it is a {kind} file, but the graph has no edges")
    rows = {node: row for row, node in enumerate(graph)}
    starts, ends, attributes = zip(*graph.edges(data=True), strict=True)
    nodes = ({"id": node} | _other_than_id(own) for node, own in graph.nodes(data=True))
    return Network(
        _table(name, nodes, graph.graph.get("node_default", {})),
        _table(name, attributes, graph.graph.get("edge_default", {})),
        np.array([[rows[node] for node in side] for side in (starts, ends)]).T,
    )


def _parse_gml(text: str) -> "nx.Graph":
    import networkx as nx

    # NetworkX takes only ASCII, and refuses a repeated edge unless the graph says that it has some.
    text = text.encode("ascii", "xmlcharrefreplace").decode()
    text = re.sub(rf"\A{_GML_START}", r"\g<0> multigraph 1 ", text)
    return nx.parse_gml(_STRING_OR_BARE_EXPONENT.sub(_with_point, text), label=None)


def _with_point(found: re.Match[str]) -> str:
    """Write 1e-05, as igraph has it, as 1.0e-05. NetworkX would read 1, and an attribute e."""
    return f"{found['digits']}.0" if found["digits"] else found[0]


def _parse_graphml(text: str) -> "nx.Graph":
    import networkx as nx

    return nx.parse_graphml(text.lstrip(), force_multigraph=True)


def _parse_pajek(text: str) -> "nx.Graph":
    import networkx as nx

    lines, names = plain_pajek(text)
    graph = nx.parse_pajek(lines)
    nx.set_node_attributes(graph, {node: names.get(node, node) for node in graph}, "label")
    return graph


def _other_than_id(attributes: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in attributes.items() if key != "id"}


def _table(
    name: str, records: Iterable[Mapping[str, Any]], defaults: Mapping[str, Any]
) -> ParsedTable:
    """Return the attributes as columns, but for nested ones, such as how to draw a node."""
    import pandas as pd

    rows = [
        {key: value for key, value in own.items() if not isinstance(value, NESTED)}
        | {key: value for key, value in defaults.items() if key not in own}
        for own in records
    ]
    return frame_table(name, pd.DataFrame(rows, index=range(len(rows))))
