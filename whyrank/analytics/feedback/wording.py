"""Puts a change of the rates into words: "citations count more, shared authors less"."""

from collections import Counter
from collections.abc import Collection

from whyrank.errors import listed
from whyrank.graph.rates import Rates
from whyrank.graph.schema import Channel, Schema, nouns

# A smaller change of a rate is not worth a word.
NOTABLE = 0.02
_MOST_NAMED = 3
# Between nodes of one type: forward and backward.
_NAMES = {
    "CITES": ("citations", "citations followed backward"),
    "IS_A": ("broader terms", "narrower terms"),
}


def change_in_words(before: Rates, after: Rates, wanted: Collection[str]) -> str:
    """As someone would say it who looks for nodes of the `wanted` types. Empty for no change."""
    changes = {channel: after[channel] - before[channel] for channel in after}
    notable = sorted(
        (c for c in after if abs(changes[c]) >= NOTABLE), key=lambda c: -abs(changes[c])
    )
    more, less = (
        [_name(c, after.schema, wanted) for c in some[:_MOST_NAMED]]
        for some in ([c for c in notable if changes[c] > 0], [c for c in notable if changes[c] < 0])
    )
    if len(more) == len(less) == 1:
        return f"{more[0]} count more, {less[0]} less"
    if more and less:
        return f"{_joined(more)} count more; {_joined(less)} count less"
    return f"{_joined(more or less)} count {'more' if more else 'less'}" if notable else ""


def _joined(names: list[str]) -> str:
    return " and ".join(filter(None, [listed(names[:-1]) if names[1:] else "", names[-1]]))


def _name(channel: Channel, schema: Schema, wanted: Collection[str]) -> str:
    kind, is_backward = channel.edge.type, channel.direction == "backward"
    givers, receivers = nouns(channel.giver)[1], nouns(channel.receiver)[1]
    if channel.giver == channel.receiver:
        return _NAMES.get(kind, (f"{kind} links", f"{kind} links followed backward"))[is_backward]
    if channel.receiver in wanted and channel.giver not in wanted:
        name = f"shared {givers}"
    else:
        name = f"links from {givers} to {receivers}"
    ends = Counter((c.giver, c.receiver) for c in schema.channels)
    return name if ends[channel.giver, channel.receiver] == 1 else f"{name} ({kind})"
