"""Writes BMGraph that any Biomine tool reads.

The format cannot spell every id, name or value. Where whyrank would read back something else, a
`# _whyrank` comment gives the exact record. Other readers pass over such comments.
"""

import json
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

from whyrank.graph.records.batches import GraphRecords, Properties
from whyrank.graph.schema import relationship_type
from whyrank.loaders.formats.biological.bmgraph import (
    FORWARD_OF,
    SYMMETRIC,
    edge_properties,
    escape,
    node_record,
    unescape,
)


def write(records: GraphRecords, path: Path) -> None:
    layout, tokens = records.layout, dict[str, str]()
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f"# _whyrank layout {_json(layout.to_dict())}\n")
        for node_type, rows in records.node_batches():
            for row in rows:
                token = tokens[row["id"]] = _token(node_type, row["id"])
                name, properties = row["name"] or row["id"], row["properties"]
                exact = (row["id"], node_type, name, properties)
                shown = {key: value for key, value in properties.items() if key != "accession"}
                if node_record(token, _read_back(shown)).name != name:
                    shown = {"label": name} | shown | {"name": name}
                if node_record(token, _read_back(shown))[:4] != exact:
                    file.write(f"# _whyrank node {token} {_json(exact)}\n")
                file.write(" ".join(["# _attributes", token, *_pairs(shown)]) + "\n")
        file.writelines(f"{tokens[node]}\n" for node in layout.query_nodes if node in tokens)

        for kind in sorted({kind for kind, _ in records.edge_batches()}):
            link = _link(kind)
            if kind in layout.symmetric:
                file.write(f"# _symmetric {link}\n")
            elif link in SYMMETRIC or link in FORWARD_OF:
                file.write(f"# _reverse {link} {link}_reversed\n")
        for kind, edges in records.edge_batches():
            link = _link(kind)
            for source, target, properties in edges:
                others = {key: value for key, value in properties.items() if key != "probability"}
                shown = {key: value for key, value in others.items() if key != "goodness"}
                if (relationship_type(link), edge_properties(_read_back(shown))) != (kind, others):
                    file.write(f"# _whyrank edge {_json([kind, others])}\n")
                if "probability" in properties:
                    shown = {"goodness": properties["probability"]} | shown
                file.write(" ".join([tokens[source], tokens[target], link, *_pairs(shown)]) + "\n")


def _token(node_type: str, id_: str) -> str:
    prefix = re.sub(r"[^A-Za-z0-9/]", "", node_type)
    prefix = prefix if prefix[:1].isalpha() else f"Node{prefix}"
    # Only encoded ids hold `:id:`, so the two kinds cannot collide.
    if re.fullmatch(rf"{prefix}_[!-$&-~]+", id_) and ":id:" not in id_:
        return id_
    return f"{prefix}_whyrank:id:{quote(id_, safe=':/')}"


def _link(kind: str) -> str:
    return re.sub(r"[^a-z0-9_]", "_", kind.lower())


def _pairs(properties: Properties) -> list[str]:
    texts = {
        k: ",".join(map(str, v)) if isinstance(v, list) else str(v) for k, v in properties.items()
    }
    # The reference reader refuses a token of a kilobyte.
    return [f"{escape(k).replace('=', ':')}={escape(v[:300])}" for k, v in texts.items() if k and v]


def _read_back(properties: Properties) -> dict[str, str]:
    pairs = (pair.partition("=") for pair in _pairs(properties))
    return {unescape(key): unescape(value) for key, _, value in pairs}


def _json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))
