"""Predicts edges by the learned routes: each node's best partners, with chances that compare."""

import numpy as np

from whyrank import progress
from whyrank.analytics.links.result import SHOWN_PATHS, Prediction
from whyrank.analytics.links.task import Task
from whyrank.analytics.recommend.evidence import RouteEvidence
from whyrank.analytics.recommend.reasons import by_route
from whyrank.analytics.routes.examples import FOLDS
from whyrank.analytics.routes.ranker import Partners, Ranker
from whyrank.analytics.routes.relation import Relation, way_from
from whyrank.analytics.routes.routes import as_path
from whyrank.analytics.routes.scores import Board, Scoring
from whyrank.analytics.routes.store import outgrown, ranker_of
from whyrank.graph.arrays import Floats, Ints

# Of each node, where all predictions of a graph are asked for.
_MOST_PARTNERS = 20
_LEAST_MISSING = 1e-3


def ranker_for(task: Task, reverse: bool, seed: int) -> Ranker:
    start = task.edge.target if reverse else task.edge.source
    way = way_from(task.graph, str(task.edge), start, reverse)
    for notice in outgrown(task.graph, way):
        progress.log.warning(notice)
    return ranker_of(task.graph, way, seed)


def by_routes(task: Task, node: int | None, limit: int | None, seed: int) -> list[Prediction]:
    """A score is the chance that the edge is missing, if a tenth of all such edges are."""
    graph = task.graph
    if node is None:  # From the side with fewer nodes.
        reverse = bool(task.is_target.sum() < task.is_source.sum())
    else:
        reverse = not task.is_source[node]
    ranker = ranker_for(task, reverse, seed)
    depth = limit or (_MOST_PARTNERS if node is None else None)
    relation, at = ranker.relation, graph.adjacency.positions
    starts = relation.starts if node is None else graph.adjacency.places[[node]].astype(np.int64)

    def read(scoring: Scoring, _: Ints, board: Board) -> list[Partners]:
        best = zip(board.best(depth, at), scoring.log_totals(board).tolist(), strict=False)
        return [Partners(scoring, places, scores - total) for (places, scores), total in best]

    missing, found = _missing(relation), list[tuple[float, int, int, Scoring]]()
    with progress.task("Scoring pairs", len(starts)) as advance:
        for start, best in zip(starts.tolist(), ranker.each(starts, depth, read), strict=True):
            chances = -np.expm1(-missing[start] * np.exp(best.scores, dtype=float))
            pairs = zip(chances.tolist(), best.places.tolist(), strict=True)
            found += [(chance, start, end, best.scoring) for chance, end in pairs]
            if limit and len(found) > 100 * limit:
                found = _strongest(found, task.is_symmetric)[:limit]
            advance(1)
    predictions = []
    for chance, start, end, scoring in _strongest(found, task.is_symmetric)[:limit]:
        ends = [graph.node_at(at[place]) for place in (start, end)][:: -1 if reverse else 1]
        plain = Prediction(ends[0], ends[1], chance, [], {})
        predictions.append(
            _with_evidence(plain, RouteEvidence(graph, scoring, start), end, reverse)
        )
    return predictions


def _strongest(
    found: list[tuple[float, int, int, Scoring]], is_symmetric: bool
) -> list[tuple[float, int, int, Scoring]]:
    distinct: dict[object, tuple[float, int, int, Scoring]] = {}
    for each in sorted(found, key=lambda each: -each[0]):
        distinct.setdefault(frozenset(each[1:3]) if is_symmetric else each[1:3], each)
    return list(distinct.values())


def _missing(relation: Relation) -> Floats:
    """How many partners each node is expected to lack, by regression on how many it has.

    Where the counts vary widely, those with many lack many. Where all have one, they lack none.
    """
    counts = np.bincount(relation.pairs.starts, minlength=relation.arcs.node_count)
    share = 1 / FOLDS
    mean, variance = counts[relation.starts].mean(), counts[relation.starts].var()
    slope = share * (variance - mean) / max((1 - share) * variance + share * mean, _LEAST_MISSING)
    return np.asarray(share * mean + slope * (counts - (1 - share) * mean)).clip(_LEAST_MISSING)


def _with_evidence(
    plain: Prediction, evidence: RouteEvidence, end: int, reverse: bool
) -> Prediction:
    graph, [parts] = evidence.graph, evidence.by_route(np.array([end]))
    routes = sorted(parts, key=lambda route: -parts[route].sum())
    if not routes:
        return plain._replace(reason=evidence.reasons(graph.adjacency.positions[[end]])[0])
    (steps, walks), at = evidence.strongest(parts, end), graph.adjacency.positions
    between = [
        at[places[1:-1]][:: -1 if reverse else 1] for places, _ in walks.strongest(SHOWN_PATHS)
    ]
    return plain._replace(
        via=[tuple(map(graph.node_at, nodes)) for nodes in between if len(nodes)],
        features={as_path(route, graph.schema): float(parts[route].sum()) for route in routes},
        reason=by_route(graph, steps, walks),
    )
