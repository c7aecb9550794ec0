"""The examples themselves run as doctests."""

import inspect
import re
from functools import reduce

import pytest

import whyrank
from tests.compatibility.test_surface import pinned
from whyrank.loaders.options import OptionArguments

NAMES = [*whyrank.__all__, *sorted(owner + item for owner, item in pinned() if item[0] == ".")]
PUBLIC = {
    name: value
    for name in NAMES
    if inspect.isroutine(
        value := reduce(lambda o, n: getattr(o, n, None), name.split("."), whyrank)
    )
    and "whyrank" in (getattr(value, "__module__", None) or "")
}


def test_the_public_functions_are_found():
    assert {"search", "Graph.from_frames", "Database.load", "Ranking.to_frame"} < set(PUBLIC)


@pytest.mark.parametrize("name", PUBLIC)
def test_each_parameter_is_documented_and_there_is_an_example(name):
    text, _, example = (inspect.getdoc(PUBLIC[name]) or "").partition(">>>")
    parameters = set(inspect.signature(PUBLIC[name]).parameters) - {"self"}
    options = inspect.signature(PUBLIC[name]).parameters.get("options")
    if options and "OptionArguments" in str(options.annotation):
        parameters ^= {"options", *OptionArguments.__annotations__}
    assert parameters - set(re.findall(r"`(\w+)[`=]", text)) == set()
    assert example
