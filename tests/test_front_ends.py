"""Every front end takes every option of a search, but for those that make no sense there."""

import ast
import inspect
import re
from dataclasses import fields

import pytest
import typer

import whyrank
from tests.support import ROOT
from whyrank.cli.main import app
from whyrank.graph.request import SearchOptions, SearchRequest
from whyrank.integrations.mcp_tools import Tools
from whyrank.queries.procedures.procedures import procedure
from whyrank.web import models

# Only a retriever has an embedding.
ASKED = {field.name for field in fields(SearchRequest)} - {"meaning"} | {"profile"}
ALIASES = {"q": "query", "seed": "seeds", "type": "types", "limit": "k", "top_k": "k"}
ALIASES |= {"query_text": "query", "queries": "query", "methods": "method"}
# They shape the list, and no node's score or rank.
OF_THE_LIST = {"offset", "show", "diverse", "repulsion"}
# The labels give the queries, and the measures say how deep to look.
OF_THE_LABELS = {"query", "seeds", "k", "offset", "show"}


def of_command(*path):
    command = typer.main.get_command(app)
    for name in path:
        command = command.commands[name]
    return [parameter.name for parameter in command.params]


def of_function(function):
    parameters = inspect.signature(function).parameters
    return [*parameters, *(SearchOptions.__annotations__ if "options" in parameters else ())]


# In Python the profile comes with the graph, and a model needs no more than three digits.
FRONT_ENDS = {
    "search": (of_function(whyrank.search), {"profile"}),
    "search_many": (of_function(whyrank.search_many), {"profile"}),
    "evaluate": (of_function(whyrank.evaluate), {"profile", "query", "seeds"}),
    "train": (set(of_function(whyrank.train)) - {"seed"}, {"profile", "query", "seeds"}),
    "retriever": (of_function(whyrank.Retriever.ranking) + of_function(whyrank.Retriever), set()),
    "CLI search": (of_command("search"), set()),
    "CLI explain": (of_command("explain"), {"offset", "show"}),
    "CLI feedback": (of_command("feedback"), set()),
    "CLI evaluate": (of_command("evaluate"), OF_THE_LABELS - {"query"}),
    "CLI train": (
        of_command("train"),
        OF_THE_LABELS - {"query"} | {"method", "damping", "specificity"},
    ),
    "API search": (models.SearchQuery.model_fields, set()),
    "API explain": (models.ExplainQuery.model_fields, set()),
    "API feedback": (models.FeedbackRequest.model_fields, set()),
    "MCP search": (of_function(Tools.search), {"tolerance"}),
    "MCP explain": (of_function(Tools.explain), OF_THE_LIST | {"tolerance", "k"}),
    "Cypher search": (procedure("live_search").parameters, {"show"}),  # It returns whole nodes.
    "Cypher explain": (procedure("live_explain").parameters, OF_THE_LIST),
}


@pytest.mark.parametrize("name", FRONT_ENDS)
def test_a_front_end_takes_every_option(name):
    taken, senseless = FRONT_ENDS[name]
    assert ASKED - {ALIASES.get(option, option) for option in taken} == senseless


@pytest.mark.parametrize(
    ("name", "queries"),
    [
        ("recommend", (models.RecommendQuery, models.RecommendExplainQuery)),
        ("similar", (models.SimilarQuery, models.SimilarExplainQuery)),
    ],
)
def test_a_front_end_takes_every_option_of_a_list_for_one_node(name, queries):
    def lacking(taken):
        return asked - {ALIASES.get(option, option) for option in taken}

    # Each random seed would be learned anew, so no client of a service chooses one.
    asked = set(of_function(getattr(whyrank, name))) - {"graph", "seed"} | {"profile"}
    assert [lacking(query.model_fields) for query in queries] == [set(), set()]
    assert lacking(of_function(getattr(Tools, name))) == set()
    assert lacking(procedure(f"live_{name}").parameters) == {"show"}


def test_the_keywords_that_queries_share_are_all_the_others():
    assert set(SearchOptions.__annotations__) == ASKED - {"query", "seeds", "profile"}


@pytest.mark.parametrize(
    "option",
    [
        {"where": "year > 1"}, {"show": "year"}, {"diverse": True}, {"offset": 1}, {"via": "CITES"},
        {"not_through": "P1"}, {"hide_seeds": True}, {"among": ["P1"]}, {"specificity": 0.5},
        {"near": True},
    ],
)  # fmt: skip
def test_spark_refuses_by_name_what_it_cannot_do(option):
    with pytest.raises(whyrank.UsageError, match=f"Spark cannot apply {next(iter(option))}"):
        whyrank.spark_rank("tables", "olap", output="scores", **option)


def test_an_option_that_is_unknown_or_senseless_is_named(paper):
    with pytest.raises(whyrank.UsageError, match=r"no option type\. It has: k, offset, types"):
        whyrank.search_many(paper, ["olap"], type="Paper")
    with pytest.raises(whyrank.UsageError, match="option damping does not apply"):
        whyrank.train(paper, {"olap": ["P7"]}, damping=0.5)


def test_no_message_of_the_library_names_a_flag():
    commands, flags = [typer.main.get_command(app)], set()
    for command in commands:
        commands += getattr(command, "commands", {}).values()
        flags |= {flag for parameter in command.params for flag in parameter.opts}
    named = [
        (str(file), flag)
        for file in (ROOT / "whyrank").rglob("*.py")
        if not {"cli", "terminal"} & set(file.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
        for flag in flags.intersection(re.findall(r"--[a-z-]+", node.value))
    ]
    assert len(flags) > 50
    assert not named
