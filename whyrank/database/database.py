"""The graphs in one Neo4j database."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from contextlib import closing
from dataclasses import asdict
from dataclasses import replace as replaced
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, Unpack

from whyrank import folders
from whyrank.database.stored_form import stored_form
from whyrank.errors import DatabaseError, UsageError, listed
from whyrank.graph import quoting
from whyrank.graph.graph import Graph
from whyrank.graph.profile import DEFAULT_PROFILE, Profile
from whyrank.graph.ranking import Ranking
from whyrank.graph.rates import RateChanges, Rates
from whyrank.queries import calls, catalog, extraction, overlays, profiles, write_back
from whyrank.queries.attachment import Attachment
from whyrank.queries.cache import Cache
from whyrank.queries.catalog import Entry
from whyrank.queries.connection import Connection
from whyrank.queries.side_writes import side_writes
from whyrank.queries.stored_records import StoredRecords
from whyrank.queries.tiers import update_tiers

if TYPE_CHECKING:
    from whyrank.analytics.feedback.result import Feedback
    from whyrank.dashboards.browser import Kit
    from whyrank.loaders.input_file import PathLike
    from whyrank.loaders.options import OptionArguments
    from whyrank.loaders.report import LoadReport
    from whyrank.server.local import LocalServer

AROUND_LIMIT = 250_000


class Database:
    """Get one from `whyrank.connect`. A graph's name may be left out where there is only one."""

    def __init__(self, connection: Connection, server: LocalServer | None = None) -> None:
        self._connection, self._server = connection, server
        self._cache = Cache(connection, folders.home() / "cache")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connection. The local server keeps running."""
        self._connection.close()

    def load(
        self,
        *paths: PathLike,
        graph: str,
        replace: bool = False,
        append: bool = False,
        **options: Unpack[OptionArguments],
    ) -> LoadReport:
        """Load files as the graph named. The other options are those of `whyrank.read`.

        Loading the same files again changes nothing. Other files need `replace` or `append`.
        """
        from whyrank.database import loading

        catalog.check_name(graph)
        if replace and append:
            raise UsageError("Give either --replace or --append, not both.")
        if append and catalog.find(self._connection, graph):
            return loading.append(self._cache, graph, paths, **options)
        return loading.load(
            self._cache, graph, paths, overwrite=replace, server=self._server, **options
        )

    def attach(
        self,
        name: str,
        *,
        labels: Iterable[str] = (),
        relationships: Iterable[str] = (),
        key: str | None = None,
        caption: str | None = None,
        text: Collection[str] | None = None,
        probability: str = "probability",
        symmetric: Collection[str] = (),
        dry_run: bool = False,
    ) -> dict[str, Any]:
        """Make nodes and edges that are already here searchable, without copying or changing them.

        `labels` and `relationships` narrow the graph. The properties for `key`, `caption` and
        `text` are proposed unless given. Returns the graph as `graphs` describes it, with `notes`.
        """
        from whyrank.database import attaching

        attachment = Attachment(list(labels), list(relationships), probability=probability)
        choices: dict[str, Any] = {
            "key": key,
            "caption": caption,
            "text": text,
            "symmetric": symmetric,
        }
        entry, notes = attaching.attach(self._cache, name, attachment, dry_run=dry_run, **choices)
        return self._described(entry) | {"notes": notes}

    def subset(
        self,
        name: str,
        graph: str | None = None,
        *,
        query: str | None = None,
        around: str | Iterable[str] = (),
        hops: int = 1,
        types: str | Iterable[str] | None = None,
        replace: bool = False,
    ) -> Graph:
        """Copy a part of a graph, with its properties and rates, to a new graph `name`.

        The part is the nodes of the `types` within `hops` of those that match `query` or are named
        in `around`.
        """
        from whyrank.database import subsetting

        whole = self.graph(graph)
        ids = subsetting.chosen_ids(whole, query, around, hops, types)
        subsetting.store(self._cache, self._entry(whole.name), ids, name, overwrite=replace)
        self.set_rates(whole.rates, name)
        return self.graph(name)

    def export(
        self, path: PathLike, graph: str | None = None, *, format: str | None = None
    ) -> None:
        """Save a graph with all its properties, written scores included. See `whyrank.export`."""
        from whyrank.exporters.export import export_records, format_for

        format = format_for(Path(path), format)
        with closing(StoredRecords(self._connection, self._entry(graph))) as records:
            export_records(records, Path(path), format)

    def graph(
        self,
        name: str | None = None,
        *,
        around: str | Iterable[str] | None = None,
        hops: int = 2,
        fanout: int = 1000,
        profile: str | None = None,
        new_profile: bool = False,
    ) -> Graph:
        """A stored graph as it is now, with the rates and judgements of a profile.

        The whole graph is cached until the database changes. With `around`, Cypher extracts the
        subgraph within `hops` of those nodes, taking at most `fanout` neighbours from each.
        `new_profile` allows a profile that nothing has been saved to yet.
        """
        entry = self._entry(name)
        if around:
            nodes = [around] if isinstance(around, str) else list(around)
            graph = extraction.around(self._connection, entry, nodes, hops, fanout, AROUND_LIMIT)
            if self._entry(entry.name).version != entry.version:
                raise DatabaseError(f"Graph {entry.name!r} was loaded anew meanwhile. Ask again.")
        else:
            graph = self._cache.graph(entry, partial(extraction.whole, self._connection))
        ids = list(graph.nodes.ids) if around else None
        graph = graph.with_origin(partial(self._records, entry, ids))
        return profiles.applied(
            self._connection, graph, profile or DEFAULT_PROFILE, create=new_profile
        )

    def graphs(self) -> list[dict[str, Any]]:
        """What the catalog says of each stored graph."""
        return [self._described(entry) for entry in catalog.entries(self._connection)]

    def drop(self, name: str) -> None:
        """Delete a graph, with its rates and written results. An attached one keeps its data."""
        from whyrank.database import loading

        loading.drop(self._cache, name)

    def refresh(self, name: str | None = None, *, snapshot: bool | None = None) -> Graph:
        """Discard a graph's cache and extract it again.

        `snapshot=True` keeps it as it is now, whatever is written, until the next refresh. False
        follows the database again.
        """
        self._cache.forget(self._entry(name).name, snapshot=snapshot)
        return self.graph(name)

    def write(self, result: object, name: str, *, tiers: bool = False) -> int:
        """Store a result under a name, in place of what an earlier write left under it.

        Scores, and the numbers of groups and patterns, become a node property, unless whyrank did
        not write that property. The edges of an explanation, a subgraph or a prediction become
        relationships that no analysis follows. Returns the number of nodes or edges written.
        With `tiers`, a ranking also sets the labels by which Neo4j Browser sizes its nodes.
        """
        if tiers and not isinstance(result, Ranking):
            raise UsageError("Only a ranking has tiers.")
        stored = stored_form(result)
        with side_writes(self._cache, self._entry(self._name_of(stored.graph))) as writes:
            if stored.overlay:
                return overlays.write_overlay(
                    writes, stored.overlay, name, stored.edges, stored.settings
                )
            written = write_back.write_scores(writes, name, stored.scores, stored.settings)
            ranked = [id_ for id_, score in stored.scores.items() if score] if tiers else None
            update_tiers(writes, name, ranked)
            return written

    def set_rates(
        self,
        rates: Rates | RateChanges | None,
        graph: str | None = None,
        *,
        profile: str | None = None,
    ) -> Rates:
        """Store and return a profile's rates, given whole or as changes.

        None restores the defaults, and sets the profile's judgements aside.
        """
        while True:
            current = self.graph(graph, profile=profile, new_profile=rates is not None)
            if rates is None:
                empty = Profile(current.profile.name, current.profile.version)
                if self._save(current.with_profile(empty), None, "reset"):
                    return Rates.default(current.schema)
            else:
                changed = current.with_profile(replaced(current.profile, start=None))
                if self._save(changed, new := current.with_rates(rates).rates, "set"):
                    return new

    def save_feedback(self, feedback: Feedback) -> Feedback:
        """Store the judgements and rates of feedback, in the profile that its graph came from.

        If the profile has changed since, or the graph was a subgraph, the judgements are applied
        again to the whole of what is stored now. Returns the feedback as saved.
        """
        from whyrank.analytics.feedback.feedback import replay

        unsaved = [j for j in feedback.graph.profile.judgements if j.number is None]
        name, profile = self._name_of(feedback.graph), feedback.graph.profile.name
        about = feedback.judgement.text or listed(feedback.judgement.search["seeds"], 3)
        note = f"{feedback.judgement.options['method']} feedback on {about}"
        while True:
            current = self.graph(name, profile=profile, new_profile=True)
            is_current = current.profile.version == feedback.graph.profile.version
            if not (is_current and current.edge_count == feedback.graph.edge_count):
                for judgement in unsaved:
                    feedback = replay(current, judgement)
                    current = feedback.graph
            if not unsaved or self._save(feedback.graph, feedback.rates, note):
                saved = profiles.applied(self._connection, feedback.graph, profile, create=False)
                return replaced(feedback, after=replaced(feedback.after, graph=saved))

    def rates_history(
        self, graph: str | None = None, *, profile: str | None = None
    ) -> list[dict[str, Any]]:
        """The saved versions of one profile or of all, oldest first."""
        versions = profiles.versions(self._connection, self._entry(graph).name, profile)
        return [profiles.described(version) for version in versions]

    def restore_rates(
        self, version: int, graph: str | None = None, *, profile: str | None = None
    ) -> Rates:
        """Make an earlier version's rates and judgements the newest version."""
        name = profile or DEFAULT_PROFILE
        while True:
            whole = self.graph(graph)
            earlier = profiles.applied(self._connection, whole, name, create=False, version=version)
            if self._save(earlier, earlier.rates, f"restored version {version}"):
                return earlier.rates

    def cypher(
        self, procedure: str, /, graph: str | None = None, **parameters: Any
    ) -> list[dict[str, Any]]:
        """Run a named procedure. Nodes and edges come back as dictionaries."""
        entry = self._entry(graph)
        rows = calls.call(self._connection, entry, procedure, **parameters)
        return [calls.plain(row, entry) for row in rows]

    def score_query(self, property: str, graph: str | None = None) -> str:
        """Plain Cypher that lists the nodes with the highest values of a property."""
        entry, score = self._entry(graph), f"n.{quoting.readable_name(property)}"
        nodes, shown = ("n", "n") if entry.attachment else (f"n:{entry.pattern}", "n.name")
        return (
            f"MATCH ({nodes}) WHERE {score} IS NOT NULL "
            f"RETURN {shown}, {score} ORDER BY {score} DESC LIMIT 25"
        )

    def nodes_query(self, ids: Iterable[str], graph: str | None = None) -> str:
        """Plain Cypher that returns these nodes. Browser draws the edges between them."""
        nodes = self._entry(graph).rendered("MATCH (node:$($graph)) WHERE node.id IN")
        return f"{nodes} {quoting.literal(list(ids))} RETURN node"

    def dashboard(
        self, graph: str | None = None, *, service: str = "http://127.0.0.1:8765", token: str = ""
    ) -> dict[str, Any]:
        """A NeoDash dashboard. Neo4j must be able to reach `whyrank serve` at `service`."""
        from whyrank.dashboards import browser, reports

        entry = self._entry(graph)
        examples = browser.example_values(self.graph(entry.name))
        found = reports.reports(entry, self._scores(entry), service.rstrip("/"), token)
        return reports.neodash(entry.name, found, examples["query"], examples["node"])

    def browser_kit(self, graph: str, service: str) -> Kit:
        """Not public: the favourites and the style sheet behind `whyrank db browser`."""
        from whyrank.dashboards import browser

        entry, whole = self._entry(graph), self.graph(graph)
        favourites = browser.favourites(entry, whole, [*self._scores(entry), "score"][0], service)
        return browser.Kit(favourites, browser.style(entry, whole.schema.node_types))

    def cypher_text(self, procedure: str, /, graph: str | None = None, **parameters: Any) -> str:
        """A named procedure with its parameters, to paste into Neo4j Browser."""
        return calls.for_browser(self._connection, self._entry(graph), procedure, **parameters)

    def _entry(self, name: str | None) -> Entry:
        return catalog.finished(self._connection, name)

    def _name_of(self, graph: Graph) -> str:
        if graph.name is None:
            raise DatabaseError("This comes from files, not from a stored graph. Load them first.")
        return graph.name

    def _save(self, graph: Graph, rates: Rates | None, note: str) -> bool:
        entry = self._entry(self._name_of(graph))
        return profiles.save(self._cache, entry, graph.profile, rates, note)

    def _records(
        self, entry: Entry, ids: list[str] | None, with_edges: bool
    ) -> closing[StoredRecords]:
        """A graph's own properties. Written results never feed back into an analysis."""
        written = {p["name"] for p in write_back.written_properties(self._connection, entry.name)}
        return closing(StoredRecords(self._connection, entry, ids, written, with_edges))

    def _scores(self, entry: Entry) -> list[str]:
        written = write_back.written_properties(self._connection, entry.name)
        return [p["name"] for p in written if p["settings"]["method"] != "patterns"]

    def _described(self, entry: Entry) -> dict[str, Any]:
        return {
            "name": entry.name,
            "label": None if entry.attachment else entry.label,
            "attachment": entry.attachment and asdict(entry.attachment),
            "text_properties": sorted(entry.layout.text_properties),
            "sources": entry.sources,
            "credits": entry.layout.credits,
            "loaded_at": entry.loaded_at,
            "unfinished": entry.unfinished,
            "written": write_back.written_properties(self._connection, entry.name),
            "overlays": overlays.overlays(self._connection, entry),
        }
