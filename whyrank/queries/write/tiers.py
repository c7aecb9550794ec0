"""Labels that sort a ranking's nodes into tiers, since Browser can size nodes only by label."""

from collections.abc import Sequence

import numpy as np

from whyrank.queries.catalog.entry import TIER_LABELS
from whyrank.queries.connection import Statement
from whyrank.queries.read.handles import match_handle, node_handles
from whyrank.queries.write.result_writes import ResultWrites

# Where each tier ends: as a share of the ranking, and at the latest.
_SHARES, _LAST_RANKS = (0.1, 0.3, 0.6, 1.0), (10, 100, 1000, 10_000)


def clearing(pattern: str) -> tuple[str, str]:
    """A clause that matches the tiered nodes as `item`, and one that takes their tiers off."""
    either, every = "|".join(TIER_LABELS), ":".join(TIER_LABELS)
    return f"MATCH (item:({either})&{pattern})", f"REMOVE item:{every}"


def update_tiers(writes: ResultWrites, property_: str, ranked_ids: Sequence[str] | None) -> None:
    """A graph has one set of tiers. With no ids, those that this property had are removed."""
    entry = writes.entry
    owner = "MATCH (e:_WhyrankGraph {name: $graph})"
    current = writes.connection.run(f"{owner} RETURN e.tiers AS property", graph=entry.name)
    if ranked_ids is None and current != [{"property": property_}]:
        return
    ids = list(ranked_ids or ())[: _LAST_RANKS[-1]]
    handles = node_handles(writes.connection, entry, ids)
    ends = np.minimum(np.ceil(np.multiply(_SHARES, len(ranked_ids or ()))), _LAST_RANKS).astype(int)
    writes.transact(
        Statement(" ".join(clearing(entry.pattern)), {}),
        *(
            Statement(
                f"UNWIND $handles AS key {match_handle(entry, 'node', 'key')} SET node:{label}",
                {"handles": [handles.get(id_) for id_ in ids[start:end]]},
            )
            for label, start, end in zip(TIER_LABELS, [0, *ends], ends, strict=False)
        ),
        Statement(
            f"{owner} SET e.tiers = $name",
            {"graph": entry.name, "name": property_ if ids else None},
        ),
    )
