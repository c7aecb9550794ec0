import re

import pytest

import whyrank
from tests.support import data_file, loaded, skipped
from whyrank.loaders.formats.bibliographic import dblp

SAMPLE = """<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE dblp SYSTEM "dblp.dtd">
<dblp>
<article key="a/1" mdate="2020-01-01"><author>Ren&eacute; M\xfcller 0001</author>
<title>On H<sub>2</sub>O &amp; <i>ice</i>.</title><journal>Water</journal><year>1999</year>
<ee>x</ee><cite>a/2</cite><cite>...</cite></article>
<proceedings key="a/2"><editor>An Editor</editor><title>Steam</title></proceedings>
<www key="homepages/1"><author>Ren&eacute; M\xfcller 0001</author><title>Home Page</title></www>
</dblp>"""


@pytest.fixture(params=[dblp.LARGE, 0], ids=["here", "in a second process"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(dblp, "LARGE", request.param)


@pytest.mark.usefixtures("either_way")
@pytest.mark.slow
def test_the_dblp_core_has_its_known_counts():
    report, _, _ = loaded(data_file("dblp/dblp-core.xml.gz"))
    assert report.nodes == {"Paper": 22543, "Author": 16910, "Venue": 709, "Edition": 2934}
    assert report.edges == {"CITES": 111669, "BY": 51333, "CONTAINS": 22139, "HAS_EDITION": 2934}
    assert skipped(report) == {
        "citations that DBLP gives as '...'": 60072,
        "CITES edges to unknown nodes": 717,
        "citations of a paper by itself": 34,
        "repeated CITES edges, merged with the first": 70,
    }


@pytest.mark.parametrize("name", ["2011", "2013-no-doctype", "2017-latin1", "2019-www", "2025"])
def test_excerpts_from_five_years(name):
    path = data_file(f"dblp/excerpt-{name}.xml")
    report, nodes, _ = loaded(path)
    assert report.nodes["Paper"] == len(re.findall(rb' key="', path.read_bytes()))
    assert report.edges["BY"] == path.read_bytes().count(b"<author")
    assert not any(re.search(r"&\w+;|</|\ufffd|Ã", node["name"]) for node in nodes.values())


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
def test_entities_markup_editors_and_people(write, encoding):
    report, nodes, edges = loaded(write("dblp.xml", SAMPLE.encode(encoding)))
    assert nodes["a/1"] == {
        "type": "Paper", "name": "On H2O & ice.", "title": "On H2O & ice.", "year": 1999,
        "kind": "article", "mdate": "2020-01-01", "journal": "Water", "ee": ["x"],
    }  # fmt: skip
    assert set(edges) == {
        ("a/1", "BY", "author:René Müller 0001"),
        ("a/1", "CITES", "a/2"),
        ("edition:Water/1999", "CONTAINS", "a/1"),
        ("venue:Water", "HAS_EDITION", "edition:Water/1999"),
    }
    assert skipped(report)["person records, which are not publications"] == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SAMPLE[:-30], "line 8: .*cut short"),
        (SAMPLE.replace("</journal>", ""), "line 6: .*mismatched tag"),
        (SAMPLE.replace("&amp;", "&nonsense;"), "line 5: the entity &nonsense; is not defined"),
        (SAMPLE.replace(' key="a/2"', ""), "line 7: this <proceedings> has no key"),
        (SAMPLE.replace("<i>ice</i>", "<i>" * 999 + "</i>" * 999), "line 5: elements nest"),
    ],
)
@pytest.mark.usefixtures("either_way")
def test_broken_xml_names_its_line(write, text, message):
    with pytest.raises(whyrank.InputError, match=message):
        whyrank.read(write("dblp.xml", text))


def test_an_outside_entity_is_never_read(write):
    other = write("other.txt", "outside")
    text = f'<!DOCTYPE dblp [<!ENTITY x SYSTEM "{other}">]><dblp><book key="k">&x;</book></dblp>'
    with pytest.raises(whyrank.InputError, match="outside the file"):
        whyrank.read(write("dblp.xml", text))


def test_lines_are_counted_over_many_blocks_and_past_comments(write):
    paper = '<article key="p{0}"><!-- <b> -->\n<title><![CDATA[a <i>]]></title></article>\n'
    text = f"\n<dblp>\n{''.join(map(paper.format, range(9000)))}<odd/>\n</dblp>"
    report, nodes, _ = loaded(write("dblp.xml", text))
    assert (len(nodes), nodes["p8999"]["name"]) == (9000, "a <i>")
    assert report.skipped[0].first == "dblp.xml, line 18003"
