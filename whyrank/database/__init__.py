"""The Python face of a database: joins loaders, queries and the local server."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
