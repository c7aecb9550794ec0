"""Rates and judgements in the catalog. Every change to a profile is a new version of it."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from whyrank.errors import listed
from whyrank.graph.graph import Graph
from whyrank.graph.profile import DEFAULT_PROFILE, Judgement, Profile
from whyrank.graph.rates import Rates
from whyrank.graph.schema import Channel, SchemaEdge
from whyrank.queries import catalog, side_catalog
from whyrank.queries.cache import Cache
from whyrank.queries.catalog import Entry
from whyrank.queries.connection import Connection
from whyrank.queries.side_writes import side_writes

Version = dict[str, Any]

_SAVE = """
WITH $version AS version
WHERE NOT EXISTS {
  MATCH (r:_WhyrankRates {graph: version.graph, profile: version.profile})
  WHERE r.version >= version.version
}
WITH version, COUNT { (:_WhyrankJudgement {graph: version.graph}) } AS last
FOREACH (at IN range(1, size($new)) |
  CREATE (j:_WhyrankJudgement) SET j = $new[at - 1], j.number = last + at)
CREATE (r:_WhyrankRates) SET r = version, r.judgements = $kept + range(last + 1, last + size($new))
RETURN true AS saved
"""


def versions(connection: Connection, graph: str, profile: str | None = None) -> list[Version]:
    """The stored versions of one profile or of all, oldest first."""
    rows = connection.run(
        "MATCH (r:_WhyrankRates {graph: $graph}) WHERE $profile IS NULL OR r.profile = $profile "
        "RETURN properties(r) AS version ORDER BY r.profile, r.version",
        graph=graph,
        profile=profile,
    )
    aside = side_catalog.read(connection).get(graph, {}).get("versions", [])
    return [row["version"] for row in rows] + [v for v in aside if profile in (None, v["profile"])]


def described(version: Version) -> dict[str, Any]:
    facts = {key: version[key] for key in ("profile", "version", "saved_at", "note")}
    return facts | {"judgements": len(version["judgements"]), "rates": json.loads(version["rates"])}


def applied(
    connection: Connection, graph: Graph, name: str, *, create: bool, version: int | None = None
) -> Graph:
    """The graph under a profile, at its latest version or the one given.

    With `create`, a profile that does not exist yet begins at the default profile's rates.
    """
    assert graph.name
    stored = versions(connection, graph.name, name)
    chosen = [v for v in stored if version in (None, v["version"])][-1:]
    if not chosen and version is not None:
        raise catalog.NotFoundError(
            f"Profile {name!r} has no version {version}. See `whyrank rates history`."
        )
    if not chosen and name != DEFAULT_PROFILE:
        if not create:
            known = {DEFAULT_PROFILE} | {v["profile"] for v in versions(connection, graph.name)}
            raise catalog.NotFoundError(
                f"There is no profile {name!r}. There are: {listed(sorted(known))}."
            )
        catalog.check_name(name, "profile")
        return applied(connection, graph, DEFAULT_PROFILE, create=False).with_profile(Profile(name))
    if not chosen:
        return graph.with_rates(Rates.default(graph.schema)).with_profile(Profile())
    rows = connection.run(
        "MATCH (j:_WhyrankJudgement {graph: $graph, profile: $profile}) WHERE j.number IN $numbers "
        "RETURN j.number AS number, j.judgement AS judgement ORDER BY number",
        graph=graph.name,
        profile=name,
        numbers=chosen[0]["judgements"],
    )
    aside = side_catalog.read(connection).get(graph.name, {}).get("judgements", [])
    rows += [j for j in aside if j["profile"] == name and j["number"] in chosen[0]["judgements"]]
    judgements = tuple(Judgement(**json.loads(r["judgement"]), number=r["number"]) for r in rows)
    profile = Profile(name, stored[-1]["version"], _parse(chosen[0]["start"]) or None, judgements)
    return graph.with_rates(Rates.fitted(graph.schema, _parse(chosen[0]["rates"]))).with_profile(
        profile
    )


def save(cache: Cache, entry: Entry, profile: Profile, rates: Rates | None, note: str) -> bool:
    """Store the next version, unless someone else has since. No rates means the defaults."""
    start = Rates.fitted(rates.schema, profile.start) if rates and profile.start else None
    common = {"graph": entry.name, "profile": profile.name, "saved_at": catalog.now()}
    version = common | {
        "version": profile.version + 1,
        "rates": json.dumps(rates.to_list() if rates else []),
        "start": json.dumps(start.to_list() if start else []),
        "note": note,
    }
    kept = [j.number for j in profile.judgements if j.number is not None]
    new = [
        common | {"judgement": json.dumps({k: v for k, v in asdict(j).items() if k != "number"})}
        for j in profile.judgements
        if j.number is None
    ]
    if entry.is_aside:
        with side_catalog.editing(cache.connection) as graphs:
            return _append(graphs[entry.name], version, kept, new)
    with side_writes(cache, entry) as writes:
        return bool(writes.run(_SAVE, version=version, kept=kept, new=new))


def _append(stored: dict[str, Any], version: Version, kept: list[int], new: list[Any]) -> bool:
    """What _SAVE does, for the catalog file."""
    mine = [v for v in stored["versions"] if v["profile"] == version["profile"]]
    if any(v["version"] >= version["version"] for v in mine):
        return False
    numbers = [len(stored["judgements"]) + 1 + at for at in range(len(new))]
    stored["judgements"] += [j | {"number": n} for j, n in zip(new, numbers, strict=True)]
    stored["versions"].append(version | {"judgements": kept + numbers})
    return True


def _parse(text: str) -> dict[Channel, float]:
    rows: list[Mapping[str, Any]] = json.loads(text)
    return {
        Channel(SchemaEdge(row["source"], row["type"], row["target"]), direction): row[direction]
        for row in rows
        for direction in ("forward", "backward")
    }
