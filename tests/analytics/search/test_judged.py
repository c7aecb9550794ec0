"""A seeded slice of each labelled collection. The whole is `make bench PARTS=quality`."""

import random

import pytest

from tests.support import judged_collection

pytestmark = pytest.mark.slow
SLICE = 40
WHOLE = {"references"}  # Its slices score from 0.11 to 0.28, by the draw.


@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("titles", 0.97),
        ("genes-of", 0.97),
        ("diagnosis, as text", 0.36),
        ("diagnosis, as seeds with `--match all`", 0.36),
        ("references", 0.195),
        ("topics", 0.38),
        ("two-hops", 0.95),
        ("disease-genes", 0.13),
    ],
)
def test_the_default_method_keeps_its_quality(name, least):
    collection = judged_collection(name)
    cases = collection.cases()
    if name not in WHOLE:
        cases = random.Random(0).sample(cases, SLICE)
    assert collection.values(collection.ranker("auto"), cases).mean() >= least
