import csv
import shutil

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from tests.support import content, data_file, graph_of, graphs, loaded
from whyrank.exporters.export import export_records, target_of
from whyrank.graph.records.batches import EdgeBatch, Layout, NodeBatch

FORMATS = ["csv", "parquet", "graphml", "bmgraph"]
TRICKY = [
    "007",
    "NA",
    " a b ",
    'a,"b"',
    "x\r\ny",
    "=1+1",
    "'=1+1",
    "'tis",
    "-1",
    "%2B\\n",
    "e\u0301",
    "Gene_x",
    "<&>",
    "#",
    "\t",
]
text = st.sampled_from(TRICKY) | st.text(
    st.characters(categories=["L", "N", "P", "S", "Zs"]), min_size=1
)
value = (
    text
    | st.just("")
    | st.integers(-(2**63), 2**63 - 1)
    | st.floats(allow_nan=False)
    | st.booleans()
)
keys = st.sampled_from(
    ["type", "source", "goodness", "own_type", "Label", "a=b c", "degree", "@x", "'@x"]
)
properties = st.dictionaries(keys, value | st.lists(text, max_size=2), max_size=3)


class Records:
    def __init__(self, nodes, edges):
        self.nodes, self.edges = nodes, edges
        self.layout = Layout(symmetric={"overlaps with"}, text_properties={"Label"})

    def node_batches(self):
        for id_, (kind, name, facts) in self.nodes.items():
            yield NodeBatch(kind, [{"id": id_, "name": name, "properties": facts}])

    def edge_batches(self):
        return (EdgeBatch(kind, [[s, t, facts]]) for (s, kind, t), facts in self.edges.items())


@pytest.mark.parametrize("format", FORMATS)
@given(st.dictionaries(text, st.tuples(text, text, properties), min_size=1, max_size=3), st.data())
def test_any_text_and_any_property_loads_back(tmp_path_factory, format, nodes, data):
    ends, kinds = st.sampled_from(list(nodes)), st.sampled_from(["CODED_BY", "OVERLAPS", "knows ä"])
    weighted = st.builds(
        lambda f, p: f | p, properties, st.sampled_from([{}, {"probability": 0.1}])
    )
    edges = data.draw(st.dictionaries(st.tuples(ends, kinds, ends), weighted, max_size=3))
    path = tmp_path_factory.mktemp("export") / "graph"
    export_records(Records(nodes, edges), target_of(path, format, False))
    with whyrank.loaders.read_dataset([path]) as dataset:
        back = {
            r["id"]: (kind, r["name"], r["properties"])
            for kind, rows in dataset.node_batches()
            for r in rows
        }
        assert dataset.layout.text_properties == {"Label"}
    assert (back, loaded(path)[2]) == (nodes, edges)


@pytest.mark.parametrize("format", FORMATS)
def test_a_stored_graph_comes_back_with_its_scores(cli, db, tmp_path, format):
    source = data_file("biomine/proteins.bmg")
    db.load(source, graph="proteins")
    hits = whyrank.search(db.graph(), "collagen")
    db.write(hits, "score")
    assert cli("graph", "export", "-o", tmp_path / "out", "--format", format).code == 0
    assert content(whyrank.read(tmp_path / "out")) == content(db.graph())
    _, nodes, edges = loaded(tmp_path / "out")
    assert {hit.id: nodes[hit.id].pop("score") for hit in hits} == {h.id: h.score for h in hits}
    assert (nodes, edges) == loaded(source)[1:]


def test_an_export_that_a_spreadsheet_saved_again_is_still_a_table(paper, tmp_path):
    whyrank.export(paper, tmp_path / "out")
    for path in tmp_path.glob("out/*.csv"):
        path.write_text(path.read_text().replace(",", ";"))
    assert content(whyrank.read(tmp_path / "out")) == content(paper)


signs = st.text("'=+-@\t\r a1", min_size=1, max_size=4)


@given(signs, signs, signs, signs, signs)
def test_no_text_is_a_formula_and_numbers_stay_numbers(
    tmp_path_factory, id_, kind, name, key, fact
):
    nodes = {id_: (kind, name, {key: fact, "n": -1})}
    edges = {(id_, kind, id_): {key: fact, "n": -1}}
    path = tmp_path_factory.mktemp("export")
    export_records(Records(nodes, edges), target_of(path, "csv", False))
    for table in path.glob("*.csv"):
        with table.open(newline="") as file:
            cells = [cell for row in csv.reader(file) for cell in row]
        assert [cell for cell in cells if cell.startswith(tuple("=+-@\t\r"))] == ["-1"]
    with whyrank.loaders.read_dataset([path]) as dataset:
        [(back, [row])] = dataset.node_batches()
    assert {row["id"]: (back, row["name"], row["properties"])} == nodes
    assert loaded(path)[2] == edges


