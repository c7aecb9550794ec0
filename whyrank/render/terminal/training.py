"""What training learned, for the terminal: the gain on queries held out, then what changed."""

from collections.abc import Mapping

from rich.console import Group, RenderableType
from rich.text import Text

from whyrank.analytics.evaluate.result import Difference
from whyrank.analytics.train.result import Training
from whyrank.errors import listed
from whyrank.graph.profile import Tuning
from whyrank.render.terminal.evaluations import difference_text
from whyrank.render.terminal.feedback import rate_changes
from whyrank.render.text import plain, table


def training_text(result: Training) -> RenderableType:
    rows = [
        (name, f"{before:.3f}", f"{after:.3f}", difference_text(Difference(mean, low, high)))
        for name, before, after, mean, low, high in result.held_out
    ]
    return Group(
        Text(f"Means over {len(result.cases):,} queries, each held out in turn", "bold"),
        table(
            "measure", "before", "after", "difference, with a 95% interval", right=(1, 2), rows=rows
        ),
        Text(),
        plain(result.learned),
        *word_table(result.words),
        *rate_changes(result.start.rates, result.rates),
        *tuning_changes(result.start.profile.tuning, result.graph.profile.tuning),
    )


def word_table(words: Mapping[str, list[str]]) -> list[RenderableType]:
    rows = [(said, listed(own)) for said, own in words.items()]
    return [Text(), table("a question calls for", "with the words", rows=rows)] if rows else []


def tuning_changes(
    before: Tuning, after: Tuning, titles: tuple[str, str] = ("before", "after")
) -> list[RenderableType]:
    rows = [
        (name.replace("_", " "), f"{old:.3g}", f"{new:.3g}" if new < 1000 else f"{new:,.0f}")
        for name, old, new in zip(Tuning._fields, before, after, strict=True)
        if f"{old:.3g}" != f"{new:.3g}"
    ]
    return [Text(), table("constant", *titles, right=(1, 2), rows=rows)] if rows else []
