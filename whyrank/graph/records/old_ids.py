"""The ids that ontology terms once had, which still lead to them."""

import re

from whyrank.graph.records.node_properties import NodeProperties

OLD_IDS = "alt_ids"
_TERM_ID = re.compile(r"[A-Za-z][\w.]*:\w*\d")


def is_term_id(text: str) -> bool:
    """
    >>> is_term_id("HP:0001250"), is_term_id("olap")
    (True, False)
    """
    return bool(_TERM_ID.fullmatch(text))


def old_ids(properties: NodeProperties) -> dict[str, str]:
    """The current id for each old one."""
    column = properties.column(name) if (name := properties.spelled(OLD_IDS)) else {}
    return {str(old): id_ for id_, ids in column.items() if isinstance(ids, list) for old in ids}