def test_guards_come_off_an_edited_or_packed_export_and_off_nothing_else(write, tmp_path):
    graph = whyrank.read(write("e.csv", "source,target,source_name\n-1,'=b,=1+1\n"))
    whyrank.export(graph, out := tmp_path / "out")
    assert content(whyrank.read(shutil.make_archive(out, "zip", out))) == content(graph)
    (out / "edges.csv").write_text((out / "edges.csv").read_text() + "  \n")
    (out / "nodes.csv").write_text((out / "nodes.csv").read_text().replace(",", ";"))
    assert content(whyrank.read(out)) == content(graph)
    assert "'=b" in whyrank.read(shutil.copy(tmp_path / "e.csv", out)).nodes.ids
    (out / "whyrank.json").write_text((out / "whyrank.json").read_text().replace("escape", "old"))
    assert "'-1" in whyrank.read(out / "edges.csv").nodes.ids


@pytest.mark.parametrize(
    ("file", "format"),
    [("nodes.csv", "csv"), ("whyrank.json", "csv"), ("edges.parquet", "parquet"), ("g.bmg", None)],
)
def test_no_file_is_replaced_unasked(cli, paper, stored, tmp_path, file, format):
    (out := tmp_path / "out").mkdir()
    (theirs := out / file).write_text("theirs")
    path, chosen = (out, ["--format", format]) if format else (theirs, [])
    # That the graph does not exist would show only on reading it.
    for source in (["-g", "none"], ["-f", "none.csv"]):
        assert f"replace {theirs}" in cli("graph", "export", "-o", path, *chosen, *source).err
    with pytest.raises(whyrank.UsageError, match="replace=True"):
        whyrank.export(paper, path, format)
    with pytest.raises(whyrank.UsageError, match="replace=True"):
        stored.export(path, format=format)
    assert (list(out.iterdir()), theirs.read_text()) == ([theirs], "theirs")
    assert cli("graph", "export", "-o", path, *chosen, "--replace").code == 0
    whyrank.export(paper, path, format, replace=True)
    assert content(whyrank.read(path)) == content(paper)


def test_two_formats_in_a_folder_do_not_load_as_one_graph(paper, tmp_path):
    for format in ("csv", "parquet"):
        whyrank.export(paper, out := tmp_path / "out", format)
    with pytest.raises(whyrank.InputError, match="count twice"):
        whyrank.read(out)
    assert content(whyrank.read(*sorted(out.glob("*.parquet")))) == content(paper)


def test_between_replaces_no_graph_unasked(cli, write):
    file = write("g.bmg", "Gene_a Gene_b near\nGene_b Gene_c near\n")
    command = ["between", "Gene_a", "Gene_b", "-f", file, "-o", file]
    assert ("--replace" in cli(*command).err, whyrank.read(file).node_count) == (True, 3)
    assert (cli(*command, "--replace").code, whyrank.read(file).node_count) == (0, 2)


@given(graphs())
def test_pandas_and_networkx_give_the_graph_back(graph):
    symmetric = graph.schema.symmetric
    assert content(whyrank.Graph.from_frames(*graph.to_frames(), symmetric=symmetric)) == content(
        graph
    )
    assert content(whyrank.Graph.from_networkx(graph.to_networkx())) == content(graph)


def test_scipy_and_undirected_networkx():
    karate = nx.karate_club_graph()
    graph = whyrank.Graph.from_networkx(karate)
    order = [int(id_) for id_ in graph.nodes.ids]
    assert (graph.to_scipy() != nx.to_scipy_sparse_array(karate, order, weight=None)).nnz == 0
    weighted = graph_of([("a", "b", "R", 0.2), ("a", "b", "S", 0.7), ("b", "b", "R", 0.5)])
    back = whyrank.Graph.from_scipy(weighted.to_scipy(), ["a", "b"])
    assert np.array_equal(back.to_scipy().toarray(), [[0, 0.7], [0, 0.5]])
