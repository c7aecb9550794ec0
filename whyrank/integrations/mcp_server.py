"""Offers the tools over the Model Context Protocol, on standard input and output."""

import json
from collections.abc import Callable
from contextlib import closing
from functools import wraps
from importlib.util import find_spec
from typing import Any

from whyrank import __version__, errors
from whyrank.graph.display import JsonObject
from whyrank.integrations.mcp_tools import Answer, Tools

# By an error's code, how a model should call again.
_ADVICE = {
    "not_found": "Call `graphs`, and pass one of its names as `graph`.",
    "node": "Call again with a node's id. `search` finds ids.",
    "no_match": "Call again with other words, or with node ids as `seeds`.",
    "disconnected": "Call again with nodes of one group.",
    **dict.fromkeys(
        ("database", "unfinished", "read_only"),
        "The call was right. Try it again once the database is in order.",
    ),
}


def serve() -> None:
    if not find_spec("mcp"):
        raise errors.WhyrankError(
            "This needs the MCP SDK. Install it with: pip install 'whyrank[mcp]'"
        )
    from mcp.server.mcpserver import MCPServer
    from mcp.server.mcpserver.exceptions import ToolError
    from mcp.types import ToolAnnotations

    class Server(MCPServer):
        async def call_tool(self, name: str, arguments: JsonObject, context: Any = None) -> Any:
            """The SDK drops an argument that it does not know, so a misspelt filter would pass."""
            for tool in await self.list_tools():
                known = list(tool.input_schema["properties"])
                if tool.name == name and (unknown := [a for a in arguments if a not in known]):
                    raise ToolError(
                        f"`{name}` has no argument {errors.listed(map(repr, unknown))}. "
                        f"Call again with only these: {', '.join(known) or 'none'}."
                    )
            return await super().call_tool(name, arguments, context)

    about = "Searches typed graphs in Neo4j, and says why each result ranks where it does."
    server = Server("whyrank", instructions=about, version=__version__, log_level="WARNING")
    hints = ToolAnnotations(read_only_hint=True, idempotent_hint=True, open_world_hint=False)
    with closing(Tools()) as tools:
        offered: list[Callable[..., Answer]] = [
            tools.graphs, tools.search, tools.explain, tools.diverse, tools.between, tools.node,
            tools.recommend, tools.similar,
        ]  # fmt: skip
        for tool in offered:
            server.tool(annotations=hints, structured_output=False)(_as_text(tool))
        server.run("stdio")


def _as_text(tool: Callable[..., Answer]) -> Callable[..., str]:
    """JSON with no indentation, and only once: structured content would repeat it."""
    from mcp.server.mcpserver.exceptions import ToolError

    @wraps(tool)
    def answer(**arguments: Any) -> str:
        try:
            return json.dumps(tool(**arguments), ensure_ascii=False, separators=(",", ":"))
        except errors.WhyrankError as error:
            advice = _ADVICE.get(error.code, "Correct that argument, and call again.")
            raise ToolError(
                "\n".join([*(each.cause.strip() for each in error.notices), advice])
            ) from None

    return answer
