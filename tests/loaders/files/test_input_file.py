import pytest
from xopen import xopen

import whyrank
from tests.support import loaded
from whyrank.loaders import read_dataset
from whyrank.loaders.labels import read_labels, read_searches

NODES = "id,name\n1,Ann\n2,Łukasz\n"
GRAPHML = """<?xml version="1.0" encoding="{}"?>
<graphml><graph><node id="{}"/></graph></graphml>"""


def name_in(path, **options):
    return loaded(path, **options)[1]["2"]["name"]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("rows", [0, 100_000])
def test_an_encoding_is_never_guessed(write, ending, rows):
    text = NODES.replace("1,Ann\n", "1,Ann\n" * (1 + rows)).replace("\n", ending)
    path = write("n.csv", text.encode("cp1250"))
    with pytest.raises(whyrank.InputError, match=rf"n.csv, line {rows + 3}: .*encoding='cp1252'"):
        whyrank.read(path)
    assert name_in(path, encoding="cp1250") == "Łukasz"


@pytest.mark.parametrize("saved", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_byte_order_mark_outranks_the_caller(write, saved):
    assert name_in(write("n.csv", f"\ufeff{NODES}".encode(saved)), encoding="cp1252") == "Łukasz"


@pytest.mark.parametrize("saved", ["utf-16-le", "utf-16-be", "utf-32-be"])
def test_wide_text_without_a_mark_does_not_pass_for_utf_8(write, saved):
    path = write("n.csv", NODES.encode(saved))
    with pytest.raises(whyrank.InputError, match=r"line 1: .*encoding='utf-16"):
        whyrank.read(path)
    assert name_in(path, encoding=saved) == "Łukasz"


def test_names_of_encodings_are_pythons(write):
    # On the web, latin1 means cp1252, where this byte is the euro sign.
    assert name_in(write("n.csv", b"id,name\n2,a\x80b\n"), encoding="latin1") == "a\x80b"
    with pytest.raises(whyrank.UsageError, match="'hex' is not an encoding"):
        whyrank.read(write("n.csv", NODES), encoding="hex")


def test_a_file_that_ends_inside_a_character_is_refused(write):
    with pytest.raises(whyrank.InputError, match="line 3: this line is not valid utf-8"):
        whyrank.read(write("n.csv", NODES.encode()[:-7]))


@pytest.mark.parametrize(
    ("declared", "saved", "given", "id_"),
    [
        ("ISO-8859-2", "iso-8859-2", None, "Łódź"),
        ("Shift_JIS", "shift_jis", None, "東京"),
        ("UTF-16", "utf-8", None, "Łódź"),
        ("ISO-8859-1", "utf-8", "utf-8", "Łódź"),
    ],
)
def test_xml_declares_its_encoding_unless_the_caller_does(write, declared, saved, given, id_):
    path = write("g.xml", GRAPHML.format(declared, id_).encode(saved))
    assert list(loaded(path, encoding=given)[1]) == [id_]


def test_seeds_queries_labels_and_rates_follow_the_same_rule(write):
    graph = whyrank.read(write("n.csv", NODES))
    seeds, queries, qrels = (
        write(name, text.encode("cp1250"))
        for name, text in {"s": "Łukasz\n", "q": "Łukasz\n", "r": "1 0 Łukasz 1\n"}.items()
    )
    for read, expected in (
        (lambda **given: whyrank.read_seeds(seeds, graph, **given), {"2": 1}),
        (lambda **given: read_searches(queries, **given)[0].text, "Łukasz"),
        (lambda **given: read_labels(queries, qrels, **given)[0][0].grades, {"Łukasz": 1}),
    ):
        with pytest.raises(whyrank.InputError, match=r"line 1: .*cp1252"):
            read()
        assert read(encoding="cp1250") == expected
    with pytest.raises(whyrank.InputError, match=r"line 2: .*Save the file as UTF-8\.$"):
        whyrank.read_rates(write("rates.toml", "[A]\n# Łukasz\n".encode("cp1250")))


def test_a_notice_in_another_encoding_is_passed_over(write):
    write("LICENSE", "© Ann".encode("cp1252"))
    assert "LICENSE" in whyrank.dry_run(write("n.csv", NODES).parent).notes[0]


@pytest.mark.parametrize(
    ("saved", "fingerprint"),
    [("utf-8", "7560d42990"), ("utf-8-sig", "0d7c20e4ec"), ("utf-16", "cecc1cfe53")],
)
def test_a_stored_graph_knows_its_files_again(write, saved, fingerprint):
    with read_dataset([write("n.csv", NODES.encode(saved))]) as dataset:
        assert dataset.fingerprint().startswith(fingerprint)


@pytest.mark.parametrize("kind", ["gz", "bz2", "xz", "zst"])
def test_compression_is_told_by_content_and_damage_is_named(write, tmp_path, kind):
    with xopen(path := tmp_path / "n.csv", "wb", format=kind, threads=0) as file:
        file.write(NODES.encode())
    packed = path.read_bytes()
    assert name_in(path) == name_in(write(f"plain.csv.{kind}", NODES)) == "Łukasz"
    with pytest.raises(whyrank.InputError, match="cut short"):
        whyrank.read(write("n.csv", packed[:-9]))
    with pytest.raises(whyrank.InputError, match=r"the archive is damaged"):
        whyrank.read(write("n.csv", packed[:7] + b"\xff" * 99))
