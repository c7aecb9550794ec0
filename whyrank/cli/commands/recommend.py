"""`whyrank routes`, `whyrank recommend` and `whyrank similar`."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any

from typer import Argument, Option

import whyrank
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.many_lists import recommend_all
from whyrank.cli.option_groups import Form, Report, grouped
from whyrank.cli.saving import Saving
from whyrank.cli.source import Rated, Source
from whyrank.errors import UsageError
from whyrank.graph.schema import DEFAULT_EDGE_TYPE
from whyrank.render import terminal as views

_RELATIONSHIP = "A relationship type, or Source.TYPE.Target."
_Explain = Annotated[
    str | None,
    Option(metavar="NODE", help="Split this node's score by route, and show the paths."),
]


@dataclass
class Listing:
    k: o.Count = 10
    where: o.Where = None
    show: o.Show = None
    diverse: o.Diverse = False
    repulsion: o.Repulsion = 1.0


@grouped("rates")
def routes(
    *,
    relationship: Annotated[str, Argument(metavar="TYPE", help=_RELATIONSHIP)],
    k: o.Count = 10,
    save: Annotated[
        bool, Option("--save", help="Learn them anew, and keep them in the profile.")
    ] = False,
    relearn: Annotated[
        bool, Option("--relearn", help="Learn them anew, even if some are saved or cached.")
    ] = False,
    random_seed: o.RandomSeed = 0,
    which: Rated,
    form: Form,
) -> None:
    """Learn which routes predict a relationship, from the graph's own edges."""

    with which.open(writes=save, new=save) as source:
        graph = source.graph
        found = whyrank.routes(graph, relationship, relearn=relearn or save, seed=random_seed)
        version = source.db.save_routes(found) if save else None
        ways = [way._replace(saved=way.saved or save) for way in found.directions]
        found = replace(found, directions=ways)
        best = replace(found, directions=[w._replace(routes=w.routes[: k or None]) for w in ways])
        terminal.emit(
            form,
            data=lambda: {**best.to_dict(), "version": version},
            rows=best.as_table,
            view=lambda: views.routes_text(found, k),
        )
        terminal.notices(found.notices)
        kept = {model.way: model for model in graph.profile.routes}
        if save:
            terminal.say(f"Saved as version {version} of the profile {graph.profile.name}.")
        elif any(kept.get(model.way, model) != model for model in found.models):
            terminal.warn("The profile's saved routes stay in use. --save replaces them.")


@grouped("rates")
def recommend(
    *,
    node: Annotated[
        str | None, Argument(metavar="NODE", help="For whom. Leave it out with --all.")
    ] = None,
    relationship: Annotated[str | None, Argument(metavar="TYPE", help=_RELATIONSHIP)] = None,
    reverse: o.Reverse = None,
    for_all: Annotated[
        bool, Option("--all", help="For each node that can have such an edge.")
    ] = False,
    reasons: Annotated[
        bool, Option("--reasons", help="With --all, give reasons too. That takes far longer.")
    ] = False,
    explain: _Explain = None,
    types: o.Types = None,
    project: Annotated[
        str | None,
        Option(metavar="PATH", help="In place of TYPE, a route: '^HAS_CUSTOMER/ORDER_LINES'."),
    ] = None,
    listing: Listing,
    random_seed: o.RandomSeed = 0,
    which: Rated,
    write: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="Store the scores as this property, or with --all as relationships.",
            rich_help_panel="Output",
        ),
    ] = None,
    saving: Saving,
    form: Report,
) -> None:
    """Rank the partners that a node does not have yet, each with its reason."""

    given = [each for each in (node, relationship) if each is not None]
    if len(given) + for_all + (project is not None) != 2:
        raise UsageError(
            "Give a node and a relationship type, as in `whyrank recommend Ann LIKES`, "
            "with --all in place of the node, or --project PATH in place of the type."
        )
    if for_all and explain is not None:
        raise UsageError("--explain is for the list of one node, so it takes no --all.")
    if for_all and write is not None and (form.as_csv or listing.show):
        raise UsageError("--all --write prints no list, so it takes no --csv or --show.")
    if for_all and (saving.output or form.methods):
        raise UsageError(
            "--output and --methods are for one node. With --all, use --csv or --write."
        )
    saving.check(has_picture=False)
    options: Any = {"reverse": reverse, "types": types, "seed": random_seed}
    with which.open(writes=write is not None) as source:
        if project is not None:
            source = replace(source, graph=source.graph.project(project))
            given.append(DEFAULT_EDGE_TYPE)
        if for_all:
            [kind] = given
            recommend_all(source, kind, write, form, reasons=reasons, **options, **vars(listing))
        else:
            start, kind = given
            find = partial(whyrank.recommend, source.graph, start, kind, **options)
            saving.save(_answer(source, find, listing, explain, write, form))


@grouped("rates")
def similar(
    *,
    node: Annotated[str, Argument(metavar="NODE", help="An id or a name.")],
    explain: _Explain = None,
    listing: Listing,
    which: Rated,
    write: o.Write = None,
    saving: Saving,
    form: Report,
) -> None:
    """Rank the nodes of a node's type that are most like it, with what they share."""

    saving.check(has_picture=False)
    with which.open(writes=write is not None) as source:
        find = partial(whyrank.similar, source.graph, node)
        saving.save(_answer(source, find, listing, explain, write, form))


def print_explanation(
    hits: "whyrank.Recommendations", node: str, k: int, form: Form
) -> "whyrank.RouteExplanation":
    why = whyrank.explain(hits, node, k=k)
    routes = [(route.words, route.contribution) for route in why.routes]
    terminal.emit(
        form,
        data=why.to_dict,
        rows=lambda: (("words", "contribution"), [*routes, ("remainder", why.routes_remainder)]),
        view=lambda: views.route_explanation_text(why),
    )
    terminal.notices(why.notices)
    return why


def _answer(
    source: Source, find: Callable[..., "whyrank.Recommendations"], listing: Listing,
    explain: str | None, write: str | None, form: Form,
) -> "whyrank.Recommendations | whyrank.RouteExplanation":  # fmt: skip
    if explain is not None:
        if write is not None:
            raise UsageError("--explain prints no list, so it takes no --write.")
        # The whole list gives any node its rank.
        whole = replace(listing, k=listing.k if listing.diverse else 0, show=None)
        return print_explanation(find(**vars(whole)), explain, listing.k, form)
    hits = find(**vars(listing))
    source.deliver(hits, views.recommendations_table, write, form)
    if len(hits) and not (form.as_json or form.as_csv):
        terminal.say(f"To split a score by route, add: --explain {shlex.quote(hits[0].id)}", "dim")
    return hits
