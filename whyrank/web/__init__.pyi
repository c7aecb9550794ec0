from . import server as server
from . import service as service
from . import tokens as tokens
from .middleware import guard as guard
from .monitoring import logs as logs
