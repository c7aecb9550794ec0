"""Files to records, and records to a Graph. Knows no Neo4j."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
