"""Argument parsing for the commands that take a query, which may begin with a minus."""

import re
from pathlib import Path
from typing import Any

from typer.core import TyperCommand

from whyrank.errors import UsageError


class QueryCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options = [p for p in self.get_params(ctx) if p.param_type_name == "option"]
        valued = {flag for o in options if not getattr(o, "is_flag", False) for flag in o.opts}
        guarded = list(args)
        for at, argument in enumerate(args[: args.index("--")] if "--" in args else args):
            if not re.match(r'-["\w]', argument) or (at and args[at - 1] in valued):
                continue
            if re.search(r"\s", argument) and not _is_attached_path(argument):
                guarded[at] = f" {argument}"
            elif len(argument) > 2 and argument[:2] not in valued and not ctx.resilient_parsing:
                raise UsageError(
                    f"There is no option {argument}. To leave a word out of a search, put the "
                    f"whole query in quotes: 'words {argument}'."
                )
        return super().parse_args(ctx, guarded)


def _is_attached_path(argument: str) -> bool:
    """As in -f"my nodes.csv"."""
    path = Path(argument[2:])
    if argument.startswith("-o"):
        return path.suffix.lower() in (".svg", ".png", ".html")
    return argument.startswith("-f") and len(argument) < 255 and path.exists()
