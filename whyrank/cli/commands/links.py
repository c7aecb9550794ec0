"""`whyrank links`."""

from typing import Annotated

from typer import Argument, Option

import whyrank
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.option_groups import Form, grouped
from whyrank.cli.source import Selected
from whyrank.errors import UsageError
from whyrank.render import terminal as views

_METHODS = (
    "classifier (the default), common-neighbours, jaccard, adamic-adar, resource-allocation, "
    "paths, flow, text, factorization or degree."
)


@grouped()
def links(
    *,
    edge: Annotated[
        str | None, Argument(help="A relationship type, or Source.TYPE.Target, to predict.")
    ] = None,
    node: Annotated[str | None, Option("--node", metavar="NODE", help="Only its edges.")] = None,
    k: o.Count = 10,
    method: Annotated[str | None, Option(help=_METHODS)] = None,
    evaluate: Annotated[
        bool, Option("--evaluate", help="Compare all methods on held-out edges.")
    ] = False,
    random_seed: o.RandomSeed = 0,
    which: Selected,
    write: o.WriteEdges = None,
    form: Form,
) -> None:
    """Predict missing edges, each with its evidence."""

    if evaluate and (node or write):
        raise UsageError("--evaluate tests held-out edges, so it takes no --node or --write.")
    with which.open(writes=write is not None) as source:
        chosen = which.of(source)
        if evaluate:
            tested = whyrank.evaluate_links(chosen, edge, k=k, seed=random_seed)
            return terminal.emit(
                form,
                data=tested.to_dict,
                rows=lambda: (("method", "auc", "hits"), tested.methods),
                view=lambda: views.evaluation_table(tested),
            )
        found = whyrank.links(chosen, edge, node=node, k=k, method=method, seed=random_seed)
        header = ("source", "target", "type", "score")
        source.deliver(found, views.links_table, None, form, header=header)
        return source.write_edges(found, write)
