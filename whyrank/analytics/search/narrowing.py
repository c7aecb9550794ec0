"""Fits to a graph what narrows a search: its path, its closed nodes and its candidates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whyrank.analytics.search.base_set import NOBODY, BaseSet
from whyrank.analytics.shared.solver.guided import Guide
from whyrank.errors import NodeError, Notice, listed
from whyrank.graph.arrays import Mask
from whyrank.graph.arrays.indexing import distinct
from whyrank.graph.graph import Graph
from whyrank.graph.paths.automaton import automaton_of
from whyrank.graph.paths.syntax import EVERY_WALK, parsed
from whyrank.graph.request import SearchRequest
from whyrank.graph.text.resolver import nodes_meant

_MOST_NAMED = 20


class Candidates(NamedTuple):
    is_candidate: Mask
    notices: list[Notice]


def check_walks(graph: Graph, request: SearchRequest) -> None:
    """What no query could follow fails once, and not for each."""
    if request.via:
        automaton_of(parsed(request.via), graph.schema)
    if request.not_through:
        graph.positions(request.not_through)


def guide_of(request: SearchRequest, base: BaseSet, damping: float) -> Guide | None:
    """None where authority may take every walk."""
    graph, question = base.graph, base.question
    if question and question.steps:
        automaton = automaton_of(parsed(question.path), graph.schema, (question.start.type,))
        closed = graph.positions(request.not_through) if request.not_through else NOBODY.nodes
        return Guide(graph, damping, automaton, closed, question.stops[:-1])
    if not (request.via or request.not_through):
        return None
    path = parsed(request.via) if request.via else EVERY_WALK
    starts = np.concatenate([base.added_seeds.nodes, *(p.whole.nodes for p in base.listed_parts)])
    types = tuple(distinct(graph.nodes.types[starts]).tolist())
    automaton = automaton_of(path, graph.schema, types)
    return Guide(graph, damping, automaton, graph.positions(request.not_through))


def notices_on(guide: Guide, base: BaseSet) -> list[Notice]:
    graph, seeds, found = base.graph, base.named, list(guide.automaton.notices)
    for code, what, nodes in (
        ("closed_seeds", "are closed", seeds[np.isin(seeds, guide.closed)]),
        ("idle_seeds", "the path cannot start from", seeds[~guide.at(0, seeds)[1]]),
    ):
        # A name may stand for nodes of several types, of which the path chooses.
        ids = [id_ for id_ in graph.nodes.ids.take(nodes) if id_ in base.seeds]
        if ids:
            names = listed(graph.node(id_).name for id_ in ids)
            said = f"No authority leaves the seeds that {what}: {names}."
            found.append(Notice(code, said, {"ids": ids}))
    return found


def candidates(graph: Graph, among: Sequence[str]) -> Candidates:
    """Each is an id, a name or a synonym, and stands for all the nodes that it fits."""
    latest: list[tuple[Sequence[str], Candidates]] = graph.derived("candidates", list)
    for known, found in list(latest):
        if known == among:
            return found
    names, corpus = list(dict.fromkeys(among)), graph.corpus()
    by_id, is_candidate = graph.nodes.ids.find_each(names), np.zeros(graph.node_count, bool)
    is_candidate[by_id[by_id >= 0]], unknown = True, []
    for name in (names[at] for at in np.flatnonzero(by_id < 0).tolist()):
        ids = [node.id for node in nodes_meant(name, corpus)]
        is_candidate[graph.positions(ids)] = True
        unknown += [] if ids else [name]
    said = (
        f"{len(unknown):,} of the {len(names):,} candidates fit no node: "
        f"{listed(map(repr, unknown), _MOST_NAMED)}."
    )
    notices = [Notice("unknown_candidates", said, {"names": unknown})] if unknown else []
    if not is_candidate.any():
        raise NodeError(notices)
    is_candidate.flags.writeable = False
    latest[:] = [(among, found := Candidates(is_candidate, notices))]
    return found
