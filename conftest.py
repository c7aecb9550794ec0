import os

from hypothesis import settings

PLUGINS = "current_neo4j", "servers", "examples", "selection"
pytest_plugins = ["pytester", *(f"tests.plugins.{name}" for name in PLUGINS)]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.register_profile("quick", settings.get_profile("seeded"), max_examples=12)
settings.register_profile("long", deadline=None, max_examples=3000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))
