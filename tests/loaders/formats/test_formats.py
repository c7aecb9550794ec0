"""Every public file loads with no flags. The expected counts come from the files, read plainly."""

import csv
import gzip
import json
import re
from collections import Counter

import networkx as nx
import pandas as pd
import pytest

import whyrank
from tests.support import content, data_file, loaded, skipped


def rows(name, delimiter="\t", comment=None):
    path = data_file(name)
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        lines = [line for line in file if line.strip() and line[0] != comment]
    return list(csv.reader(lines, delimiter=delimiter))


def totals(*names):
    report = whyrank.dry_run(*map(data_file, names))
    return sum(report.nodes.values()), sum(report.edges.values())


def test_aminer_text():
    report = whyrank.dry_run(data_file("aminer/v1-database.txt"))
    left_out = skipped(report)
    resolving = report.edges["CITES"] + left_out["citations of a paper by itself"]
    assert report.nodes["Paper"] == 3366
    assert resolving + left_out["repeated CITES edges, merged with the first"] == 2575


@pytest.mark.parametrize("name", ["aminer/v10.json", "aminer/v11.jsonl"])
def test_aminer_json_as_lines_or_an_array(name, write):
    works = [json.loads(line) for line in data_file(name).read_text().splitlines()]
    ids = {work["id"] for work in works}
    cites = {(w["id"], c) for w in works for c in w.get("references", ()) if c in ids - {w["id"]}}
    report, nodes, edges = loaded(data_file(name))
    assert {(source, target) for source, kind, target in edges if kind == "CITES"} == cites
    assert report.nodes["Paper"] == len(ids)
    assert bool(report.notes) == (len(cites) < len(ids) / 2)
    assert loaded(write("array", json.dumps(works, indent=2)))[1:] == (nodes, edges)
    with pytest.raises(whyrank.InputError, match=r"line \d+: .*cut short"):
        whyrank.read(write("cut", json.dumps(works, indent=2)[:-200]))


def test_openalex():
    path = data_file("openalex/works-page.json")
    [work] = json.loads(path.read_text())["results"]
    report, nodes, _ = loaded(path)
    assert report.nodes == {
        "Paper": 1,
        "Author": len(work["authorships"]),
        "Venue": 1,
        "Edition": 1,
    }
    assert skipped(report) == {"CITES edges to unknown nodes": len(work["referenced_works"])}
    assert nodes["W2142276208"]["abstract"].startswith("Embedded zerotree wavelet")


def test_hetionet():
    assert totals("hetionet") == (47031, 99676)
    graph = whyrank.read(data_file("hetionet/edges-5k.sif.gz"))
    assert graph.node("Biological Process::GO:2000696").type == "BiologicalProcess"


def test_kgx():
    symmetric = ("biolink:interacts_with", "biolink:orthologous_to")
    edges = {
        (frozenset((s, o)) if kind in symmetric else (s, o), kind)
        for s, o, kind, *_ in rows("kgx/graph_edges.tsv")[1:]
    }
    assert totals("kgx") == (len({row[0] for row in rows("kgx/graph_nodes.tsv")[1:]}), len(edges))


def test_primekg():
    table = pd.read_csv(data_file("primekg/Alzheimer.csv"))
    edges = {(row.relation, frozenset((row.x_index, row.y_index))) for row in table.itertuples()}
    assert totals("primekg") == (len({*table.x_index, *table.y_index}), len(edges))


@pytest.mark.parametrize(
    "name", ["9606.protein.links.full.v11.5.txt.gz", "protein.links.detailed.txt"]
)
def test_string(name):
    expected = {(row[0], row[1]): int(row[-1]) / 1000 for row in rows(f"string/{name}", " ")[1:]}
    edges = loaded(data_file(f"string/{name}"))[2]
    assert {(s, t): facts["probability"] for (s, _, t), facts in edges.items()} == expected


def test_gaf_with_its_ontology():
    annotations = {(row[1], row[3], row[4]) for row in rows("ontology/mgi.gaf", comment="!")}
    text = data_file("ontology/goslim_generic.obo").read_text().partition("[Typedef]")[0]
    live = [stanza for stanza in text.split("[Term]")[1:] if "is_obsolete: true" not in stanza]
    terms = {re.search(r"id: (\S+)", stanza)[1] for stanza in live}
    links = len(re.findall(r"^(?:is_a|relationship):", "".join(live), re.MULTILINE))
    nodes = terms | {end for gene, _, term in annotations for end in (gene, term)}
    assert totals("ontology") == (len(nodes), len(annotations) + links)


def test_snap():
    pairs = rows("snap/as20graph.txt", comment="#")
    assert (
        totals("snap")
        == (len({end for pair in pairs for end in pair}), len(pairs))
        == (6474, 26467)
    )


