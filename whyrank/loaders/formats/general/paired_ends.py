"""The other names that people give the two ends of an edge table."""

import re

TYPE_NAMES = (
    "relation", "relationship", "predicate", "edge_type", "relation_type", "relationship_type",
    "rel_type", "rel", "interaction_type", "interaction",
)  # fmt: skip
_OPPOSITES = (
    ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "tgt"), ("head", "tail"),
    ("subject", "object"), ("citing", "cited"), ("start", "end"),
)  # fmt: skip
_NODE_WORDS = r"node|vertex|entity|id|gene|protein|user|person|character|interactor|participant"
_NUMBERED = re.compile(rf"((?:{_NODE_WORDS})_?(?:id|name|symbol)?_?)([1a])((?:_?id)?)")
_AFFIXES = ("{}_id", "{}id", "{}_node", "{}node", "{}_node_id", "{}nodeid", "node_{}", "{}_doi",
            "{}_paper", "{}_paper_id", "{}_entity", "{}", "{}_name")  # fmt: skip


def paired_ends(keys: list[str]) -> dict[str, str]:
    """The key for each role, or nothing.

    >>> paired_ends(["head", "relation", "tail"])
    {'source': 'head', 'target': 'tail', 'type': 'relation'}
    >>> paired_ends(["gene_a", "gene_b"]), paired_ends(["id", "start", "end"])
    ({'source': 'gene_a', 'target': 'gene_b'}, {})
    """
    if "id" in keys and {"name", "label", "title"} & set(keys):
        return {}
    pairs = [
        (affix.format(first), affix.format(second))
        for affix in _AFFIXES
        for first, second in _OPPOSITES
        if (affix, first) != ("{}", "start")  # Those are dates.
    ]
    for found in filter(None, map(_NUMBERED.fullmatch, keys)):
        pairs.append((found[0], found[1] + {"1": "2", "a": "b"}[found[2]] + found[3]))
    for source, target in pairs:
        if source in keys and target in keys:
            roles = {"source": source, "target": target}
            for role, key in list(roles.items()):
                stem = re.sub(r"_?id$", "", key)
                for detail in ("type", "name"):
                    if key != f"{stem}_{detail}" in keys:
                        roles[f"{role}_{detail}"] = f"{stem}_{detail}"
            kinds = [name for name in ("type", *TYPE_NAMES) if name in keys]
            return roles | ({"type": kinds[0]} if kinds else {})
    return {}
