import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from neo4j_graphrag.generation import GraphRAG
from neo4j_graphrag.indexes import create_vector_index
from neo4j_graphrag.llm import LLMInterface, LLMResponse
from neo4j_graphrag.retrievers.base import Retriever

import whyrank
from tests.database.team_graphs import CHUNKS
from tests.support import ROOT
from whyrank.queries.connection import Connection

PAGE = (ROOT / "docs/how-to/retrieval.md").read_text()
QUESTION = "Which city is radium's discoverer from?"
WARSAW, LOIRE = "Marie Curie grew up in Warsaw.", "The Loire is the longest river of France."


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


class Subjects:
    """An embedder with one dimension for each subject."""

    def __init__(self, *subjects):
        self.subjects = subjects or ("river|stream", "radium|salts", "warsaw")

    def embed_query(self, text):
        return [0.01 + bool(re.search(words, text, re.I)) for words in self.subjects]


class Echo(LLMInterface):
    def invoke(self, input, *_, **__):
        return LLMResponse(content=input)

    ainvoke = invoke


class Summary(Echo):
    def invoke(self, input, *_, **__):
        return LLMResponse(content=self.model_name)


@pytest.fixture
def driver(db, cypher):
    cypher(blocks("cypher")[0])
    return db._connection.driver


@pytest.fixture
def retriever(db, driver):
    db.attach("passages")
    return whyrank.Retriever(driver, "passages", types="Chunk")


@pytest.fixture
def index(driver, cypher):
    for row in cypher("MATCH (chunk:Chunk) RETURN chunk.text AS text"):
        write = "MATCH (chunk:Chunk {text: $text}) SET chunk.embedding = $vector"
        driver.execute_query(write, text=row["text"], vector=Subjects().embed_query(row["text"]))
    create_vector_index(driver, "chunks", "Chunk", "embedding", 3, "cosine")
    cypher("CALL db.awaitIndexes()")
    yield
    cypher("DROP INDEX chunks")


def contents(retriever, question, **options):
    return [item.content for item in retriever.search(query_text=question, **options).items]


def test_the_manuals_page_runs_and_prints_what_it_shows(driver, index, capsys):
    names = {"driver": driver, "embedder": Subjects()}
    for code in blocks("python"):
        exec(code, names)
    assert capsys.readouterr().out == blocks("text")[0]
    assert contents(names["retriever"], "streams", top_k=1) == [LOIRE]


def test_it_serves_the_librarys_pipeline_and_as_its_tool(retriever):
    assert isinstance(retriever, Retriever)
    answer = GraphRAG(retriever, Echo("echo")).search(QUESTION, return_context=True)
    assert WARSAW in answer.answer and LOIRE not in answer.answer
    assert set(answer.retriever_result.items[0].metadata) == {"id", "type", "name", "score", "why"}
    tool = retriever.convert_to_tool("passages", "Finds passages")
    assert tool.get_parameters()["required"] == ["query_text"]
    assert tool.execute(query_text="Loire", top_k=1).items[0].content == LOIRE


def test_a_summary_of_the_conversation_only_helps_the_question(index, retriever, driver):
    def found(retriever, summary, question):
        history = [{"role": "user", "content": "Earlier"}]
        pipeline = GraphRAG(retriever, Summary(summary))
        answer = pipeline.search(question, history, return_context=True)
        return [item.content for item in answer.retriever_result.items]

    radium = "Radium was discovered in 1898. Its salts were used in paint that glows."
    both = whyrank.Retriever(
        driver, "passages", types="Chunk", embedder=Subjects(), vector_index="chunks"
    )
    for each in retriever, both:
        assert found(each, radium, "Which river is it?")[0] == LOIRE
        assert found(each, "", "Which river is it?")[0] == LOIRE
        assert found(each, "zeppelin", "Which river is it?")[0] == LOIRE
    assert found(both, radium, "And which stream?")[0] == LOIRE
    assert found(retriever, "The user asked about the Loire.", "How deep?") == [LOIRE]


def test_filters_and_questions_that_match_nothing(retriever, driver):
    assert contents(retriever, "radium", types="Person") == ["Marie Curie"]
    assert [text[:9] for text in contents(retriever, "radium", where="index = 1")] == ["Its salts"]
    assert len(contents(retriever, "radium", diverse=True, top_k=2)) == 2
    for question in ("zeppelin", "", " ", "?", '"', "-radium", "a:b AND (", "x " * 3000):
        assert contents(retriever, question) == [], question
    assert "zeppelin" in retriever.search(query_text="zeppelin").metadata["notes"][0]
    with pytest.raises(whyrank.WhyrankError, match="Chunk"):
        whyrank.Retriever(driver, "passages", types="Chunks of text")


