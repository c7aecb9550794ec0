from . import guard as guard
from . import logs as logs
from . import server as server
from . import tokens as tokens
