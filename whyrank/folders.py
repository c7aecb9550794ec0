"""Where whyrank keeps its files."""

import os
from functools import cache
from pathlib import Path

import platformdirs


def home() -> Path:
    """The local server's data and the graph cache."""
    chosen = os.environ.get("WHYRANK_HOME")
    if not chosen:
        return platformdirs.user_data_path("whyrank")
    return _resolved(Path(chosen).expanduser().absolute())


@cache
def _resolved(path: Path) -> Path:
    """Every request asks, and resolving looks at each folder on the way."""
    return path.resolve()


def downloads() -> Path:
    """Neo4j's jars, which every home shares."""
    return platformdirs.user_cache_path("whyrank")
