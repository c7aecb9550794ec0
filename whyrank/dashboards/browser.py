"""Favourites and a style sheet for Neo4j Browser: as files to drop, or a page that sets them."""

import json
import zipfile
from collections.abc import Iterable, Mapping
from itertools import starmap
from pathlib import Path
from typing import NamedTuple

from whyrank.graph import quoting
from whyrank.graph.graph import Graph
from whyrank.queries.catalog.entry import OVERLAY_TYPES, TIER_LABELS, Entry
from whyrank.queries.procedures.procedures import procedures
from whyrank.render.pictures.diagram import GREY, Diagram, tint

Style = dict[str, dict[str, str]]
_DIAMETERS = (100, 80, 62, 46)

_SET_UP = """<!doctype html>
<meta charset="utf-8">
<title>Neo4j Browser</title>
<script>
const given = {given};
const stored = (key) => JSON.parse(localStorage.getItem(`neo4j.${{key}}`));
const store = (key, value) => localStorage.setItem(`neo4j.${{key}}`, JSON.stringify(value));
// What the user made stays. Only whyrank's own entries are replaced.
for (const key of ["folders", "documents"]) {{
  const others = (stored(key) ?? []).filter((old) => given[key].every(({{id}}) => id !== old.id));
  store(key, [...others, ...given[key]]);
}}
const kept = Object.entries(stored("grass") ?? {{}}).filter(([rule]) => !(rule in given.style));
store("grass", {{...given.style, ...Object.fromEntries(kept)}});
location.replace("./" + location.search);
</script>
"""


class Kit(NamedTuple):
    favourites: dict[str, str]
    style: Style


def favourites(entry: Entry, graph: Graph, property_: str, service: str) -> dict[str, str]:
    """Each procedure by name, with example values that make it run as it is."""
    examples, texts = example_values(graph) | {"property": property_, "service": service}, {}
    for name, procedure in procedures().items():
        if not name.startswith("export_"):
            needed = {
                key: examples[key]
                for key, p in procedure.parameters.items()
                if key in examples and (p.required or key == "service")
            }
            own = {"graph": entry.label}
            arguments = procedure.arguments(needed | own)
            title, _, body = entry.rendered(procedure.text, arguments).partition("\n")
            texts[name] = f"{title}\n:param {quoting.literal(arguments)};\n{body}"
    return texts


def example_values(graph: Graph) -> dict[str, str | list[str]]:
    if not graph.edge_count:
        first = graph.node_at(0)
        ends, kind = (first, first), "RELATED_TO"
    else:
        ends = graph.node_at(graph.edges.sources[0]), graph.node_at(graph.edges.targets[0])
        kind = graph.schema.edges[0].type
    word = max(ends[1].name.split() or [ends[1].id], key=len)
    return {
        "text": word, "query": word, "node": ends[0].id, "nodes": [end.id for end in ends],
        "source": ends[0].type, "type": kind, "target": ends[1].type,
    }  # fmt: skip


def style(entry: Entry, node_types: Iterable[str]) -> Style:
    """Later rules win: a node's type gives its colour, and its tier its size."""
    types, palette = list(node_types), Diagram("", "")
    plain = {"color": tint(GREY, 0.4), "border-color": GREY, "text-color-internal": "#1f2328"}
    line = {"color": GREY, "shaft-width": "1px", "font-size": "8px", "padding": "3px"}
    rules = {
        "node": plain | {"diameter": "40px", "border-width": "2px", "font-size": "10px"},
        "relationship": line
        | {"text-color-external": "#1f2328", "text-color-internal": "#fff", "caption": "<type>"},
        f"node.{entry.label}": plain | {"caption": "{name}"},
    }
    captions = entry.attachment.captions if entry.attachment else {}
    for tier in TIER_LABELS:  # Without a colour of its own, Browser would invent one.
        rules[f"node.{tier}"] = plain | {"caption": "{name}"}
    for kind in types:
        colour = palette.colour(kind, types)
        caption = f"{{{captions.get(kind, 'name')}}}"
        rules[f"node.{kind}"] = {
            "color": tint(colour, 0.4),
            "border-color": colour,
            "caption": caption,
        }
    for tier, diameter in zip(TIER_LABELS, _DIAMETERS, strict=True):
        rules[f"node.{tier}"]["diameter"] = f"{diameter}px"
    for kind in OVERLAY_TYPES:
        rules[f"relationship.{kind}"] = {
            "color": "#d55e00",
            "shaft-width": "4px",
            "caption": "{type}",
        }
    return rules


def set_up_page(kits: Mapping[str, Kit]) -> str:
    """Served from Browser's own address, it stores both where Browser looks, and goes on to it."""
    folders = [{"id": f"whyrank-{graph}", "name": f"whyrank: {graph}"} for graph in kits]
    documents = [
        {"id": f"whyrank-{graph}-{name}", "folder": f"whyrank-{graph}", "content": text}
        for graph, kit in kits.items()
        for name, text in kit.favourites.items()
    ]
    rules = {selector: rule for kit in kits.values() for selector, rule in kit.style.items()}
    # A graph's own label goes before the types, whose colours must win.
    rules = dict(
        sorted(rules.items(), key=lambda item: "." in item[0] and ".Graph_" not in item[0])
    )
    given = json.dumps({"folders": folders, "documents": documents, "style": rules})
    return _SET_UP.format(given=given.replace("<", "\\u003c"))


def write_files(folder: Path, graph: str, texts: Mapping[str, str], rules: Style) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    archive, sheet = folder / f"{graph}-favourites.zip", folder / f"{graph}.grass"
    with zipfile.ZipFile(archive, "w") as packed:
        for name, text in texts.items():
            packed.writestr(f"whyrank {graph}/{name}.cypher", text)
    blocks = [
        f"{selector} {{\n{''.join(starmap(_declaration, rule.items()))}}}\n"
        for selector, rule in rules.items()
        # GraSS has no way to quote a label.
        if not set(selector) & set("{};\"'\n")
    ]
    sheet.write_text("".join(blocks), encoding="utf-8")
    return [archive, sheet]


def _declaration(name: str, value: str) -> str:
    return f"  {name}: {json.dumps(value) if name == 'caption' else value};\n"
