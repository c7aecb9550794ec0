"""Exports a graph's profiles to a file, and imports them to a graph."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from dataclasses import replace as replaced
from pathlib import Path
from typing import cast

from whyrank.database.reading import GraphReader
from whyrank.database.sharing import file_format
from whyrank.database.sharing.file_format import (
    FiledJudgement,
    FiledProfile,
    FiledRate,
    ProfilesFile,
)
from whyrank.database.sharing.sketches import found_in, sketches
from whyrank.errors import InputError, Notice, Remedy, UsageError, listed, noted
from whyrank.graph.graph import Graph
from whyrank.graph.profile import DEFAULT_PROFILE, FeedbackOptions, Judgement, Profile, Tuning
from whyrank.graph.rates import RateRow, Rates, by_channel
from whyrank.graph.schema import SchemaEdge
from whyrank.queries import profiles
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.catalog.profile_rows import ImportedProfile, ProfileImport
from whyrank.queries.read.cache import Cache


def export_profiles(path: Path, graphs: list[Graph], replace: bool) -> None:
    """Each of the `graphs` is the same one, under another profile."""
    judgements = [judgement for graph in graphs for judgement in graph.profile.judgements]
    ids = {id_ for each in judgements for id_ in (*_marked(each), *each.shown)}
    content = ProfilesFile(
        graph=str(graphs[0].name),
        profiles=list(map(_filed, graphs)),
        nodes=sketches(graphs[0], sorted(ids)),
    )
    file_format.write(path, content, replace)


def import_profiles(
    cache: Cache,
    reader: GraphReader,
    entry: Entry,
    whole: Graph,
    path: Path,
    *,
    only: str | None,
    name: str | None,
    replace: bool,
    dry_run: bool,
) -> ProfileImport:
    content = file_format.read(path)
    chosen = _chosen(path, content, only, name)
    _check_fit(path, content, whole)
    ids = _ids_here(content, whole)
    note = f"imported from {path.name}"
    while True:
        present = [reader.under(whole, entry, filed.name, is_new=True) for filed in chosen]
        new = [_under(*pair, ids) for pair in zip(present, chosen, strict=True)]
        outcomes = list(map(_outcome, present, new))
        if not replace and (
            taken := [o["profile"] for o in outcomes if o["outcome"] == "replaced"]
        ):
            raise UsageError(
                f"Graph {entry.name!r} has other content under {listed(map(repr, taken))}, "
                "so nothing was imported.",
                Remedy("Add {} to store the file's as a new version.", {"replace": True}),
                code="profile_exists",
            )
        changes = [
            profiles.Change(graph, graph.rates, note)
            for graph, each in zip(new, outcomes, strict=True)
            if each["outcome"] != "unchanged"
        ]
        if dry_run or not changes or profiles.save(cache, entry, *changes):
            notices = [*_of_edges(chosen, whole), *_of_nodes(new)]
            return {"graph": entry.name, "profiles": outcomes, **noted(notices)}


def _marked(judgement: Judgement | FiledJudgement) -> tuple[str, ...]:
    search = judgement.search
    return *search.seeds, *search.not_through, *judgement.relevant, *judgement.irrelevant


def _ids_here(content: ProfilesFile, graph: Graph) -> dict[str, str]:
    """A node that is not found gets a description, since its id may be another node's here."""
    marked = {id_ for each in content.profiles for j in each.judgements for id_ in _marked(j)}
    taken = {id_: f"(once {id_})" for id_ in marked if graph.nodes.ids.find(id_) is not None}
    lost = {id_: f"{node.name or node.type} (once {id_})" for id_, node in content.nodes.items()}
    return taken | lost | found_in(graph, content.nodes)


def _filed(graph: Graph) -> FiledProfile:
    profile = graph.profile
    judgements = [asdict(each) | {"search": each.search} for each in profile.judgements]
    return FiledProfile.model_validate(
        {
            "name": profile.name,
            "rates": graph.rates.to_list(),
            "start": Rates.fitted(graph.schema, profile.start).to_list() if profile.start else [],
            "tuning": profile.tuning.as_stored(),
            "judgements": [{k: v for k, v in each.items() if k != "number"} for each in judgements],
            "routes": profile.routes,
            "lexicon": profile.lexicon,
        }
    )


