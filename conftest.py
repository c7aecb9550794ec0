import os

from hypothesis import settings

pytest_plugins = ["pytester", *(f"tests.plugins.{n}" for n in ("servers", "examples", "selection"))]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.register_profile("quick", settings.get_profile("seeded"), max_examples=12)
settings.register_profile("long", deadline=None, max_examples=3000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))
