"""Reads the plain table layout from pandas data frames."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pandas as pd

from whyrank.errors import InputError, listed
from whyrank.graph.arrays import Floats
from whyrank.graph.columns import Coded, EdgeColumns, NodeColumns, edge_groups
from whyrank.graph.records import EdgeBatch, Layout, NodeBatch, description
from whyrank.graph.schema import DEFAULT_NODE_TYPE, relationship_type
from whyrank.graph.table_layout import NODE_COLUMNS, is_descriptive


class FrameRecords:
    """The frames' other columns, as properties."""

    def __init__(self, nodes: pd.DataFrame | None, edges: pd.DataFrame) -> None:
        self.layout = Layout()
        self.nodes = _with_plain_titles(pd.DataFrame({"id": []}) if nodes is None else nodes)
        self.edges = _with_plain_titles(edges)

    def node_batches(self) -> Iterator[NodeBatch]:
        facts = self.nodes.drop(columns="id").to_dict("records") or [{}] * len(self.nodes)
        rows = zip(_texts(self.nodes, "id"), facts, strict=True)
        yield NodeBatch("", [{"id": id_, "properties": values} for id_, values in rows])

    def edge_batches(self) -> Iterator[EdgeBatch]:
        columns = (_texts(self.edges, column) for column in ("source", "target", "type"))
        for source, target, kind, facts in zip(
            *columns, self.edges.to_dict("records"), strict=True
        ):
            yield EdgeBatch(relationship_type(kind), [[source, target, facts]])


def _with_plain_titles(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.rename(columns=lambda column: str(column).strip().lower())


def columns_of(
    nodes: pd.DataFrame | None, edges: pd.DataFrame, symmetric: Collection[str]
) -> tuple[NodeColumns, EdgeColumns]:
    edges = _with_plain_titles(edges)
    sources, targets = _ids(edges, "source", "edges"), _ids(edges, "target", "edges")
    if nodes is None:
        nodes = pd.DataFrame({"id": list(dict.fromkeys(sources + targets))})
    node_columns = _node_columns(_with_plain_titles(nodes))

    index = pd.Index(node_columns.ids)
    ends = [index.get_indexer(pd.Index(column)) for column in (sources, targets)]
    for column, positions in zip((sources, targets), ends, strict=True):
        if (positions < 0).any():
            row = int(np.argmin(positions))
            raise InputError(f"Row {edges.index[row]} of edges names no node: {column[row]!r}.")
    types = _coded([relationship_type(name) for name in _texts(edges, "type")])
    repeated = EdgeColumns(ends[0], ends[1], types, _probabilities(edges))

    _, first, groups = np.unique(
        edge_groups(repeated, symmetric), return_index=True, return_inverse=True
    )
    best = np.full(len(first), np.nan)
    np.fmax.at(best, groups, repeated.probabilities)
    distinct_types = Coded(types.codes[first], types.labels)
    return node_columns, EdgeColumns(ends[0][first], ends[1][first], distinct_types, best)


def _node_columns(nodes: pd.DataFrame) -> NodeColumns:
    ids = _ids(nodes, "id", "nodes")
    if len(set(ids)) < len(ids):
        index = pd.Index(ids)
        raise InputError(f"These ids occur twice in nodes: {listed(index[index.duplicated()])}.")
    names = [name or id_ for name, id_ in zip(_texts(nodes, "name"), ids, strict=True)]
    described = [
        nodes[column].astype(object).where(nodes[column].notna(), None).tolist()
        for column in sorted(nodes.columns)
        if column not in NODE_COLUMNS and is_descriptive(column, nodes[column].dropna().head(1000))
    ]
    return NodeColumns(
        ids,
        _coded([name or DEFAULT_NODE_TYPE for name in _texts(nodes, "type")]),
        names,
        [description(name, values) for name, *values in zip(names, *described, strict=True)],
    )


def _ids(frame: pd.DataFrame, column: str, table: str) -> list[str]:
    if column not in frame:
        raise InputError(f"{table} has no column {column!r}, only {listed(frame.columns)}.")
    ids = _texts(frame, column)
    if "" in ids:
        raise InputError(f"Row {frame.index[ids.index('')]} of {table} has no {column}.")
    return ids


def _texts(frame: pd.DataFrame, column: str) -> list[str]:
    if column not in frame:
        return [""] * len(frame)
    pairs = zip(frame[column].tolist(), frame[column].isna().tolist(), strict=True)
    return ["" if missing else _text(value) for value, missing in pairs]


def _text(value: Any) -> str:
    # pandas turns a column of integers into floats as soon as one is missing.
    return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()


def _coded(values: list[str]) -> Coded:
    codes, labels = pd.factorize(np.array(values, object))
    return Coded(codes, labels.tolist())


def _probabilities(edges: pd.DataFrame) -> Floats:
    if "probability" not in edges:
        return np.full(len(edges), np.nan)
    given = edges["probability"]
    values = pd.to_numeric(given, errors="coerce").to_numpy(np.float64, na_value=np.nan)
    wrong = given.notna().to_numpy() & ~((values >= 0) & (values <= 1))
    if wrong.any():
        row = int(np.argmax(wrong))
        raise InputError(
            f"Row {edges.index[row]} of edges has the probability {given.iloc[row]}; "
            "expected a number from 0 to 1."
        )
    return values
