"""Settings: from the command line, else the environment, else one TOML file."""

import os
import tomllib
from collections import ChainMap
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs

from whyrank.errors import InputError, listed

_NAME = "config.toml"
# Of two variables, the first counts.
VARIABLES = {
    "uri": ("NEO4J_URI",),
    "user": ("NEO4J_USERNAME", "NEO4J_USER"),
    "password": ("NEO4J_PASSWORD",),
    "database": ("NEO4J_DATABASE",),
    "graph": ("WHYRANK_GRAPH",),
    "profile": ("WHYRANK_PROFILE",),
    "model": ("WHYRANK_MODEL",),
}
# The table that holds the options of this command, which checks them itself.
SERVE = "serve"


class Setting(NamedTuple):
    """The `source` is a flag, a variable or the path of the file."""

    value: str
    source: str


# Only the command line fills this.
flags: dict[str, Setting] = {}


def settings() -> Mapping[str, Setting]:
    """Those that are set. An empty one is not."""
    of_environment = {
        name: Setting(os.environ[variable], variable)
        for name, variables in VARIABLES.items()
        for variable in reversed(variables)
        if os.environ.get(variable)
    }
    of_file = {k: Setting(v, str(path())) for k, v in read_file().items() if v and k != SERVE}
    return ChainMap(flags, of_environment, of_file)


def value(name: str) -> str | None:
    return setting.value if (setting := settings().get(name)) else None


def path() -> Path:
    """Never in the current folder, where a stranger's file could redirect a password."""
    named = _named_path()
    return Path(named).expanduser() if named else platformdirs.user_config_path("whyrank") / _NAME


def read_file() -> dict[str, Any]:
    try:
        content = tomllib.loads(path().read_text("utf-8-sig"))
    except OSError as error:
        # A container's user may have no home that it can enter.
        if not (_named_path() or os.path.lexists(path())):
            return {}
        raise file_error(f"it cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise file_error("it is not UTF-8, as TOML must be. Save it as that.") from None
    except tomllib.TOMLDecodeError as error:
        raise file_error(f"it is not valid TOML: {error}.") from None
    for key, given in content.items():
        if key == SERVE and not isinstance(given, dict):
            raise file_error(f"{key} must be a table, which begins with the line [{key}].")
        if key != SERVE and key not in VARIABLES:
            known = listed(VARIABLES)
            raise file_error(f"there is no setting {key!r}. There are: {known}, and [{SERVE}].")
        if key != SERVE and not isinstance(given, str):
            raise file_error(f'{key} must be text in quotes, as in {key} = "...".')
    return content


def file_error(cause: str) -> InputError:
    return InputError(f"The settings file {path()}: {cause}", code="settings")


def _named_path() -> str | None:
    return flags["config"].value if "config" in flags else os.environ.get("WHYRANK_CONFIG")
