"""An evaluation, for the terminal: the measures, their differences, and the worst queries."""

from rich.console import Group, RenderableType
from rich.text import Text

from whyrank.analytics.evaluate.result import Difference, Evaluation
from whyrank.render.text import plain, shortened, table

_BASELINES = {"text": "text search alone", "global": "the global ranking"}


def evaluation_text(result: Evaluation) -> RenderableType:
    methods, measures = result.methods, result.measures
    means = [(s.method, *(f"{value:.3f}" for value in s.measures.values())) for s in methods]
    parts: list[RenderableType] = [
        Text(f"Means over {len(result.cases):,} queries", "bold"),
        table("method", *measures, right=range(1, len(measures) + 1), rows=means),
    ]
    if asked := [scores for scores in methods if scores.method not in _BASELINES]:
        rows = [
            (m, *(difference_text(scores.differences[m]) for scores in asked)) for m in measures
        ]
        parts += [
            Text(f"\nDifference from {_BASELINES[result.baseline]}, with a 95% interval", "bold"),
            table("measure", *(scores.method for scores in asked), rows=rows),
        ]
    if worst := result.worst:
        weak = [
            (
                f"{q.value:.3f}",
                f"{q.baseline:.3f}",
                plain(shortened(q.id, 30), "dim"),
                shortened(q.query, 100),
            )
            for q in worst
        ]
        parts += [
            Text(f"\nThe worst queries, by {measures[0]}", "bold"),
            table(methods[0].method, result.baseline, "id", "query", right=(0, 1), rows=weak),
        ]
    return Group(*parts)


def difference_text(difference: Difference) -> Text:
    mean, low, high = difference
    if low is None or high is None:
        return plain(f"{mean:+z.3f}")
    colour = "green" if low > 0 else "red" if high < 0 else ""
    return plain(f"{mean:+z.3f}", colour) + plain(f" ({low:+z.3f} to {high:+z.3f})", "dim")
