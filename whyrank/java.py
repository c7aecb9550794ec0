"""Finds the system's Java, for Neo4j and for Spark."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple


class Java(NamedTuple):
    """`version` is the major one, or None where the program does not say."""

    program: str
    version: int | None


def system_java() -> Java | None:
    """That of JAVA_HOME if it is set, and otherwise that on the PATH."""
    home = os.environ.get("JAVA_HOME")
    program = shutil.which(str(Path(home, "bin", "java")) if home else "java")
    return Java(program, _version(program)) if program else None


def _version(program: str) -> int | None:
    try:
        said = subprocess.run([program, "-version"], capture_output=True, text=True, timeout=30)
    except (OSError, subprocess.TimeoutExpired):
        return None
    found = re.search(r'version "(?:1\.)?(\d+)', said.stderr)
    return int(found[1]) if found else None
