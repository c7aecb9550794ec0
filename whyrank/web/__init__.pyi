from . import guard as guard
from . import server as server
from . import service as service
from . import tokens as tokens
