"""Where whyrank keeps its own files, and how it reads and writes the small ones."""

import json
import os
from functools import cache
from pathlib import Path
from typing import Any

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


def write_json(path: Path, content: object) -> None:
    """A reader sees the old file or the new one. Writers must take turns."""
    draft = path.with_suffix(".new")
    draft.write_text(json.dumps(content, indent=1))
    draft.replace(path)


def read_json(path: Path) -> Any:
    """None for a file that is missing or damaged."""
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
