"""A graph to and from a SciPy matrix."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from whyrank.errors import InputError
from whyrank.graph.arrays.columns import Edges, Nodes
from whyrank.graph.convert.frames import Frames, filled_in
from whyrank.graph.schema import Schema


def to_scipy(schema: Schema, nodes: Nodes, edges: Edges) -> Any:
    count, weights = len(nodes.ids), np.nan_to_num(edges.probabilities, nan=1.0)
    both = np.array([edge.type in schema.symmetric for edge in schema.edges], bool)[edges.kinds()]
    rows = np.r_[edges.sources, edges.targets[both]]
    columns = np.r_[edges.targets, edges.sources[both]]
    cells, which = np.unique(rows.astype(np.int64) * count + columns, return_inverse=True)
    best = np.zeros(len(cells))
    np.maximum.at(best, which, np.r_[weights, weights[both]])
    return sparse.csr_array((best, np.divmod(cells, max(count, 1))), (count, count))


def from_scipy(matrix: Any, ids: Sequence[str] | None) -> Frames:
    entries = sparse.coo_array(matrix)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    names = np.array([str(n) for n in (range(entries.shape[0]) if ids is None else ids)], object)
    if entries.shape != (len(names), len(names)):
        raise InputError(f"The matrix is {entries.shape}, but there are {len(names)} nodes.")
    edges = pd.DataFrame({"source": names[entries.row], "target": names[entries.col]})
    if not (entries.data == 1).all():
        edges["probability"] = entries.data
    return filled_in(pd.DataFrame({"id": names}), edges)