def test_neo4j_admin_with_id_spaces():
    folder = data_file("neo4j-admin/hetionet-tsv")
    report = whyrank.dry_run(folder)
    size = Counter(
        {path.stem: len(path.read_text().splitlines()) - 1 for path in folder.glob("*/*")}
    )
    assert report.nodes == {stem.title(): count for stem, count in size.items() if "_" not in stem}
    assert report.edges == {s.split("_")[1].upper(): count for s, count in size.items() if "_" in s}


def test_neo4j_admin_with_header_files():
    _, nodes, edges = loaded(data_file("neo4j-admin/overflowdb"))
    assert (len(nodes), nodes["1"]["IntListProperty"]) == (3, [21, 31, 41])
    assert edges == {
        ("1", "TEST_EDGE", "2"): {"longProperty": 2**63 - 1},
        ("2", "TEST_EDGE", "3"): {},
    }


@pytest.mark.parametrize(
    "name", ["gephi-got", "tinkerpop-air-routes-small", "yed-created-edges", "apoc-fileWithUnicode"]
)
def test_graphml(name):
    text = data_file(f"graphml/{name}.graphml").read_bytes()
    assert totals(f"graphml/{name}.graphml") == (text.count(b"<node "), text.count(b"<edge "))


def test_graphml_names_and_directions():
    path = data_file("graphml/gephi-got.graphml")
    assert nx.is_isomorphic(
        whyrank.read(path).to_networkx().to_undirected(), nx.MultiGraph(nx.read_graphml(path))
    )
    assert whyrank.read(path).schema.symmetric == {"RELATED_TO"}
    assert whyrank.read(data_file("graphml/yed-created-edges.graphml")).node("Ivrea").id == "n0"


def test_parquet_and_xlsx_give_the_graph_of_the_csv(paper, paper_files, tmp_path):
    nodes, edges = map(pd.read_csv, paper_files)
    nodes[::-1].to_parquet(tmp_path / "n.parquet")
    edges.to_parquet(tmp_path / "e")
    assert content(whyrank.read(tmp_path / "n.parquet", tmp_path / "e")) == content(paper)
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        pd.DataFrame({"About": ["my notes"]}).to_excel(book, sheet_name="Cover", index=False)
        edges.to_excel(book, sheet_name="Links", index=False, startrow=2, startcol=1)
        nodes.to_excel(book, sheet_name="Things", index=False)
    assert content(whyrank.read(tmp_path / "book.xlsx")) == content(paper)
    (tmp_path / "e").write_bytes((tmp_path / "e").read_bytes()[:-30])
    with pytest.raises(whyrank.InputError, match="cut short"):
        whyrank.read(tmp_path / "e")


def test_options_map_any_other_table(cli, write):
    path = write("t.csv", "Drug,Drug Class,Gene,Score,Source\naspirin,Drug,PTGS1,90%,PubMed\n")
    columns = {
        "source": "Drug",
        "source_type": "drug class",
        "target": "Gene",
        "probability": "Score",
    }
    _, nodes, edges = loaded(path, columns=columns)
    assert [node["type"] for node in nodes.values()] == ["Drug", "Node"]
    assert edges == {
        ("aspirin", "RELATED_TO", "PTGS1"): {"probability": 0.9, "own_source": "PubMed"}
    }
    assert "--column source=Drug" in cli("load", path, "--dry-run").err
    flags = ["--column", "source=Drug", "--column", "target=Gene"]
    assert cli("load", path, "--dry-run", "--json", *flags).json["edges"] == {"RELATED_TO": 1}
    assert (
        "no table has a column p."
        in cli("load", path, "--dry-run", *flags, "--column", "probability=P").err.lower()
    )


def test_a_schema_file_is_enforced(paper_files, write):
    edges = '"Paper.CITES.Paper", ["Paper", "BY", "Author"], "Venue.HAS_EDITION.Edition"'
    assert whyrank.read(
        *paper_files, schema=write("s.toml", f'edges = [{edges}, "Edition.CONTAINS.Paper"]')
    )
    with pytest.raises(
        whyrank.InputError, match=r"edges.csv, line 9: .* no edge Edition.CONTAINS.Paper"
    ):
        whyrank.read(*paper_files, schema=write("s.toml", f"edges = [{edges}]"))
    with pytest.raises(whyrank.InputError, match=r"nodes.csv, line 6: .* no node of type Venue"):
        whyrank.read(*paper_files, schema=write("s.toml", 'nodes = ["Paper"]'))


def test_whole_numbers_written_with_a_point_are_whole(write):
    file = write("a.jsonl", '{"id": 7.0, "title": "T", "year": 2010.0, "references": []}')
    assert loaded(file)[1]["7"]["year"] == 2010


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n#N/A 3\n", "line 2: expected two node numbers"),
        ('id\tname\tcategory\nA:1\t"two\nlines"\tbiolink:Gene\n', "line 2: a cell breaks"),
        ('{"id": "a", "title": "T", "authors": [], "fos": [{}]}', "does not fit the format AMiner"),
    ],
)
def test_damage_that_could_pass_for_data_is_named(write, text, message):
    with pytest.raises(whyrank.InputError, match=message):
        whyrank.read(write("file.txt", text))