def test_threads_get_what_one_gets_alone(retriever):
    questions = [QUESTION, "Warsaw", "river", "paint"] * 10
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(lambda text: retriever.search(query_text=text).items, questions))
    assert together == [retriever.search(query_text=text).items for text in questions]


def test_long_chunks_come_whole_and_loaded_graphs_work_too(db, cypher, paper_files):
    cypher(CHUNKS)
    db.attach("reports")
    db.load(*paper_files, graph="papers")
    [text] = contents(
        whyrank.Retriever(db._connection.driver, "reports"), "topic3", top_k=1, types="Chunk"
    )
    assert [text] == [row["t"] for row in cypher("MATCH (c:Chunk {id: '3.0'}) RETURN c.text AS t")]
    assert (
        contents(whyrank.Retriever(db._connection.driver, "papers"), "olap").count("Data Cube") == 1
    )
    papers = whyrank.Retriever(db._connection.driver, "papers")
    [text] = contents(papers, "authors of papers that cite Data Cube")
    assert text.startswith("R. Agrawal\nOne of the authors of papers citing")


def test_meaning_is_told_apart_from_words(index, retriever, driver):
    both = whyrank.Retriever(driver, "passages", embedder=Subjects(), vector_index="chunks")
    whys = {i.content: i.metadata["why"] for i in both.search("streams paint", top_k=9).items}
    assert whys[LOIRE].startswith("is close in meaning") and "matches" not in whys[LOIRE]
    assert whys["Its salts were used in paint that glows."].startswith("matches paint")
    hits = both.ranking("streams paint", types="Chunk")
    why = whyrank.explain(hits, hits.ids[0])
    assert {part.text for part in why.parts} >= {"close in meaning"} and len(why.parts) > 1
    assert sum(part.contribution for part in why.parts) == pytest.approx(hits[0].score, rel=1e-4)
    alone = whyrank.Retriever(driver, "passages").ranking("who discovered Radium")
    assert alone.base.question and both.ranking("who discovered Radium").ids == alone.ids


def test_a_passage_that_is_added_is_found_by_the_next_question(index, retriever, driver, cypher):
    both = whyrank.Retriever(driver, "passages", embedder=Subjects(), vector_index="chunks")
    assert contents(both, "Vistula streams", top_k=1) == [LOIRE]
    cypher("CREATE (:Chunk {text: 'The Vistula is a river.', embedding: [1.0, 0.0, 0.0]})")
    assert contents(both, "Vistula streams", top_k=1) == ["The Vistula is a river."]


def test_the_vector_index_is_asked_in_no_deprecated_way(index, retriever, driver, monkeypatch):
    reads, read_with_bookmark = [], Connection.read_with_bookmark

    def noting(connection, read, *others):
        reads.append(read)
        return read_with_bookmark(connection, read, *others)

    monkeypatch.setattr(Connection, "read_with_bookmark", noting)
    both = whyrank.Retriever(driver, "passages", embedder=Subjects(), vector_index="chunks")
    assert contents(both, "streams", top_k=1) == [LOIRE]
    [(text, parameters)] = [read for read in reads if "vector" in read.parameters]
    summary = driver.execute_query(f"WITH 0 AS id {text}", parameters).summary
    assert [s for s in summary.gql_status_objects if s.raw_classification == "DEPRECATION"] == []


def test_a_missing_index_and_a_wrong_dimension_are_named(index, retriever, driver):
    with pytest.raises(whyrank.WhyrankError, match=r"no vector index 'chunk' .* It has: chunks"):
        whyrank.Retriever(driver, "passages", embedder=Subjects(), vector_index="chunk")
    short = whyrank.Retriever(
        driver, "passages", embedder=Subjects("a", "b"), vector_index="chunks"
    )
    with pytest.raises(whyrank.WhyrankError, match=r"2 dimensions, but .* 'chunks' has 3"):
        short.search("radium")


def test_the_extras_are_not_imported_until_they_are_used_and_are_named_if_missing():
    code = """
import sys, whyrank, whyrank.cli.main
whyrank.search, whyrank.connect
assert not {"mcp", "neo4j_graphrag"} & set(sys.modules)
sys.modules["neo4j_graphrag"] = None
import neo4j
whyrank.Retriever(neo4j.GraphDatabase.driver("bolt://127.0.0.1:1"))
"""
    ended = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "pip install 'whyrank[graphrag]'" in ended.stderr.splitlines()[-1]
