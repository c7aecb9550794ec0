"""Loads, graphs, rates and procedures, for the terminal."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from rich.console import Group, RenderableType
from rich.text import Text

from whyrank.graph.graph import Graph
from whyrank.graph.rates import RateRow, Rates
from whyrank.graph.settings import made_by
from whyrank.loaders.report import LoadReport
from whyrank.queries.catalog.rows import GraphDescription, WrittenProperty
from whyrank.render.text import number, plain, score_state, table


def load_account(report: LoadReport) -> RenderableType:
    counts = [(f"{count:,}", f"{kind} nodes") for kind, count in report.nodes.items()]
    counts += [(f"{count:,}", f"{kind} edges") for kind, count in report.edges.items()]
    parts: list[RenderableType] = [table("", "", right=(0,), rows=counts)]
    if report.skipped:
        rows = [
            (f"{skipped.count:,}", plain(skipped.reason) + plain(f"  ({skipped.first})", "dim"))
            for skipped in report.skipped
        ]
        parts += [
            Text("\nSkipped, with the first of each", "bold"),
            table("", "", right=(0,), rows=rows),
        ]
    return Group(*parts)


def graph_summary(graph: Graph, stored: GraphDescription | None) -> RenderableType:
    size = f"{graph.node_count:,} nodes, {graph.edge_count:,} edges"
    nodes = [(kind, f"{count:,}") for kind, count in graph.counts()["nodes"].items()]
    edges = [
        (edge.source, edge.type + (" (symmetric)" if edge.type in graph.schema.symmetric else ""),
         edge.target, f"{count:,}")
        for edge, count in zip(graph.schema.edges, np.diff(graph.edges.starts), strict=True)
    ]  # fmt: skip
    parts: list[RenderableType] = [plain(f"{graph.name}: {size}" if graph.name else size, "bold")]
    if stored and stored["attachment"]:
        parts += [Text(), attachment_table(stored)]
    elif stored:
        parts.append(plain(f"Label {stored['label']}, loaded from {', '.join(stored['sources'])}"))
        parts += [plain(f"Data: {credit}") for credit in stored["credits"]]
        parts += _of_edges(stored)
    parts += [Text(), table("node type", "nodes", right=(1,), rows=nodes)]
    parts += [Text(), table("from", "relationship", "to", "edges", right=(3,), rows=edges)]
    if stored and stored["written"]:
        parts += [Text(), scores_table(stored["written"])]
    for overlay in stored["overlays"] if stored else ():
        parts += [Text(), plain(f"{overlay['name']}: {overlay['edges']:,} edges of a result")]
        if not overlay["complete"]:
            parts.append(plain("  Incomplete: its write is running, or was cut off.", "yellow"))
        parts.append(plain(f"  {overlay['cypher']}", "cyan"))
    return Group(*parts)


def attachment_table(stored: GraphDescription) -> RenderableType:
    attachment = stored["attachment"]
    assert attachment
    keys, captions = attachment["keys"], dict(attachment["captions"])
    for label, first_name in attachment["first_names"].items():
        captions[label] = f"{first_name} {captions[label]}"
    texts = attachment["texts"] or dict.fromkeys(
        [*attachment["order"], *keys], stored["text_properties"]
    )
    rows = [
        (
            label or "(none)",
            keys.get(label, "(element id)"),
            captions.get(label, "(the key)")
            + (" (shortened)" if label in attachment["shortened"] else ""),
            ", ".join(text) or "(the caption)",
        )
        for label, text in texts.items()
    ]
    return Group(table("label", "key", "caption", "searched", rows=rows), *_of_edges(stored))


def starting_rates_table(stored: GraphDescription) -> RenderableType:
    rows = stored["attachment"]["rates"] if stored["attachment"] else []
    return Group(Text("\nStarting rates", "bold"), _rate_rows(rows)) if rows else Group()


def _of_edges(stored: GraphDescription) -> list[Text]:
    facts = {
        "Searched on edges": ", ".join(stored["edge_text"]),
        "Edges weigh by": stored["weight"],
    }
    return [plain(f"{what}: {value}") for what, value in facts.items() if value]


def graph_list(graphs: Sequence[GraphDescription]) -> RenderableType:
    rows = [
        (
            graph["name"],
            f"unfinished {graph['unfinished']}" if graph["unfinished"] else graph["loaded_at"],
            "attached" if graph["attachment"] else ", ".join(graph["sources"]),
        )
        for graph in graphs
    ]
    return table("graph", "loaded", "from", rows=rows)


def rates_table(rates: Rates) -> RenderableType:
    sums = ", ".join(f"{kind} {total:.4g}" for kind, total in rates.outgoing().items())
    said = f"Leaving each type, at most 1: {sums}"
    if rates.is_unlimited.any():
        said = f"Sums by type: {sums}. A node has some of these edges, and passes on at most 1."
    return Group(_rate_rows(rates.to_list()), plain(said, "dim"))


def _rate_rows(rates: list[RateRow]) -> RenderableType:
    rows = [
        (
            row["source"],
            row["type"],
            row["target"],
            f"{row['forward']:.4g}",
            f"{row['backward']:.4g}",
        )
        for row in rates
    ]
    return table("from", "relationship", "to", "forward", "backward", right=(3, 4), rows=rows)


def rates_toml(rates: Rates) -> str:
    """What `--rates` reads."""

    def key(name: str) -> str:
        is_bare = name.isascii() and name.isidentifier()
        return name if is_bare else json.dumps(name, ensure_ascii=False)

    return "\n".join(
        f"[{key(row['source'])}.{key(row['type'])}.{key(row['target'])}]\n"
        f"forward = {row['forward']!r}\nbackward = {row['backward']!r}\n"
        for row in rates.to_list()
    )


def cell(value: Any) -> str:
    """One value of a procedure's row: a node by its name and id, an edge by its type."""
    if isinstance(value, dict) and "id" in value:
        return f"{value['name']}  ({value['type']} {value['id']})"
    if isinstance(value, dict) and "source" in value:
        return f"{value['type']} {value['properties'].get('probability', '')}".rstrip()
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return ", ".join(str(each["name"]) for each in value)
    if isinstance(value, float):
        return number(value)
    return "" if value is None else str(value)


def scores_table(written: Sequence[WrittenProperty]) -> RenderableType:
    rows = [
        (
            each["name"],
            f"{each['nodes']:,}",
            each["written_at"],
            made_by(each["settings"]),
            score_state(each.get("outdated"), each.get("as_of"))
            if each["complete"]
            else "unfinished",
        )
        for each in written
    ]
    listed = table("property", "nodes", "written", "by", "state", right=(1,), rows=rows)
    if any(each.get("outdated") for each in written):
        return Group(listed, plain("`whyrank scores refresh` computes them again.", "yellow"))
    return listed
