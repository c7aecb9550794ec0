"""Rates and judgements in the catalog. Every change to a profile is a new version of it."""

import json
from collections.abc import Callable
from dataclasses import asdict
from typing import NamedTuple, TypedDict

from whyrank.errors import listed
from whyrank.graph.graph import Graph
from whyrank.graph.lexicon import Lexicon
from whyrank.graph.profile import DEFAULT_PROFILE, Judgement, Profile, Tuning
from whyrank.graph.rates import Rates, by_channel
from whyrank.graph.request import SearchRequest
from whyrank.graph.route_model import RouteModel
from whyrank.graph.schema import Channel
from whyrank.queries.catalog import catalog, catalog_file
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.catalog.rows import RatesVersion, StoredJudgement, StoredVersion
from whyrank.queries.connection import Connection
from whyrank.queries.read.cache import Cache
from whyrank.queries.read.witnesses import Witness, present_ids, witnesses
from whyrank.queries.write.result_writes import result_writes

_SAVE = """
WITH $changes AS changes
WHERE none(change IN changes WHERE EXISTS {
  MATCH (r:_WhyrankRates {graph: $graph, profile: change.version.profile})
  WHERE r.version >= change.version.version
})
WITH changes, COUNT { (:_WhyrankJudgement {graph: $graph}) } AS stored
UNWIND changes AS change
WITH change.version AS version, change.new AS new, stored + change.earlier AS last
FOREACH (at IN range(1, size(new)) |
  CREATE (j:_WhyrankJudgement) SET j = new[at - 1], j.number = last + at)
CREATE (r:_WhyrankRates)
SET r = version, r.judgements = version.judgements + range(last + 1, last + size(new))
RETURN true AS saved
"""


class Change(NamedTuple):
    """The next version of the profile that the `graph` is under. No `rates` are the defaults."""

    graph: Graph
    rates: Rates | None
    note: str


class _StoredChange(TypedDict):
    """`earlier` counts the new judgements of the changes before this one."""

    version: StoredVersion
    new: list[StoredJudgement]
    earlier: int


class UnknownProfileError(catalog.NotFoundError):
    code = "unknown_profile"


def versions(connection: Connection, graph: str, profile: str | None = None) -> list[StoredVersion]:
    """The stored versions of one profile or of all, oldest first."""
    rows = connection.run(
        "MATCH (r:_WhyrankRates {graph: $graph}) WHERE $profile IS NULL OR r.profile = $profile "
        "RETURN properties(r) AS version ORDER BY r.profile, r.version",
        graph=graph,
        profile=profile,
    )
    in_file = filed["versions"] if (filed := catalog_file.read(connection).get(graph)) else []
    return [row["version"] for row in rows] + [
        v for v in in_file if profile in (None, v["profile"])
    ]


def described(version: StoredVersion) -> RatesVersion:
    return RatesVersion(
        profile=version["profile"],
        version=version["version"],
        saved_at=version["saved_at"],
        note=version["note"],
        judgements=len(version["judgements"]),
        rates=json.loads(version["rates"]),
    )


