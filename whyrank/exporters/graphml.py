"""Writes GraphML for Gephi, yEd, Cytoscape and NetworkX."""

import json
import re
import unicodedata
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from whyrank.errors import InputError
from whyrank.exporters import tables
from whyrank.graph.records.batches import GraphRecords, Properties

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write(records: GraphRecords, path: Path) -> None:
    kinds = {"node": tables.node_columns(records), "edge": tables.edge_columns(records)}
    keys = {
        owner: {name: f"{owner[0]}{number}" for number, name in enumerate(found)}
        for owner, found in kinds.items()
    }

    def data(owner: str, properties: Properties) -> str:
        texts = {name: tables.spelled(v, kinds[owner][name]) for name, v in properties.items()}
        return "".join(f'<data key="{keys[owner][n]}">{_text(t)}</data>' for n, t in texts.items())

    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
            '<key id="whyrank" for="graph" attr.name="whyrank" attr.type="string"/>\n'
            '<key id="node_type" for="node" attr.name="type" attr.type="string"/>\n'
            '<key id="node_name" for="node" attr.name="name" attr.type="string"/>\n'
            '<key id="edge_type" for="edge" attr.name="type" attr.type="string"/>\n'
        )
        for owner, found in kinds.items():
            for name, kind in found.items():
                file.write(
                    f'<key id="{keys[owner][name]}" for="{owner}" attr.name={_attribute(name)} '
                    f'attr.type="{"string" if kind == "json" else kind}"/>\n'
                )
        as_json = [
            keys[o][name] for o in kinds for name, kind in kinds[o].items() if kind == "json"
        ]
        about = json.dumps({"layout": records.layout.to_dict(), "json": as_json})
        file.write(f'<graph edgedefault="directed">\n<data key="whyrank">{_text(about)}</data>\n')
        for node_type, rows in records.node_batches():
            file.writelines(
                f'<node id={_attribute(row["id"])}><data key="node_type">{_text(node_type)}</data>'
                f'<data key="node_name">{_text(row["name"] or row["id"])}</data>'
                f"{data('node', row['properties'])}</node>\n"
                for row in rows
            )
        for kind, edges in records.edge_batches():
            file.writelines(
                f"<edge source={_attribute(source)} target={_attribute(target)}>"
                f'<data key="edge_type">{_text(kind)}</data>{data("edge", properties)}</edge>\n'
                for source, target, properties in edges
            )
        file.write("</graph>\n</graphml>\n")


def _text(text: str) -> str:
    return _unaltered(escape(_checked(text), {"\r": "&#13;", "\n": "&#10;"}))


def _attribute(text: str) -> str:
    return _unaltered(quoteattr(_checked(text)))


def _unaltered(text: str) -> str:
    """Readers compose accents, but not those written as character references."""
    is_stable = unicodedata.is_normalized("NFC", text)
    return text if is_stable else text.encode("ascii", "xmlcharrefreplace").decode()


def _checked(text: str) -> str:
    if _NOT_XML.search(text):
        raise InputError(f"XML cannot hold the control character in {text[:60]!r}. Use Parquet.")
    return text
