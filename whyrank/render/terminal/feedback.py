"""What feedback changed, for the terminal: terms, rates, and the ranking."""

from collections.abc import Sequence

import numpy as np
from rich.console import Group, RenderableType
from rich.text import Text

from whyrank.analytics.feedback.result import Feedback, place_of
from whyrank.graph.properties import values
from whyrank.graph.rates import Rates
from whyrank.queries.catalog.rows import RatesVersion
from whyrank.render.text import in_brief, number, plain, table

# A smaller change of a rate is not worth a line.
_NOTABLE = 0.005


def feedback_text(changed: Feedback) -> RenderableType:
    rates = rate_changes(changed.before.graph.rates, changed.rates)
    return Group(*_terms(changed), *_ranking(changed), Text(), plain(changed.learned), *rates)


def history_table(versions: Sequence[RatesVersion]) -> RenderableType:
    rows = [
        (v["profile"], v["version"], v["saved_at"], v["judgements"], v["note"]) for v in versions
    ]
    return table("profile", "version", "saved", "judgements", "change", right=(1, 3), rows=rows)


def _terms(changed: Feedback) -> list[RenderableType]:
    before = changed.before.base.keywords
    if changed.query == before:
        return []
    rows = [
        (word, f"{before[word]:.3f}" if word in before else "new", f"{weight:.3f}")
        for word, weight in changed.query.items()
    ]
    return [table("term", "before", "after", right=(1, 2), rows=rows), Text()]


def rate_changes(before: Rates, after: Rates) -> list[RenderableType]:
    rows = [
        (
            f"{channel.giver} → {channel.receiver}",
            str(channel),
            f"{before[channel]:.3f}",
            f"{rate:.3f}",
            plain(f"{rate - before[channel]:+.3f}", "green" if rate > before[channel] else "red"),
        )
        for channel, rate in after.items()
        if abs(rate - before[channel]) >= _NOTABLE
    ]
    header = "flow", "rate", "before", "after", "change"
    return [table(*header, right=(2, 3, 4), rows=rows)] if rows else []


def _ranking(changed: Feedback) -> list[RenderableType]:
    """The new results, then the old and the marked ones that are not among them."""
    before, after, judgement = changed.before, changed.after, changed.judgement
    marks = dict.fromkeys(judgement.relevant, "relevant")
    marks |= dict.fromkeys(judgement.irrelevant, "irrelevant")
    shown = after.ids[: len(judgement.shown) or None]
    rows = []
    positions = after.graph.positions([*shown, *judgement.shown, *marks]).tolist()
    names = list(dict.fromkeys(after.settings.get("show", ())))
    properties = dict(
        zip(positions, values.shown(after.graph, names, np.array(positions)), strict=True)
    )
    for position in sorted(positions, key=lambda at: place_of(after, at) or after.graph.node_count):
        node = after.graph.node_at(position)
        id_, style = node.id, "" if node.id in shown else "dim"
        cells = (
            place_of(after, position) or "–",
            place_of(before, position) or "–",
            number(after.all_scores[position]),
            marks.get(id_, ""),
            node.name,
            *map(in_brief, properties[position].values()),
            node.id,
        )
        rows.append([plain(cell, style) for cell in cells])
    return [table("#", "was", "score", "mark", "name", *names, "id", right=(0, 1, 2), rows=rows)]
