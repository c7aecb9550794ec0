"""The HTTP API and the explorer. Routes parse, call the library and render."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
