import pytest

import whyrank
from tests.support import data_file, loaded, skipped


@pytest.mark.parametrize(
    ("name", "nodes", "edges", "query_nodes"),
    [("example.bmg", 9, 19, 2), ("proteins.bmg", 302, 528, 68)],
)
def test_real_query_results(name, nodes, edges, query_nodes):
    graph = whyrank.read(data_file(f"biomine/{name}"))
    assert (graph.node_count, graph.edge_count) == (nodes, edges)
    assert len(graph.query_nodes) == query_nodes


def test_the_human_gene_graph(genes):
    assert (genes.node_count, genes.edge_count) == (31967, 360108)
    assert genes.counts()["nodes"]["Phenotype"] == 133


def test_whole_names_and_accessions_are_searchable():
    graph = whyrank.read(data_file("biomine/example.bmg"))
    assert (
        graph.node("MolecularFunction_GO:GO:0001664").name == "G-protein-coupled receptor binding"
    )
    assert whyrank.search(graph, "GO:0007187", damping=0).ids == ["BiologicalProcess_GO:GO:0007187"]
    assert len(whyrank.search(graph, "ghrelin", damping=0)) == 3


def test_four_spellings_are_one_edge_and_the_last_value_wins(write):
    text = """A_1 B_2 codes_for goodness=0.9 first=yes
B_2 A_1 -codes_for
B_2 A_1 coded_by goodness=0.4
A_1 B_2 -coded_by source=x
B_2 A_1 interacts_with 0.8
A_1 B_2 --interacts_with
A_1 A_1
"""
    assert loaded(write("g.bmg", text))[2] == {
        ("A_1", "CODES_FOR", "B_2"): {"probability": 0.4, "first": "yes", "source": "x"},
        ("A_1", "INTERACTS_WITH", "B_2"): {"probability": 0.8},
        ("A_1", "RELATED_TO", "A_1"): {},
    }


def test_declarations_escapes_and_key_case(write):
    text = r"""% old directive
#_symmetric codes_for
# _reverse eats eaten_by
# _canvas 0,0,1,1
Gene/Phenotype_MIM:1_2
B_2 A_1 codes_for
B_2 A_1 eaten_by goodness=1e+0
# _attributes A_1 label=a+b%2Bc%20d\ne ShortName=X shortname=y id=7 degree=12 queryset=root
# _attributes C_lone
"""
    path = write("graph.txt", text)
    _, nodes, edges = loaded(path)
    assert set(edges) == {("A_1", "CODES_FOR", "B_2"), ("A_1", "EATS", "B_2")}
    assert nodes["A_1"] == {
        "type": "A", "name": "a b+c%20d\ne", "label": "a b+c%20d\ne", "accession": "1",
        "ShortName": "X", "shortname": "y", "source_id": "7", "degree": 12, "queryset": "root",
    }  # fmt: skip
    assert nodes["Gene/Phenotype_MIM:1_2"]["type"] == "Gene/Phenotype"
    assert nodes["C_lone"]["name"] == "lone"
    assert whyrank.read(path).query_nodes == ("Gene/Phenotype_MIM:1_2", "A_1")


@pytest.mark.parametrize("group", ["Group_1 2 Gene db:1,db:2", "Group_1:2:Gene:db:1,db:2"])
def test_groups_are_opened_and_the_group_wins(write, group):
    text = f"""# _group {group}
Group_1 P_x affects goodness=0.5
# _edge Gene_db:1 P_x affects goodness=0.1 note=own
# _edge P_x P_y affects note=none
# _attributes Group_1 organism=hsa
# _attributes Gene_db:1 organism=mmu label=one
"""
    report, nodes, edges = loaded(write("g.bmg", text))
    assert edges == {
        ("Gene_db:1", "AFFECTS", "P_x"): {"probability": 0.5, "note": "own"},
        ("Gene_db:2", "AFFECTS", "P_x"): {"probability": 0.5},
    }
    assert set(nodes) == {"Gene_db:1", "Gene_db:2", "P_x"}
    assert (nodes["Gene_db:1"]["organism"], nodes["Gene_db:1"]["name"]) == ("hsa", "one")
    assert skipped(report) == {"_edge lines that amend no edge": 1}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("A_1 nounderscore has", "'nounderscore' is not a node"),
        ("A_1 B_1 has goodness=1.2", r"outside \[0, 1\]"),
        ("A_1 B_1 has label=two words", "'words' is not key=value"),
        ("# _group G_1 3 Gene a,b", "2 members, not 3"),
    ],
)
def test_errors_name_the_line(write, line, message):
    with pytest.raises(whyrank.InputError, match=f"g.bmg, line 2: .*{message}"):
        whyrank.read(write("g.bmg", f"A_1 B_1 has\n{line}\n"))
