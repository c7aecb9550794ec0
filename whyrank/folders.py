"""Where whyrank keeps its files."""

import os
from pathlib import Path

import platformdirs


def home() -> Path:
    """The local server's data and the graph cache."""
    chosen = os.environ.get("WHYRANK_HOME")
    return Path(chosen).expanduser().resolve() if chosen else platformdirs.user_data_path("whyrank")


def downloads() -> Path:
    """Neo4j's jars, which every home shares."""
    return platformdirs.user_cache_path("whyrank")
