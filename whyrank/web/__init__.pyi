from . import guard as guard
from . import logs as logs
from . import server as server
from . import service as service
from . import tokens as tokens
