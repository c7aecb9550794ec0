"""The constants and formulas of the method `auto`, for NumPy's arrays and Spark's columns alike."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.profile import Tuning
from whyrank.graph.text.parts import Part
from whyrank.graph.text.reading import Reading

UNTRAINED = Tuning()
# In words. The boost of a shorter text grows no further.
SHORTEST_TEXT = 10
# A type whose nodes have more than this many times the usual number of edges is a category.
CATEGORY_DEGREE = 3
# A part counts from 1/30 of what an even spread would give a node, up to about 100 times that.
SENSITIVITY, SATURATION = 30, 3000
# The holders of a term share this part of the most that one step can carry.
HOLDERS_SHARE = 0.08
# Little flows to what is only related to a term, so below its limit that counts so many times.
RELATED = 3
# In a list of terms, a node that lacks one keeps this part of its score.
INCOMPLETE = 0.5


def damping_for(reading: Reading, given: float | None, tuning: Tuning = UNTRAINED) -> float:
    if given is not None:
        return given
    return tuning.damping if reading.is_linear else tuning.near_damping


def sharpened(part: Part, strength: Any, tuning: Tuning = UNTRAINED) -> Any:
    """A match's weight in the base set, from its strength as a part of the best one's."""
    return strength**tuning.sharpness if part.is_sharpened else strength


def boost(part: Part, strength: Any, text_length: Any, tuning: Tuning = UNTRAINED) -> Any:
    """What is added to the factor of the authority that flows to a node which itself matches.

    `text_length` is the mean for the node's type, and at least `SHORTEST_TEXT`.
    """
    share = 1 - part.node_share if part.is_sharpened else 0
    return share * tuning.boost * strength / text_length


def discounts(node_counts: Ints, edge_ends: Ints) -> Floats:
    """By type, what the authority counts that flows to it. All roads lead to a genre."""
    most = CATEGORY_DEGREE * edge_ends.sum() / node_counts.sum()
    degrees = edge_ends / node_counts
    return np.asarray(np.divide(most, degrees, out=np.ones(len(degrees)), where=degrees > most))


def is_discounted(part: Part, reading: Reading) -> bool:
    return part.is_sharpened or reading.match == "all"


def part_score(own: Any, authority: Any, flowing: Any, maximum: Any = np.maximum) -> Any:
    """`own` is (1 − d)·s. The authority beyond it counts `flowing` times: discount plus boost."""
    return own + flowing * (maximum(authority, own) - own)


def even_share(damping: float, holders: int) -> float:
    """What a node gains for having a term or a kind of it, and the limit for any other."""
    return HOLDERS_SHARE * damping * (1 - damping) / holders


def related(score: Any, share: float) -> Any:
    """The factor for a node that lacks the term. Times the `score`, it rises toward the `share`."""
    return RELATED * share / (share + RELATED * score)


def related_slope(score: Any, share: float) -> Any:
    return related(score, share) ** 2 / RELATED


def gain(node_count: int, hubness: Any) -> Any:
    """A hub is near much by chance, so its authority counts for less.

    `hubness` is the greater of a node's weighted degree and its global authority, each as a part
    of the mean for its type.
    """
    return SENSITIVITY * node_count * 2 / (1 + hubness)


def nearness(lift: Any, log1p: Callable[[Any], Any] = np.log1p) -> Any:
    """From 0 toward 1, as the logarithm of `lift`, which is gain times score, until that is large.

    So no part can make up for another, and a part that is far zeroes nothing.
    """
    return log1p(lift * (SATURATION - 1) / (SATURATION + lift)) / math.log(SATURATION)


def nearness_slope(lift: Any) -> Any:
    return (1 - 1 / SATURATION) / math.log(SATURATION) / ((1 + lift) * (1 + lift / SATURATION))


def steepest(reading: Reading, most_boost: float, node_count: int) -> float:
    """The most that a score can grow by, for each unit of a part's authority."""
    most_gain = gain(node_count, 0) * nearness_slope(0) if reading.match == "all" else 1
    return float((1 + most_boost) * most_gain)
