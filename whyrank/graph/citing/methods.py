"""A result's settings as a methods paragraph."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from whyrank.errors import Notice, listed
from whyrank.graph.citing.fingerprint import fingerprint_of
from whyrank.graph.citing.sources import SOURCES
from whyrank.graph.graph import Graph
from whyrank.graph.schema import nouns
from whyrank.graph.settings import Settings, analysis_of
from whyrank.version import VERSION

Asked = Mapping[str, Any]
# The notices that tell what was done, and not only what came out.
_OF_METHOD = {
    "probabilities_filled", "hubs_discounted", "sampled", "missing_values", "near", "unknown_seeds",
    "ambiguous_seeds", "closed_members", "shared_members", "own_nodes", "unjoined_members",
    "chance_marks", "chance_names",
}  # fmt: skip
_NAMED, _SEEDS, _RATES = 5, 50, 20
_SHARPENED = ", and for several words the best matches were favoured and boosted"


def methods_of(graph: Graph, settings: Settings, notices: Sequence[Notice]) -> str:
    paragraph = _Paragraph(graph, settings, notices)
    text = " ".join(paragraph.sentences())
    sources = (f"[{at}] {SOURCES[key]}" for at, key in enumerate(paragraph.cited, 1))
    credits = (f"Data: {credit}" for credit in graph.lineage.credits)
    return "\n\n".join(filter(None, [text, "\n".join([*sources, *credits])]))


class _Paragraph:
    def __init__(self, graph: Graph, asked: Asked, notices: Sequence[Notice]) -> None:
        self.graph, self.asked, self.cited = graph, asked, list[str]()
        self.said, self.notices = notices, {notice.code: notice for notice in notices}

    def sentences(self) -> Iterator[str]:
        analysis = analysis_of(self.asked)
        yield from getattr(self, "search" if analysis == "explain" else analysis)()
        yield from (notice.cause for notice in self.said if notice.code in _OF_METHOD)
        yield from self.limits()
        yield from self.data()
        fingerprint = fingerprint_of(self.graph)
        yield f"All was computed with whyrank {VERSION} (graph fingerprint {fingerprint})."

    def cite(self, *keys: str) -> str:
        self.cited += [key for key in keys if key not in self.cited]
        return f"[{', '.join(str(self.cited.index(key) + 1) for key in keys)}]"

    def names(self, ids: Sequence[str]) -> str:
        nodes = self.graph.nodes
        found = ((id_, nodes.ids.find(id_)) for id_ in ids)
        return listed((id_ if at is None else nodes.names[at] for id_, at in found), _SEEDS)

    def start(self) -> str:
        asked, seeds = self.asked, list(self.asked.get("seeds", ()))
        text = asked.get("text") or " ".join(asked.get("query", ()))
        weighted = "weighted " * (len(set(asked.get("seeds", {}).values())) > 1)
        counted = f"{len(seeds):,} {weighted}seeds" if seeds[1:] else "one seed"
        starts = (
            f"the query “{text}”" * bool(text),
            f"{counted} ({self.names(seeds)})" * bool(seeds),
        )
        return " and ".join(filter(None, starts)) or "all nodes"

    def search(self) -> Iterator[str]:
        asked = self.asked
        start, damping = self.start(), f"a damping of {asked['damping']:g}"
        if voted := self.notices.get("voted"):
            best = f"{voted.data['count']:,} {nouns(str(voted.data['type']))[1]}"
            start = f"the {best} that the same flow ranked best for {start}"
            damping += " in this second stage"
        yield (
            f"We ranked nodes by authority flow {self.cite('objectrank', 'flow')} from {start}, "
            f"with {damping}"
            + f", along the path {asked.get('via')}" * bool(asked.get("via"))
            + ", for nearness to every part of the start" * (asked.get("match") == "all")
            + "."
        )
        if asked.get("query") and asked["method"] != "objectrank":
            yield (
                "Matching nodes were weighted by BM25"
                + _SHARPENED * (asked["method"] == "auto")
                + "."
            )
        kinds = Counter(row["type"] for row in asked["rates"])
        rates = (
            (r["type"] if kinds[r["type"]] == 1 else f"{r['source']}–{r['type']}–{r['target']}")
            + f" {r['forward']:.3g}/{r['backward']:.3g}"
            for r in asked["rates"]
        )
        edges = self.graph.edges
        by = ["probability"] * (not np.isnan(edges.probabilities).all()) + ["weight"] * bool(
            len(edges.weights)
        )
        split = f"in proportion to their {' times '.join(by)}" if by else "evenly"
        yield (
            f"The transfer rates (forward/backward) were {listed(rates, _RATES)}. A node split "
            f"each among its edges of that kind {split}."
        )
        if power := asked.get("specificity"):
            yield f"Each score was divided by the node's global authority to the power {power:g}."
        if marks := self.notices.get("marks"):
            yield (
                "The ranking was refined by {relevant} results marked relevant and {irrelevant} "
                "marked irrelevant."
            ).format(**marks.data)
        if asked.get("diverse"):
            yield f"Results were picked to be unlike each other {self.cite('diverse')}."
        if "radius" in asked:
            yield f"The score of {self.names([asked['node']])} was split by source and by route."
        elif test := self.notices.get("chance"):
            yield (
                f"Empirical p values {self.cite('permutation')} are from {asked['draws']:,} random "
                "lists of seeds, matched in type and binned by degree (random seed "
                f"{asked['seed']}), and q values {self.cite('fdr')} are over all "
                f"{test.data['tested']:,} candidates. Rank ranges are from leaving each seed out."
            )

    def centrality(self) -> Iterator[str]:
        asked, measure = self.asked, self.asked["method"]
        if measure == "pagerank":
            what = f"PageRank {self.cite('pagerank')} (damping {asked['damping']:g})"
        elif measure in ("hubs", "authorities"):
            what = f"their scores as {measure} {self.cite('hits')}"
        else:
            by_paths = measure in ("betweenness", "stress")
            what = f"{measure} centrality" + (f" {self.cite('brandes')}" if by_paths else "")
        start = f" from {self.start()}" * bool(asked.get("query") or asked.get("seeds"))
        types = {edge.type for edge in self.graph.schema.edges}
        is_undirected = asked["undirected"] or types <= self.graph.schema.symmetric
        way = "either way" if is_undirected else "backward" if asked["reverse"] else "as they point"
        normalized = ", normalised" * asked["normalized"]
        yield f"We ranked nodes by {what}{start}{normalized}, following edges {way}."
        yield self.weights()

    def weights(self) -> str:
        if length := self.asked.get("length"):
            return f"An edge's length was its property {length}."
        if (weight := self.asked["weight"]) and weight != "none":
            return f"Edges were weighted by their property {weight}."
        if "own_weights" in self.notices:
            return "Edges were weighted."
        by_chance = self.asked["weighted"] or (self.asked.get("threshold") and not weight)
        return (
            "Edges were weighted by their probabilities." if by_chance else "Weights were not used."
        )

    def cluster(self) -> Iterator[str]:
        asked, method = self.asked, self.asked["method"]
        if method == "components":
            how = f"into the components of the edges that weigh {asked['threshold']:g} or more"
        elif method == "leiden":
            how = f"by Leiden {self.cite('leiden')} at a resolution of {asked['resolution']:g}"
        elif method == "mincut":
            how = f"into {asked['k']} equal parts by METIS {self.cite('metis')}"
        else:
            how = f"into {asked['k']} groups by spectral clustering {self.cite('spectral')}"
        seed = f" (random seed {asked['seed']})" * (method != "components")
        yield f"We clustered the nodes {how}{seed}, with edges taken as undirected."
        if names := asked["properties"]:
            near = (
                f"within {asked['epsilon']}"
                if asked["epsilon"]
                else f"{asked['neighbours']} nearest"
            )
            yield f"Each node was joined to those {near} by {listed(names)}, standardised."
        else:
            yield self.weights()

    def dense(self) -> Iterator[str]:
        asked = self.asked
        what = {
            "cliques": f"maximal cliques of {asked['min_size']} nodes or more",
            "quasi-cliques": f"quasi-cliques (γ = {asked['gamma']:g}), greedily",
            "community": f"a community around {asked['node']}",
            "densest": "the subgraph with the most edges per node",
        }[asked["method"]]
        yield f"We searched for {what}, with edges taken as undirected and unweighted."

    def patterns(self) -> Iterator[str]:
        yield (
            f"We listed the connected typed patterns up to size {self.asked['size']} with a "
            f"minimum-image support of {self.asked['support']:,} or more."
        )

    def ends(self) -> str:
        sets = self.asked.get("sets") or {}
        named = (f"{name} ({len(ids):,} nodes)" for name, ids in sets.items())
        return f"the sets {listed(named)}" if sets else self.names(self.asked["nodes"])

    def diverse(self) -> Iterator[str]:
        asked = self.asked
        by = "any path" if asked["similarity"] == "reliability" else "the best path"
        yield (
            f"We picked nodes that are close to {self.ends()} and far from each other "
            f"{self.cite('diverse')}, by the probability of {by}, with a repulsion of "
            f"{asked['repulsion']:g}."
        )
        if len(asked.get("sets", ())) > 1:
            yield "Closeness to a set was the mean over its members, relative to random nodes."
        if budget := asked.get("budget"):
            yield f"That was done on a subgraph of {budget} nodes that connects them reliably."
        if asked["avoid"]:
            yield f"Picks were also to be far from {self.names(asked['avoid'])}."

    def between(self) -> Iterator[str]:
        yield (
            f"We chose up to {self.asked['budget']} nodes that connect {self.ends()} most "
            "reliably, with edges taken as undirected and independent, by adding the paths that "
            f"connect the most sampled worlds (random seed {self.asked['seed']})."
        )

    def recommend(self) -> Iterator[str]:
        yield (
            f"We ranked the missing {self.asked['edge']} partners of "
            f"{self.names([self.asked['node']])} by flows along typed routes, whose weights were "
            f"learned from hidden edges (random seed {self.asked['seed']})."
        )

    def similar(self) -> Iterator[str]:
        node = self.names([self.asked["node"]])
        yield f"We ranked nodes by the neighbours that they share with {node}, rare ones most."

    def links(self) -> Iterator[str]:
        asked = self.asked
        yield (
            f"We predicted missing {asked['edge']} edges"
            + f" of {asked['node']}" * bool(asked["node"])
            + f" by the method “{asked['method']}” (random seed {asked['seed']})."
        )

    def limits(self) -> Iterator[str]:
        asked = self.asked
        if closed := asked.get("not_through"):
            yield f"No path went through {self.names(closed)}."
        limits = [
            listed(nouns(each)[1] for each in asked.get("types", ())) or "nodes",
            f"among {len(asked.get('among', ())):,} candidates" * bool(asked.get("among")),
            "other than the seeds" * bool(asked.get("hide_seeds")),
            f"where {' and '.join(asked.get('where', ()))}" * bool(asked.get("where")),
        ]
        if (wanted := " ".join(filter(None, limits))) != "nodes":
            yield f"Only {wanted} were listed."

    def data(self) -> Iterator[str]:
        graph, files = self.graph, self.graph.lineage.files
        origin = (
            f", from {listed((Path(p).name for p in files['paths']), _NAMED)}," if files else ""
        )
        size = f"{graph.node_count:,} nodes and {graph.edge_count:,} edges"
        yield f"The graph that was used{origin} had {size}."
        part = graph.extraction
        extracted = [("around", {"nodes": part["around"], "hops": part["hops"]})] if part else []
        for step, given in (*extracted, *(graph.steps or ())):
            if step == "project":
                yield (
                    f"Its edges joined the ends of the route {given['route']}, each with the "
                    "number of such walks as its weight"
                    + f", through no node of over {given['max_degree']} edges"
                    * bool(given["max_degree"])
                    + "."
                )
            elif step == "select":
                yield f"It was limited to {listed([*given['types'], *given['relationships']])}."
            else:
                hops = f"the nodes within a distance of {given.get('hops')} from " * (
                    step == "around"
                )
                yield f"It was limited to {hops}{self.names(given['nodes'])}."
