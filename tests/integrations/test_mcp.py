import asyncio
import json
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor

from mcp import Client, StdioServerParameters

import whyrank
from tests.database.team_graphs import EVERYTHING
from tests.support import ROOT


def set_ups():
    """The manual's, for the local Neo4j and for the user's own."""
    blocks = re.findall(
        r"```json\n(.*?)```", (ROOT / "docs/how-to/retrieval.md").read_text(), re.DOTALL
    )
    return [json.loads(block)["mcpServers"]["whyrank"] for block in blocks]


def session(*calls, **environment):
    """The tools that a client is offered, and its answers: JSON, or an error's text.

    The server gets only what the client passes on, and the variables that the manual names.
    """
    set_up = set_ups()["NEO4J_URI" in environment]
    values = {**os.environ, **environment}
    passed = {name: values.get(name, value) for name, value in set_up["env"].items()}
    passed["WHYRANK_CONFIG"] = values["WHYRANK_CONFIG"]

    async def talk():
        arguments = ["-m", "whyrank", *set_up["args"]]
        server = StdioServerParameters(command=sys.executable, args=arguments, env=passed, cwd=ROOT)
        async with Client(server) as client:
            return await client.list_tools(), [await client.call_tool(*call) for call in calls]

    # Playwright may hold this thread's event loop.
    with ThreadPoolExecutor(1) as pool:
        offered, answers = pool.submit(asyncio.run, talk()).result(120)
    texts = [(answer.is_error, answer.content[0].text) for answer in answers]
    return offered.tools, [text if failed else json.loads(text) for failed, text in texts]


def test_each_tool_answers_briefly_and_changes_nothing(stored, cypher):
    hits = whyrank.search(stored.graph(), "olap", k=3)
    before = cypher(EVERYTHING)
    tools, answers = session(
        ("graphs", {}),
        ("search", {"query": "olap", "k": 3}),
        ("explain", {"query": "olap", "node": "Data Cube"}),
        ("diverse", {"nodes": ["ICDE", "R. Agrawal"]}),
        ("between", {"nodes": ["V2", "A5"]}),
        ("node", {"id": "P7"}),
        ("recommend", {"node": "P1", "relationship": "CITES", "show": ["name"]}),
        ("similar", {"node": "P4", "explain": "P6"}),
        ("search", {"query": "authors of papers that cite Data Cube"}),
    )
    assert [t.name for t in tools] == [
        "graphs", "search", "explain", "diverse", "between", "node", "recommend", "similar",
    ]  # fmt: skip
    assert all(tool.annotations.read_only_hint and tool.description for tool in tools)
    graphs, found, why, picks, between, node, new, split, asked = answers
    assert len(asked["results"]) == 1 and asked["reading"].endswith("Answers: 1.")
    assert "Paper -CITES-> Paper" in graphs["graphs"][0]["edges"]
    assert [hit["id"] for hit in found["results"]] == hits.ids
    assert found["results"][0]["why"].startswith("matches olap")
    assert why["routes"][0].endswith("it is cited by papers that match olap")
    assert why["paths"][0].endswith("-CITES-> Data Cube")
    assert [p["id"] for p in picks["results"]] == whyrank.diverse(hits.graph, ["V2", "A5"], k=5).ids
    assert {"V2", "A5"} < {each["id"] for each in between["nodes"]}
    assert node["neighbours"][0]["count"] == 3
    assert split["paths"][0].endswith("R. Agrawal <-BY- Modeling Multidimensional Databases")
    assert sum(int(route.split("%")[0]) for route in split["routes"]) in range(90, 103)
    assert new["results"][0]["why"].startswith("because")
    assert new["results"][0]["properties"] == {"name": new["results"][0]["name"]}
    assert max(len(json.dumps(answer)) for answer in answers) < 3000
    assert cypher(EVERYTHING) == before


def test_an_error_says_how_to_call_again(stored, paper_files):
    stored.load(*paper_files, graph="other")
    _, answers = session(
        ("search", {"query": "olap"}),
        ("search", {"query": "olap", "graph": "none"}),
        ("search", {"query": "oalp", "graph": "other"}),
        ("node", {"id": "nobody", "graph": "other"}),
        ("search", {"query": "olap", "graph": "other", "k": 5000}),
        ("search", {"query": "olap", "graph": "other", "types": ["Film"]}),
        ("search", {"query": "olap", "graph": "other", "type": "Paper", "limit": 3}),
        ("graphs", {"graph": "other"}),
    )
    advice = ["Pass one as `graph`", "Call `graphs`", "Did you mean olap", "`search` finds ids"]
    advice += ["less than or equal to 50", "Paper"]
    advice += ["no argument 'type', 'limit'. Call again with only these: query,", "no argument"]
    for answer, words in zip(answers, advice, strict=True):
        assert words in answer


def test_a_refused_login_is_an_answer_and_no_crash(server):
    uri = server.running().uri
    _, [answer] = session(("graphs", {}), NEO4J_URI=uri, NEO4J_PASSWORD="not the password")
    assert "refused the login" in answer and "Try it again" in answer
