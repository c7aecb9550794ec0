"""`whyrank feedback`."""

from typing import Annotated, Any

from typer import Option

import whyrank
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.option_groups import Form, Searching, grouped
from whyrank.cli.query_command import QueryCommand
from whyrank.cli.source import Rated, Start
from whyrank.render import terminal as views

_RULES = "The paper's rules"
_LISTS = ("--relevant", "--irrelevant")


class FeedbackCommand(QueryCommand):
    """Lets `--relevant A B` stand for `--relevant A --relevant B`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spread: list[str] = []
        current = None
        for argument in args:
            if argument.startswith("-"):
                flag = argument.partition("=")[0]
                current = flag if flag in _LISTS else None
            elif current and spread[-1] != current:
                spread.append(current)
            spread.append(argument)
        return super().parse_args(ctx, spread)


@grouped()
def feedback(
    *,
    start: Start,
    relevant: Annotated[
        list[str] | None, Option(metavar="NODE...", help="Results that you want more of.")
    ] = None,
    irrelevant: Annotated[
        list[str] | None, Option(metavar="NODE...", help="Results that you want less of.")
    ] = None,
    method: Annotated[
        str, Option(metavar="gradient|structure|content|both", help="How to learn.")
    ] = "gradient",
    save: Annotated[bool, Option("--save", help="Keep the marks and the rates.")] = False,
    searching: Searching,
    search_method: o.SearchMethod = "auto",
    decay: Annotated[float, Option(help="C_d, per edge.", rich_help_panel=_RULES)] = 0.5,
    expansion: Annotated[float, Option(help="C_e, for terms.", rich_help_panel=_RULES)] = 0.5,
    adjustment: Annotated[float, Option(help="C_f, for rates.", rich_help_panel=_RULES)] = 0.5,
    radius: Annotated[int, Option(min=0, help="L. 0 means no limit.", rich_help_panel=_RULES)] = 3,
    terms: Annotated[int, Option(min=0, help="How many to add.", rich_help_panel=_RULES)] = 5,
    combine: Annotated[
        str, Option(metavar="sum|min|max|mean", help="For several nodes.", rich_help_panel=_RULES)
    ] = "sum",
    which: Rated,
    write: o.Write = None,
    form: Form,
) -> None:
    """Mark results as relevant or not, and see the ranking learn."""

    with which.open(new=True, writes=save or write is not None) as source:
        hits = start.search(source, **source.options(searching), method=search_method)
        changed = whyrank.feedback(
            hits, relevant or (), irrelevant or (), method=o.choice(method), decay=decay,
            expansion=expansion, adjustment=adjustment, radius=radius or None, terms=terms,
            combine=o.choice(combine),
        )  # fmt: skip
        if save:
            changed = source.db.save_feedback(changed)
        if not form.as_json:
            terminal.reading(hits.reading)
        view, data = (lambda _: views.feedback_text(changed)), changed.to_dict
        source.deliver(changed.after, view, write, form, data)
    if save:
        profile = changed.graph.profile
        name, count, version = profile.name, len(profile.judgements), profile.version
        use = f"search --profile {name}" if which.profile else "search"
        terminal.say(
            f"Saved version {version} of {name}, with {count} judged so far. `{use}` uses it."
        )
    elif not which.files:
        terminal.say("Nothing was saved. Add --save to keep it.", "dim")
