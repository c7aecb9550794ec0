"""One file per format, each writing the same batches of nodes and edges that loaders read."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
