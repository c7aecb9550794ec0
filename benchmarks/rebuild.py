"""Makes a data set that CONTRIBUTING.md lists under "Public data" from its source."""

import argparse
import gzip
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from random import Random
from xml.sax.saxutils import escape

import pandas as pd

import whyrank
from benchmarks import common

Files = dict[str, pd.DataFrame]
Query = tuple[dict[str, object], Sequence[str]]  # What is asked, and the right answers.
EDGE = ["source", "type", "target"]
_FOLDERS = "books", "conf", "journals", "reference", "series"
_FIELDS = "author|editor|(?:book)?title|journal|series|volume|number|pages|year|publisher|isbn"
_NONE = "(no genres listed)"
_DRUGS = "BINDS CAUSES PALLIATES TREATS RESEMBLES ASSOCIATES LOCALIZES PRESENTS INTERACTS INCLUDES"


def dblp_core(source: Path) -> str:
    """Those records of a clone of davidar/dblp.yaml that cite or are cited, as dblp.xml."""

    def entries() -> Iterator[tuple[str, str, str]]:
        for path in (path for folder in _FOLDERS for path in (source / folder).rglob("*.bib")):
            yield from re.findall(r"(?ms)^@(\w+)\{(.+?),$(.*?)^\}$", path.read_text("utf-8"))

    kept, lines = set[str](), ['<?xml version="1.0"?>', "<dblp>"]
    for _, key, body in entries():
        if cited := re.findall(r"(?m)^  cite = \{(.+)\},?$", body):
            kept.update([key, *cited])
    if not kept:
        raise FileNotFoundError(f"No .bib file with citations is in {source}")
    for key, (kind, body) in sorted({k: (t, b) for t, k, b in entries() if k in kept}.items()):
        lines.append(f'<{kind} key="{key}">')
        for tag, text in re.findall(rf"(?m)^  ({_FIELDS}|crossref|cite) = \{{(.+)\}},?$", body):
            values = text.split(" and ") if tag == "author" else [text]
            lines += [f"<{tag}>{escape(value)}</{tag}>" for value in values]
        lines.append(f"</{kind}>")
    return "\n".join([*lines, "</dblp>\n"])


def _labels(queries: Sequence[Query]) -> Files:
    asked = [{"_id": f"q{at}", **query} for at, (query, _) in enumerate(queries)]
    right = [(f"q{at}", id_, 1) for at, (_, answers) in enumerate(queries) for id_ in answers]
    qrels = pd.DataFrame(right, columns=["query-id", "corpus-id", "score"])
    return {"queries.jsonl": pd.DataFrame(asked), "qrels.tsv": qrels}


def _tables(nodes: pd.DataFrame | None, **parts: pd.DataFrame) -> Files:
    """Only nodes that have an edge. Without `nodes`, an id is the node's type, a colon and more."""
    ids = pd.concat([edges[end] for edges in parts.values() for end in ("source", "target")])
    if nodes is None:
        nodes = ids.drop_duplicates().str.extract(r"(?P<id>(?P<type>\w+):(?P<name>.*))")
    parts["nodes"] = nodes[nodes["id"].isin(ids)].filter(["id", "type", "name"])
    return {f"{name}.csv.gz": table for name, table in parts.items()}


def _fifth_held_out(nodes: pd.DataFrame, edges: pd.DataFrame, kind: str, random: Random) -> Files:
    is_held = (edges["type"] == kind) & pd.Series([random.random() < 0.2 for _ in edges.index])
    return _tables(nodes, edges=edges.loc[~is_held, EDGE], test=edges.loc[is_held, EDGE])


def titles(_: Path, random: Random) -> Files:
    nodes = common.dblp().to_frames()[0].query("type == 'Paper'").set_index("id")
    names = nodes["name"].str.lower().drop_duplicates(keep=False)
    drawn = random.sample(list(names[names.str.count(" ") >= 2].items()), 150)
    return _labels([({"text": title}, [str(id_)]) for id_, title in drawn])


def references(_: Path, random: Random) -> Files:
    nodes, edges = common.dblp().to_frames()
    cites, names = edges[edges["type"] == "CITES"], nodes.set_index("id")["name"]
    cited = cites[~cites["source"].isin(cites["target"])].groupby("source")["target"].agg(list)
    drawn = random.sample([id_ for id_ in cited.index if len(cited[id_]) >= 10], 300)
    left = edges.loc[~edges["source"].isin(drawn) & ~edges["target"].isin(drawn), EDGE]
    return _tables(nodes, edges=left) | _labels([({"text": names[i]}, cited[i]) for i in drawn])