def applied(
    connection: Connection,
    graph: Graph,
    name: str,
    defaults: Callable[[], Rates],
    *,
    create: bool = False,
    version: int | None = None,
) -> Graph:
    """The graph under a profile, at its latest version or the one given.

    The graph may be a part. `defaults` gives the starting rates of the whole.
    With `create`, a profile that does not exist yet begins as the default one, without its marks.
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
            raise UnknownProfileError(
                f"There is no profile {name!r}. There are: {listed(sorted(known))}."
            )
        catalog.check_name(name, "profile")
        default = applied(connection, graph, DEFAULT_PROFILE, defaults)
        usual = default.profile
        return default.with_profile(
            Profile(name, tuning=usual.tuning, routes=usual.routes, lexicon=usual.lexicon)
        )
    if not chosen:
        return graph.with_rates(defaults()).with_profile(Profile())
    numbers = chosen[0]["judgements"]
    rows = connection.run(
        "MATCH (j:_WhyrankJudgement {graph: $graph, profile: $profile}) WHERE j.number IN $numbers "
        "RETURN properties(j) AS judgement ORDER BY j.number",
        graph=graph.name,
        profile=name,
        numbers=numbers,
    )
    found: list[StoredJudgement] = [row["judgement"] for row in rows]
    if filed := catalog_file.read(connection).get(graph.name):
        found += [j for j in filed["judgements"] if j["profile"] == name and j["number"] in numbers]
    profile = Profile(
        name,
        stored[-1]["version"],
        _parse(chosen[0]["start"]) or None,
        _judgements(found, graph),
        Tuning(**json.loads(chosen[0].get("tuning", "{}"))),
        _routes(history := [each for each in stored if each["version"] <= chosen[0]["version"]]),
        _lexicon(history),
    )
    if not (saved := _parse(chosen[0]["rates"])):
        return graph.with_rates(defaults()).with_profile(profile)
    is_complete = all(channel in saved for channel in graph.schema.channels)
    rates = Rates.fitted(graph.schema if is_complete else defaults().schema, saved)
    return graph.with_rates(rates).with_profile(profile)


def save(cache: Cache, entry: Entry, *changes: Change) -> bool:
    """Store all the changes, or none if someone has changed one of their profiles since."""
    stored: list[_StoredChange] = []
    for change in changes:
        stored.append(_stored_change(entry, change, sum(len(each["new"]) for each in stored)))
        profile = change.graph.profile
        history = versions(cache.connection, entry.name, profile.name)
        if profile.lexicon != _lexicon(history):
            stored[-1]["version"]["lexicon"] = profile.lexicon.to_json()
        if profile.routes != _routes(history):
            stored[-1]["version"]["routes"] = json.dumps(profile.routes)
    if entry.is_in_file:
        with catalog_file.editing(cache.connection) as graphs:
            return _append(graphs[entry.name], stored)
    with result_writes(cache, entry) as writes:
        return bool(writes.run(_SAVE, graph=entry.name, changes=stored))


def _stored_change(entry: Entry, change: Change, earlier: int) -> _StoredChange:
    graph, rates, note = change
    profile = graph.profile
    start = Rates.fitted(rates.schema, profile.start) if rates and profile.start else None
    now = catalog.now()
    version = StoredVersion(
        graph=entry.name,
        profile=profile.name,
        saved_at=now,
        version=profile.version + 1,
        rates=json.dumps(rates.to_list() if rates else []),
        start=json.dumps(start.to_list() if start else []),
        note=note,
        judgements=[j.number for j in profile.judgements if j.number is not None],
    )
    if profile.tuning != Tuning():
        version["tuning"] = json.dumps(profile.tuning.as_stored())
    new = [_stored(j, version, graph) for j in profile.judgements if j.number is None]
    return _StoredChange(version=version, new=new, earlier=earlier)


def _stored(judgement: Judgement, version: StoredVersion, graph: Graph) -> StoredJudgement:
    fields = {k: v for k, v in asdict(judgement).items() if k not in ("number", "pinned")}
    fields["search"] = judgement.search.as_stored()
    stored = StoredJudgement(
        graph=version["graph"],
        profile=version["profile"],
        saved_at=version["saved_at"],
        judgement=json.dumps(fields),
    )
    if judgement.pinned is not None:
        stored["pinned"] = judgement.pinned
    search = judgement.search
    ids = [*search.seeds, *search.not_through, *judgement.relevant, *judgement.irrelevant]
    if witnessed := witnesses(graph, ids):
        stored["witnesses"] = json.dumps(witnessed)
    return stored


def _judgements(found: list[StoredJudgement], graph: Graph) -> tuple[Judgement, ...]:
    """Those on element ids follow their nodes."""
    witnessed = [json.loads(stored.get("witnesses", "{}")) for stored in found]
    every = [(id_, Witness(*witness)) for each in witnessed for id_, witness in each.items()]
    present = iter(present_ids(graph, every) if every else ())
    return tuple(
        _judgement(stored).renamed({id_: next(present) for id_ in ids})
        for stored, ids in zip(found, witnessed, strict=True)
    )


def _judgement(stored: StoredJudgement) -> Judgement:
    fields = json.loads(stored["judgement"])
    fields["search"] = SearchRequest(**fields["search"])
    return Judgement(**fields, number=stored["number"], pinned=stored.get("pinned"))


def _append(stored: catalog_file.FiledGraph, changes: list[_StoredChange]) -> bool:
    """What _SAVE does, for the catalog file."""
    latest = {version["profile"]: version["version"] for version in stored["versions"]}
    if any(latest.get(c["version"]["profile"], 0) >= c["version"]["version"] for c in changes):
        return False
    for change in changes:
        version, new = change["version"], change["new"]
        numbers = [len(stored["judgements"]) + 1 + at for at in range(len(new))]
        stored["judgements"] += [{**j, "number": n} for j, n in zip(new, numbers, strict=True)]
        stored["versions"].append({**version, "judgements": version["judgements"] + numbers})
    return True


def _routes(history: list[StoredVersion]) -> tuple[RouteModel, ...]:
    """Those of the last version that has changed them."""
    text = next((each["routes"] for each in reversed(history) if "routes" in each), "[]")
    return tuple(map(RouteModel.from_json, json.loads(text)))


def _lexicon(history: list[StoredVersion]) -> Lexicon:
    texts = (each["lexicon"] for each in reversed(history) if "lexicon" in each)
    return Lexicon.from_json(next(texts, "{}"))


def _parse(text: str) -> dict[Channel, float]:
    return by_channel(json.loads(text))
