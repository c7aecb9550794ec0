"""Saves a graph's arrays, adjacency and text index as one file, and maps them back into memory."""

import json
import mmap
import struct
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from whyrank.graph.adjacency import Adjacency
from whyrank.graph.arrays import Strings
from whyrank.graph.columns import Edges, Nodes
from whyrank.graph.graph import Graph
from whyrank.graph.schema import Schema, SchemaEdge
from whyrank.graph.text_index import TextIndex

# Raise this when the arrays or the tokens change: older files are then built again.
VERSION = 1
_ALIGNMENT = 64
_FOOTER = struct.Struct("<QI")

Part = TypeVar("Part", Nodes, Edges, TextIndex, Adjacency, Strings)


def save(graph: Graph, path: Path) -> None:
    """Write the arrays, then their table of contents. The file appears whole or not at all."""
    contents: dict[str, Any] = {
        "version": VERSION,
        "name": graph.name,
        "query_nodes": graph.query_nodes,
        "discount_hubs": graph.discount_hubs,
        "schema": [graph.schema.node_types, graph.schema.edges, sorted(graph.schema.symmetric)],
        "arrays": {},
    }
    parts: dict[str, Any] = {"nodes": graph.nodes, "edges": graph.edges}
    with ThreadPoolExecutor(1) as helper:
        adjacency = helper.submit(lambda: graph.adjacency)
        parts |= {"text": graph.text_index, "adjacency": adjacency.result()}
    draft = draft_of(path)
    try:
        with draft.open("wb") as file:
            for prefix, part in parts.items():
                for name, array in _arrays_of(part, prefix):
                    file.write(bytes(-file.tell() % _ALIGNMENT))
                    # Where no edge has a probability, one NaN stands for them all.
                    is_blank = name == "edges.probabilities" and np.isnan(array).all()
                    stored = np.ascontiguousarray(array[:1] if is_blank else array)
                    place = [array.dtype.str, len(stored), file.tell(), len(array)]
                    contents["arrays"][name] = place
                    file.write(stored.data)
            size = file.write(json.dumps(contents).encode())
            file.flush()
            checksum = _checksum(np.memmap(draft, np.uint8, "r"))
            file.write(_FOOTER.pack(size, checksum))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def draft_of(path: Path) -> Path:
    """One name, so that the next save overwrites what a killed one left."""
    return path.with_suffix(".draft")


def _checksum(data: NDArray[np.uint8]) -> int:
    """A CRC of the sums of 4 kB blocks, which is several times quicker than one of the bytes."""
    whole = len(data) - len(data) % 4096
    sums = data[:whole].view(np.uint64).reshape(-1, 512).sum(axis=1)
    return zlib.crc32(data[whole:].tobytes(), zlib.crc32(sums.tobytes()))


def load(path: Path) -> Graph | None:
    """The saved graph, or None where the file is missing, damaged or of another version."""
    try:
        with path.open("rb") as file:
            mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        size, checksum = _FOOTER.unpack(mapped[-_FOOTER.size :])
        if checksum != _checksum(np.frombuffer(mapped, np.uint8)[: -_FOOTER.size]):
            return None
        contents = json.loads(mapped[-_FOOTER.size - size : -_FOOTER.size])
        if contents["version"] != VERSION:
            return None
        arrays = {
            name: np.broadcast_to(np.frombuffer(mapped, dtype, stored, offset), length)
            for name, (dtype, stored, offset, length) in contents["arrays"].items()
        }
        node_types, edges, symmetric = contents["schema"]
        return Graph(
            Schema(tuple(node_types), tuple(SchemaEdge(*e) for e in edges), frozenset(symmetric)),
            _restored(Nodes, "nodes", arrays),
            _restored(Edges, "edges", arrays),
            name=contents["name"],
            query_nodes=contents["query_nodes"],
            discount_hubs=contents["discount_hubs"],
            derived={
                "text": _restored(TextIndex, "text", arrays),
                "adjacency": _restored(Adjacency, "adjacency", arrays),
            },
        )
    except (OSError, ValueError, KeyError, TypeError, struct.error):
        return None


def _arrays_of(part: Any, prefix: str) -> Iterator[tuple[str, NDArray[Any]]]:
    for field in type(part).__annotations__:
        name, value = f"{prefix}.{field}", getattr(part, field)
        if isinstance(value, Strings):
            yield from _arrays_of(value, name)
        else:
            yield name, value


def _restored(kind: type[Part], prefix: str, arrays: dict[str, NDArray[Any]]) -> Part:
    names = [f"{prefix}.{field}" for field in kind.__annotations__]
    values: list[Any] = [
        arrays[name] if name in arrays else _restored(Strings, name, arrays) for name in names
    ]
    return kind(*values)