def genes_of(_: Path, random: Random) -> Files:
    nodes, edges = common.hpo().to_frames()
    links = edges[edges["type"] == "ASSOCIATED_WITH"].merge(nodes, left_on="target", right_on="id")
    genes = links.groupby(links["name"].str.lower())["source"].unique()
    drawn = random.sample([name for name in genes.index if 2 <= len(name.split()) <= 4], 150)
    return _labels([({"text": name}, genes[name]) for name in drawn])


def disease_genes(_: Path, random: Random) -> Files:
    nodes, edges = common.genes().to_frames()
    files = _tables(nodes[["id", "type"]], edges=edges[edges["type"] != "AFFECTS"])
    links = edges[(edges["type"] == "AFFECTS") & edges["source"].isin(files["nodes.csv.gz"]["id"])]
    families = [list(genes) for _, genes in links.groupby("target")["source"] if len(genes) >= 6]
    mixed = [random.sample(genes, len(genes)) for genes in random.sample(families, 44)]
    return files | _labels([({"seeds": genes[::2]}, genes[1::2]) for genes in mixed])


def movielens(source: Path, random: Random) -> Files:
    films, ratings = (pd.read_csv(source / f"{name}.csv") for name in ("movies", "ratings"))
    liked = ratings.loc[ratings["rating"] >= 4, ["userId", "movieId"]].to_numpy()
    rows = [(f"User:{user}", "LIKES", f"Movie:{film}") for user, film in liked]
    for film, genres in zip(films["movieId"], films["genres"].str.split("|"), strict=True):
        rows += [(f"Movie:{film}", "IN_GENRE", f"Genre:{g}") for g in genres if g != _NONE]
    nodes = _tables(None, edges=(edges := pd.DataFrame(rows, columns=EDGE)))["nodes.csv.gz"]
    names = dict(zip("Movie:" + films["movieId"].astype(str), films["title"], strict=True))
    nodes["name"] = nodes["id"].map(names).fillna(nodes["name"])
    return _fifth_held_out(nodes, edges, "LIKES", random)


def drugs(source: Path, random: Random) -> Files:
    files = (source / f"hetionet-v1.0-{name}" for name in ("nodes.tsv", "edges.sif.gz"))
    nodes, edges = whyrank.read(*files).to_frames()
    is_kept = edges["type"].isin(_DRUGS.split()) | edges["target"].str.startswith("Pathway:")
    return _fifth_held_out(nodes, edges[is_kept].reset_index(), "TREATS", random)


def triples(source: Path, _: Random) -> Files:
    def read(part: str) -> pd.DataFrame:
        rows = map(str.split, (source / f"{part}.txt").read_text("utf-8").splitlines())
        edges = [(f"Entity:{s}", kind.strip("_").upper(), f"Entity:{t}") for s, kind, t in rows]
        return pd.DataFrame(edges, columns=EDGE)

    return _tables(None, edges=read("train"), valid=read("valid"), test=read("test"))


def gowalla(source: Path, _: Random) -> Files:
    def read(part: str) -> pd.DataFrame:
        rows = map(str.split, (source / f"{part}.txt").read_text("utf-8").splitlines())
        edges = [(f"User:{row[0]}", "VISITED", f"Place:{id_}") for row in rows for id_ in row[1:]]
        return pd.DataFrame(edges, columns=EDGE)

    return _tables(None, edges=read("train"), test=read("test"))


MAKERS: dict[str, Callable[[Path, Random], Files]] = {
    "titles": titles, "references": references, "genes-of": genes_of,
    "disease-genes": disease_genes, "movielens": movielens, "drugs": drugs, "gowalla": gowalla,
    "wn18rr": triples, "umls": triples, "codex-s": triples,
}  # fmt: skip


def rebuild(name: str, source: Path, seed: int = 0) -> Path:
    """Writes where the tests read, but never over what is there."""
    is_core = name == "dblp-core"
    place = common.DATA / "dblp" / "dblp-core.xml.gz" if is_core else common.JUDGED / name
    if place.exists():
        raise FileExistsError(f"{place} is there already")
    place.parent.mkdir(parents=True, exist_ok=True)
    if is_core:
        place.write_bytes(gzip.compress(dblp_core(source).encode()))
        return place
    files = MAKERS[name](source, Random(seed))
    place.mkdir()
    for file, table in files.items():
        if file.endswith(".jsonl"):
            table.to_json(place / file, orient="records", lines=True)
        else:
            table.to_csv(place / file, sep="\t" if file.endswith(".tsv") else ",", index=False)
    return place


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.rebuild", description=__doc__)
    parser.add_argument("name", choices=["dblp-core", *MAKERS])
    parser.add_argument("source", nargs="?", type=Path, default=Path(), help="a folder")
    parser.add_argument("--seed", type=int, default=0)
    common.quiet()
    try:
        print(rebuild(**vars(parser.parse_args())))
    except (OSError, whyrank.WhyrankError) as error:
        parser.exit(1, f"{error}\n")