def _under(present: Graph, filed: FiledProfile, ids: Mapping[str, str]) -> Graph:
    """The graph under the file's profile, as the next version of the present one."""
    judgements = [
        Judgement(
            **dict(each)
            | {
                "search": replaced(each.search, seeds=dict(each.search.seeds)),  # type: ignore[arg-type]
                "options": cast(FeedbackOptions, each.options.model_dump(exclude_none=True)),
            }
        ).renamed(ids)
        for each in filed.judgements
    ]
    start, tuning = by_channel(_rows(filed.start)) or None, Tuning(**dict(filed.tuning))
    version, routes = present.profile.version, tuple(filed.routes)
    profile = Profile(filed.name, version, start, tuple(judgements), tuning, routes, filed.lexicon)
    rates = Rates.fitted(present.schema, by_channel(_rows(filed.rates)))
    return present.with_rates(rates).with_profile(profile)


def _rows(rates: Iterable[FiledRate]) -> list[RateRow]:
    return [cast(RateRow, dict(rate)) for rate in rates]


def _chosen(
    path: Path, content: ProfilesFile, only: str | None, name: str | None
) -> list[FiledProfile]:
    names = listed(filed.name for filed in content.profiles)
    chosen = [filed for filed in content.profiles if only in (None, filed.name)]
    if not chosen:
        raise UsageError(
            f"{path} has no profile {only!r}. It has: {names}.", code="unknown_profile"
        )
    if name is None:
        return chosen
    if len(chosen) > 1:
        raise UsageError(
            f"Only one profile can get that name, and {path} has: {names}.",
            Remedy("Choose one with {}.", {"profile": ...}),
        )
    return [chosen[0].model_copy(update={"name": name})]


def _edges(filed: Iterable[FiledProfile]) -> set[SchemaEdge]:
    return {SchemaEdge(r.source, r.type, r.target) for each in filed for r in each.rates}


def _check_fit(path: Path, content: ProfilesFile, graph: Graph) -> None:
    if (edges := _edges(content.profiles)) and edges.isdisjoint(graph.schema.edges):
        raise InputError(
            f"{path} is for another kind of graph. It comes from {content.graph!r}, with "
            f"{listed(sorted(edges), 3)}, and {graph.name!r} has none of its edges."
        )


def _outcome(present: Graph, new: Graph) -> ImportedProfile:
    name, version = present.profile.name, present.profile.version
    is_there = version > 0 or name == DEFAULT_PROFILE
    count = len(new.profile.judgements)
    before, after = (_filed(graph).model_dump(mode="json") for graph in (present, new))
    if is_there and before == after:
        return ImportedProfile(profile=name, outcome="unchanged", version=version, judgements=count)
    return ImportedProfile(
        profile=name, outcome="replaced" if version else "new", version=version + 1,
        judgements=count,
    )  # fmt: skip


def _of_edges(chosen: list[FiledProfile], graph: Graph) -> Iterator[Notice]:
    filed, here = _edges(chosen), set(graph.schema.edges)
    if lacked := list(map(str, sorted(filed - here))):
        said = f"This graph lacks these edges, so their rates are left out: {listed(lacked)}."
        yield Notice("edges_gone", said, {"edges": lacked})
    if unrated := list(map(str, sorted(here - filed))):
        said = f"The file has no rates for these edges, so they get even ones: {listed(unrated)}."
        yield Notice("edges_unrated", said, {"edges": unrated})


def _of_nodes(graphs: list[Graph]) -> Iterator[Notice]:
    for graph in graphs:
        ids = dict.fromkeys(id_ for each in graph.profile.judgements for id_ in _marked(each))
        if gone := [id_ for id_ in ids if graph.nodes.ids.find(id_) is None]:
            said = (
                f"Profile {graph.profile.name!r} marks nodes that this graph lacks, or cannot tell "
                f"from others. Those marks have no effect: {listed(gone)}."
            )
            yield Notice("marks_gone", said, {"profile": graph.profile.name, "ids": gone})
