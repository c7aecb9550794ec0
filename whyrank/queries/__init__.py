"""All that talks to Neo4j: procedures, writing, extraction, write-back and the catalog."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
